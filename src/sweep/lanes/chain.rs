//! Drops the segments that do not reach a block, and those that a neighbour on the same pass makes needless.
//!
//! Over most of its footprint a short segment is lowest at one of its ends, and there the segment that shares that
//! end is at least as low. So along a pass only the few segments that are lowest between their ends remain.

use fearless_simd::prelude::*;

use super::Lanes;
use super::descent::Square;
use super::list::{List, Segments};
use super::shape::{Place, Shape, Strip, all};

/// What holds for each segment of a vector all over a block, a bit a lane.
#[derive(Clone, Copy, Default)]
struct Facts {
    reaches: u64,
    /// It ends where the next in the list starts.
    leads_on: u64,
    /// It is lowest where it starts.
    at_start: u64,
    /// It is lowest where it ends.
    at_end: u64,
    /// It comes strictly lower than where it starts.
    past_start: u64,
}

/// Fills `kept`. Without `by_neighbours`, every segment that may reach the block stays.
#[inline(always)]
pub(super) fn thin<S: Simd, T: Shape>(shape: T, square: Square<S>, by_neighbours: bool, list: &List, kept: &mut List) {
    let (simd, width) = (square.x.token(), Lanes::<S>::LEN);
    let (mut last, mut led_in) = (Facts::default(), 0);
    kept.clear();
    // A vector's fate hangs on the next one's first lane, so each is settled one step late.
    for first in (0..list.len() + width).step_by(width) {
        let mut facts = Facts::default();
        if first < list.len() {
            let present = (1 << (list.len() - first).min(width + 1)) - 1;
            facts = Facts::of(shape, square, &list.load(simd, first));
            facts.reaches &= present;
            facts.leads_on = if by_neighbours { list.lead_on(simd, first).to_bitmask() & present >> 1 } else { 0 };
        }
        // Ties go to the earlier move, so the later neighbour must be strictly lower, and the earlier need not.
        let covered_by_earlier = last.at_start & (last.leads_on << 1 | led_in);
        let covered_by_later = last.at_end & last.leads_on & (last.past_start | facts.past_start << width) >> 1;
        let keep = last.reaches & !(covered_by_earlier | covered_by_later);
        if keep != 0 {
            kept.append::<S>(list.load(simd, first - width), S::mask32s::from_bitmask(simd, keep), T::ITERATES);
        }
        (led_in, last) = (last.leads_on >> (width - 1), facts);
    }
}

impl Facts {
    #[inline(always)]
    fn of<S: Simd, T: Shape>(shape: T, square: Square<S>, segments: &Segments<Lanes<S>>) -> Self {
        let place = Place::<S>::of(segments, square.x, square.y);
        let spread = (segments.heading_x.abs() + segments.heading_y.abs()) * square.half_side + Square::<S>::SLACK_MM;
        let (near, far) = ((place.across.abs() - spread).max(0.0), place.across.abs() + spread);
        let strip =
            Strip::<S> { near: near * near, far: far * far, slope: segments.slope, sin_slope: segments.sin_slope };
        let (least, most, descends) = (place.along - spread, place.along + spread, segments.order.simd_lt(0.0));

        let mut at_low = is_short(shape, &strip, most);
        let mut at_high = is_beyond(shape, &strip, least - segments.length) & segments.length.simd_gt(0.0);
        if let Some((core, _)) = shape.core() {
            // Under its core an insert cutter is not convex.
            let clear = (core + square.reach).powi(2);
            at_low &= place.squared_from(all::<S>(most, 0.0)).simd_gt(clear);
            at_high &= place.squared_from(segments.length).simd_gt(clear);
        }
        let past_low = is_beyond(shape, &strip, least).to_bitmask();
        let past_high = is_short(shape, &strip, most - segments.length).to_bitmask();

        let gap = place.squared_gap(segments);
        let mut strictly = segments.length.simd_gt(0.0);
        if shape.flat() > 0.0 {
            strictly &= segments.slope.simd_gt(0.0) | gap.simd_gt((shape.flat() + square.reach).powi(2));
        }
        let (at_low, at_high, descends) = (at_low.to_bitmask(), at_high.to_bitmask(), descends.to_bitmask());
        let either = |descending: u64, ascending: u64| descends & descending | !descends & ascending;
        // A plunge is its lower end, wherever the block lies.
        let plunges = segments.length.simd_eq(0.0).to_bitmask();
        Self {
            reaches: gap.simd_le((shape.radius() + square.reach).powi(2)).to_bitmask(),
            leads_on: 0,
            at_start: either(at_high, at_low | plunges),
            at_end: either(at_low | plunges, at_high),
            past_start: either(past_high, past_low) & strictly.to_bitmask(),
        }
    }
}

/// Whether a place so far uphill of the axis is short of the lead, all across the strip. On the level the lead is zero.
#[inline(always)]
fn is_short<S: Simd, T: Shape>(shape: T, strip: &Strip<S>, ahead: Lanes<S>) -> S::mask32s {
    let on_a_slope = shape.is_short_of_lead(strip, ahead * ahead);
    ahead.simd_le(0.0) | if T::SMOOTH { on_a_slope } else { on_a_slope & strip.slope.simd_gt(0.0) }
}

#[inline(always)]
fn is_beyond<S: Simd, T: Shape>(shape: T, strip: &Strip<S>, ahead: Lanes<S>) -> S::mask32s {
    let on_a_slope = shape.is_beyond_lead(strip, ahead * ahead);
    ahead.simd_gt(0.0) & if T::SMOOTH { on_a_slope } else { on_a_slope | strip.slope.simd_eq(0.0) }
}
