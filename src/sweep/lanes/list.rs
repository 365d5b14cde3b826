//! A block's candidate segments, as a struct of arrays.

use fearless_simd::prelude::*;
use glam::DVec3;

use super::Lanes;
use crate::toolpath::MoveId;

/// Segments that descend together; more are taken in turn. A fixed power of two, so that a masked place needs no check.
pub(super) const CAPACITY: usize = 1 << 14;
/// The widest vector.
pub(super) const WIDEST: usize = 16;
/// A segment shorter than this in plan is a plunge.
const PLUNGE_MM: f32 = 1e-9;
/// A slope below this is level: over a tile it comes to less than f32 can hold.
const LEVEL: f32 = 1e-8;

/// A value for each segment, and room for a last vector to overhang. It is an odd number of cache lines long, so that
/// the fields fall into different sets of the cache.
pub(super) type Column = [f32; CAPACITY + WIDEST];

pub(super) fn columns<const N: usize>() -> Box<[Column; N]> {
    let zeroed = vec![[0.0; CAPACITY + WIDEST]; N].into_boxed_slice();
    zeroed.try_into().unwrap_or_else(|_| unreachable!("there are N columns"))
}

#[inline(always)]
pub(super) fn read<S: Simd>(simd: S, column: &Column, place: usize) -> Lanes<S> {
    Lanes::<S>::from_slice(simd, &column[place % CAPACITY..][..Lanes::<S>::LEN])
}

#[inline(always)]
pub(super) fn write<S: Simd>(lanes: Lanes<S>, column: &mut Column, place: usize) {
    lanes.store_slice(&mut column[place % CAPACITY..][..Lanes::<S>::LEN]);
}

/// Segments in their own frames, running uphill: one in each lane, or the same in all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segments<T> {
    /// The lower end.
    pub x: T,
    pub y: T,
    pub z: T,
    /// The unit vector in plan toward the upper end.
    pub heading_x: T,
    pub heading_y: T,
    /// In plan.
    pub length: T,
    pub slope: T,
    pub sin_slope: T,
    /// Counts up by one to a segment that starts where the one before ends, and by two to any other. It is negative
    /// where the tool runs from the upper end to the lower.
    pub order: T,
    /// Where a shape that iterates starts from: a line in the distance across, as its value at 0 and its slope.
    pub hint: [T; 2],
}

const FIELDS: usize = 11;
/// The fields that a shape needs if it does not iterate.
const PLAIN_FIELDS: usize = 9;
const ORDER: usize = 8;

impl<T: Copy> Segments<T> {
    #[inline(always)]
    fn from_array([x, y, z, heading_x, heading_y, length, slope, sin_slope, order, a, b]: [T; FIELDS]) -> Self {
        Self { x, y, z, heading_x, heading_y, length, slope, sin_slope, order, hint: [a, b] }
    }

    #[inline(always)]
    fn to_array(self) -> [T; FIELDS] {
        let Self { x, y, z, heading_x, heading_y, length, slope, sin_slope, order, hint: [a, b] } = self;
        [x, y, z, heading_x, heading_y, length, slope, sin_slope, order, a, b]
    }
}

impl Segments<f32> {
    #[inline(always)]
    pub(super) fn splat<S: Simd>(self, simd: S) -> Segments<Lanes<S>> {
        let mut lanes = [Lanes::<S>::splat(simd, 0.0); FIELDS];
        for (lane, value) in lanes.iter_mut().zip(self.to_array()) {
            *lane = Lanes::<S>::splat(simd, value);
        }
        Segments::from_array(lanes)
    }

    /// The move that the segment is part of, given the table of [`Intake::finish`].
    #[inline(always)]
    pub fn owner(&self, owners: &[MoveId]) -> MoveId {
        owners[self.order.abs() as u32 as usize]
    }
}

/// Segments in the order of their moves.
pub(crate) struct List {
    fields: Box<[Column; FIELDS]>,
    len: usize,
}

impl Default for List {
    fn default() -> Self {
        Self { fields: columns(), len: 0 }
    }
}

impl List {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> Segments<f32> {
        let mut values = [0.0; FIELDS];
        for (value, field) in values.iter_mut().zip(self.fields.iter()) {
            *value = field[place % CAPACITY];
        }
        Segments::from_array(values)
    }

    /// The segments from a place on. Lanes past the end hold old ones.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, place: usize) -> Segments<Lanes<S>> {
        let mut values = [Lanes::<S>::splat(simd, 0.0); FIELDS];
        for (lanes, field) in values.iter_mut().zip(self.fields.iter()) {
            *lanes = read(simd, field, place);
        }
        Segments::from_array(values)
    }

    /// Which of the segments from a place on end where the next in the list starts.
    #[inline(always)]
    pub(super) fn lead_on<S: Simd>(&self, simd: S, place: usize) -> S::mask32s {
        let (own, next) = (read(simd, &self.fields[ORDER], place), read(simd, &self.fields[ORDER], place + 1));
        (own.abs() + 1.0).simd_eq(next.abs())
    }

    /// Adds the lanes that `keep` marks.
    #[inline(always)]
    pub(super) fn append<S: Simd>(&mut self, segments: Segments<Lanes<S>>, keep: S::mask32s, with_hints: bool) {
        let (count, place) = (if with_hints { FIELDS } else { PLAIN_FIELDS }, self.len);
        for (lanes, field) in segments.to_array()[..count].iter().zip(self.fields.iter_mut()) {
            write::<S>(lanes.compress(keep), field, place);
        }
        self.len = place + keep.to_bitmask().count_ones() as usize;
    }
}

/// Takes in a tile's segments one by one, to make the first list.
#[derive(Default)]
pub(super) struct Intake {
    /// Until it is finished, the step to the upper end stands where the heading and the length will.
    list: List,
    /// By [`Segments::order`].
    owners: Vec<MoveId>,
    last_end: DVec3,
}

impl Intake {
    pub fn len(&self) -> usize {
        self.list.len
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.owners.clear();
    }

    #[inline(always)]
    pub fn push(&mut self, id: MoveId, start: DVec3, end: DVec3) {
        if self.owners.is_empty() || start != self.last_end {
            self.owners.push(id);
        }
        let (order, place) = (self.owners.len() as i32 as f32, self.list.len % CAPACITY);
        let (low, step, order) = if end.z < start.z { (end, start - end, -order) } else { (start, end - start, order) };
        for (field, value) in self.list.fields.iter_mut().zip([low.x, low.y, low.z, step.x, step.y, step.z]) {
            field[place] = value as f32;
        }
        self.list.fields[ORDER][place] = order;
        self.owners.push(id);
        (self.list.len, self.last_end) = (self.list.len + 1, end);
    }

    /// Works out the segments' frames. Gives their list, and the table of their moves.
    #[inline(always)]
    pub fn finish<S: Simd>(&mut self, simd: S) -> (&List, &[MoveId]) {
        let (zero, one) = (Lanes::<S>::splat(simd, 0.0), Lanes::<S>::splat(simd, 1.0));
        for place in (0..self.list.len).step_by(Lanes::<S>::LEN) {
            let raw = self.list.load(simd, place);
            let Segments { heading_x: dx, heading_y: dy, length: dz, .. } = raw;
            let length = (dx * dx + dy * dy).sqrt();
            let moves = length.simd_gt(PLUNGE_MM);
            let inverse = moves.select(one / length, zero);
            let slope = (dz * inverse).simd_gt(LEVEL).select(dz * inverse, zero);
            let sin_slope = (slope / (slope * slope + 1.0).sqrt()).min(one);
            let (heading_x, heading_y, length) =
                (moves.select(dx * inverse, one), dy * inverse, moves.select(length, zero));
            let framed = Segments { heading_x, heading_y, length, slope, sin_slope, hint: [zero; 2], ..raw };
            for (lanes, field) in framed.to_array().into_iter().zip(self.list.fields.iter_mut()) {
                write::<S>(lanes, field, place);
            }
        }
        (&self.list, &self.owners)
    }
}
