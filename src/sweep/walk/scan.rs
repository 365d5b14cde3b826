//! Follows one part of a tool along many steps, proving long stretches clear at a stroke.

use std::ops::Range;

use glam::DVec3;

use super::body::{Body, nearest_fraction};
use super::earlier::Earlier;
use super::overlap::{Outcome, Overlap};
use super::{GRAZE_MM, Hit, Part, Solid, StepId, Walk};
use crate::bounds::{Bounds, Rect};
use crate::cutter::{Core, Profile};

/// Cells to spend on one step before it is called undecided; enough for a metre of exact fit.
const STEP_CELLS: u32 = 200_000;
/// Cells to spend on a stretch of steps before it is split, and on a step that only refines a depth.
const STRETCH_CELLS: u32 = 2000;
/// What a step costs, in cells, besides those of its search.
const STEP_OVERHEAD_CELLS: u32 = 4;
/// The most steps to take one by one, after stretches have failed, before trying another.
const LONGEST_WAIT: StepId = 64;
/// Steps shorter than this advance too little to tell from a graze, so several are judged together.
const CREEP_MM: f64 = 4.0 * GRAZE_MM;

/// One part of one tool, and what it may run into.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scanner<'a> {
    pub walk: &'a Walk<'a>,
    pub solid: &'a Solid<'a>,
    pub part: Part,
}

/// What a scan has found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scan {
    /// One point for each step in contact, in order; not the deepest.
    pub hits: Vec<Hit>,
    /// Steps in which no contact was found, but which could not be proved clear.
    pub undecided: Vec<StepId>,
}

impl Scanner<'_> {
    /// Every step in contact, up to `most_hits` of them. The steps must be those of one tool.
    pub fn scan(&self, steps: Range<StepId>, most_hits: usize) -> Scan {
        let (mut scan, mut strides) = (Scan::default(), Strides::new(steps));
        while scan.hits.len() < most_hits
            && let Some(step) = strides.next_unproved(|stretch, mut cells| self.is_clear(stretch, 0.0, &mut cells))
        {
            strides.step_cells = 0;
            let Some(mut overlap) = self.step(step, 0.0) else { continue };
            let moved = self.walk.path().get(step);
            let last = scan.hits.last().map(|hit| hit.at.truncate());
            let near_last = last.into_iter().flat_map(|xy| [xy + (moved.end - moved.start).truncate(), xy]);
            // One tight fit is likely to be followed by many more.
            let allowed = if scan.undecided.is_empty() { STEP_CELLS } else { STRETCH_CELLS };
            let mut budget = allowed;
            let known = { near_last }.find_map(|xy| overlap.hit_at(xy, 0.0));
            match known.map_or_else(|| overlap.search(0.0, &mut budget), Outcome::Hit) {
                Outcome::Clear => {}
                Outcome::Undecided => scan.undecided.push(step),
                Outcome::Hit(hit) => {
                    scan.hits.push(hit);
                    strides.shorten();
                }
            }
            strides.step_cells = allowed - budget;
        }
        scan
    }

    /// The deepest contact of some steps that beats `depth_mm`, to within `precision_mm`, or the deepest
    /// found by the time that `budget` cells are spent.
    pub fn deepest(&self, steps: Range<StepId>, depth_mm: f64, precision_mm: f64, budget: &mut u32) -> Option<Hit> {
        let mut best: Option<Hit> = None;
        let to_beat = |best: Option<Hit>| best.map_or(depth_mm, |hit| hit.depth_mm) + precision_mm;
        let mut strides = Strides::new(steps);
        while *budget > 0
            && let Some(step) = strides.next_unproved(|stretch, share| {
                allot(budget, share, |cells| self.is_clear(stretch, to_beat(best), cells))
            })
        {
            let before = *budget;
            if let Some(mut overlap) = self.step(step, to_beat(best)) {
                allot(budget, STRETCH_CELLS, |cells| {
                    while let Outcome::Hit(hit) = overlap.search(to_beat(best), cells) {
                        best = Some(overlap.climb(hit));
                        *cells = cells.saturating_sub(STRETCH_CELLS / 20);
                    }
                });
            }
            strides.step_cells = before - *budget;
        }
        best
    }

    /// The deepest contact near a known one.
    pub fn deepen(&self, hit: Hit) -> Hit {
        self.step(hit.step, 0.0).map_or(hit, |mut overlap| overlap.climb(hit))
    }

    fn cutter(&self, step: StepId) -> &Profile {
        &self.walk.sweep().profiles[self.walk.path().state(step).tool as usize]
    }

    /// Whether a level, widened body that holds a whole stretch clears the stock as it stood before it.
    fn is_clear(&self, stretch: Range<StepId>, depth_mm: f64, budget: &mut u32) -> bool {
        let path = self.walk.path();
        let (start, end) = (path.get(stretch.start).start.truncate(), path.get(stretch.end - 1).end.truncate());
        let (mut lowest_mm, mut widen_mm) = (f64::INFINITY, 0.0f64);
        for tip in stretch.clone().map(|step| path.get(step)).flat_map(|step| [step.start, step.end]) {
            let nearest = start.lerp(end, nearest_fraction(start, end, tip.truncate()));
            (lowest_mm, widen_mm) = (lowest_mm.min(tip.z), widen_mm.max(nearest.distance(tip.truncate())));
        }
        let hull = self.cutter(stretch.start).hull();
        let body = Body::new(self.part, &hull, start.extend(lowest_mm), end.extend(lowest_mm), widen_mm);
        self.overlap(stretch.start, body, depth_mm)
            .is_none_or(|mut overlap| overlap.search(depth_mm, budget) == Outcome::Clear)
    }

    /// The search for one step; `None` where it is plain that no contact is deeper than `depth_mm`.
    fn step(&self, step: StepId, depth_mm: f64) -> Option<Overlap<'_>> {
        let (path, cutter) = (self.walk.path(), self.cutter(step));
        let (start, end) = (path.get(step).start, path.get(step).end);
        let is_upright = start.truncate() == end.truncate();
        let carries_on = step > 0 && path.continues(step) && path.state(step - 1).tool == path.state(step).tool;
        let is_harmless = match self.part {
            _ if is_upright && end.z >= start.z && carries_on => true,
            _ if !self.solid.is_stock => false,
            Part::Cutter => false,
            Part::Collar { radius_mm, .. } => is_upright && radius_mm <= cutter.radius_mm,
            Part::Core(core) => end.z >= start.z || self.descent_under_mm(core, step) <= core.height_mm + depth_mm,
        };
        if is_harmless {
            return None;
        }
        let body = Body::new(self.part, cutter, start, end, 0.0);
        let body = if self.solid.is_stock { body.behind(self.part, cutter) } else { body };
        let mut overlap = self.overlap(step, body, depth_mm)?;
        let may_retrace = !matches!(self.part, Part::Core(_));
        (!(may_retrace && overlap.earlier.is_retraced(self.part, cutter, start, end))).then_some(overlap)
    }

    fn overlap(&self, step: StepId, body: Body, depth_mm: f64) -> Option<Overlap<'_>> {
        let track = Bounds::of(body.ends());
        let is_near = track.plan().gap_mm(self.solid.bounds.plan()) < body.radius_mm();
        (is_near && self.solid.bounds.max.z - track.min.z + body.lift_mm > depth_mm.max(GRAZE_MM)).then(|| {
            let count = if self.solid.is_stock { self.creep_start(step) } else { 0 };
            let earlier = Earlier::new(self.walk, count, matches!(self.part, Part::Core(_)));
            Overlap { step, body, solid: self.solid, earlier }
        })
    }

    /// The first of the few creeping steps, of one kind, that end with this one.
    fn creep_start(&self, step: StepId) -> StepId {
        let (path, mut first) = (self.walk.path(), step);
        let mut crept_mm = path.get(step).length_mm();
        let kind = |step: StepId| (path.get(step).rapid, path.state(step).spindle, path.state(step).tool);
        while crept_mm < CREEP_MM && step - first < 100 && path.continues(first) && kind(first - 1) == kind(step) {
            let length_mm = path.get(first - 1).length_mm();
            if length_mm >= CREEP_MM {
                break;
            }
            (first, crept_mm) = (first - 1, crept_mm + length_mm);
        }
        first
    }

    /// A bound on how far the tool has come down, in the stock, since any point now under its core came under it.
    fn descent_under_mm(&self, core: Core, step: StepId) -> f64 {
        let (path, last) = (self.walk.path(), self.walk.path().get(step));
        let (track, top_mm) = (last.bounds().plan(), self.solid.bounds.max.z);
        let is_away = |tip: DVec3| track.gap_mm(Rect::around(tip.truncate(), 0.0)) >= 2.0 * core.radius_mm;
        let (mut first, mut highest_mm) = (step, last.start.z);
        while highest_mm < top_mm && !is_away(path.get(first).start) {
            let goes_on = path.continues(first) && path.state(first - 1).tool == path.state(step).tool;
            if !goes_on || step - first > 2000 {
                return f64::INFINITY;
            }
            first -= 1;
            highest_mm = highest_mm.max(path.get(first).start.z);
        }
        highest_mm.min(top_mm) - last.end.z
    }
}

/// Runs a search with a share of a budget, and charges what it spends.
fn allot<T>(budget: &mut u32, share: u32, search: impl FnOnce(&mut u32) -> T) -> T {
    let share = share.min(*budget);
    let mut left = share;
    let result = search(&mut left);
    *budget -= share - left;
    result
}

/// Goes through steps in stretches that double while they prove clear, and halve while they do not.
struct Strides {
    left: Range<StepId>,
    stride: StepId,
    /// Single steps to take before the next stretch, and the number to take when that fails too.
    wait: StepId,
    next_wait: StepId,
    /// The cells that the last single step took. A stretch gets no more than its steps would take one by one.
    step_cells: u32,
}

impl Strides {
    fn new(steps: Range<StepId>) -> Self {
        Self { stride: steps.len() as StepId, left: steps, wait: 0, next_wait: 1, step_cells: STRETCH_CELLS }
    }

    fn next_unproved(&mut self, mut is_clear: impl FnMut(Range<StepId>, u32) -> bool) -> Option<StepId> {
        while self.wait == 0 && self.left.len() > 1 {
            self.stride = self.stride.clamp(2, self.left.len() as StepId);
            let cells = STRETCH_CELLS.min(self.stride.saturating_mul(self.step_cells + STEP_OVERHEAD_CELLS));
            if is_clear(self.left.start..self.left.start + self.stride, cells) {
                self.left.start += self.stride;
                (self.stride, self.next_wait) = (self.stride.saturating_mul(2), 1);
            } else if self.stride > 3 {
                self.stride /= 2;
            } else {
                (self.wait, self.next_wait) = (self.next_wait, LONGEST_WAIT.min(2 * self.next_wait));
            }
        }
        self.wait = self.wait.saturating_sub(1);
        self.left.next()
    }

    /// Takes the next step singly: contact tends to go on.
    fn shorten(&mut self) {
        self.wait = self.wait.max(1);
    }
}
