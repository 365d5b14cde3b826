//! The fast kernel's inside: swept heights in f32 lanes, and the quadtree that culls moves.
//!
//! Coordinates are relative to the tile's centre, so that f32 is enough far from the origin. No multiply and add
//! are fused, so that every instruction set gives the same bits.

mod ball;
mod barrel;
mod chain;
mod champion;
mod cone;
mod descent;
mod flat;
mod leaf;
mod list;
mod shape;
mod torus;

use std::cell::RefCell;

use fearless_simd::{Level, Simd, dispatch};
use glam::DVec2;

use self::champion::Scratch;
use self::descent::{Block, Canvas, Descent, LEVELS, Taker, Tops};
#[cfg(feature = "gpu")]
pub(crate) use self::descent::{LEAF, Survivors};
use self::list::{CAPACITY, Intake, List};
use super::kernel::{Culling, TileTask};
use crate::cutter::{Flank, Profile};
use crate::stock::TILE;

/// The processor's own vector of f32.
type Lanes<S> = <S as Simd>::f32s;

/// Stock whose top is nearer than this to Z = 0 is cut in the program's own Z, which keeps floors exact.
const NEAR_ZERO_MM: f64 = 128.0;

/// A thread's lists, kept from tile to tile.
#[derive(Default)]
struct Workspace {
    intake: Intake,
    levels: [List; LEVELS],
    thinned: List,
    scratch: Scratch,
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// Takes a tile's segments down its quadtree, tool by tool.
pub(crate) fn descend(level: Level, culling: Culling, tile: &mut TileTask<'_>, taker: Taker<'_>) {
    let TileTask { near, cells, evaluations, .. } = tile;
    let datum = if near.top_mm.abs() < NEAR_ZERO_MM { 0.0 } else { near.top_mm.round() };
    let centre = (near.rect.min + DVec2::splat(near.res_mm * f64::from(TILE - 1) / 2.0)).extend(datum);
    let mut canvas = Canvas { cells, res: near.res_mm as f32, datum: datum as f32, evaluations: 0, culling, taker };
    WORKSPACE.with_borrow_mut(|workspace| {
        for tool in &near.tools {
            near.each_segment(
                tool,
                #[inline(always)]
                |id, start, end| {
                    workspace.intake.push(id, start - centre, end - centre);
                    if workspace.intake.len() == CAPACITY {
                        workspace.empty_into(&mut canvas, level, tool.profile());
                    }
                },
            );
            workspace.empty_into(&mut canvas, level, tool.profile());
        }
    });
    *evaluations += canvas.evaluations;
}

impl Workspace {
    #[inline(never)]
    fn empty_into(&mut self, canvas: &mut Canvas<'_, '_>, level: Level, profile: &Profile) {
        dispatch!(level, simd => self.descend(simd, canvas, profile));
        self.intake.clear();
    }

    #[inline(always)]
    fn descend<S: Simd>(&mut self, simd: S, canvas: &mut Canvas<'_, '_>, profile: &Profile) {
        let Self { intake, levels, thinned, scratch } = self;
        let ((all, owners), tile) = (intake.finish(simd), Block::TILE);
        let mut descent = Descent { profile, owners, tops: Tops::of(simd, canvas), thinned, scratch, canvas };
        let (radius, flat) = (profile.radius_mm as f32, profile.flat_mm as f32);
        match profile.flank {
            Flank::Square => descent.visit(simd, flat::Flat { radius }, tile, all, levels),
            Flank::Round { .. } if flat == 0.0 => descent.visit(simd, ball::Ball { radius }, tile, all, levels),
            Flank::Round { .. } => descent.visit(simd, torus::Torus::new(profile), tile, all, levels),
            Flank::Cone { rise } => descent.visit(simd, cone::Cone::new(profile, 0.0, 0.0, rise), tile, all, levels),
            Flank::RoundCone { corner_mm, blend_mm, rise } => {
                descent.visit(simd, cone::Cone::new(profile, corner_mm, blend_mm, rise), tile, all, levels);
            }
            Flank::Barrel { flank_mm, widest_at_mm } => {
                let barrel = barrel::Barrel { radius, flat, flank: flank_mm as f32, widest_at: widest_at_mm as f32 };
                descent.visit(simd, barrel, tile, all, levels);
            }
        }
    }
}
