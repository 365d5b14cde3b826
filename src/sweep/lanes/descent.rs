//! The quadtree: each block keeps fewer segments than its parent, and the leaves cut with what is left.

use fearless_simd::{f32x8, prelude::*};

use super::cells::{LEAF, Offsets};
use super::chain::Links;
use super::champion::{self, Ceiling, Champion};
use super::list::{Arena, List, PLACES, Segments};
use super::shape::Shape;
use super::{Lanes, chain, leaf};
use crate::cutter::Profile;
use crate::stock::{TILE, TileCells};
use crate::sweep::kernel::Culling;
use crate::toolpath::MoveId;

/// Leaves along a tile's side.
const LEAVES: usize = TILE as usize / LEAF;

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
    pub arena: &'a Arena,
    pub list: List,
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
    fn quarters(self) -> [Self; 4] {
        let side = self.side / 2;
        [0, 1, 2, 3].map(|k| Self { column: self.column + k % 2 * side, row: self.row + k / 2 * side, side })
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
    pub fn of(simd: S, canvas: &Canvas<'_, '_>, block: Block) -> Self {
        let half_side = (block.side as i32 - 1) as f32 / 2.0 * canvas.res;
        let x = Lanes::<S>::splat(simd, canvas.position(block.column) + half_side);
        let y = Lanes::<S>::splat(simd, canvas.position(block.row) + half_side);
        Self { x, y, half_side, reach: half_side * 1.415 + Self::SLACK_MM }
    }

    /// How far the square reaches from its centre along some segments, and across them.
    #[inline(always)]
    pub fn spread(self, segments: &Segments<Lanes<S>>) -> Lanes<S> {
        (segments.heading_x.abs() + segments.heading_y.abs()).mul_add(self.half_side, Self::SLACK_MM)
    }
}

/// The tile being cut.
pub(super) struct Canvas<'a, 'b> {
    pub cells: &'a mut TileCells,
    pub res: f32,
    pub offsets: Offsets,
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
    pub arena: &'a mut Arena,
    pub links: &'a mut Vec<Links>,
    pub canvas: &'a mut Canvas<'b, 'c>,
}

impl Descent<'_, '_, '_> {
    /// Cuts up to four blocks with those of their parent's segments that matter in each. The arena is free from `free`
    /// on; where it is too full for all their lists, the blocks take turns.
    pub fn visit<S: Simd, T: Shape>(&mut self, simd: S, shape: T, blocks: &[Block], parents: List, free: List) {
        let levels_below = (blocks[0].side / LEAF).ilog2() as usize;
        if blocks.len() > 1 && free.first + (blocks.len() + levels_below) * parents.room() > PLACES {
            return blocks.iter().for_each(|&block| self.visit(simd, shape, &[block], parents, free));
        }
        let (lists, free) = simd.vectorize(
            #[inline(always)]
            || self.cull(simd, shape, blocks, parents, free),
        );
        for (&block, list) in blocks.iter().zip(lists) {
            match list.len {
                0 => {}
                _ if block.side > LEAF => self.visit(simd, shape, &block.quarters(), list, free),
                _ => self.finish(simd, shape, block, list),
            }
        }
    }

    /// Each stage takes all the blocks in turn: it ends in a long chain of roots, which the next block's work overlaps.
    #[inline(always)]
    fn cull<S: Simd, T: Shape>(
        &mut self,
        simd: S,
        shape: T,
        blocks: &[Block],
        parents: List,
        mut free: List,
    ) -> ([List; 4], List) {
        let Self { arena, links, canvas, .. } = self;
        let (mut lists, mut tops, culls) = ([List::default(); 4], [0.0; 4], canvas.culling == Culling::On);
        chain::link(simd, arena, parents, culls, links);
        for ((&block, list), top) in blocks.iter().zip(&mut lists).zip(&mut tops) {
            (*list, *top) = (free, self.tops.over(block));
            if *top > f32::NEG_INFINITY {
                chain::thin(shape, Square::of(simd, canvas, block), arena, (parents, links), list);
                free = list.next();
            }
        }
        let (mut champions, mut ceilings) = ([Champion::default(); 4], [Ceiling::default(); 4]);
        let contested = lists.map(|list| culls && list.len > 1);
        let contested = (0..blocks.len().min(4)).filter(|&k| contested[k]);
        for k in contested.clone() {
            champions[k] = champion::elect(shape, Square::of(simd, canvas, blocks[k]), arena, lists[k]);
            canvas.evaluations += lists[k].len as u64;
        }
        for k in contested.clone() {
            ceilings[k] =
                Ceiling::of(shape, Square::of(simd, canvas, blocks[k]), tops[k], arena, lists[k], champions[k]);
        }
        for k in contested {
            lists[k] = champion::contenders(shape, Square::of(simd, canvas, blocks[k]), &ceilings[k], arena, lists[k]);
        }
        (lists, free)
    }

    fn finish<S: Simd, T: Shape>(&mut self, simd: S, shape: T, block: Block, list: List) {
        let (profile, owners, arena) = (self.profile, self.owners, &mut *self.arena);
        let (first_cell, res, datum) = ([block.column, block.row], self.canvas.res, self.canvas.datum);
        let corner = first_cell.map(|cell| self.canvas.position(cell));
        match &mut self.canvas.taker {
            Some(take) => take(&Survivors { profile, first_cell, corner, res, datum, arena, list, owners }),
            None => simd.vectorize(
                #[inline(always)]
                || leaf::cut(simd, shape, self.canvas, block, (arena, list), owners),
            ),
        }
    }
}
