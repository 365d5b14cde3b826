//! Parallel passes at the widest constant step that holds the scallop.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::{Field, Raster};
use crate::Result;
use crate::plan::follow::{Keep, Sketch, Waypoint};

/// The share of the sheet on which the step may be wider than the strip, and by what factor at most. These are the
/// allowances of the promise itself (95% within H, all within 1.25 H), so the raster is as short as it may be.
const OVERSTEPPED: (f64, f64) = (0.04, 1.08);
/// The cosine of the steepest slope, 72°, that sets the step. Steeper walls get passes of their own.
const WALL_COS: f64 = 0.3;
/// The vertices that stand for the sheet while angles are tried.
const SAMPLES: usize = 20_000;

/// The lines, the vertices that they do not serve, and the angle and step.
pub(super) fn sketches(field: &Field, angle_deg: Option<f64>) -> Result<(Vec<Sketch>, Vec<usize>, Raster)> {
    let sheet = field.sheet;
    let (deciding, angle_deg) = (deciding(field), angle_deg.unwrap_or_else(|| best_angle_deg(field)));
    let across = across(angle_deg);
    let offsets: Vec<f64> = sheet.vertices.iter().map(|stance| stance.tip.dot(across)).collect();
    let (low, high) = offsets.iter().fold((f64::MAX, f64::MIN), |(low, high), &at| (low.min(at), high.max(at)));
    let count = ((high - low) / step_mm(field, &deciding, across)).ceil().max(1.0);
    let step_mm = (high - low) / count;
    field.require_room(field.level_length_mm(&offsets) / step_mm)?;

    let is_missed = |&vertex: &usize| {
        let strip = &field.strips[vertex];
        strip.is_regular && is_wall(field, vertex) && OVERSTEPPED.1 * strip.span_mm(across) < step_mm
    };
    let lines = lines(field, across.truncate(), low + step_mm / 2.0, step_mm, count as usize);
    Ok((lines, (0..sheet.vertices.len()).filter(is_missed).collect(), Raster { angle_deg, step_mm }))
}

fn is_wall(field: &Field, vertex: usize) -> bool {
    field.sheet.vertices[vertex].normal.z < WALL_COS
}

/// The vertices whose strips set the step.
fn deciding(field: &Field) -> Vec<usize> {
    let all = 0..field.sheet.vertices.len();
    let regular: Vec<usize> = all.clone().filter(|&vertex| field.strips[vertex].is_regular).collect();
    let gentle: Vec<usize> = regular.iter().copied().filter(|&vertex| !is_wall(field, vertex)).collect();
    match (gentle.len(), regular.len()) {
        (_, 0) => all.collect(),
        (gentle, all) if 4 * gentle < all => regular,
        _ => gentle,
    }
}

/// The level unit vector that is square to passes at an angle.
pub(super) fn across(angle_deg: f64) -> DVec3 {
    DVec2::from_angle(angle_deg.to_radians()).perp().extend(0.0)
}

fn step_mm(field: &Field, vertices: &[usize], across: DVec3) -> f64 {
    let mut spans: Vec<f64> = vertices.iter().map(|&vertex| field.strips[vertex].span_mm(across)).collect();
    let mut narrowest =
        |share: f64| *spans.select_nth_unstable_by((share * vertices.len() as f64) as usize, f64::total_cmp).1;
    narrowest(OVERSTEPPED.0).min(OVERSTEPPED.1 * narrowest(0.001))
}

/// The whole degree at which the passes and their links are shortest.
pub(super) fn best_angle_deg(field: &Field) -> f64 {
    let (sheet, vertices) = (field.sheet, deciding(field));
    let samples: Vec<usize> = vertices.iter().copied().step_by(vertices.len().div_ceil(SAMPLES) | 1).collect();
    let stride = sheet.triangles.len().div_ceil(SAMPLES) | 1;
    let areas = sheet.triangles.iter().step_by(stride).map(|triangle| {
        let [a, b, c] = triangle.map(|vertex| sheet.tip(vertex));
        (b - a).cross(c - a) * stride as f64 / 2.0
    });
    let areas: Vec<DVec3> = areas.collect();
    let lengths = (0..180).into_par_iter().map(|degrees| {
        let across = across(f64::from(degrees));
        let passes_mm =
            areas.iter().map(|area| area.cross(across).length()).sum::<f64>() / step_mm(field, &samples, across);
        // Links take half the outline, and where that runs aslant it needs a pass of its own.
        let outline = sheet.border.iter().map(|&[from, to]| sheet.tip(to) - sheet.tip(from));
        let aslant = |side: DVec3| side.dot(across).abs().min(side.cross(across).z.abs());
        let ends_mm: f64 =
            outline.map(|side| side.dot(across).abs() / 2.0 + side.length().min(4.0 * aslant(side))).sum();
        (passes_mm + ends_mm, degrees)
    });
    lengths.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).map_or(0.0, |(_, degrees)| f64::from(degrees))
}

/// Each line's stretches within the sheet's border.
fn lines(field: &Field, across: DVec2, first_mm: f64, step_mm: f64, count: usize) -> Vec<Sketch> {
    let mut crossings: Vec<Vec<DVec3>> = vec![Vec::new(); count];
    for ends in field.sheet.border.iter().map(|edge| edge.map(|vertex| field.sheet.tip(vertex))) {
        let [from, to] = ends.map(|end| (end.truncate().dot(across) - first_mm) / step_mm);
        let lines =
            crossings.iter_mut().enumerate().take(from.max(to).ceil() as usize).skip(from.min(to).ceil() as usize);
        lines.for_each(|(line, crossings)| crossings.push(ends[0].lerp(ends[1], (line as f64 - from) / (to - from))));
    }
    let mut sketches = Vec::new();
    for line in &mut crossings {
        line.sort_by(|a, b| a.truncate().perp_dot(across).total_cmp(&b.truncate().perp_dot(across)));
        for ends in line.chunks_exact(2) {
            let points = ends.iter().map(|&tip| Waypoint { tip, normal: DVec3::Z }).collect();
            sketches.push(Sketch { points, keep: Keep::Plan });
        }
    }
    sketches
}
