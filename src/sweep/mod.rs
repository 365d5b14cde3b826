//! Cutters swept along moves: exact queries in f64, and kernels that fill a grid.
//!
//! The stock's height at a point is the lowest of the blank's and of every move's swept cutter there.

mod arc;
mod cut;
mod index;
mod kernel;
pub(crate) mod lanes;
mod line;
mod query;
mod swept;
pub(crate) mod teeth;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod walk;

use index::Index;
pub(crate) use kernel::{Culling, Reference, Vectorised};
pub use kernel::{Kernel, Segment, TileKernel, TileTask};
pub(crate) use line::Line;
pub(crate) use query::{Patch, Spot};
pub(crate) use swept::{Contact, Swept};

use crate::cutter::{Cutter, Profile};
use crate::stock::Blank;
use crate::toolpath::{MoveId, Toolpath};

/// A toolpath with its cutters and blank, indexed: the cut surface as an exact function.
#[derive(Debug)]
pub(crate) struct Sweep {
    pub toolpath: Toolpath,
    /// One for each of [`Toolpath::tools`].
    pub cutters: Vec<Cutter>,
    pub blank: Blank,
    profiles: Vec<Profile>,
    index: Index,
}

impl Sweep {
    pub fn new(toolpath: Toolpath, cutters: Vec<Cutter>, blank: Blank) -> Self {
        let profiles: Vec<Profile> = cutters.iter().map(Cutter::profile).collect();
        let index = Index::new(&toolpath, &profiles);
        Self { toolpath, cutters, blank, profiles, index }
    }

    /// The cutter that makes a move.
    pub fn cutter(&self, id: MoveId) -> &Cutter {
        &self.cutters[self.toolpath.state(id).tool as usize]
    }

    #[inline]
    pub fn swept(&self, id: MoveId) -> Swept {
        Swept::new(self.toolpath.get(id), self.profiles[self.toolpath.state(id).tool as usize])
    }
}
