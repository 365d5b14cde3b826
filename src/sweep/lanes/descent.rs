//! The quadtree: each block keeps fewer segments than its parent, and the leaves cut with what is left.

use fearless_simd::{f32x8, prelude::*};

use super::list::List;
use super::shape::Shape;
use super::{cull, leaf};
use crate::cutter::Profile;
use crate::stock::{TILE, TileCells};
use crate::sweep::kernel::Culling;

/// Cells along a leaf's side.
pub(crate) const LEAF: usize = 8;
/// Leaves along a tile's side.
const LEAVES: usize = TILE as usize / LEAF;
pub(super) const LEVELS: usize = LEAVES.ilog2() as usize + 1;

/// A leaf and the segments that survive in it, for a kernel that cuts elsewhere.
#[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only the GPU kernel takes leaves"))]
pub(crate) struct Survivors<'a> {
    pub profile: &'a Profile,
    /// The column and row of the leaf's first cell, and its centre. Places count from the tile's centre.
    pub first_cell: [usize; 2],
    pub corner: [f32; 2],
    pub res: f32,
    /// The Z from which the segments' heights count.
    pub datum: f32,
    pub list: &'a List,
}

/// Takes the leaves, which are then left uncut.
pub(crate) type Taker<'a> = Option<&'a mut dyn FnMut(&Survivors<'_>)>;

/// A square of cells within a tile.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub column: usize,
    pub row: usize,
    pub side: usize,
}

impl Block {
    pub const TILE: Self = Self { column: 0, row: 0, side: TILE as usize };

    fn quarters(self) -> [Self; 4] {
        let side = self.side / 2;
        [(0, 0), (side, 0), (0, side), (side, side)].map(|(right, up)| Self {
            column: self.column + right,
            row: self.row + up,
            side,
        })
    }
}

/// The tile being cut.
pub(super) struct Canvas<'a, 'b> {
    pub cells: &'a mut TileCells,
    pub res: f32,
    /// The Z from which the segments' heights count.
    pub datum: f32,
    pub evaluations: u64,
    /// Scratch: for each segment of a list, where it is lowest over the block's centre, and its two hints.
    pub scratch: [Vec<f32>; 3],
    culling: Culling,
    taker: Taker<'b>,
    /// The highest stock in each leaf when the list set out.
    tops: [[f32; LEAVES]; LEAVES],
}

impl<'a, 'b> Canvas<'a, 'b> {
    pub fn new(cells: &'a mut TileCells, res: f32, datum: f32, culling: Culling, taker: Taker<'b>) -> Self {
        let (scratch, tops) = Default::default();
        Self { cells, res, datum, evaluations: 0, scratch, culling, taker, tops }
    }

    /// Gets ready for a list.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S) {
        for (tops, band) in self.tops.iter_mut().zip(self.cells.heights.chunks_exact(LEAF * TILE as usize)) {
            for (leaf, top) in tops.iter_mut().enumerate() {
                let mut highest = f32x8::splat(simd, f32::NEG_INFINITY);
                for row in band.chunks_exact(TILE as usize) {
                    let heights = f32x8::from_slice(simd, &row[leaf * LEAF..][..LEAF]);
                    highest = heights.simd_gt(highest).select(heights, highest);
                }
                *top = highest.reduce_max() - self.datum;
            }
        }
    }

    /// The coordinate of a column's or a row's centre.
    #[inline(always)]
    pub fn position(&self, cell: f32) -> f32 {
        (cell - (TILE - 1) as f32 / 2.0) * self.res
    }

    /// No stock in the block is higher; minus infinity where there is none.
    #[inline(always)]
    fn top(&self, block: Block) -> f32 {
        let mut highest = f32::NEG_INFINITY;
        for row in &self.tops[block.row / LEAF..][..block.side / LEAF] {
            for &top in &row[block.column / LEAF..][..block.side / LEAF] {
                highest = if top > highest { top } else { highest };
            }
        }
        highest
    }
}

pub(super) struct Descent<'a, 'b, 'c, S, T> {
    pub simd: S,
    pub shape: T,
    pub profile: &'a Profile,
    pub canvas: &'a mut Canvas<'b, 'c>,
}

impl<S: Simd, T: Shape> Descent<'_, '_, '_, S, T> {
    /// Cuts a block with those of its parent's segments that matter in it. `below` has a list for each level.
    pub fn visit(&mut self, block: Block, parents: &List, below: &mut [List]) {
        let Self { simd, shape, .. } = *self;
        let (top, [own, below @ ..]) = (self.canvas.top(block), below) else { return };
        if top == f32::NEG_INFINITY {
            return;
        }
        simd.vectorize(
            #[inline(always)]
            || match self.canvas.culling {
                Culling::On => cull::keep_contenders(simd, shape, self.canvas, block, top, parents, own),
                Culling::Off => cull::keep_reaching(simd, shape, self.canvas, block, parents, own),
            },
        );
        if own.len() == 0 {
        } else if block.side > LEAF {
            block.quarters().into_iter().for_each(|quarter| self.visit(quarter, own, below));
        } else {
            self.finish(block, own);
        }
    }

    fn finish(&mut self, block: Block, list: &List) {
        let Self { simd, shape, .. } = *self;
        let (first_cell, res, datum) = ([block.column, block.row], self.canvas.res, self.canvas.datum);
        let corner = first_cell.map(|cell| self.canvas.position(cell as f32));
        match &mut self.canvas.taker {
            Some(take) => take(&Survivors { profile: self.profile, first_cell, corner, res, datum, list }),
            None => simd.vectorize(
                #[inline(always)]
                || leaf::cut(simd, shape, self.canvas, block, list),
            ),
        }
    }
}
