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

/// What to do with a leaf and its surviving segments.
pub(crate) enum Leaves<'a> {
    Cut,
    /// For a kernel that cuts elsewhere. It is given the tool's profile, the leaf's first cell, the Z from which
    /// the segments' heights count, and the segments, whose X and Y count from the tile's centre.
    #[cfg(feature = "gpu")]
    Hand(&'a mut dyn FnMut(&Profile, [usize; 2], f32, &List)),
    #[cfg(not(feature = "gpu"))]
    #[expect(dead_code, reason = "only holds the lifetime")]
    Hand(std::marker::PhantomData<&'a ()>),
}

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
    leaves: &'a mut Leaves<'b>,
    profile: Option<Profile>,
    /// The highest stock in each leaf when the list set out.
    tops: [[f32; LEAVES]; LEAVES],
}

impl<'a, 'b> Canvas<'a, 'b> {
    pub fn new(cells: &'a mut TileCells, res: f32, datum: f32, culling: Culling, leaves: &'a mut Leaves<'b>) -> Self {
        let (scratch, tops) = Default::default();
        Self { cells, res, datum, evaluations: 0, scratch, culling, leaves, profile: None, tops }
    }

    /// Gets ready for a list.
    #[inline(always)]
    pub fn start<S: Simd>(&mut self, simd: S, profile: &Profile) {
        self.profile = Some(*profile);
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
        match self.canvas.leaves {
            #[cfg(feature = "gpu")]
            Leaves::Hand(take) => {
                self.canvas
                    .profile
                    .iter()
                    .for_each(|tool| take(tool, [block.column, block.row], self.canvas.datum, list));
            }
            _ => simd.vectorize(
                #[inline(always)]
                || leaf::cut(simd, shape, self.canvas, block, list),
            ),
        }
    }
}
