//! Drops the segments that lose to a block's champion.
//!
//! The segment that is lowest over the block's centre is its champion. A convex cutter sweeps a convex surface, so
//! the champion's lies under the blend of its heights at the four corners, and every other segment's lies above any
//! of its own tangent planes. A segment whose plane clears those corners loses everywhere.

use fearless_simd::prelude::*;

use super::Lanes;
use super::descent::Square;
use super::list::{Column, List, Segments, WIDEST, columns, read, write};
use super::shape::{Place, Shape, TINY_MM, all};

/// By how much a plane must clear, for each unit of its slope and one more: rounding in f32.
const CLEARANCE_MM: f32 = 2e-6;
const LANE_NUMBERS: [f32; WIDEST] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
/// The corners' sides of the centre, in the first four lanes.
const CORNER_X: [f32; WIDEST] = [-1., 1., -1., 1., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0.];
const CORNER_Y: [f32; WIDEST] = [-1., -1., 1., 1., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0.];

/// For each segment of a list: where it is lowest over the block's centre, and its improved hints.
pub(super) struct Scratch(Box<[Column; 3]>);

impl Default for Scratch {
    fn default() -> Self {
        Self(columns())
    }
}

/// What the stock is known not to rise above, once the champion has cut.
struct Ceiling {
    /// The champion's place in the list.
    champion: f32,
    /// The champion's heights; infinite where no segment covers the block.
    corners: [f32; 4],
    highest_corner: f32,
    centre: f32,
    /// The stock's own.
    top: f32,
}

/// Fills `kept` with the segments that may be lowest somewhere in a block whose stock reaches up to `top`.
#[inline(always)]
pub(super) fn keep_contenders<S: Simd, T: Shape>(
    shape: T,
    square: Square<S>,
    top: f32,
    list: &List,
    kept: &mut List,
    Scratch(scratch): &mut Scratch,
) {
    let simd = square.x.token();
    let ceiling = find_ceiling(simd, shape, square, top, list, scratch);
    kept.clear();
    for first in (0..list.len()).step_by(Lanes::<S>::LEN) {
        let mut segments = list.load(simd, first);
        segments.hint = [read(simd, &scratch[1], first), read(simd, &scratch[2], first)];
        let places = places(simd, first);
        let loses = loses(shape, square, &ceiling, &segments, read(simd, &scratch[0], first), places);
        let keep = (!loses | places.simd_eq(ceiling.champion)) & places.simd_lt(list.len() as i32 as f32);
        kept.append::<S>(segments, keep, T::ITERATES);
    }
}

#[inline(always)]
fn places<S: Simd>(simd: S, first: usize) -> Lanes<S> {
    Lanes::<S>::from_slice(simd, &LANE_NUMBERS[..Lanes::<S>::LEN]) + first as i32 as f32
}

/// Elects the champion among the segments that cover the whole block. Leaves each one's travel and hints in `scratch`.
#[inline(always)]
fn find_ceiling<S: Simd, T: Shape>(
    simd: S,
    shape: T,
    square: Square<S>,
    top: f32,
    list: &List,
    [travels, hints @ ..]: &mut [Column; 3],
) -> Ceiling {
    let (width, never) = (Lanes::<S>::LEN, Lanes::<S>::splat(simd, f32::INFINITY));
    let covering = shape.radius() - square.reach;
    let (mut lowest, mut leaders) = (never, never);
    for first in (0..list.len()).step_by(width) {
        let mut segments = list.load(simd, first);
        let place = Place::<S>::of(&segments, square.x, square.y);
        let travel = shape.travel(&mut segments, place);
        write::<S>(travel, travels, first);
        if T::ITERATES {
            write::<S>(segments.hint[0], &mut hints[0], first);
            write::<S>(segments.hint[1], &mut hints[1], first);
        }
        let (gap, places) = (place.squared_gap(&segments), places(simd, first));
        let height = shape.hull_height(&segments, place, travel) + recess(shape, square, &segments, place);
        let height = height + shape.handicap::<S>(gap, square.reach);
        let leads =
            height.simd_lt(lowest) & gap.simd_lt(covering * covering.abs()) & places.simd_lt(list.len() as i32 as f32);
        (lowest, leaders) = (leads.select(height, lowest), leads.select(places, leaders));
    }
    let centre = lowest.reduce_min();
    if centre == f32::INFINITY {
        return Ceiling { champion: -1.0, corners: [centre; 4], highest_corner: centre, centre: top, top };
    }
    let champion = lowest.simd_eq(centre).select(leaders, never).reduce_min();
    let mut segment = list.get(champion as usize);
    if T::ITERATES {
        segment.hint = [hints[0][champion as usize], hints[1][champion as usize]];
    }
    let corners = corner_heights(simd, shape, square, segment.splat(simd));
    let highest_corner = corners[0].max(corners[1]).max(corners[2].max(corners[3]));
    // A champion that stays above the stock bounds nothing, and need not be kept.
    let champion = if segment.z > top { -1.0 } else { champion };
    Ceiling { champion, corners, highest_corner, centre: centre.min(top), top }
}

#[inline(always)]
fn corner_heights<S: Simd, T: Shape>(
    simd: S,
    shape: T,
    square: Square<S>,
    mut segment: Segments<Lanes<S>>,
) -> [f32; 4] {
    let x = square.x + Lanes::<S>::from_slice(simd, &CORNER_X[..Lanes::<S>::LEN]) * square.half_side;
    let y = square.y + Lanes::<S>::from_slice(simd, &CORNER_Y[..Lanes::<S>::LEN]) * square.half_side;
    let (corners, centre) = (Place::<S>::of(&segment, x, y), Place::<S>::of(&segment, square.x, square.y));
    let travel = shape.travel(&mut segment, corners);
    let heights = shape.hull_height(&segment, corners, travel) + recess(shape, square, &segment, centre);
    // An estimate of the travel serves too, so long as the cutter covers the corner there.
    let strays = corners.squared_from(travel).simd_gt(shape.radius().powi(2));
    let heights = if T::ITERATES { strays.select(all::<S>(heights, f32::INFINITY), heights) } else { heights };
    let heights = heights.as_slice();
    [heights[0], heights[1], heights[2], heights[3]]
}

/// How far above its hull's an insert cutter's surface may lie in the block. Its ring passes wherever the core does,
/// but for under the core at the lower end; on the level, at both ends.
#[inline(always)]
fn recess<S: Simd, T: Shape>(shape: T, square: Square<S>, segments: &Segments<Lanes<S>>, centre: Place<S>) -> Lanes<S> {
    let zero = all::<S>(centre.along, 0.0);
    let Some((radius, height)) = shape.core() else { return zero };
    let clear = (radius + square.reach).powi(2);
    let upper_end_clear = segments.slope.simd_eq(0.0) & centre.squared_from(segments.length).simd_gt(clear);
    (centre.squared_from(zero).simd_gt(clear) | upper_end_clear).select(zero, zero + height)
}

/// The segments that are lowest nowhere in the block. Ties go to the earlier.
#[inline(always)]
fn loses<S: Simd, T: Shape>(
    shape: T,
    square: Square<S>,
    ceiling: &Ceiling,
    segments: &Segments<Lanes<S>>,
    travel: Lanes<S>,
    places: Lanes<S>,
) -> S::mask32s {
    let place = Place::<S>::of(segments, square.x, square.y);
    let (height, slope_x, slope_y) = tangent_plane(shape, segments, place, travel, ceiling.centre);
    let (right, up) = (slope_x * square.half_side, slope_y * square.half_side);
    let height = height - (slope_x.abs() + slope_y.abs() + 1.0) * (CLEARANCE_MM * (1.0 + shape.radius() / 4.0));
    let (below, above) = (height - up, height + up);
    let [a, b, c, d] = ceiling.corners;
    let over_champion = (below - right).simd_gt(a)
        & (below + right).simd_gt(b)
        & (above - right).simd_gt(c)
        & (above + right).simd_gt(d);
    let loses = over_champion | (height - right.abs() - up.abs()).simd_gt(ceiling.top);
    if T::SMOOTH {
        return loses;
    }
    // Flat bottoms tie exactly, all over a floor, where no plane can clear.
    let mut floor = segments.z;
    if let Some((radius, recess)) = shape.core() {
        let farthest = place.squared_from(all::<S>(floor, 0.0)).max(place.squared_from(segments.length));
        floor = farthest.simd_lt((radius - square.reach).max(0.0).powi(2)).select(floor + recess, floor);
    }
    let ties = floor.simd_eq(ceiling.highest_corner) & places.simd_gt(ceiling.champion);
    loses | ties | floor.simd_gt(ceiling.highest_corner)
}

/// A plane that the whole swept hull lies above, facing the point at height `aim` over `place`: its height there, and
/// its slopes along X and Y. It is sound for any `travel`, and tightest for the true one.
#[inline(always)]
fn tangent_plane<S: Simd, T: Shape>(
    shape: T,
    segments: &Segments<Lanes<S>>,
    place: Place<S>,
    travel: Lanes<S>,
    aim: f32,
) -> (Lanes<S>, Lanes<S>, Lanes<S>) {
    let (ahead, tip) = (place.along - travel, segments.z + segments.slope * travel);
    let (started, unfinished) = (travel.simd_gt(0.0), travel.simd_lt(segments.length));
    let mut facing = shape.facing::<S>(place.squared_from(travel), tip - aim);
    if !T::SMOOTH {
        // An edge has no slope of its own: the surface that it sweeps holds the direction of travel.
        facing = (started & unfinished).select(facing.max(segments.slope / ahead.max(TINY_MM)), facing);
    }
    // The plane must not rise faster than the path where that goes on, nor slower where that has been.
    let (along, across) = (facing * ahead, facing * place.across);
    let along = started.select(along.max(segments.slope), along);
    let along = unfinished.select(along.min(segments.slope), along);
    let height = tip + along * ahead + across * place.across - shape.intercept::<S>(along * along + across * across);
    let Segments { heading_x, heading_y, .. } = *segments;
    (height, along * heading_x - across * heading_y, along * heading_y + across * heading_x)
}
