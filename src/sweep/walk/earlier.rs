//! What the steps before a moment have cut.

use glam::{DVec2, DVec3};

use super::body::{disc, highest_mm};
use super::cell::{AtCorners, Cell};
use super::{GRAZE_MM, MARGIN_MM, Part, StepId, Walk};
use crate::bounds::Rect;
use crate::cutter::{Core, Profile};
use crate::sweep::{Line, Sweep};

/// The first steps of a walk. Their cutters are widened by the margin, which also wipes out foils of stock.
pub(super) struct Earlier<'a> {
    sweep: &'a Sweep,
    count: StepId,
    /// Whether an insert cutter leaves its boss standing, rather than crushing it to the core's height.
    keeps_bosses: bool,
    /// The step that last served as a proof, and is likely to serve again.
    favourite: Option<(StepId, u32)>,
}

impl<'a> Earlier<'a> {
    pub fn new(walk: &'a Walk, count: StepId, keeps_bosses: bool) -> Self {
        let favourite = count.checked_sub(1).map(|last| (last, walk.path().state(last).tool));
        Self { sweep: walk.sweep(), count, keeps_bosses, favourite }
    }

    /// The stock's height over a point where it starts at `top_mm`; `None` if it is no higher than `least_mm`.
    pub fn height_above_mm(&mut self, xy: DVec2, least_mm: f64, top_mm: f64) -> Option<f64> {
        let height = |this: &Self, step: StepId, tool: u32| {
            let (start, end) = this.ends(step);
            Line::new(start, end).contact(&this.profile(tool), xy).map_or(f64::INFINITY, |contact| contact.z_mm)
        };
        if top_mm <= least_mm
            || self.any(xy, MARGIN_MM, least_mm, |this, step, tool| height(this, step, tool) <= least_mm)
        {
            return None;
        }
        let mut lowest = top_mm;
        self.sweep.index.search(Rect::around(xy, 0.0), MARGIN_MM, 0..self.count, lowest, |step, tool| {
            lowest = lowest.min(height(self, step, tool));
            // Level floors tie by the hundred, and none of them matters.
            lowest - 1e-9
        });
        Some(lowest)
    }

    /// Whether one step has cut a whole cell to `slack_mm` above one of the floors, or lower. The height that a
    /// step leaves is convex and a floor is concave, so the corners decide.
    pub fn clears(&mut self, cell: &Cell, floors: &[AtCorners; 3], slack_mm: f64) -> bool {
        let count = cell.corners().len();
        let mean = |floor: &AtCorners| floor[..count].iter().sum::<f64>() / count as f64;
        let ceiling_mm = floors.iter().map(mean).fold(f64::NEG_INFINITY, f64::max) + slack_mm;
        self.any(cell.middle(), MARGIN_MM, ceiling_mm, |this, step, tool| {
            let Some(tops) = this.tops(step, tool, cell) else { return false };
            floors.iter().any(|floor| (0..count).all(|k| tops[k] <= floor[k] + slack_mm))
        })
    }

    /// Whether a part, all the way between two places of the tip, keeps within the track of earlier steps.
    /// This settles at once the tightest fits: a drill in its own hole, a shank against the wall of the last level.
    pub fn is_retraced(&mut self, part: Part, cutter: &Profile, from: DVec3, to: DVec3) -> bool {
        if self.one_holds(part, cutter, [from, to]) {
            return true;
        }
        let middle = from.midpoint(to);
        [from, to].into_iter().all(|tip| self.one_holds(part, cutter, [tip; 2]))
            && (from.distance(to) < MARGIN_MM
                || (self.is_retraced(part, cutter, from, middle) && self.is_retraced(part, cutter, middle, to)))
    }

    fn one_holds(&mut self, part: Part, cutter: &Profile, tips: [DVec3; 2]) -> bool {
        let above_tip_mm = if let Part::Collar { above_tip_mm, .. } = part { above_tip_mm } else { 0.0 };
        self.any(tips[1].truncate(), GRAZE_MM, tips[1].z + above_tip_mm + GRAZE_MM, |this, step, tool| {
            let earlier = &this.sweep.profiles[tool as usize];
            let (sideways_mm, upward_mm) = match part {
                Part::Cutter if earlier == cutter => (0.0, 0.0),
                Part::Collar { radius_mm, .. } if earlier.radius_mm + GRAZE_MM > radius_mm => {
                    let rim_mm = earlier.hull_height_mm(earlier.radius_mm);
                    (earlier.radius_mm - radius_mm, above_tip_mm - rim_mm.max(earlier.height_mm(0.0)))
                }
                _ => return false,
            };
            let ((start, end), play) = (this.ends(step), disc(sideways_mm + GRAZE_MM));
            let track = Line::new(start, end);
            let is_above = |tip: &DVec3| {
                track.contact(&play, tip.truncate()).is_some_and(|under| under.z_mm <= tip.z + upward_mm + GRAZE_MM)
            };
            tips.iter().all(is_above)
        })
    }

    /// Whether any step that may come down to `ceiling_mm` over a point passes a test.
    fn any(&mut self, xy: DVec2, margin_mm: f64, ceiling_mm: f64, test: impl Fn(&Self, StepId, u32) -> bool) -> bool {
        if self.favourite.is_some_and(|(step, tool)| test(self, step, tool)) {
            return true;
        }
        let mut found = None;
        self.sweep.index.search(Rect::around(xy, 0.0), margin_mm, 0..self.count, ceiling_mm, |step, tool| {
            if found.is_none() && test(self, step, tool) {
                found = Some((step, tool));
            }
            if found.is_some() { f64::NEG_INFINITY } else { ceiling_mm }
        });
        self.favourite = found.or(self.favourite);
        found.is_some()
    }

    /// A convex function that lies nowhere below the surface that a step leaves over a cell, at its corners.
    fn tops(&self, step: StepId, tool: u32, cell: &Cell) -> Option<AtCorners> {
        let ((start, end), profile) = (self.ends(step), self.profile(tool));
        let (line, hull) = (Line::new(start, end), profile.hull());
        let tops = cell.map(|corner| line.contact(&hull, corner).map(|contact| contact.z_mm))?;
        let Some(core) = profile.core else { return Some(tops) };
        let (low, high) = if start.z < end.z { (start, end) } else { (end, start) };
        let middle = cell.middle();
        let near_core_mm = core.radius_mm + cell.reach_mm(middle);
        let [at_low, at_high] = [low, high].map(|tip| middle.distance(tip.truncate()) < near_core_mm);
        let ring_passed_mm = match (at_low, at_high) {
            (false, _) => return Some(tops),
            (true, false) => highest_mm(low, high, near_core_mm, middle).unwrap_or(high.z),
            (true, true) => f64::INFINITY,
        };
        let ring_does_better = ring_passed_mm < low.z + core.height_mm;
        Some(tops.map(|top| if ring_does_better { top.max(ring_passed_mm) } else { top + core.height_mm }))
    }

    fn ends(&self, step: StepId) -> (DVec3, DVec3) {
        let step = self.sweep.toolpath.get(step);
        (step.start, step.end)
    }

    fn profile(&self, tool: u32) -> Profile {
        let profile = self.sweep.profiles[tool as usize].grown(MARGIN_MM);
        let hollow = profile.core.map(|core| Core { height_mm: f64::INFINITY, ..core });
        if self.keeps_bosses { Profile { core: hollow, ..profile } } else { profile }
    }
}
