//! How a move was written, for those who would write another in its place.

use glam::DVec3;

use super::{MoveId, Toolpath};

/// The modes under which a move's line was read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Notation {
    /// The program's zero, in the toolpath's coordinates.
    pub origin: DVec3,
    pub inch: bool,
    pub incremental: bool,
    pub absolute_centres: bool,
    /// G18 or G19.
    pub has_upright_arcs: bool,
    /// Whether the line's words alone do not give the move: under a cycle, compensation, rotation or G93.
    pub is_indirect: bool,
}

impl Toolpath {
    /// Sets the notation of the moves that are pushed from here on.
    pub fn set_notation(&mut self, notation: Notation) {
        if self.notations.last().is_some_and(|&(first, _)| first == self.len()) {
            self.notations.pop();
        }
        if self.notation(self.len()) != notation {
            self.notations.push((self.len(), notation));
        }
    }

    pub fn notation(&self, id: MoveId) -> Notation {
        let started = self.notations.partition_point(|&(first, _)| first <= id);
        self.notations[..started].last().map_or_else(Notation::default, |&(_, notation)| notation)
    }
}
