//! Fills a grid, tile by tile.

use std::ops::Range;

use rayon::prelude::*;

use super::{Patch, Sweep};
use crate::bounds::Rect;
use crate::stock::{Dexel, Grid, Stock, TILE, Tile, TileCells};
use crate::toolpath::MoveId;
use crate::{Progress, Result};

/// Which kernel fills the grid.
#[derive(Clone, Debug, Default)]
pub(crate) struct Kernel;

impl Kernel {
    pub fn name(&self) -> String {
        "culled".into()
    }
}

impl Sweep {
    /// The stock after every move. The grid may cover any part of the blank.
    pub fn cut(&self, grid: Grid, kernel: &Kernel, progress: &Progress) -> Result<Stock> {
        let mut stock = Stock::uncut(self.blank.clone(), grid);
        self.cut_more(&mut stock, 0..self.toolpath.len(), kernel, progress)?;
        Ok(stock)
    }

    /// Makes further moves on a stock that has had those before them, and gives the tiles that may have changed.
    pub fn cut_more(
        &self,
        stock: &mut Stock,
        moves: Range<MoveId>,
        _: &Kernel,
        progress: &Progress,
    ) -> Result<Vec<usize>> {
        let grid = stock.grid;
        progress.begin("cutting", grid.tile_count() as u64);
        let changed: Result<Vec<_>> = stock
            .tiles
            .par_iter_mut()
            .enumerate()
            .map(|(number, tile)| {
                progress.advance(1)?;
                let rect = grid.tile_rect(number);
                if self.moves_near(rect, 0.0, self.blank.bounds().max.z, moves.clone()).is_empty() {
                    return Ok(None);
                }
                let mut cells = TileCells::filled(Dexel::EMPTY);
                fill(&self.patch(rect, moves.end), &grid, number, glam::UVec2::ZERO, TILE, &mut cells);
                *tile = Tile::pack(&cells);
                Ok(Some(number))
            })
            .collect();
        Ok(changed?.into_iter().flatten().collect())
    }
}

fn fill(patch: &Patch, grid: &Grid, tile: usize, at: glam::UVec2, side: u32, cells: &mut TileCells) {
    let corner = grid.tile_corner(tile) + at;
    if corner.cmpge(grid.size).any() {
    } else if side == 1 {
        let (spot, place) = (patch.probe(grid.centre(corner)), (at.y * TILE + at.x) as usize);
        cells.heights[place] = spot.z_mm.map_or(f32::NAN, |z| z as f32);
        cells.owners[place] = spot.cut.map_or(Dexel::UNCUT, |(id, _)| id);
    } else {
        let rect = Rect { min: grid.centre(corner), max: grid.centre(corner + side - 1) };
        let narrow = (side > 2).then(|| patch.narrowed(rect));
        for quarter in [[0, 0], [1, 0], [0, 1], [1, 1]] {
            fill(
                narrow.as_ref().unwrap_or(patch),
                grid,
                tile,
                at + glam::UVec2::from(quarter) * side / 2,
                side / 2,
                cells,
            );
        }
    }
}
