//! The ball cutter, in closed form.

use fearless_simd::prelude::*;

use super::Lanes;
use super::list::Segments;
use super::shape::{Place, Shape, Strip, TINY_MM, all, half_chord, within};

#[derive(Clone, Copy)]
pub(super) struct Ball {
    pub radius: f32,
}

impl Shape for Ball {
    const SMOOTH: bool = true;

    #[inline(always)]
    fn radius(self) -> f32 {
        self.radius
    }

    #[inline(always)]
    fn flat(self) -> f32 {
        0.0
    }

    #[inline(always)]
    fn lead<S: Simd>(self, segments: &mut Segments<Lanes<S>>, across: Lanes<S>) -> Lanes<S> {
        segments.sin_slope * half_chord::<S>(self.radius, across)
    }

    #[inline(always)]
    fn is_short_of_lead<S: Simd>(self, strip: &Strip<S>, ahead: Lanes<S>) -> S::mask32s {
        ahead.simd_le(strip.sin_slope * strip.sin_slope * (all::<S>(ahead, self.radius * self.radius) - strip.far))
    }

    #[inline(always)]
    fn is_beyond_lead<S: Simd>(self, strip: &Strip<S>, ahead: Lanes<S>) -> S::mask32s {
        ahead.simd_gt(strip.sin_slope * strip.sin_slope * (all::<S>(ahead, self.radius * self.radius) - strip.near))
    }

    #[inline(always)]
    fn rise<S: Simd>(self, squared: Lanes<S>) -> Lanes<S> {
        all::<S>(squared, self.radius) - (all::<S>(squared, self.radius * self.radius) - squared).max(0.0).sqrt()
    }

    #[inline(always)]
    fn facing<S: Simd>(self, _: Lanes<S>, drop: Lanes<S>) -> Lanes<S> {
        all::<S>(drop, 1.0) / (drop + self.radius).max(TINY_MM)
    }

    #[inline(always)]
    fn intercept<S: Simd>(self, squared_slope: Lanes<S>) -> Lanes<S> {
        ((squared_slope + 1.0).sqrt() - 1.0) * self.radius
    }

    /// Beyond the rim the last root is NaN, which no comparison takes for lower: that spares a test of cover.
    #[inline(always)]
    fn height<S: Simd>(self, segment: &Segments<Lanes<S>>, place: Place<S>, _: Option<Lanes<S>>) -> Lanes<S> {
        let section = all::<S>(place.across, self.radius * self.radius) - place.across * place.across;
        let travel = within::<S>(segment, place.along - segment.sin_slope * section.sqrt());
        let ahead = place.along - travel;
        (segment.z + self.radius) + segment.slope * travel - (section - ahead * ahead).sqrt()
    }
}
