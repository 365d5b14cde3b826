//! What a program does to the design, by simulation: the scallop, the gouge, and what the cutter cannot reach.

use glam::DVec3;
use rayon::prelude::*;
use serde::Serialize;

use super::reach::Fault;
use super::survey::Spot;
use super::{HIGHEST_SHARE, Planner};
use crate::sweep::Sweep;
use crate::toolpath::MoveId;
use crate::{Progress, Result};

/// The crests' heights above the design, along its normal, wherever the cutter fits.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Heights {
    /// The median.
    pub measured_mm: f64,
    pub p95_mm: f64,
    pub max_mm: f64,
    pub max_at_mm: Option<DVec3>,
    pub cusps: usize,
}

/// The part of the design that the cutter is too large, or too flat, to finish.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Unreached {
    /// Of the design's area in plan.
    pub fraction: f64,
    /// The most that is left there, and where.
    pub max_mm: f64,
    pub max_at_mm: Option<DVec3>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Proof {
    pub scallop: Heights,
    pub max_gouge_mm: f64,
    pub unreached: Unreached,
    /// Whether the scallop and the gouge are within what was asked.
    pub holds: bool,
}

impl Planner<'_> {
    /// Measures a simulated program against the design.
    pub fn prove(&self, sweep: &Sweep, progress: &Progress) -> Result<Proof> {
        let (surveyor, scallop_mm) = (self.surveyor(sweep, 0.0), self.request.scallop_mm);
        let survey = surveyor.survey(progress)?;
        let node_faults = self.reach().faults(&surveyor, &survey.nodes, progress)?;
        let crest_faults = self.reach().faults(&surveyor, &survey.crests, progress)?;
        let mut heights = fitting_heights(&survey.crests, &crest_faults, scallop_mm);
        heights.sort_unstable_by(f64::total_cmp);
        let share = |share: f64| heights.get((share * heights.len() as f64) as usize).map_or(0.0, |mm| mm.max(0.0));
        let faults = |fits: bool| {
            node_faults.iter().chain(&crest_faults).filter(move |fault| fault.fits == fits).map(|fault| &fault.spot)
        };
        let sound = survey.nodes.iter().chain(&survey.crests).filter(|spot| spot.left_mm <= scallop_mm);
        let ((max_mm, max_at_mm), unreached) = (highest(sound.chain(faults(true))), highest(faults(false)));
        let scallop = Heights { measured_mm: share(0.5), p95_mm: share(0.95), max_mm, max_at_mm, cusps: heights.len() };
        let fraction = node_faults.iter().filter(|fault| !fault.fits).count() as f64 / survey.nodes.len().max(1) as f64;

        progress.begin("measuring", sweep.toolpath.len().into());
        let along_moves = (0..sweep.toolpath.len())
            .into_par_iter()
            .map(|id| progress.advance(1).map(|()| self.gouge_along_mm(sweep, id)));
        let at_nodes = survey.nodes.par_iter().map(|spot| Ok(depth_mm(sweep, spot)));
        let max_gouge_mm = along_moves.chain(at_nodes).try_reduce(|| 0.0, |a, b| Ok(f64::max(a, b)))?;
        let holds = scallop.p95_mm <= scallop_mm
            && max_mm <= HIGHEST_SHARE * scallop_mm
            && max_gouge_mm <= self.request.tolerance_mm;
        let unreached = Unreached { fraction, max_mm: unreached.0, max_at_mm: unreached.1 };
        Ok(Proof { scallop, max_gouge_mm, unreached, holds })
    }

    /// The deepest that a move cuts at the points which the cutter would rest on along it. The grid's nodes miss
    /// edges and walls, which is where a path would gouge.
    fn gouge_along_mm(&self, sweep: &Sweep, id: MoveId) -> f64 {
        let step = sweep.toolpath.get(id);
        let count = (step.end - step.start).truncate().length() / self.ground.stride_mm;
        let depths = (0..=count as u32).filter_map(|k| {
            let tip = step.point_at((f64::from(k) + 0.5) / (count.floor() + 1.0));
            let contact = self.ground.drop(tip.truncate())?.contact;
            let exact = self.ground.design.patches().first().and_then(|_| self.ground.design.facet(contact.truncate()));
            let point = contact.with_z(exact.map_or(contact.z, |(z, _)| z));
            Some(depth_mm(sweep, &Spot { point, normal: DVec3::Z, left_mm: -1.0, owner: Some(id) }))
        });
        depths.fold(0.0, f64::max)
    }
}

/// The heights of the cusps that the cutter could have made lower.
pub(super) fn fitting_heights(crests: &[Spot], faults: &[Fault], scallop_mm: f64) -> Vec<f64> {
    let low = crests.iter().map(|spot| spot.left_mm).filter(|&left_mm| left_mm <= scallop_mm);
    low.chain(faults.iter().filter(|fault| fault.fits).map(|fault| fault.spot.left_mm)).collect()
}

fn highest<'a>(spots: impl Iterator<Item = &'a Spot>) -> (f64, Option<DVec3>) {
    let highest = spots.max_by(|a, b| a.left_mm.total_cmp(&b.left_mm));
    highest.map_or((0.0, None), |spot| (spot.left_mm.max(0.0), Some(spot.point)))
}

/// How far a spot lies inside the solid that its move sweeps: the nearer of the underside and the upright side.
fn depth_mm(sweep: &Sweep, spot: &Spot) -> f64 {
    let (xy, Some(id)) = (spot.point.truncate(), spot.owner.filter(|_| spot.left_mm < 0.0)) else { return 0.0 };
    let swept = sweep.swept(id);
    swept.contact_below(xy, spot.point.z).map_or(0.0, |contact| {
        let [start, end, point] = [swept.step.start, swept.step.end, spot.point].map(|point| point.with_z(0.0));
        let from_side_mm =
            swept.profile.radius_mm - super::polyline::nearest_between(start, end, point).distance(point);
        ((spot.point.z - contact.z_mm) * swept.normal(xy, contact).z).min(from_side_mm)
    })
}
