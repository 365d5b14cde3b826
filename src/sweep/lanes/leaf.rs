//! Cuts a leaf's cells with its surviving segments, a vector of cells at a time.

use fearless_simd::{f32x8, i32x8, prelude::*};

use super::Lanes;
use super::descent::{Block, Canvas, LEAF};
use super::list::List;
use super::shape::{Place, Shape};
use crate::stock::TILE;

const CELLS: usize = LEAF * LEAF;

#[inline(always)]
pub(super) fn cut<S: Simd, T: Shape>(simd: S, shape: T, canvas: &mut Canvas<'_, '_>, block: Block, list: &List) {
    let (mut xs, mut ys) = ([0.0; CELLS], [0.0; CELLS]);
    for row in 0..LEAF {
        for column in 0..LEAF {
            xs[row * LEAF + column] = canvas.position((block.column + column) as i32 as f32);
            ys[row * LEAF + column] = canvas.position((block.row + row) as i32 as f32);
        }
    }
    let (mut heights, mut owners) = ([f32::INFINITY; CELLS], [0.0; CELLS]);
    let (width, mut highest) = (Lanes::<S>::LEN, f32::INFINITY);
    for place in 0..list.len() {
        let segment = list.get(place);
        // On a floor the first few segments settle every cell.
        if !T::SMOOTH && segment.z >= highest {
            continue;
        }
        let (lanes, level) = (segment.splat(simd), segment.slope == 0.0);
        let mut tops = Lanes::<S>::splat(simd, f32::NEG_INFINITY);
        for first in (0..CELLS / width).map(|vector| vector * width) {
            let cells = first..first + width;
            let x = Lanes::<S>::from_slice(simd, &xs[cells.clone()]);
            let y = Lanes::<S>::from_slice(simd, &ys[cells.clone()]);
            let height = shape.height(&lanes, level, Place::<S>::of(&lanes, x, y));
            let before = Lanes::<S>::from_slice(simd, &heights[cells.clone()]);
            let lower = height.simd_lt(before);
            let after = lower.select(height, before);
            after.store_slice(&mut heights[cells.clone()]);
            lower
                .select(lanes.id, Lanes::<S>::from_slice(simd, &owners[cells.clone()]))
                .store_slice(&mut owners[cells]);
            tops = tops.max(after);
        }
        if !T::SMOOTH {
            highest = tops.reduce_max();
        }
        canvas.evaluations += CELLS as u64;
    }
    merge(simd, canvas, block, &heights, &owners);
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
