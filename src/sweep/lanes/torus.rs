//! Toroidal and insert cutters: a step or two of Newton's method, started from the block above's answer.

use fearless_simd::prelude::*;

use super::Lanes;
use super::descent::LEAF;
use super::list::Segments;
use super::shape::{Shape, Strip, TINY_MM, all, half_chord};
use crate::cutter::Profile;

/// Newton's method has settled when the outline that it has found lies this near the point, times √corner.
/// The height's error is then about half its square.
const SETTLED: f32 = 3e-4;
/// Far more steps than any case needs; a guard against NaN.
pub(super) const MOST_STEPS: usize = 24;
/// Keeps the quotient of two small numbers finite.
pub(super) const NEARLY_ZERO: f32 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Torus {
    ring: f32,
    corner: f32,
    settled: f32,
    core: Option<(f32, f32)>,
}

impl Torus {
    pub fn new(profile: &Profile) -> Self {
        let corner = ((profile.radius_mm - profile.flat_mm) as f32).max(NEARLY_ZERO);
        let core = profile.core.map(|core| (core.radius_mm as f32, core.height_mm as f32));
        Self { ring: profile.flat_mm as f32, corner, settled: SETTLED * corner.sqrt(), core }
    }

    /// The first guess at m, where across = m·(corner + ring/q). The hint is a tangent of that solution, which is
    /// convex in `across`: so it never lies above the root, and each step of Newton's method gives a better one.
    #[inline(always)]
    fn guess<S: Simd>(self, segments: &Segments<Lanes<S>>, across: Lanes<S>) -> Lanes<S> {
        (segments.hint[0] + segments.hint[1] * across).max((across - self.ring) * (1.0 / self.corner)).max(0.0)
    }

    /// Gives the step from `m`, the solution's slope there, and whether a further step will be needed.
    #[inline(always)]
    fn newton<S: Simd>(self, sin: Lanes<S>, across: Lanes<S>, m: Lanes<S>) -> (Lanes<S>, Lanes<S>, S::mask32s) {
        let sin2 = sin * sin;
        let q2 = sin2 + (all::<S>(sin, 1.0) - sin2) * (m * m);
        let q = q2.sqrt();
        let inverse = q2 / (q2 * q * self.corner + sin2 * self.ring);
        let miss = across * q - m * (q * self.corner + self.ring);
        // What is left after a step is at most 1.5 · miss · step / q².
        (miss * inverse, inverse * q, (miss * miss * inverse).simd_gt(q2 * self.settled))
    }

    #[inline(always)]
    fn lead_at<S: Simd>(sin: Lanes<S>, across: Lanes<S>, m: Lanes<S>) -> Lanes<S> {
        sin * across / m.max(f32::MIN_POSITIVE) * half_chord::<S>(1.0, m)
    }

    /// Whether the cutter, so far uphill of its axis and across, rises along the path faster than the path does.
    #[inline(always)]
    fn outclimbs<S: Simd>(self, slope: Lanes<S>, ahead: Lanes<S>, across: Lanes<S>) -> S::mask32s {
        let out = ((ahead + across).sqrt() - self.ring).max(0.0);
        let under = all::<S>(out, self.corner * self.corner) - out * out;
        (ahead * out * out).simd_gt(slope * slope * (ahead + across) * under)
    }
}

impl Shape for Torus {
    const ITERATES: bool = true;

    #[inline(always)]
    fn radius(self) -> f32 {
        self.ring + self.corner
    }

    #[inline(always)]
    fn flat(self) -> f32 {
        self.ring
    }

    #[inline(always)]
    fn core(self) -> Option<(f32, f32)> {
        self.core
    }

    #[inline(always)]
    fn lead<S: Simd>(self, segments: &mut Segments<Lanes<S>>, across: Lanes<S>) -> Lanes<S> {
        let (sin, across) = (segments.sin_slope.max(NEARLY_ZERO), across.max(NEARLY_ZERO).min(self.radius()));
        let guess = self.guess::<S>(segments, across);
        let (step, slope, _) = self.newton::<S>(sin, across, guess);
        segments.hint = [guess + step - slope * across, slope];
        Self::lead_at::<S>(sin, across, guess + step)
    }

    /// Step by step over all the cells, not cell by cell: short chains of roots and quotients overlap, long ones wait.
    #[inline(always)]
    fn settle<S: Simd>(self, segment: &Segments<Lanes<S>>, values: &mut [f32; LEAF * LEAF]) {
        let (simd, width, sin) = (segment.x.token(), Lanes::<S>::LEN, segment.sin_slope.max(NEARLY_ZERO));
        let mut roots = [0.0; LEAF * LEAF];
        for (value, root) in values.chunks_exact_mut(width).zip(roots.chunks_exact_mut(width)) {
            let across = Lanes::<S>::from_slice(simd, value).abs().max(NEARLY_ZERO).min(self.radius());
            across.store_slice(value);
            self.guess::<S>(segment, across).store_slice(root);
        }
        for _ in 0..MOST_STEPS {
            let mut open = S::mask32s::splat(simd, false);
            for (across, root) in values.chunks_exact(width).zip(roots.chunks_exact_mut(width)) {
                let m = Lanes::<S>::from_slice(simd, root);
                let (step, _, unsettled) = self.newton::<S>(sin, Lanes::<S>::from_slice(simd, across), m);
                (m + step).store_slice(root);
                open |= unsettled;
            }
            if !open.any_true() {
                break;
            }
        }
        for (value, root) in values.chunks_exact_mut(width).zip(roots.chunks_exact(width)) {
            Self::lead_at::<S>(sin, Lanes::<S>::from_slice(simd, value), Lanes::<S>::from_slice(simd, root))
                .store_slice(value);
        }
    }

    #[inline(always)]
    fn is_short_of_lead<S: Simd>(self, strip: &Strip<S>, ahead: Lanes<S>) -> S::mask32s {
        !self.outclimbs::<S>(strip.slope, ahead, strip.far)
    }

    #[inline(always)]
    fn is_beyond_lead<S: Simd>(self, strip: &Strip<S>, ahead: Lanes<S>) -> S::mask32s {
        self.outclimbs::<S>(strip.slope, ahead, strip.near)
    }

    #[inline(always)]
    fn rise<S: Simd>(self, squared: Lanes<S>) -> Lanes<S> {
        let out = (squared.sqrt() - self.ring).max(0.0);
        all::<S>(out, self.corner) - half_chord::<S>(self.corner, out)
    }

    #[inline(always)]
    fn facing<S: Simd>(self, squared: Lanes<S>, drop: Lanes<S>) -> Lanes<S> {
        let distance = squared.sqrt().max(self.ring);
        (distance - self.ring) / (distance * (drop + self.corner).max(TINY_MM))
    }

    #[inline(always)]
    fn intercept<S: Simd>(self, squared_slope: Lanes<S>) -> Lanes<S> {
        squared_slope.sqrt() * self.ring + ((squared_slope + 1.0).sqrt() - 1.0) * self.corner
    }
}
