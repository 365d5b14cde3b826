//! Toroidal and insert cutters: a step or two of Newton's method, started from the block above's answer.

use fearless_simd::prelude::*;

use super::Lanes;
use super::list::Segments;
use super::shape::{Shape, TINY_MM, all, half_chord};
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

    /// Solves across = m·(corner + ring/q) for m. The hint is a tangent of that solution, which is convex in
    /// `across`: so it never lies above the root, and each step of the method gives a better hint.
    #[inline(always)]
    fn lead<S: Simd>(self, segments: &mut Segments<Lanes<S>>, across: Lanes<S>, settle: bool) -> Lanes<S> {
        let across = across.max(NEARLY_ZERO).min(self.radius());
        let sin = segments.sin_slope.max(NEARLY_ZERO);
        let (sin2, one) = (sin * sin, all::<S>(sin, 1.0));
        let hinted = segments.hint[0] + segments.hint[1] * across;
        let mut m = hinted.max((across - self.ring) * (1.0 / self.corner)).max(0.0);
        let mut open = S::mask32s::splat(m.token(), true);
        for _ in 0..MOST_STEPS {
            let q2 = sin2 + (one - sin2) * m * m;
            let q = q2.sqrt();
            let inverse = q2 / (q2 * q * self.corner + sin2 * self.ring);
            let miss = across * q - m * (q * self.corner + self.ring);
            let step = miss * inverse;
            m = open.select(m + step, m);
            if !settle {
                segments.hint = [m - inverse * q * across, inverse * q];
                break;
            }
            // What is left after a step is at most 1.5 · miss · step / q².
            open &= (miss * step).simd_gt(q2 * self.settled);
            if !open.any_true() {
                break;
            }
        }
        sin * across * half_chord::<S>(1.0, m) / m.max(f32::MIN_POSITIVE)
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
