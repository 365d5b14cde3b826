//! Questions about the stock as it stands at one moment of the program.
//!
//! No grid is involved. The stock before a step is the blank, less the cutters swept along the steps before it,
//! and a region is proved clear by finding one earlier step that has cut all of it.

mod body;
mod cell;
mod earlier;
mod engagement;
mod overlap;
mod scan;
mod solid;

use std::ops::Range;

pub(crate) use body::Part;
pub(crate) use engagement::{Bite, Edge, Gauge};
pub(crate) use overlap::Hit;
pub(crate) use scan::{Scan, Scanner};
pub(crate) use solid::Solid;

use super::Sweep;
use crate::toolpath::{Move, MoveId, Toolpath};

/// Contact of less than this, sideways or in Z, is no contact: programs round their coordinates.
pub(crate) const GRAZE_MM: f64 = 0.005;
/// The moving part is shrunk by this much, and the stock by as much again.
const MARGIN_MM: f64 = GRAZE_MM / 2.0;
/// How far a step strays from its arc; a tenth of a graze.
const CHORD_MM: f64 = GRAZE_MM / 10.0;

/// A step's place in its walk.
pub(crate) type StepId = MoveId;

/// A toolpath as straight steps: its own moves, with each arc split into chords.
#[derive(Debug)]
pub(crate) struct Walk<'a> {
    pub source: &'a Sweep,
    /// The steps, and the first step of each move; `None` for a path with no arc.
    split: Option<(Sweep, Vec<StepId>)>,
}

impl<'a> Walk<'a> {
    pub fn new(source: &'a Sweep) -> Self {
        let has_arcs = source.toolpath.moves().any(|step| step.arc.is_some());
        Self { source, split: has_arcs.then(|| split_arcs(source)) }
    }

    /// The steps, each with the state and line of its move.
    pub fn path(&self) -> &Toolpath {
        &self.sweep().toolpath
    }

    /// The move that a step is part of.
    pub fn move_of(&self, step: StepId) -> MoveId {
        self.split.as_ref().map_or(step, |(_, firsts)| firsts.partition_point(|&first| first <= step) as MoveId - 1)
    }

    /// The steps that make up some moves.
    pub fn steps_of(&self, moves: Range<MoveId>) -> Range<StepId> {
        let first = |id: MoveId| self.split.as_ref().map_or(id, |(_, firsts)| firsts[id as usize]);
        first(moves.start)..first(moves.end)
    }

    fn sweep(&self) -> &Sweep {
        self.split.as_ref().map_or(self.source, |(sweep, _)| sweep)
    }
}

fn split_arcs(source: &Sweep) -> (Sweep, Vec<StepId>) {
    let (mut path, mut firsts) = (Toolpath::default(), Vec::new());
    for (moves, state) in source.toolpath.runs() {
        path.set_state(*state);
        for whole in moves.map(|id| source.toolpath.get(id)) {
            firsts.push(path.len());
            let mut start = whole.start;
            for end in whole.chord_ends(CHORD_MM) {
                path.push(Move { start, end, arc: None, ..whole });
                start = end;
            }
        }
    }
    firsts.push(path.len());
    (Sweep::new(path, source.cutters.clone(), source.blank.clone()), firsts)
}
