//! The fast kernel's inside: swept heights in f32 lanes, and the quadtree that culls moves.
//!
//! Coordinates are relative to the tile's centre, so that f32 is enough far from the origin. No multiply and add
//! are fused, so that every instruction set gives the same bits.

mod ball;
mod barrel;
mod cone;
mod cull;
mod descent;
mod flat;
mod leaf;
mod list;
mod shape;
mod torus;

use std::cell::RefCell;

use fearless_simd::{Level, Simd, dispatch};
use glam::DVec2;

use self::descent::{Block, Canvas, Descent, LEVELS, Taker};
#[cfg(feature = "gpu")]
pub(crate) use self::descent::{LEAF, Survivors};
use self::list::List;
use super::kernel::{Culling, TileTask};
use crate::cutter::{Flank, Profile};
use crate::stock::{Dexel, TILE, TileCells};

/// The processor's own vector of f32.
type Lanes<S> = <S as Simd>::f32s;

/// Segments that descend together. More are taken in turn, which bounds the lists' memory.
const MOST_SEGMENTS: usize = 1 << 15;
/// Stock whose top is nearer than this to Z = 0 is cut in the program's own Z, which keeps floors exact.
const NEAR_ZERO_MM: f64 = 128.0;

thread_local! {
    /// The list of all a tile's segments, then one for each level of the quadtree.
    static LISTS: RefCell<[List; LEVELS + 1]> = RefCell::default();
    static SPARE_CELLS: RefCell<Box<TileCells>> = RefCell::new(TileCells::filled(Dexel::EMPTY));
}

/// Takes a tile's segments down its quadtree, tool by tool.
pub(crate) fn descend(level: Level, culling: Culling, tile: &mut TileTask<'_>, taker: Taker<'_>) {
    let datum = if tile.top_mm.abs() < NEAR_ZERO_MM { 0.0 } else { tile.top_mm.round() };
    let centre = (DVec2::from(tile.origin_mm()) + tile.res_mm() * f64::from(TILE - 1) / 2.0).extend(datum);
    LISTS.with_borrow_mut(|[all, below @ ..]| {
        SPARE_CELLS.with_borrow_mut(|cells| {
            // The cells are lent out, so that the task can go on giving segments while they are cut.
            std::mem::swap(cells, &mut tile.cells);
            let mut canvas = Canvas::new(cells, tile.res_mm() as f32, datum as f32, culling, taker);
            for (tool, profile) in tile.profiles().enumerate() {
                tile.each_segment(tool, |id, start, end| {
                    all.push(id, start - centre, end - centre);
                    if all.len() == MOST_SEGMENTS {
                        descend_with(level, &profile, all, below, &mut canvas);
                    }
                });
                descend_with(level, &profile, all, below, &mut canvas);
            }
            tile.evaluations += canvas.evaluations;
            std::mem::swap(cells, &mut tile.cells);
        });
    });
}

/// Empties `all` into the canvas.
#[inline(never)]
fn descend_with(level: Level, profile: &Profile, all: &mut List, below: &mut [List], canvas: &mut Canvas<'_, '_>) {
    if all.len() > 0 {
        dispatch!(level, simd => descend_shape(simd, profile, all, below, canvas));
        all.clear();
    }
}

#[inline(always)]
fn descend_shape<S: Simd>(simd: S, profile: &Profile, all: &mut List, below: &mut [List], canvas: &mut Canvas<'_, '_>) {
    all.find_frames(simd);
    below.iter_mut().for_each(|list| list.reserve(all.len()));
    canvas.start(simd);
    let (radius, flat) = (profile.radius_mm as f32, profile.flat_mm as f32);
    match profile.flank {
        Flank::Square => {
            Descent { simd, shape: flat::Flat { radius }, profile, canvas }.visit(Block::TILE, all, below);
        }
        Flank::Round { .. } if flat == 0.0 => {
            Descent { simd, shape: ball::Ball { radius }, profile, canvas }.visit(Block::TILE, all, below);
        }
        Flank::Round { .. } => {
            Descent { simd, shape: torus::Torus::new(profile), profile, canvas }.visit(Block::TILE, all, below);
        }
        Flank::Cone { rise } => {
            Descent { simd, shape: cone::Cone::new(profile, 0.0, 0.0, rise), profile, canvas }.visit(
                Block::TILE,
                all,
                below,
            );
        }
        Flank::RoundCone { corner_mm, blend_mm, rise } => {
            let shape = cone::Cone::new(profile, corner_mm, blend_mm, rise);
            Descent { simd, shape, profile, canvas }.visit(Block::TILE, all, below);
        }
        Flank::Barrel { flank_mm, widest_at_mm } => {
            let shape = barrel::Barrel { radius, flat, flank: flank_mm as f32, widest_at: widest_at_mm as f32 };
            Descent { simd, shape, profile, canvas }.visit(Block::TILE, all, below);
        }
    }
}
