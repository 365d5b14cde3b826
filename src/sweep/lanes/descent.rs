//! The quadtree: each block keeps fewer segments than its parent, and the leaves cut with what is left.

use fearless_simd::{f32x8, prelude::*};

use super::champion::{self, Scratch};
use super::list::List;
use super::shape::Shape;
use super::{Lanes, chain, leaf};
use crate::cutter::Profile;
use crate::stock::{TILE, TileCells};
use crate::sweep::kernel::Culling;
use crate::toolpath::MoveId;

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
    pub owners: &'a [MoveId],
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

    #[inline(always)]
    fn quarter(self, which: usize) -> Self {
        let side = self.side / 2;
        Self { column: self.column + which % 2 * side, row: self.row + which / 2 * side, side }
    }
}

/// The square of a block's cell centres.
#[derive(Clone, Copy)]
pub(super) struct Square<S: Simd> {
    pub x: Lanes<S>,
    pub y: Lanes<S>,
    pub half_side: f32,
    /// A little more than the half diagonal.
    pub reach: f32,
}

impl<S: Simd> Square<S> {
    /// More than rounding in f32 can move a place.
    pub const SLACK_MM: f32 = 2e-5;

    #[inline(always)]
    fn of(simd: S, canvas: &Canvas<'_, '_>, block: Block) -> Self {
        let half_side = (block.side as i32 - 1) as f32 / 2.0 * canvas.res;
        let x = Lanes::<S>::splat(simd, canvas.position(block.column) + half_side);
        let y = Lanes::<S>::splat(simd, canvas.position(block.row) + half_side);
        Self { x, y, half_side, reach: half_side * 1.415 + Self::SLACK_MM }
    }
}

/// The tile being cut.
pub(super) struct Canvas<'a, 'b> {
    pub cells: &'a mut TileCells,
    pub res: f32,
    /// The Z from which the segments' heights count.
    pub datum: f32,
    pub evaluations: u64,
    pub culling: Culling,
    pub taker: Taker<'b>,
}

impl Canvas<'_, '_> {
    /// The coordinate of a column's or a row's centre.
    #[inline(always)]
    pub fn position(&self, cell: usize) -> f32 {
        (cell as i32 as f32 - (TILE - 1) as f32 / 2.0) * self.res
    }
}

/// The highest stock in each leaf; minus infinity where there is none.
pub(super) struct Tops([[f32; LEAVES]; LEAVES]);

impl Tops {
    #[inline(always)]
    pub fn of<S: Simd>(simd: S, canvas: &Canvas<'_, '_>) -> Self {
        let mut tops = [[0.0; LEAVES]; LEAVES];
        for (tops, band) in tops.iter_mut().zip(canvas.cells.heights.chunks_exact(LEAF * TILE as usize)) {
            for (leaf, top) in tops.iter_mut().enumerate() {
                let mut highest = f32x8::splat(simd, f32::NEG_INFINITY);
                for row in band.chunks_exact(TILE as usize) {
                    let heights = f32x8::from_slice(simd, &row[leaf * LEAF..][..LEAF]);
                    highest = heights.simd_gt(highest).select(heights, highest);
                }
                *top = highest.reduce_max() - canvas.datum;
            }
        }
        Self(tops)
    }

    #[inline(always)]
    fn over(&self, block: Block) -> f32 {
        let mut highest = f32::NEG_INFINITY;
        for row in &self.0[block.row / LEAF..][..block.side / LEAF] {
            for &top in &row[block.column / LEAF..][..block.side / LEAF] {
                highest = if top > highest { top } else { highest };
            }
        }
        highest
    }
}

/// One tool's segments on their way down.
pub(super) struct Descent<'a, 'b, 'c> {
    pub profile: &'a Profile,
    pub owners: &'a [MoveId],
    pub tops: Tops,
    /// Between the two rounds of culling.
    pub thinned: &'a mut List,
    pub scratch: &'a mut Scratch,
    pub canvas: &'a mut Canvas<'b, 'c>,
}

impl Descent<'_, '_, '_> {
    /// Cuts a block with those of its parent's segments that matter in it. `below` has a list for each level.
    pub fn visit<S: Simd, T: Shape>(&mut self, simd: S, shape: T, block: Block, parents: &List, below: &mut [List]) {
        let (top, [own, below @ ..]) = (self.tops.over(block), below) else { return };
        if top == f32::NEG_INFINITY {
            return;
        }
        simd.vectorize(
            #[inline(always)]
            || {
                let (square, culls) = (Square::of(simd, self.canvas, block), self.canvas.culling == Culling::On);
                chain::thin(shape, square, culls, parents, own);
                if culls && own.len() > 1 {
                    self.canvas.evaluations += own.len() as u64;
                    std::mem::swap(own, self.thinned);
                    champion::keep_contenders(shape, square, top, self.thinned, own, self.scratch);
                }
            },
        );
        match own.len() {
            0 => {}
            _ if block.side > LEAF => (0..4).for_each(|k| self.visit(simd, shape, block.quarter(k), own, below)),
            _ => self.finish(simd, shape, block, own),
        }
    }

    fn finish<S: Simd, T: Shape>(&mut self, simd: S, shape: T, block: Block, list: &List) {
        let Self { profile, owners, .. } = *self;
        let (first_cell, res, datum) = ([block.column, block.row], self.canvas.res, self.canvas.datum);
        let corner = first_cell.map(|cell| self.canvas.position(cell));
        match &mut self.canvas.taker {
            Some(take) => take(&Survivors { profile, first_cell, corner, res, datum, list, owners }),
            None => simd.vectorize(
                #[inline(always)]
                || leaf::cut(simd, shape, self.canvas, block, list, owners),
            ),
        }
    }
}
