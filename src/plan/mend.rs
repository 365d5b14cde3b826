//! Cuts what the passes have missed: a lone spot by a spur from the nearest pass, a row of spots by a pass of its own.

use glam::DVec3;

use super::follow::{Keep, Pass};
use super::ground::{Ground, Stance};
use super::nearby::Nearby;
use super::reach::Fault;
use crate::bounds::Rect;
use crate::cutter::Flank;

/// Stances this many strides apart are joined, and a spur may be as long.
const JOINED_STRIDES: f64 = 3.0;
/// The fewest stances that make a pass of their own.
const SHORTEST_ROW: usize = 4;

/// Adds cuts to the passes, so that no fault is left higher than its limit.
pub(super) fn mend(ground: &Ground, region: Rect, passes: &mut Vec<Pass>, mut faults: Vec<(Fault, f64)>) {
    let reach_mm = reach_mm(ground);
    faults.sort_by(|a, b| b.0.spot.left_mm.total_cmp(&a.0.spot.left_mm));
    let (mut stances, mut chosen): (Vec<Stance>, _) = (Vec::new(), Nearby::new(region, reach_mm));
    for (Fault { spot, best, .. }, limit_mm) in faults {
        let Some(best) = best else { continue };
        let serves = |other: usize| ground.left_by(stances[other].tip, spot.point, spot.normal) <= limit_mm;
        if chosen.nearest(best.tip, reach_mm, serves).is_none() {
            chosen.insert(best.tip, stances.len());
            stances.push(best);
        }
    }
    let (long, short): (Vec<_>, Vec<_>) =
        rows(&stances, chosen, reach_mm).into_iter().partition(|row| row.len() >= SHORTEST_ROW);
    let [long, short] = [long, short].map(|rows| rows.iter().map(|row| with_strokes(ground, row)).collect::<Vec<_>>());
    let far = add_spurs(ground, region, passes, &short);
    for row in long.iter().chain(far) {
        passes.push(Pass::new());
        for &stance in row {
            if passes.last_mut().is_some_and(|pass| !ground.extend(pass, stance, Keep::Place)) {
                passes.push(vec![stance]);
            }
        }
    }
}

fn reach_mm(ground: &Ground) -> f64 {
    (JOINED_STRIDES * ground.stride_mm).max(2.0 * ground.profile.flat_mm)
}

/// A square corner finishes next to nothing above and below its contact, so on a slope each stance becomes a stroke.
fn with_strokes(ground: &Ground, row: &[Stance]) -> Vec<Stance> {
    let mut stances: Vec<Stance> = Vec::new();
    for &stance in row {
        let downhill = stance.normal.truncate().try_normalize().filter(|_| ground.profile.flank == Flank::Square);
        let Some(way) = downhill.map(|downhill| downhill * ground.stride_mm * stance.normal.z) else {
            stances.push(stance);
            continue;
        };
        let is_behind = stances.last().is_some_and(|last| (last.axis() - stance.axis()).dot(way) < 0.0);
        let [first, last] =
            if is_behind { [-way, way] } else { [way, -way] }.map(|way| ground.drop(stance.axis() + way));
        let is_near = |end: &Stance| end.tip.distance(stance.tip) < 2.0 * ground.stride_mm;
        stances.extend([first, Some(stance), last].into_iter().flatten().filter(is_near));
    }
    stances
}

/// Strings the stances together, each to the nearest that is left.
fn rows(stances: &[Stance], mut loose: Nearby<usize>, reach_mm: f64) -> Vec<Vec<Stance>> {
    let (mut rows, mut is_taken) = (Vec::new(), vec![false; stances.len()]);
    for first in 0..stances.len() {
        let mut row = Vec::new();
        for _ in 0..2 {
            let mut next = if row.is_empty() { Some(first).filter(|_| !is_taken[first]) } else { None };
            loop {
                if let Some(taken) = next {
                    is_taken[taken] = true;
                    loose.remove(stances[taken].tip, |other| other == taken);
                    row.push(stances[taken]);
                }
                next = row.last().and_then(|last: &Stance| loose.nearest(last.tip, reach_mm, |_| true)).map(|(_, k)| k);
                if next.is_none() {
                    break;
                }
            }
            row.reverse();
        }
        rows.extend((!row.is_empty()).then_some(row));
    }
    rows
}

/// Leads the nearest pass through each row and back. Gives the rows that no pass is near.
fn add_spurs<'a>(ground: &Ground, region: Rect, passes: &mut [Pass], rows: &'a [Vec<Stance>]) -> Vec<&'a Vec<Stance>> {
    let reach_mm = reach_mm(ground);
    let mut on_passes = Nearby::new(region, ground.stride_mm);
    for (number, pass) in passes.iter().enumerate() {
        let mut last = DVec3::INFINITY;
        for (place, stance) in pass.iter().enumerate() {
            if stance.tip.distance(last) > ground.stride_mm / 8.0 {
                on_passes.insert(stance.tip, (number, place));
                last = stance.tip;
            }
        }
    }
    let (mut spurs, mut far) = (Vec::new(), Vec::new());
    for row in rows {
        let spur = on_passes.nearest(row[0].tip, reach_mm, |_| true).and_then(|(_, (number, place))| {
            let root = passes[number][place];
            let mut spur = vec![root];
            row.iter()
                .chain([&root])
                .all(|&to| ground.extend(&mut spur, to, Keep::Place))
                .then_some((number, place, spur))
        });
        match spur {
            Some(spur) => spurs.push(spur),
            None => far.push(row),
        }
    }
    // From the back, so that the places ahead stay true.
    spurs.sort_by_key(|&(number, place, _)| std::cmp::Reverse((number, place)));
    for (number, place, spur) in spurs {
        passes[number].splice(place..=place, spur);
    }
    far
}
