//! One tile of the heightfield.

use glam::UVec2;

use super::{TILE, TILE_CELLS};
use crate::toolpath::MoveId;

/// The stock at one cell's centre.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dexel {
    /// NaN where no stock is left.
    pub height: f32,
    /// The move that cut it last, or [`Self::UNCUT`].
    pub cut_by: MoveId,
}

impl Dexel {
    pub const UNCUT: MoveId = MoveId::MAX;
    /// Outside the blank.
    pub const EMPTY: Self = Self { height: f32::NAN, cut_by: Self::UNCUT };

    pub fn uncut(top_mm: f64) -> Self {
        Self { height: top_mm as f32, cut_by: Self::UNCUT }
    }

    pub fn owner(self) -> Option<MoveId> {
        (self.cut_by != Self::UNCUT).then_some(self.cut_by)
    }
}

/// A tile unpacked, row by row.
#[derive(Clone, Debug)]
pub(crate) struct TileCells {
    pub heights: [f32; TILE_CELLS],
    pub owners: [MoveId; TILE_CELLS],
}

impl TileCells {
    pub fn filled(dexel: Dexel) -> Box<Self> {
        Box::new(Self { heights: [dexel.height; TILE_CELLS], owners: [dexel.cut_by; TILE_CELLS] })
    }

    #[inline]
    pub fn get(&self, place: usize) -> Dexel {
        Dexel { height: self.heights[place], cut_by: self.owners[place] }
    }
}

/// A tile as it is stored. Clones share their cells.
#[derive(Clone, Debug)]
pub(crate) struct Tile {
    fill: Dexel,
    cells: Option<std::sync::Arc<TileCells>>,
}

impl Tile {
    pub fn uniform(fill: Dexel) -> Self {
        Self { fill, cells: None }
    }

    pub fn pack(cells: &TileCells) -> Self {
        Self { fill: Dexel::EMPTY, cells: Some(cells.clone().into()) }
    }

    /// The one dexel of a tile that is known to be the same all over.
    pub fn as_uniform(&self) -> Option<Dexel> {
        self.cells.is_none().then_some(self.fill)
    }

    #[inline]
    pub fn get(&self, cell: UVec2) -> Dexel {
        self.cells.as_ref().map_or(self.fill, |cells| cells.get((cell.y * TILE + cell.x) as usize))
    }

    pub fn unpack(&self, into: &mut TileCells) {
        match &self.cells {
            Some(cells) => into.clone_from(cells),
            None => *into = *TileCells::filled(self.fill),
        }
    }
}
