//! Drops the segments that lose to a block's champion.
//!
//! The segment that is lowest over the block's centre is its champion. A convex cutter sweeps a convex surface, so
//! the champion's lies under the blend of its heights at the four corners, and every other segment's lies above any
//! of its own tangent planes. A segment whose plane clears those corners loses everywhere.

use fearless_simd::prelude::*;

use super::Lanes;
use super::descent::Square;
use super::list::{Arena, List, Segments, WIDEST, read, write};
use super::shape::{Place, Shape, TINY_MM, all};

/// By how much a plane must clear, for each unit of its slope and one more: rounding in f32.
const CLEARANCE_MM: f32 = 2e-6;
const LANE_NUMBERS: [f32; WIDEST] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
/// The spare columns' uses.
const TRAVEL: usize = 0;
const FACING: usize = 1;
/// The corners' sides of the centre, in the first four lanes.
const CORNER_X: [f32; WIDEST] = [-1., 1., -1., 1., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0.];
const CORNER_Y: [f32; WIDEST] = [-1., -1., 1., 1., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0., 0.];

/// The segment that is lowest over a block's centre, among those that cover all of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Champion {
    /// In its list.
    place: f32,
    /// Infinite where no segment covers the block.
    height: f32,
}

/// What the stock is known not to rise above, once the champion has cut.
#[derive(Clone, Copy, Default)]
pub(super) struct Ceiling {
    /// The champion's place in the list.
    champion: f32,
    /// The champion's heights; infinite where no segment covers the block.
    corners: [f32; 4],
    highest_corner: f32,
    centre: f32,
    /// The stock's own.
    top: f32,
}

/// Finds a block's champion. Leaves each segment's travel in the arena's spare column, and improves its hints.
#[inline(always)]
pub(super) fn elect<S: Simd, T: Shape>(shape: T, square: Square<S>, arena: &mut Arena, list: List) -> Champion {
    let simd = square.x.token();
    let (never, covering) = (Lanes::<S>::splat(simd, f32::INFINITY), shape.radius() - square.reach);
    for lane in list.vectors::<S>() {
        let mut segments = arena.load(simd, list.first + lane);
        let place = Place::<S>::of(&segments, square.x, square.y);
        write::<S>(shape.travel(&mut segments, place), &mut arena.spares_mut()[TRAVEL], list.first + lane);
        if T::ITERATES {
            arena.store_hints::<S>(segments.hint, list.first + lane);
        }
    }
    let (mut lowest, mut leaders) = (never, never);
    for lane in list.vectors::<S>() {
        let (segments, travel) =
            (arena.load(simd, list.first + lane), read(simd, &arena.spares()[TRAVEL], list.first + lane));
        let place = Place::<S>::of(&segments, square.x, square.y);
        let (gap, places) = (place.squared_gap(&segments), places(simd, lane));
        let height = shape.hull_height(&segments, place, travel) + recess(shape, square, &segments, place);
        let height = height + shape.handicap::<S>(gap, square.reach);
        let stands = gap.simd_lt(covering * covering.abs()) & places.simd_lt(list.len as i32 as f32);
        let height = stands.select(height, never);
        (lowest, leaders) = (lowest.min(height), height.simd_lt(lowest).select(places, leaders));
    }
    let height = lowest.reduce_min();
    Champion { place: lowest.simd_eq(height).select(leaders, never).reduce_min(), height }
}

impl Ceiling {
    /// Over a block whose stock reaches up to `top`.
    #[inline(always)]
    pub fn of<S: Simd, T: Shape>(
        shape: T,
        square: Square<S>,
        top: f32,
        arena: &Arena,
        list: List,
        champion: Champion,
    ) -> Self {
        let (simd, Champion { place, height }) = (square.x.token(), champion);
        if height == f32::INFINITY {
            return Self { champion: -1.0, corners: [height; 4], highest_corner: height, centre: top, top };
        }
        let at = list.first + place as i32 as usize;
        let corners = corner_heights(simd, shape, square, arena.splat(simd, at));
        let higher = |a: f32, b: f32| if a > b { a } else { b };
        let highest_corner = higher(higher(corners[0], corners[1]), higher(corners[2], corners[3]));
        // A champion that stays above the stock bounds nothing, and need not be kept.
        let champion = if arena.get(at).z > top { -1.0 } else { place };
        Self { champion, corners, highest_corner, centre: if height < top { height } else { top }, top }
    }
}

/// Leaves in a list the segments that may be lowest somewhere in the block. It follows [`elect`].
#[inline(always)]
pub(super) fn contenders<S: Simd, T: Shape>(
    shape: T,
    square: Square<S>,
    ceiling: &Ceiling,
    arena: &mut Arena,
    list: List,
) -> List {
    let (simd, mut kept) = (square.x.token(), List { len: 0, ..list });
    for lane in list.vectors::<S>() {
        let (segments, travel) =
            (arena.load(simd, list.first + lane), read(simd, &arena.spares()[TRAVEL], list.first + lane));
        let facing = facing(shape, &segments, Place::<S>::of(&segments, square.x, square.y), travel, ceiling.centre);
        write::<S>(facing, &mut arena.spares_mut()[FACING], list.first + lane);
    }
    for word in list.words() {
        let mut marks = 0;
        for lane in word.vectors::<S>() {
            let (segments, travel) =
                (arena.load(simd, word.first + lane), read(simd, &arena.spares()[TRAVEL], word.first + lane));
            let places = places(simd, word.first - list.first + lane);
            let loses = loses(
                shape,
                square,
                ceiling,
                &segments,
                [travel, read(simd, &arena.spares()[FACING], word.first + lane)],
                places,
            );
            marks |= (!loses | places.simd_eq(ceiling.champion)).to_bitmask() << lane;
        }
        arena.append(simd, word, marks & word.all(), &mut kept, T::ITERATES);
    }
    kept
}

#[inline(always)]
fn places<S: Simd>(simd: S, first: usize) -> Lanes<S> {
    Lanes::<S>::from_slice(simd, &LANE_NUMBERS[..Lanes::<S>::LEN]) + first as i32 as f32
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
    [travel, facing]: [Lanes<S>; 2],
    places: Lanes<S>,
) -> S::mask32s {
    let place = Place::<S>::of(segments, square.x, square.y);
    let (height, slope_x, slope_y) = tangent_plane(shape, segments, place, travel, facing);
    // The plane's height at the centre must pass the most that any corner asks of it.
    let (diagonal, other, [a, b, c, d]) = (slope_x + slope_y, slope_x - slope_y, ceiling.corners);
    let (half, steepness) = (square.half_side, diagonal.abs().max(other.abs()));
    let champion = diagonal.mul_add(half, a).max(diagonal.mul_add(-half, d));
    let champion = champion.max(other.mul_add(-half, b).max(other.mul_add(half, c)));
    let clearance = CLEARANCE_MM * (1.0 + shape.radius() / 4.0);
    let loses =
        height.simd_gt(champion.min(steepness.mul_add(half, ceiling.top)) + steepness.mul_add(clearance, clearance));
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

/// The slope, over the distance from the axis, of a plane that faces the point at height `aim` over `place`.
#[inline(always)]
fn facing<S: Simd, T: Shape>(
    shape: T,
    segments: &Segments<Lanes<S>>,
    place: Place<S>,
    travel: Lanes<S>,
    aim: f32,
) -> Lanes<S> {
    let facing = shape.facing::<S>(place.squared_from(travel), segments.slope.mul_add(travel, segments.z) - aim);
    if T::SMOOTH {
        return facing;
    }
    // An edge has no slope of its own: the surface that it sweeps holds the direction of travel.
    let is_under_way = travel.simd_gt(0.0) & travel.simd_lt(segments.length);
    is_under_way.select(facing.max(segments.slope / (place.along - travel).max(TINY_MM)), facing)
}

/// A plane that the whole swept hull lies above: its height over `place`, and its slopes along X and Y. It is sound for
/// any `travel` and `facing`, and tightest for the true ones.
#[inline(always)]
fn tangent_plane<S: Simd, T: Shape>(
    shape: T,
    segments: &Segments<Lanes<S>>,
    place: Place<S>,
    travel: Lanes<S>,
    facing: Lanes<S>,
) -> (Lanes<S>, Lanes<S>, Lanes<S>) {
    let (ahead, tip) = (place.along - travel, segments.slope.mul_add(travel, segments.z));
    // The plane must not rise faster than the path where that goes on, nor slower where that has been.
    let (along, across) = (facing * ahead, facing * place.across);
    let along = travel.simd_gt(0.0).select(along.max(segments.slope), along);
    let along = travel.simd_lt(segments.length).select(along.min(segments.slope), along);
    let height = along.mul_add(ahead, across.mul_add(place.across, tip))
        - shape.intercept::<S>(along.mul_add(along, across * across));
    let Segments { heading_x, heading_y, .. } = *segments;
    (height, along.mul_sub(heading_x, across * heading_y), along.mul_add(heading_y, across * heading_x))
}
