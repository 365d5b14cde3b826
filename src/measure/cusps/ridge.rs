//! Measures the ridge at a border, and tells a cusp from a step, a wall or a crossing.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use super::floor::{CORNER_RAD, Floor, Neighbour};
use super::groove::{Groove, Plane, Tangent};
use super::trace::Border;
use super::{Cusp, CutSurface, Ridge};
use crate::cutter::Flank;

const DEGREE: f64 = PI / 180.0;
/// A ridge lower than a tenth of a nanometre is none.
const FLUSH_MM: f64 = 1e-7;
/// Passes or valleys closer than this differ only by a program's rounding.
const COINCIDENT_MM: f64 = 2e-3;
/// A jump in height smaller than this is rounding too, not a riser or a step.
const JUMP_MM: f64 = 1e-3;
/// Passes whose headings in plan differ by more than 30° cross.
const PARALLEL_COS: f64 = 0.866;
/// A surface steeper than 89° is a wall.
const WALL_COS: f64 = 0.017_45;
/// Stairs are a finish only if a neighbouring one is as steep to within this, and as long to within this factor.
const LIKE_TURN_RAD: f64 = 15.0 * DEGREE;
const LIKE_LENGTH: f64 = 3.0;
/// Flat treads this far apart, or this share of the cutter's radius if that is less, are depths of roughing.
const DEPTH_MM: f64 = 1.0;
const DEPTH_SHARE: f64 = 0.2;
/// An offset between two levels of more than this many times the ridge between them is a step. Where the upper
/// level is smooth the offset is four times the ridge; between passes on one surface it is nil.
const STEP_RATIO: f64 = 2.0;
/// A pass nearer than this share of the stepover repeats its neighbour, and says nothing of the curvature.
const REPEAT_SHARE: f64 = 0.05;
const MOST_REPEATS: usize = 4;

/// A border seen in space.
struct Crest {
    plane: Plane,
    is_crossing: bool,
    has_riser: bool,
    /// Whether the crest is the edge of a flat left by a cutter's bottom.
    has_tread: bool,
    is_one_tool: bool,
}

impl CutSurface<'_> {
    /// What stands at one of a line's borders; `None` where a pass ends there.
    pub(super) fn ridge(&self, borders: &[Border], index: usize) -> Option<Ridge> {
        let border = &borders[index];
        let jump_mm = (border.sides[0].1.z_mm - border.sides[1].1.z_mm).abs();
        let wall = (jump_mm > JUMP_MM).then_some(Ridge::Step { rise_mm: jump_mm });
        let Some(crest) = self.crest(border, wall.is_some()) else { return wall };
        let mut grooves = border.sides.map(|cut| Groove::new(*self, &crest.plane, cut));
        let [first, second] = &mut grooves;
        let Some(chord) = first.tangent_to(second, 0.0) else { return wall };
        let height_mm = chord.valleys[0].at.perp_dot(DVec2::from_angle(chord.tilt_rad));
        if crest.is_crossing {
            return wall.or((height_mm > FLUSH_MM && !crest.has_tread).then_some(Ridge::Crossing { height_mm }));
        }
        if chord.length_mm < COINCIDENT_MM {
            return wall;
        }
        if height_mm < FLUSH_MM {
            let flush = || self.cusp(border, &crest, Floor::lay(grooves, &chord, [None; 2])?);
            return wall.or_else(|| flush().map(|cusp| Ridge::Flush(Cusp { height_mm: 0.0, ..cusp })));
        }
        let neighbours = [0, 1].map(|side| self.neighbour(borders, index, side, grooves[side], &crest, &chord));
        if is_step(&crest, &grooves[0], &chord, height_mm, neighbours) {
            let rise_mm = crest.plane.direction(chord.valleys[1].at - chord.valleys[0].at).z.abs();
            return (rise_mm > JUMP_MM).then_some(Ridge::Step { rise_mm });
        }
        let cusp = self.cusp(border, &crest, Floor::lay(grooves, &chord, neighbours)?)?;

        (cusp.height_mm >= FLUSH_MM && cusp.stepover_mm >= COINCIDENT_MM).then_some(Ridge::Cusp(cusp))
    }

    fn crest(&self, border: &Border, has_riser: bool) -> Option<Crest> {
        let top_mm = border.sides[0].1.z_mm.max(border.sides[1].1.z_mm);
        let swept = border.sides.map(|(id, _)| self.sweep.swept(id));
        let normals = [0, 1].map(|side| {
            let contact = border.sides[side].1;
            if has_riser && contact.z_mm < top_mm {
                (swept[side].step.point_at(contact.fraction).truncate() - border.xy).normalize_or_zero().extend(0.0)
            } else {
                swept[side].normal(border.xy, contact)
            }
        });
        let mut feeds = border.sides.map(|cut| self.velocity(cut).normalize_or_zero());
        let alignment = feeds[0].truncate().try_normalize()?.dot(feeds[1].truncate().try_normalize()?);
        feeds[1] *= alignment.signum();
        let is_crossing = alignment.abs() < PARALLEL_COS;
        let up = (normals[0] + normals[1]).try_normalize()?;
        let crease = if is_crossing { normals[0].cross(normals[1]) } else { feeds[0] + feeds[1] };
        let across = up.cross(crease).try_normalize()?;
        // The first side rises to the crest, so its normal leans back; where both are level the line decides.
        let lean = (normals[1] - normals[0]).dot(across);
        let onward = if lean.abs() > 1e-9 { lean } else { border.heading.dot(across.truncate()) };
        let across = across * onward.signum();
        let is_tread = |side: usize| {
            let profile = swept[side].profile;
            (normals[side].z == 1.0 && profile.flat_mm > 0.0) || (has_riser && profile.flank == Flank::Square)
        };
        let tools = border.sides.map(|(id, _)| self.sweep.cutter(id));
        Some(Crest {
            plane: Plane { origin: border.xy.extend(top_mm), across, up, along: across.cross(up) },
            is_crossing,
            has_riser,
            has_tread: is_tread(0) || is_tread(1),
            is_one_tool: tools[0].shape == tools[1].shape && tools[0].diameter_mm == tools[1].diameter_mm,
        })
    }

    fn neighbour<'a>(
        &self,
        borders: &[Border],
        mut index: usize,
        side: usize,
        mut own: Groove<'a>,
        crest: &'a Crest,
        chord: &Tangent,
    ) -> Option<Neighbour<'a>>
    where
        Self: 'a,
    {
        for _ in 0..MOST_REPEATS {
            borders.get(index + side)?.follows.then_some(())?;
            index = if side == 0 { index - 1 } else { index + 1 };
            let cut = borders[index].sides[side];
            let headings = borders[index].sides.map(|cut| self.velocity(cut).truncate().normalize_or_zero());
            (headings[0].dot(headings[1]).abs() >= PARALLEL_COS).then_some(())?;
            let mut other = Groove::new(*self, &crest.plane, cut);
            let (first, second) = if side == 0 { (&mut other, &mut own) } else { (&mut own, &mut other) };
            let Tangent { tilt_rad, length_mm, .. } = first.tangent_to(second, chord.tilt_rad)?;
            if length_mm > COINCIDENT_MM.max(REPEAT_SHARE * chord.length_mm.min(own.profile.radius_mm)) {
                let turn_rad = if side == 0 { chord.tilt_rad - tilt_rad } else { tilt_rad - chord.tilt_rad };
                return Some(Neighbour { groove: other, turn_rad, length_mm });
            }
        }
        None
    }

    fn cusp(&self, border: &Border, crest: &Crest, floor: Floor) -> Option<Cusp> {
        let (plane, valleys) = (&crest.plane, floor.valleys);
        let normal = (valleys[0].normal + valleys[1].normal).try_normalize()?;
        // Where the passes bend, the plane may lean off the normal, which stretches the section.
        let upright = normal.reject_from_normalized(plane.along).length();
        let bends = border.sides.map(|(id, contact)| self.bend(id, contact.fraction, normal));
        Some(Cusp {
            at: plane.origin,
            height_mm: floor.depth_mm() * upright,
            moves: border.sides.map(|(id, _)| id),
            valleys: valleys.map(|valley| plane.origin + plane.direction(valley.at)),
            stepover_mm: floor.length_mm(),
            normal,
            feed: normal.cross(plane.direction(floor.span())).try_normalize()?,
            curvature_per_mm: floor.curvature_per_mm() * upright,
            path_curvature_per_mm: bends[0].curvature_per_mm.midpoint(bends[1].curvature_per_mm),
            facet_mm: bends[0].facet_mm.max(bends[1].facet_mm),
            unevenness_mm: floor.doubt_mm,
            has_riser: crest.has_riser,
            area_mm2: 0.0,
        })
    }
}

fn is_step(
    crest: &Crest,
    groove: &Groove,
    chord: &Tangent,
    height_mm: f64,
    neighbours: [Option<Neighbour>; 2],
) -> bool {
    if (chord.valleys[0].normal + chord.valleys[1].normal).normalize_or(DVec3::X).z < WALL_COS {
        return true;
    }
    if crest.has_riser || crest.has_tread {
        let climb = crest.plane.direction(DVec2::from_angle(chord.tilt_rad)).z.abs();
        let is_alike = |other: &Neighbour| {
            other.turn_rad.abs() < LIKE_TURN_RAD.min(climb / 2.0)
                && (1.0 / LIKE_LENGTH..LIKE_LENGTH).contains(&(other.length_mm / chord.length_mm))
        };
        let is_deep = climb * chord.length_mm >= DEPTH_MM.min(DEPTH_SHARE * groove.profile.radius_mm) - JUMP_MM;
        if !crest.is_one_tool || (crest.has_tread && is_deep) || !neighbours.iter().flatten().any(is_alike) {
            return true;
        }
    }
    let turn_rad = match neighbours.map(|other| other.map(|other| other.turn_rad)) {
        [Some(a), Some(b)] if a * b < 0.0 => a.abs().min(b.abs()),
        [Some(only), None] | [None, Some(only)] if only.abs() > CORNER_RAD => only.abs(),
        [None, None] => return !crest.is_one_tool,
        _ => return false,
    };
    chord.length_mm * turn_rad.sin() > JUMP_MM.max(STEP_RATIO * height_mm)
}
