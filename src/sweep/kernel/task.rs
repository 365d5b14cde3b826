//! What a kernel is given: one tile's cells, and the straight segments that may cut them.

use std::ops::Range;

use glam::{DVec2, DVec3, UVec2};

use crate::bounds::Rect;
use crate::cutter::{Cutter, Profile};
use crate::stock::{Dexel, Grid, TILE, TILE_CELLS, TileCells};
use crate::sweep::index::{Query, Run, Tree};
use crate::sweep::{Line, Sweep};
use crate::toolpath::{Move, MoveId};

/// How far the chords that stand for an arc in a grid may stray from it.
pub(crate) const CHORD_TOLERANCE_MM: f64 = 1e-3;

/// One tile to cut: [`Self::SIDE`] cells on a side, stored row by row from the lowest X and Y.
#[derive(Debug)]
pub struct TileTask<'a> {
    sweep: &'a Sweep,
    /// Of the centres of the cells that lie on the grid.
    rect: Rect,
    res_mm: f64,
    moves: Range<MoveId>,
    /// The runs near the tile, tool by tool, each tool's in order.
    near: Vec<(&'a Tree, Vec<Run>)>,
    pub(crate) tile: usize,
    pub(crate) top_mm: f64,
    pub(crate) cells: Box<TileCells>,
    pub(crate) evaluations: u64,
}

/// A straight move, or a chord within 1 µm of an arc, with the cutter that makes it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Segment<'a> {
    /// Where the tip starts.
    pub start_mm: [f64; 3],
    /// Where the tip ends.
    pub end_mm: [f64; 3],
    /// The move that it is part of. Earlier moves have lower numbers.
    pub move_id: u32,
    /// The cutter.
    pub cutter: &'a Cutter,
    profile: &'a Profile,
    line: Line,
}

impl Segment<'_> {
    /// The exact height that the segment leaves over a point; infinite where its cutter never covers it.
    #[inline]
    pub fn height_mm(&self, x_mm: f64, y_mm: f64) -> f64 {
        self.line.contact(self.profile, DVec2::new(x_mm, y_mm)).map_or(f64::INFINITY, |contact| contact.z_mm)
    }
}

impl<'a> TileTask<'a> {
    /// Cells along a tile's side.
    pub const SIDE: usize = TILE as usize;

    /// The task of a tile whose stock reaches up to `top_mm`, if any of the moves come near. `cells` is called
    /// only then.
    pub(in crate::sweep) fn new(
        sweep: &'a Sweep,
        (grid, tile): (&Grid, usize),
        moves: Range<MoveId>,
        top_mm: f64,
        cells: impl FnOnce() -> Box<TileCells>,
    ) -> Option<Self> {
        let query = Query { rect: grid.tile_rect(tile), margin_mm: CHORD_TOLERANCE_MM, moves };
        let near_runs = |tree: &'a Tree| {
            let mut runs = Vec::new();
            tree.collect(&query, top_mm, &mut runs);
            runs.sort_unstable_by_key(|run| u64::from(run.first()) << 16 | u64::from(run.piece));
            (!runs.is_empty()).then_some((tree, runs))
        };
        let near: Vec<_> = sweep.index.trees.iter().filter_map(near_runs).collect();
        let Query { rect, moves, .. } = query;
        (!near.is_empty()).then(|| Self {
            sweep,
            rect,
            res_mm: grid.res_mm,
            moves,
            near,
            tile,
            top_mm,
            cells: cells(),
            evaluations: 0,
        })
    }

    /// The centre of the tile's first cell.
    pub fn origin_mm(&self) -> [f64; 2] {
        self.rect.min.into()
    }

    /// The side of a cell.
    pub fn res_mm(&self) -> f64 {
        self.res_mm
    }

    /// The segments whose cutter may reach the tile, tool by tool; each tool's are in order.
    pub fn segments(&self) -> Vec<Segment<'a>> {
        let mut segments = Vec::new();
        for (place, &(tree, _)) in self.near.iter().enumerate() {
            let (cutter, profile) = (&self.sweep.cutters[tree.tool as usize], &tree.profile);
            self.each_segment(place, |move_id, start, end| {
                let line = Line::new(start, end);
                segments.push(Segment { start_mm: start.into(), end_mm: end.into(), move_id, cutter, profile, line });
            });
        }
        segments
    }

    /// The columns and rows of the cells that lie in the box round a segment's cutter.
    pub fn cells_under(&self, segment: &Segment<'_>) -> [Range<usize>; 2] {
        let [start, end] = [segment.start_mm, segment.end_mm].map(|tip| DVec3::from(tip).truncate());
        let reach = Rect { min: start.min(end), max: start.max(end) }.grown(segment.profile.radius_mm + 1e-9);
        let limit = UVec2::splat(TILE);
        let first = ((reach.min - self.rect.min) / self.res_mm).ceil().as_uvec2().min(limit);
        let end = ((reach.max - self.rect.min) / self.res_mm + 1.0).as_uvec2().min(limit);
        [first.x as usize..end.x as usize, first.y as usize..end.y as usize]
    }

    /// Offers a cell the height that a move leaves there. It is taken if it is lower, or as low and earlier.
    #[inline]
    pub fn lower(&mut self, column: usize, row: usize, height_mm: f32, move_id: u32) {
        let place = row * Self::SIDE + column;
        let Dexel { height, cut_by } = self.cells.get(place);
        if height_mm < height || (height_mm == height && cut_by != Dexel::UNCUT && move_id < cut_by) {
            (self.cells.heights[place], self.cells.owners[place]) = (height_mm, move_id);
        }
    }

    /// The heights and their owners, for kernels that write many at once. A height is NaN where there is no stock
    /// or no cell, and must stay so; an owner is `u32::MAX` where the stock is uncut.
    pub fn cells_mut(&mut self) -> (&mut [f32; TILE_CELLS], &mut [u32; TILE_CELLS]) {
        (&mut self.cells.heights, &mut self.cells.owners)
    }

    /// Adds to the count of swept heights worked out, which benchmarks report per cell.
    pub fn count_evaluations(&mut self, count: u64) {
        self.evaluations += count;
    }

    /// The profiles of the tools that come near.
    pub(crate) fn profiles(&self) -> impl Iterator<Item = Profile> + use<'a> {
        self.near.iter().map(|(tree, _)| tree.profile).collect::<Vec<_>>().into_iter()
    }

    /// Visits, in order, the segments of the tool at a place in [`Self::profiles`]. Long ones are cut short where
    /// they leave the cutter's reach, so that their coordinates are small beside the tile's.
    #[inline]
    pub(crate) fn each_segment(&self, tool: usize, mut visit: impl FnMut(MoveId, DVec3, DVec3)) {
        let (tree, runs) = &self.near[tool];
        let reach = self.rect.grown(tree.profile.radius_mm + CHORD_TOLERANCE_MM);
        let long_mm = reach.size().max_element() / 2.0;
        let mut offer = |id: MoveId, start: DVec3, end: DVec3| {
            let short = (end - start).truncate().abs().max_element() < long_mm;
            let kept = if short { Some((start, end)) } else { clipped(start, end, reach) };
            if let Some((start, end)) = kept.filter(|(start, end)| start.z < self.top_mm || end.z < self.top_mm) {
                visit(id, start, end);
            }
        };
        // The last straight move or chord offered, since several pieces may hold the same one.
        let mut last = None;
        for run in runs {
            for id in run.moves_among(&self.moves) {
                let step = self.sweep.toolpath.get(id);
                let done = last.filter(|&(last_id, _)| last_id == id).map(|(_, chords)| chords);
                if step.arc.is_some() {
                    last = Some((id, each_chord(&step, run, done.unwrap_or(0), &mut |a, b| offer(id, a, b))));
                } else if done.is_none() {
                    offer(id, step.start, step.end);
                    last = Some((id, 1));
                }
            }
        }
    }
}

/// Visits the chords of an arc that touch a run's piece of it, but for the first `done`. Gives the number then done.
#[inline(never)]
fn each_chord(step: &Move, run: &Run, done: u64, visit: &mut dyn FnMut(DVec3, DVec3)) -> u64 {
    let Some(helix) = step.helix() else { return done };
    let count = u64::from(step.chord_count(CHORD_TOLERANCE_MM));
    let (piece, pieces) = (u64::from(run.piece), u64::from(run.pieces));
    let (first, end) = (done.max(count * piece / pieces), (count * (piece + 1)).div_ceil(pieces));
    let share = 1.0 / count as f64;
    // Turning by a fixed step spares a sine and a cosine for each chord.
    let turn = DVec2::from_angle(helix.sweep_rad * share);
    let mut bearing = DVec2::from_angle(helix.sweep_rad * share * first as f64);
    let mut start = step.point_at(first as f64 * share);
    for chord in first..end {
        bearing = turn.rotate(bearing);
        let fraction = (chord + 1) as f64 * share;
        let radial =
            (helix.outward * bearing.x + helix.ahead * bearing.y) * (helix.radius_mm + helix.growth_mm * fraction);
        let next = if chord + 1 == count { step.end } else { helix.centre + radial + helix.rise * fraction };
        visit(start, next);
        start = next;
    }
    end
}

/// The part of a segment that lies over a rectangle.
#[inline(never)]
fn clipped(start: DVec3, end: DVec3, rect: Rect) -> Option<(DVec3, DVec3)> {
    let (step, mut from, mut to) = (end - start, 0f64, 1f64);
    for axis in 0..2 {
        if step[axis] != 0.0 {
            let [a, b] = [rect.min[axis], rect.max[axis]].map(|side| (side - start[axis]) / step[axis]);
            (from, to) = (from.max(a.min(b)), to.min(a.max(b)));
        } else if !(rect.min[axis]..=rect.max[axis]).contains(&start[axis]) {
            return None;
        }
    }
    (from <= to).then(|| (start + step * from, end - step * (1.0 - to)))
}
