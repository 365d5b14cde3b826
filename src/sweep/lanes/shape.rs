//! What the kernel needs to know of a cutter, in lanes.

use fearless_simd::prelude::*;

use super::Lanes;
use super::cells::{Cells, Pass};
use super::descent::Square;
use super::list::{Arena, List, Segments};

/// Stands for zero in a divisor: it caps the slope of a bounding plane, and so its rounding error.
pub(super) const TINY_MM: f32 = 1e-3;
/// Among equally low champions, this much height for each millimetre prefers one whose flat covers the block.
const FLAT_PREFERENCE: f32 = 1e-4;

/// A point in the frames of some segments.
#[derive(Clone, Copy)]
pub(super) struct Place<S: Simd> {
    /// From the lower end toward the upper.
    pub along: Lanes<S>,
    /// To the left of the path.
    pub across: Lanes<S>,
}

impl<S: Simd> Place<S> {
    #[inline(always)]
    pub fn of(segments: &Segments<Lanes<S>>, x: Lanes<S>, y: Lanes<S>) -> Self {
        let (dx, dy) = (x - segments.x, y - segments.y);
        Self {
            along: dx.mul_add(segments.heading_x, dy * segments.heading_y),
            across: dy.mul_sub(segments.heading_x, dx * segments.heading_y),
        }
    }

    /// The squared distance from the axis when the cutter has travelled so far.
    #[inline(always)]
    pub fn squared_from(self, travel: Lanes<S>) -> Lanes<S> {
        (self.along - travel).mul_add(self.along - travel, self.across * self.across)
    }

    /// The squared distance from the path.
    #[inline(always)]
    pub fn squared_gap(self, segments: &Segments<Lanes<S>>) -> Lanes<S> {
        self.squared_from(within::<S>(segments, self.along))
    }
}

/// A strip beside some segments' paths.
pub(super) struct Strip<S: Simd> {
    /// The squares of its least and greatest distances across.
    pub near: Lanes<S>,
    pub far: Lanes<S>,
    pub slope: Lanes<S>,
    pub sin_slope: Lanes<S>,
}

/// A cutter's shape. The methods mirror [`Line`](crate::sweep::Line), which explains them.
pub(super) trait Shape: Copy {
    /// Whether [`Self::lead`] uses and improves the segments' hints.
    const ITERATES: bool = false;
    /// Whether the cutter has no edge and no flat.
    const SMOOTH: bool = false;

    fn radius(self) -> f32;

    /// The flat bottom's radius.
    fn flat(self) -> f32;

    /// The radius and height of a core.
    #[inline(always)]
    fn core(self) -> Option<(f32, f32)> {
        None
    }

    /// How far uphill of the axis a point lies when the cutter, on an endless slope, is lowest over it. A shape that
    /// iterates gives one step's estimate.
    fn lead<S: Simd>(self, segments: &mut Segments<Lanes<S>>, across: Lanes<S>) -> Lanes<S>;

    /// Whether a squared distance uphill of the axis is surely within the lead, all across a strip.
    #[inline(always)]
    fn is_short_of_lead<S: Simd>(self, strip: &Strip<S>, ahead: Lanes<S>) -> S::mask32s {
        (ahead + strip.far).simd_le(self.flat() * self.flat())
    }

    /// Whether it is surely beyond the lead.
    #[inline(always)]
    fn is_beyond_lead<S: Simd>(self, strip: &Strip<S>, ahead: Lanes<S>) -> S::mask32s {
        (ahead + strip.near).simd_gt(self.radius() * self.radius())
    }

    /// The convex hull's height above the tip, at a squared distance from the axis within the rim.
    fn rise<S: Simd>(self, squared: Lanes<S>) -> Lanes<S>;

    /// The slope, over the distance from the axis, of the tangent plane that best parts the cutter from a point
    /// that lies `drop` below its tip. Any value is sound; a good one culls more.
    fn facing<S: Simd>(self, squared: Lanes<S>, drop: Lanes<S>) -> Lanes<S>;

    /// How far below the tip the hull's tangent plane of this squared slope meets the axis: its Legendre transform.
    fn intercept<S: Simd>(self, squared_slope: Lanes<S>) -> Lanes<S>;

    /// What counts against a segment as a block's champion, given its path's squared distance from the centre and
    /// the block's reach. Any value is sound; the best champion is the one that is lowest at its highest corner.
    #[inline(always)]
    fn handicap<S: Simd>(self, squared_gap: Lanes<S>, reach: f32) -> Lanes<S> {
        if self.flat() > 0.0 && self.flat() < self.radius() {
            (squared_gap - (self.flat() - reach).max(0.0).powi(2)).max(0.0) * (FLAT_PREFERENCE / self.radius())
        } else {
            all::<S>(squared_gap, 0.0)
        }
    }

    /// Where along the segments the hull is lowest over a place.
    #[inline(always)]
    fn travel<S: Simd>(self, segments: &mut Segments<Lanes<S>>, place: Place<S>) -> Lanes<S> {
        let lead = self.lead::<S>(segments, place.across.abs());
        let lead = if Self::SMOOTH { lead } else { segments.slope.simd_gt(0.0).select(lead, all::<S>(lead, 0.0)) };
        within::<S>(segments, place.along - lead)
    }

    /// The hull's height over a place that it covers, when the cutter has travelled so far.
    #[inline(always)]
    fn hull_height<S: Simd>(self, segments: &Segments<Lanes<S>>, place: Place<S>, travel: Lanes<S>) -> Lanes<S> {
        segments.slope.mul_add(travel, segments.z) + self.rise::<S>(place.squared_from(travel))
    }

    /// Leaves in the arena's spare columns whatever [`Self::heights`] needs for a leaf's list.
    #[inline(always)]
    fn prepare<S: Simd>(self, _square: Square<S>, _arena: &mut Arena, _list: List) {}

    /// The heights that the segment at a place of the arena leaves; infinite or NaN at cells that it does not cover.
    /// Each stage goes over all the cells before the next starts: short chains of roots overlap, and long ones wait.
    #[inline(always)]
    fn heights<S: Simd>(self, pass: &Pass<'_, S>, _arena: &Arena, _at: usize) -> Cells {
        let mut leads = Cells::ZERO;
        for first in Cells::vectors::<S>() {
            leads.set::<S>(first, self.lead::<S>(&mut { pass.segment }, pass.place(first).across.abs()));
        }
        self.heights_at_leads(pass, &leads)
    }

    #[inline(always)]
    fn heights_at_leads<S: Simd>(self, pass: &Pass<'_, S>, leads: &Cells) -> Cells {
        let (segment, mut heights) = (&pass.segment, Cells::ZERO);
        for first in Cells::vectors::<S>() {
            let place = pass.place(first);
            let travel = within::<S>(segment, place.along - leads.get(pass.simd(), first));
            let mut height = self.hull_height(segment, place, travel);
            if let Some(core) = self.core() {
                height = under_core(core, segment, place, travel, height);
            }
            let covers = place.squared_gap(segment).simd_le(self.radius() * self.radius());
            heights.set::<S>(first, covers.select(height, all::<S>(height, f32::INFINITY)));
        }
        heights
    }
}

/// Where the hull's lowest place is under the core, the ring does best at one of its inner edges.
#[inline(always)]
fn under_core<S: Simd>(
    (radius, recess): (f32, f32),
    segment: &Segments<Lanes<S>>,
    place: Place<S>,
    travel: Lanes<S>,
    hull: Lanes<S>,
) -> Lanes<S> {
    let half = half_chord::<S>(radius, place.across);
    let edge = place.along.simd_ge(half).select(place.along - half, place.along + half);
    let (ring, core) = (segment.z + segment.slope * edge, hull + recess);
    let lowest = edge.simd_le(segment.length).select(ring.min(core), core);
    place.squared_from(travel).simd_lt(radius * radius).select(lowest, hull)
}

/// A value in as many lanes as `like` has.
#[inline(always)]
pub(super) fn all<S: Simd>(like: Lanes<S>, value: f32) -> Lanes<S> {
    Lanes::<S>::splat(like.token(), value)
}

#[inline(always)]
pub(super) fn within<S: Simd>(segments: &Segments<Lanes<S>>, travel: Lanes<S>) -> Lanes<S> {
    lesser::<S>(greater::<S>(travel, all::<S>(travel, 0.0)), segments.length)
}

/// The greater of two numbers, if that is not negative; otherwise either. It compares their bits as integers, for which
/// processors have twice the units.
#[inline(always)]
pub(super) fn greater<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    a.bitcast::<S::i32s>().max(b.bitcast::<S::i32s>()).bitcast()
}

/// Likewise the lesser; if both are negative, either.
#[inline(always)]
pub(super) fn lesser<S: Simd>(a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    a.bitcast::<S::i32s>().min(b.bitcast::<S::i32s>()).bitcast()
}

/// `from` − `root`².
#[inline(always)]
pub(super) fn less_square<S: Simd>(from: Lanes<S>, root: Lanes<S>) -> Lanes<S> {
    root.mul_add(-root, from)
}

/// Zero beyond the circle.
#[inline(always)]
pub(super) fn half_chord<S: Simd>(radius: f32, across: Lanes<S>) -> Lanes<S> {
    less_square::<S>(all::<S>(across, radius * radius), across).max(0.0).sqrt()
}
