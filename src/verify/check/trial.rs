//! Tries moves, real or proposed, against the stock that a part of the program leaves.

use std::collections::BTreeSet;
use std::ops::Range;

use super::collide::{Hazard, collisions, hazards, scans, stretches};
use super::tooling::tool_name;
use super::{Finding, Kind};
use crate::bounds::Bounds;
use crate::stock::Blank;
use crate::sweep::Sweep;
use crate::sweep::walk::{Part, Scanner, Solid, Walk};
use crate::toolpath::{Move, MoveId, State, Toolpath};
use crate::{Progress, Result};

/// Where the core of an insert cutter meets the stock during some of the moves.
pub(crate) fn core_findings(sweep: &Sweep, moves: Range<MoveId>, progress: &Progress) -> Result<Vec<Finding>> {
    let path = &sweep.toolpath;
    let tried: Vec<_> = moves.clone().map(|id| (*path.state(id), path.get(id))).collect();
    let (excerpt, own) = excerpt(sweep, moves.start, &tried);
    let (walk, stock) = (Walk::new(&excerpt), Solid::stock(&excerpt.blank));
    let runs = stretches(walk.steps_of(own.clone()), |step| walk.path().state(step).tool).into_iter();
    let hazards: Vec<_> =
        runs.filter_map(|(steps, tool)| Hazard::core(&walk, &stock, steps, &tool_name(path, tool))).collect();
    let (found, _) = collisions(&hazards, progress)?;
    Ok(found.iter().map(|collision| collision.finding(path, |id| id - own.start + moves.start)).collect())
}

/// Each move of a whole program that is in a collision of a wanted kind, with that kind, in order.
pub(crate) fn colliding_moves(
    sweep: &Sweep,
    fixtures: &[Blank],
    is_wanted: impl Fn(Kind) -> bool,
    progress: &Progress,
) -> Result<BTreeSet<(MoveId, Kind)>> {
    let (walk, stock) = (Walk::new(sweep), Solid::stock(&sweep.blank));
    let fixtures: Vec<Solid> = fixtures.iter().map(Solid::fixture).collect();
    let mut hazards = hazards(&walk, &stock, &fixtures);
    hazards.retain(|hazard| is_wanted(hazard.kind));
    let scans = scans(&hazards, progress)?;
    let hits =
        scans.iter().flat_map(|(k, scan)| scan.hits.iter().map(|hit| (walk.move_of(hit.step), hazards[*k].kind)));
    Ok(hits.collect())
}

/// Whether the core is proved to clear the stock if `candidate` is made, with its cutter, in place of move `before`.
pub(crate) fn core_is_clear(sweep: &Sweep, before: MoveId, candidate: &[Move]) -> bool {
    let tool = sweep.toolpath.state(before).tool;
    sweep.cutter(before).profile().core.is_none_or(|core| is_clear(sweep, before, tool, candidate, Part::Core(core)))
}

/// Whether `candidate`, made with a tool, is proved to cut nothing that the first `before` moves leave.
pub(crate) fn stays_within(sweep: &Sweep, before: MoveId, tool: u32, candidate: &[Move]) -> bool {
    is_clear(sweep, before, tool, candidate, Part::Cutter)
}

fn is_clear(sweep: &Sweep, before: MoveId, tool: u32, candidate: &[Move], part: Part) -> bool {
    let tried: Vec<_> = candidate.iter().map(|&step| (State { tool, ..State::default() }, step)).collect();
    let (excerpt, own) = excerpt(sweep, before, &tried);
    let (walk, stock) = (Walk::new(&excerpt), Solid::stock(&excerpt.blank));
    let scan = Scanner { walk: &walk, solid: &stock, part }.scan(walk.steps_of(own), 1);
    scan.hits.is_empty() && scan.undecided.is_empty()
}

/// Those of the first `before` moves that matter to the tried ones, then these, and the numbers that they have there.
fn excerpt(sweep: &Sweep, before: MoveId, tried: &[(State, Move)]) -> (Sweep, Range<MoveId>) {
    let track = tried.iter().fold(Bounds::EMPTY, |all, (_, step)| all.union(step.bounds()));
    let radius_mm = tried.iter().map(|(state, _)| sweep.cutters[state.tool as usize].radius_mm()).fold(0.0, f64::max);
    let near = sweep.moves_near(track.plan(), radius_mm, sweep.blank.bounds().max.z, 0..before);
    let earlier = near.iter().map(|&id| (*sweep.toolpath.state(id), sweep.toolpath.get(id)));
    let mut path = Toolpath::default();
    (path.files, path.tools) = (sweep.toolpath.files.clone(), sweep.toolpath.tools.clone());
    for (state, step) in earlier.chain(tried.iter().copied()) {
        path.set_state(state);
        path.push(step);
    }
    let own = near.len() as MoveId..path.len();
    (Sweep::new(path, sweep.cutters.clone(), sweep.blank.clone()), own)
}
