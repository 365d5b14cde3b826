//! A block's candidate segments, as a struct of arrays.

use fearless_simd::prelude::*;
use glam::DVec3;

use super::Lanes;
use crate::toolpath::MoveId;

/// The widest vector, by which every array is longer than its contents.
pub(super) const WIDEST: usize = 16;
/// A segment shorter than this in plan is a plunge.
const PLUNGE_MM: f32 = 1e-9;
/// A slope below this is level: over a tile it comes to less than f32 can hold.
const LEVEL: f32 = 1e-8;

/// Segments in their own frames, running uphill: one in each lane, or the same in all.
#[derive(Clone, Copy, Debug, Default)]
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
    /// The bits of the move's number.
    pub id: T,
    /// Where a shape that iterates starts from: a line in the distance across, as its value at 0 and its slope.
    pub hint: [T; 2],
}

const FIELDS: usize = 11;
/// The fields that a shape needs if it does not iterate.
const PLAIN_FIELDS: usize = 9;

impl<T: Copy> Segments<T> {
    #[inline(always)]
    fn from_array([x, y, z, heading_x, heading_y, length, slope, sin_slope, id, a, b]: [T; FIELDS]) -> Self {
        Self { x, y, z, heading_x, heading_y, length, slope, sin_slope, id, hint: [a, b] }
    }

    #[inline(always)]
    fn to_array(self) -> [T; FIELDS] {
        let Self { x, y, z, heading_x, heading_y, length, slope, sin_slope, id, hint: [a, b] } = self;
        [x, y, z, heading_x, heading_y, length, slope, sin_slope, id, a, b]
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
}

/// Segments in the order of their moves.
#[derive(Debug, Default)]
pub(crate) struct List {
    /// Field after field, each `stride` long.
    values: Vec<f32>,
    stride: usize,
    len: usize,
    /// Segments not yet framed: the lower end, the step to the upper end, and the move's number.
    pending: Vec<[f32; 7]>,
}

impl List {
    pub fn len(&self) -> usize {
        self.len + self.pending.len()
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }

    /// Empties the list, and makes room.
    pub(super) fn reserve(&mut self, count: usize) {
        self.len = 0;
        if self.stride < count + WIDEST {
            // An odd number of cache lines, or the fields would all fall into one set of the cache.
            self.stride = (count + WIDEST).next_power_of_two() + WIDEST;
            self.values = vec![0.0; FIELDS * self.stride];
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, id: MoveId, start: DVec3, end: DVec3) {
        let (low, high) = if end.z < start.z { (end, start) } else { (start, end) };
        let (step, low) = ((high - low).as_vec3(), low.as_vec3());
        self.pending.push([low.x, low.y, low.z, step.x, step.y, step.z, f32::from_bits(id)]);
    }

    /// Works out the frames of the segments pushed.
    #[inline(always)]
    pub(super) fn find_frames<S: Simd>(&mut self, simd: S) {
        self.reserve(self.pending.len());
        let (zero, one) = (Lanes::<S>::splat(simd, 0.0), Lanes::<S>::splat(simd, 1.0));
        for chunk in self.pending.chunks(Lanes::<S>::LEN) {
            let mut fields = [zero; 7];
            for (lane, segment) in chunk.iter().enumerate() {
                for (field, value) in fields.iter_mut().zip(segment) {
                    field.as_mut_slice()[lane] = *value;
                }
            }
            let [x, y, z, dx, dy, dz, id] = fields;
            let length = (dx * dx + dy * dy).sqrt();
            let moves = length.simd_gt(PLUNGE_MM);
            let inverse = moves.select(one / length, zero);
            let slope = (dz * inverse).simd_gt(LEVEL).select(dz * inverse, zero);
            let sin_slope = (slope / (slope * slope + 1.0).sqrt()).min(one);
            let (heading_x, heading_y, length) =
                (moves.select(dx * inverse, one), dy * inverse, moves.select(length, zero));
            let framed = Segments { x, y, z, heading_x, heading_y, length, slope, sin_slope, id, hint: [zero; 2] };
            for (field, lanes) in framed.to_array().into_iter().enumerate() {
                lanes.store_slice(&mut self.values[field * self.stride + self.len..][..Lanes::<S>::LEN]);
            }
            self.len += chunk.len();
        }
        self.pending.clear();
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> Segments<f32> {
        let mut fields = [0.0; FIELDS];
        for (field, value) in fields.iter_mut().enumerate() {
            *value = self.values[field * self.stride + place];
        }
        Segments::from_array(fields)
    }

    /// The segments from a place on. Lanes past the end hold old ones.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, place: usize) -> Segments<Lanes<S>> {
        let mut fields = [Lanes::<S>::splat(simd, 0.0); FIELDS];
        for (field, lanes) in fields.iter_mut().enumerate() {
            *lanes = Lanes::<S>::from_slice(simd, &self.values[field * self.stride + place..][..Lanes::<S>::LEN]);
        }
        Segments::from_array(fields)
    }

    /// Adds the lanes that `keep` marks.
    #[inline(always)]
    pub(super) fn append<S: Simd>(&mut self, segments: Segments<Lanes<S>>, keep: S::mask32s, with_hints: bool) {
        let count = if with_hints { FIELDS } else { PLAIN_FIELDS };
        for (field, lanes) in segments.to_array()[..count].iter().enumerate() {
            lanes.compress(keep).store_slice(&mut self.values[field * self.stride + self.len..][..Lanes::<S>::LEN]);
        }
        self.len += keep.to_bitmask().count_ones() as usize;
    }
}
