//! Passes one strip apart everywhere: the lines of whole distance from a start, with distance counted in strips.
//!
//! Several starts are tried, and the cheapest kept. A cutter with a flat bottom cuts its widest strip along the
//! gradient, so for it the gradient lines compete too.

use rayon::prelude::*;

use super::front::Front;
use super::{Field, gradient};
use crate::Result;
use crate::bounds::Rect;
use crate::plan::follow::{Keep, Pass, Sketch};
use crate::plan::ground::Stance;
use crate::plan::polyline;

/// The distance that the outline starts at: the first pass lies just under half a strip inside, and finishes it.
const OUTLINE_STRIPS: f64 = 0.56;
/// The distance that a middle line starts at, so that a pass lies half a strip to each side.
const MIDDLE_STRIPS: f64 = 0.5;
/// What an end of a pass costs in links and in passes along the outline, in lattice spacings.
const END_COST: f64 = 2.5;
/// What a sharp corner costs in mending, likewise.
const CORNER_COST: f64 = 3.5;

#[derive(Clone, Copy)]
enum Start {
    /// The outline and the creases.
    Edges,
    /// The lattice's middle line along X (1) or along Y (0).
    Middle(usize),
    /// The highest point.
    Summit,
}

pub(super) fn sketches(field: &Field) -> Result<Vec<Sketch>> {
    let front = Front::new(field);
    let creases = leading_creases(field);
    // A front that crosses a crease comes out askew, and runs obliquely over the walls.
    let starts =
        &[Start::Edges, Start::Middle(1), Start::Middle(0), Start::Summit][..if creases.is_empty() { 4 } else { 1 }];
    let gradient_lines = (field.ground.profile.flat_mm > 0.0).then(|| gradient::sketches(field)).transpose()?;
    let to_beat_mm = gradient_lines.as_ref().map_or(f64::INFINITY, |sketches| cost_mm(field, sketches));
    field.progress.begin("spacing", starts.len() as u64);
    let offsets = starts.par_iter().map(|&start| {
        let distances = distances(field, &front, start, &creases);
        field.progress.advance(1)?;
        let length_mm = field.level_length_mm(&distances);
        if length_mm > to_beat_mm {
            return Ok(None);
        }
        field.require_room(length_mm)?;
        let farthest = distances.iter().copied().filter(|strips| strips.is_finite()).fold(0.0, f64::max);
        let levels: Vec<f64> = (1..=farthest as u32).map(f64::from).collect();
        Ok(Some(field.sheet.level_lines(&distances, &levels, Keep::Place)))
    });
    let candidates = offsets.collect::<Result<Vec<_>>>()?.into_iter().chain([gradient_lines]).flatten();
    let costed = candidates.map(|sketches| (cost_mm(field, &sketches), sketches));
    Ok(costed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, sketches)| sketches).unwrap_or_default())
}

fn distances(field: &Field, front: &Front, start: Start, creases: &[&[Stance]]) -> Vec<f64> {
    let (sheet, lattice) = (field.sheet, &field.sheet.lattice);
    let mut distances = vec![f64::INFINITY; sheet.vertices.len()];
    let outline = sheet.border.iter().map(|&[vertex, _]| (vertex, OUTLINE_STRIPS));
    let vertices = 0..sheet.vertices.len() as u32;
    let sources: Vec<(u32, f64)> = match start {
        Start::Edges => outline.clone().chain(beside(field, front, creases)).collect(),
        Start::Middle(axis) => {
            let middle_mm = lattice.place(lattice.node_count() / 2)[axis];
            vertices
                .filter(|&vertex| sheet.tip(vertex)[axis] == middle_mm)
                .map(|vertex| (vertex, MIDDLE_STRIPS))
                .collect()
        }
        Start::Summit => {
            let top =
                vertices.clone().map(|vertex| sheet.tip(vertex)).max_by(|a, b| a.z.total_cmp(&b.z)).unwrap_or_default();
            // A front is poorly resolved while it is small, so it starts at some size.
            let near = vertices.filter(|&vertex| sheet.tip(vertex).distance(top) < 5.0 * lattice.spacing_mm);
            near.map(|vertex| (vertex, OUTLINE_STRIPS + front.strips_along(vertex, top - sheet.tip(vertex)))).collect()
        }
    };
    front.spread(&mut distances, sources);
    let islands: Vec<_> = outline.filter(|&(vertex, _)| distances[vertex as usize].is_infinite()).collect();
    front.spread(&mut distances, islands);
    distances
}

/// The pieces of the pencil passes that other passes should run beside: those of the long ones, unless they are steep.
fn leading_creases<'a>(field: &Field<'a>) -> Vec<&'a [Stance]> {
    let is_long =
        |crease: &&Pass| polyline::length_mm(crease.iter().map(|at| at.tip)) > 4.0 * field.ground.profile.radius_mm;
    let is_gentle = |pair: &&[Stance]| (pair[1].tip.z - pair[0].tip.z).abs() < pair[0].axis().distance(pair[1].axis());
    field.creases.iter().filter(is_long).flat_map(|crease| crease.windows(2)).filter(is_gentle).collect()
}

/// The vertices next to those pieces, with their distances from them.
fn beside(field: &Field, front: &Front, creases: &[&[Stance]]) -> Vec<(u32, f64)> {
    let (sheet, spacing_mm) = (field.sheet, field.sheet.lattice.spacing_mm);
    let mut sources = Vec::new();
    for pair in creases {
        let cells = sheet.lattice.cells_over(Rect::around(pair[0].axis(), spacing_mm / 2.0));
        for &vertex in cells.flat_map(|cell| sheet.triangles_in(cell)).flatten() {
            let way = polyline::nearest_between(pair[0].tip, pair[1].tip, sheet.tip(vertex)) - sheet.tip(vertex);
            if way.length() < 2.0 * spacing_mm {
                sources.push((vertex, front.strips_along(vertex, way)));
            }
        }
    }
    sources
}

/// The passes' length, with an allowance for what linking and mending them will add.
fn cost_mm(field: &Field, sketches: &[Sketch]) -> f64 {
    let spacing_mm = field.sheet.lattice.spacing_mm;
    let cost = |sketch: &Sketch| {
        let tips: Vec<_> = sketch.points.iter().step_by(4).map(|point| point.tip).collect();
        let corners = tips.windows(4).filter(|p| (p[1] - p[0]).angle_between(p[3] - p[2]) > 1.0).count() / 2;
        let is_loop = sketch.points.first().map(|point| point.tip) == sketch.points.last().map(|point| point.tip);
        sketch.length_mm() + spacing_mm * (CORNER_COST * corners as f64 + END_COST * if is_loop { 0.7 } else { 2.0 })
    };
    sketches.iter().map(cost).sum()
}
