//! The ball cutter, in closed form.

use fearless_simd::prelude::*;

use super::Lanes;
use super::list::Segments;
use super::shape::{Place, Shape, TINY_MM, all, half_chord, within};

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
    fn lead<S: Simd>(self, segments: &mut Segments<Lanes<S>>, across: Lanes<S>, _: bool) -> Lanes<S> {
        segments.sin_slope * half_chord::<S>(self.radius, across)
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
    fn height<S: Simd>(self, segment: &Segments<Lanes<S>>, _: bool, place: Place<S>) -> Lanes<S> {
        let section = all::<S>(place.across, self.radius * self.radius) - place.across * place.across;
        let travel = within::<S>(segment, place.along - segment.sin_slope * section.sqrt());
        let ahead = place.along - travel;
        (segment.z + self.radius) + segment.slope * travel - (section - ahead * ahead).sqrt()
    }
}
