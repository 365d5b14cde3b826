//! The verdict on a program: collisions, deviation from the design, and cutting loads.

mod collide;
mod finding;
#[cfg(test)]
mod tests;
mod tooling;
mod trial;

pub(crate) use finding::{Finding, Kind};
pub(crate) use tooling::{Stickout, tool_name};
pub(crate) use trial::{core_findings, core_is_clear, stays_within};

use crate::stock::Blank;
use crate::sweep::Sweep;
use crate::sweep::walk::{Solid, Walk};
use crate::{Progress, Result, Warning};

/// What the tools run into.
#[derive(Clone, Debug)]
pub(crate) struct Clearance {
    /// In the order of the program.
    pub findings: Vec<Finding>,
    /// One for each of the path's tools.
    pub stickouts: Vec<Stickout>,
    pub warnings: Vec<Warning>,
}

impl Clearance {
    pub fn of(walk: &Walk, fixtures: &[Blank], progress: &Progress) -> Result<Self> {
        let sweep: &Sweep = walk.source;
        let stock = Solid::stock(&sweep.blank);
        let fixtures: Vec<Solid> = fixtures.iter().map(Solid::fixture).collect();
        let (found, doubt) = collide::collisions(&collide::hazards(walk, &stock, &fixtures), progress)?;
        let mut findings: Vec<Finding> = found.iter().map(|found| found.finding(&sweep.toolpath, |id| id)).collect();
        findings.sort_by_key(|finding| (finding.step, finding.kind));
        let solids: Vec<&Solid> = std::iter::once(&stock).chain(&fixtures).collect();
        let stickouts = tooling::stickouts(walk, &solids, progress)?;
        Ok(Self { findings, stickouts, warnings: doubt.into_iter().collect() })
    }
}
