//! Cuts a leaf's cells with its surviving segments, a vector of cells at a time.

use fearless_simd::{f32x8, i32x8, prelude::*};

use super::Lanes;
use super::descent::{Block, Canvas, LEAF};
use super::list::{List, Segments};
use super::shape::{Place, Shape};
use crate::stock::TILE;
use crate::toolpath::MoveId;

const CELLS: usize = LEAF * LEAF;

#[inline(always)]
pub(super) fn cut<S: Simd, T: Shape>(
    simd: S,
    shape: T,
    canvas: &mut Canvas<'_, '_>,
    block: Block,
    list: &List,
    moves: &[MoveId],
) {
    let mut leaf = Leaf { xs: [0.0; CELLS], ys: [0.0; CELLS], heights: [f32::INFINITY; CELLS], owners: [0.0; CELLS] };
    for row in 0..LEAF {
        for column in 0..LEAF {
            leaf.xs[row * LEAF + column] = canvas.position(block.column + column);
            leaf.ys[row * LEAF + column] = canvas.position(block.row + row);
        }
    }
    let (mut highest, mut leads) = (f32::INFINITY, [0.0; CELLS]);
    for place in 0..list.len() {
        let segment = list.get(place);
        // On a floor the first few segments settle every cell.
        if !T::SMOOTH && segment.z >= highest {
            continue;
        }
        let (lanes, owner) = (segment.splat(simd), Lanes::<S>::splat(simd, f32::from_bits(segment.owner(moves))));
        if !T::SMOOTH && segment.slope == 0.0 {
            leaf.lower::<S, T>(shape, &lanes, owner, Some(&[0.0; CELLS]));
            highest = leaf.highest(simd);
        } else if T::ITERATES {
            for (vector, across) in leads.chunks_exact_mut(Lanes::<S>::LEN).enumerate() {
                leaf.place::<S>(&lanes, vector).across.store_slice(across);
            }
            shape.settle::<S>(&lanes, &mut leads);
            leaf.lower::<S, T>(shape, &lanes, owner, Some(&leads));
        } else {
            leaf.lower::<S, T>(shape, &lanes, owner, None);
        }
        canvas.evaluations += CELLS as u64;
    }
    merge(simd, canvas, block, &leaf.heights, &leaf.owners);
}

/// A leaf's cells, and the lowest that its segments have come so far.
struct Leaf {
    xs: [f32; CELLS],
    ys: [f32; CELLS],
    heights: [f32; CELLS],
    /// The bits of the moves' numbers.
    owners: [f32; CELLS],
}

#[inline(always)]
fn vector<S: Simd>(simd: S, values: &[f32; CELLS], which: usize) -> Lanes<S> {
    Lanes::<S>::from_slice(simd, &values[which * Lanes::<S>::LEN..][..Lanes::<S>::LEN])
}

impl Leaf {
    #[inline(always)]
    fn place<S: Simd>(&self, segment: &Segments<Lanes<S>>, which: usize) -> Place<S> {
        let simd = segment.x.token();
        Place::of(segment, vector(simd, &self.xs, which), vector(simd, &self.ys, which))
    }

    #[inline(always)]
    fn lower<S: Simd, T: Shape>(
        &mut self,
        shape: T,
        segment: &Segments<Lanes<S>>,
        owner: Lanes<S>,
        leads: Option<&[f32; CELLS]>,
    ) {
        let (simd, width) = (owner.token(), Lanes::<S>::LEN);
        // All the heights first: apart, the two loops keep more roots in flight.
        let mut swept = [0.0; CELLS];
        for (which, heights) in swept.chunks_exact_mut(width).enumerate() {
            let lead = if let Some(leads) = leads { Some(vector(simd, leads, which)) } else { None };
            shape.height(segment, self.place::<S>(segment, which), lead).store_slice(heights);
        }
        for (which, (heights, owners)) in
            self.heights.chunks_exact_mut(width).zip(self.owners.chunks_exact_mut(width)).enumerate()
        {
            let (height, before) = (vector(simd, &swept, which), Lanes::<S>::from_slice(simd, heights));
            let lower = height.simd_lt(before);
            lower.select(height, before).store_slice(heights);
            lower.select(owner, Lanes::<S>::from_slice(simd, owners)).store_slice(owners);
        }
    }

    #[inline(always)]
    fn highest<S: Simd>(&self, simd: S) -> f32 {
        let mut highest = vector(simd, &self.heights, 0);
        for which in 1..CELLS / Lanes::<S>::LEN {
            highest = highest.max(vector(simd, &self.heights, which));
        }
        highest.reduce_max()
    }
}

/// Lowers the tile's cells to the leaf's, where those are lower, or as low and earlier.
#[inline(always)]
fn merge<S: Simd>(simd: S, canvas: &mut Canvas<'_, '_>, block: Block, heights: &[f32; CELLS], owners: &[f32; CELLS]) {
    // As a signed number the mark of uncut stock is −1, so that no move ties with the blank.
    let tile_owners: &mut [i32] = bytemuck::cast_slice_mut(&mut canvas.cells.owners);
    let owners: &[i32] = bytemuck::cast_slice(owners);
    for row in 0..LEAF {
        let first = (block.row + row) * TILE as usize + block.column;
        let (tile_heights, tile_owners) =
            (&mut canvas.cells.heights[first..][..LEAF], &mut tile_owners[first..][..LEAF]);
        let (height, before) =
            (f32x8::from_slice(simd, &heights[row * LEAF..][..LEAF]), f32x8::from_slice(simd, tile_heights));
        let (owner, earlier) =
            (i32x8::from_slice(simd, &owners[row * LEAF..][..LEAF]), i32x8::from_slice(simd, tile_owners));
        let height = height + canvas.datum;
        let wins = height.simd_lt(before) | (height.simd_eq(before) & owner.simd_lt(earlier));
        wins.select(height, before).store_slice(tile_heights);
        wins.select(owner, earlier).store_slice(tile_owners);
    }
}
