//! Whether one body meets a solid: cells are halved until each is proved clear or holds a point of contact.

use std::collections::VecDeque;

use glam::{DVec2, DVec3};

use super::body::Body;
use super::cell::Cell;
use super::earlier::Earlier;
use super::{MARGIN_MM, Solid, StepId};
use crate::bounds::Rect;

/// A climb to the deepest point ends at steps this short.
const FINEST_STRIDE_MM: f64 = 1e-4;
const MOST_STRIDES: u32 = 200;

/// A point at which a part of the tool is in a solid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub step: StepId,
    /// On top of the solid.
    pub at: DVec3,
    /// How far the solid reaches above the part's bottom there.
    pub depth_mm: f64,
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    Clear,
    Hit(Hit),
    /// It ran out of cells to spend.
    Undecided,
}

pub(super) struct Overlap<'a> {
    pub step: StepId,
    pub body: Body,
    pub solid: &'a Solid<'a>,
    pub earlier: Earlier<'a>,
}

impl Overlap<'_> {
    /// Looks for contact deeper than `depth_mm`, in the largest cells first, and spends one of `budget` on each.
    pub fn search(&mut self, depth_mm: f64, budget: &mut u32) -> Outcome {
        let [start, end] = self.body.ends().map(DVec3::truncate);
        let (heading, radius) = ((end - start).normalize_or(DVec2::X), self.body.radius_mm());
        let whole = Rect { min: DVec2::splat(-radius), max: DVec2::new(start.distance(end) + radius, radius) };
        let mut open = VecDeque::from([whole]);
        while let Some(rect) = open.pop_front() {
            let Some(left) = budget.checked_sub(1) else { return Outcome::Undecided };
            *budget = left;
            let cell = Cell::new(rect.corners().map(|corner| start + heading.rotate(corner)));
            let cell = cell.clipped_to_circle(self.body.axis_near(cell.middle()), radius);
            let Some(cell) = cell.and_then(|cell| self.solid.clip(cell)) else { continue };
            if self.is_clear(&cell, depth_mm) {
                continue;
            }
            if let Some(hit) = self.trial_points(&cell).into_iter().find_map(|xy| self.hit_at(xy, depth_mm)) {
                return Outcome::Hit(hit);
            }
            if rect.size().max_element() > MARGIN_MM {
                open.extend(halves(rect));
            }
        }
        Outcome::Clear
    }

    /// The contact over a point, if it is deeper than `depth_mm`.
    pub fn hit_at(&mut self, xy: DVec2, depth_mm: f64) -> Option<Hit> {
        let (lifted_mm, cut_to_mm) = self.body.over(xy)?;
        let (span, bottom_mm) = (self.solid.span(xy)?, lifted_mm - self.body.lift_mm);
        let least_mm = (lifted_mm + self.slack_mm(depth_mm)).max(span.bottom_mm + MARGIN_MM);
        let top_mm = self.earlier.height_above_mm(xy, least_mm, span.top_mm.min(cut_to_mm))?;
        Some(Hit { step: self.step, at: xy.extend(top_mm), depth_mm: top_mm - bottom_mm })
    }

    /// The deepest contact that can be reached from one by going ever deeper.
    pub fn climb(&mut self, mut hit: Hit) -> Hit {
        let mut stride_mm = self.body.radius_mm() / 2.0;
        for _ in 0..MOST_STRIDES {
            let (from, deeper_mm) = (hit.at.truncate(), hit.depth_mm + 1e-7);
            let around =
                (0..8).map(|k| from + DVec2::from_angle(f64::from(k) * std::f64::consts::FRAC_PI_4) * stride_mm);
            match around.filter_map(|xy| self.hit_at(xy, deeper_mm)).max_by(|a, b| a.depth_mm.total_cmp(&b.depth_mm)) {
                Some(deeper) => hit = deeper,
                None if stride_mm < FINEST_STRIDE_MM => break,
                None => stride_mm /= 2.0,
            }
        }
        hit
    }

    /// How far the solid may stand above the shrunk body before the true depth passes `depth_mm`.
    fn slack_mm(&self, depth_mm: f64) -> f64 {
        (depth_mm - self.body.lift_mm).max(MARGIN_MM)
    }

    fn is_clear(&mut self, cell: &Cell, depth_mm: f64) -> bool {
        let slack_mm = self.slack_mm(depth_mm);
        let Some([level, tangent]) = self.body.floors(cell, slack_mm) else { return true };
        let Some(span) = self.solid.span_over(cell) else { return true };
        let count = cell.corners().len();
        let is_above = [level, tangent].iter().any(|floor| floor[..count].iter().all(|z| span.top_mm <= z + slack_mm));
        let right_through = Cell::level(span.bottom_mm + MARGIN_MM - slack_mm);
        is_above || self.earlier.clears(cell, &[level, tangent, right_through], slack_mm)
    }

    /// The cell's middle, and its outermost point within the body, where a graze shows first.
    fn trial_points(&self, cell: &Cell) -> [DVec2; 2] {
        let (middle, inside_mm) = (cell.middle(), self.body.radius_mm() - 1e-7);
        let offsets = cell.corners().iter().map(|&corner| (corner, corner - self.body.axis_near(corner)));
        let outermost = offsets.max_by(|a, b| a.1.length_squared().total_cmp(&b.1.length_squared()));
        [middle, outermost.map_or(middle, |(corner, offset)| corner - offset + offset.clamp_length_max(inside_mm))]
    }
}

fn halves(rect: Rect) -> [Rect; 2] {
    let (axis, mut low, mut high) = (rect.size().max_position(), rect, rect);
    low.max[axis] = rect.centre()[axis];
    high.min[axis] = rect.centre()[axis];
    [low, high]
}
