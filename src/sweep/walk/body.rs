//! One part of a tool, swept along a straight step.

use glam::{DVec2, DVec3};

use super::MARGIN_MM;
use super::cell::{AtCorners, Cell};
use crate::cutter::{Core, Flank, Profile};
use crate::sweep::{Line, Swept};
use crate::toolpath::Move;

/// A part of a tool that can run into something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    /// The cutting end, at a time when it should not cut.
    Cutter,
    /// A cylinder that does not cut, from a height above the tip upward: a shank or a holder.
    Collar { radius_mm: f64, above_tip_mm: f64 },
    /// An insert cutter's middle.
    Core(Core),
}

/// What the cutter does, during the same step, to the stock that the part meets.
#[derive(Clone, Copy, Debug)]
enum Ahead {
    Nothing,
    /// The flutes, of this radius, open a way for a collar that follows them down.
    Flutes(f64),
    /// The ring cuts whatever passes under it to the core, which is this much higher.
    Ring(f64),
}

/// A swept part, shrunk by the margin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Body {
    /// Its path is that of the part's lowest point.
    swept: Swept,
    hull: Swept,
    ahead: Ahead,
    /// How much higher the shrinking has left its lowest point.
    pub lift_mm: f64,
}

impl Body {
    /// The part on its way between two places of the tip, with its own cutting left out of account.
    pub fn new(part: Part, cutter: &Profile, from: DVec3, to: DVec3, widen_mm: f64) -> Self {
        let (profile, above_tip_mm) = match part {
            Part::Cutter => (*cutter, 0.0),
            Part::Collar { radius_mm, above_tip_mm } => (disc(radius_mm), above_tip_mm),
            Part::Core(core) => (disc(core.radius_mm), core.height_mm),
        };
        let (profile, lift_mm) = shrunk(profile.grown(widen_mm));
        let up = DVec3::Z * (above_tip_mm + lift_mm);
        let step = Move::straight(from + up, to + up);
        Self {
            swept: Swept::new(step, profile),
            hull: Swept::new(step, profile.hull()),
            ahead: Ahead::Nothing,
            lift_mm,
        }
    }

    /// Takes account of what the cutter removes on the way down.
    pub fn behind(self, part: Part, cutter: &Profile) -> Self {
        let ahead = match part {
            _ if self.swept.step.end.z >= self.swept.step.start.z => Ahead::Nothing,
            Part::Cutter => Ahead::Nothing,
            Part::Collar { .. } => Ahead::Flutes(cutter.radius_mm + MARGIN_MM),
            Part::Core(core) => Ahead::Ring(core.height_mm + self.lift_mm),
        };
        Self { ahead, ..self }
    }

    pub fn ends(&self) -> [DVec3; 2] {
        [self.swept.step.start, self.swept.step.end]
    }

    pub fn radius_mm(&self) -> f64 {
        self.swept.profile.radius_mm
    }

    /// The point of the path that is nearest in plan.
    pub fn axis_near(&self, xy: DVec2) -> DVec2 {
        let [start, end] = self.ends().map(DVec3::truncate);
        start.lerp(end, nearest_fraction(start, end, xy))
    }

    /// The part's bottom over a point, and the height to which the step itself has cut the stock there by then.
    pub fn over(&self, xy: DVec2) -> Option<(f64, f64)> {
        let lowest = self.swept.contact(xy)?.z_mm;
        let [start, end] = self.ends();
        Some(match self.ahead {
            Ahead::Flutes(radius_mm) => (highest_mm(start, end, radius_mm, xy).unwrap_or(lowest), f64::INFINITY),
            Ahead::Ring(recess_mm) if xy.distance(start.truncate()) > self.radius_mm() => {
                (lowest, highest_mm(start, end, self.radius_mm(), xy).unwrap_or(lowest) - recess_mm)
            }
            _ => (lowest, f64::INFINITY),
        })
    }

    /// Two concave functions that lie nowhere above the part's bottom over a cell, at its corners. `None` where
    /// the part cannot go deeper than `depth_mm` into any stock there.
    pub fn floors(&self, cell: &Cell, depth_mm: f64) -> Option<[AtCorners; 2]> {
        let ([start, end], middle) = (self.ends(), cell.middle());
        let reach_mm = cell.reach_mm(middle);
        match self.ahead {
            Ahead::Flutes(radius_mm) => {
                if let Some(on_arrival) = cell.map(|corner| highest_mm(start, end, radius_mm, corner)) {
                    return Some([on_arrival; 2]);
                }
            }
            Ahead::Ring(recess_mm) if middle.distance(start.truncate()) > self.radius_mm() + reach_mm => {
                let share_under_core = (2.0 * self.radius_mm() / (end - start).truncate().length()).min(1.0);
                if (start.z - end.z) * share_under_core - recess_mm <= depth_mm {
                    return None;
                }
            }
            _ => {}
        }
        let under = |core: &Core| [start, end].iter().all(|tip| cell.reach_mm(tip.truncate()) < core.radius_mm);
        let recess_mm = self.swept.profile.core.filter(under).map_or(0.0, |core| core.height_mm);
        let lowest = Line::new(start, end).contact(&self.hull.profile.grown(reach_mm), middle)?.z_mm;
        let level = Cell::level(lowest + recess_mm);
        // A straight sweep of a convex part is convex, so it lies above its tangent plane.
        let tangent = self.hull.contact(middle).and_then(|contact| {
            let normal = self.hull.normal(middle, contact);
            cell.map(|xy| (normal.z > 1e-3).then(|| contact.z_mm - (xy - middle).dot(normal.truncate()) / normal.z))
        });
        Some([level, tangent.unwrap_or(level)])
    }
}

impl Profile {
    /// How wide the cutter is at a height above its tip.
    pub fn radius_at_mm(&self, height_mm: f64) -> f64 {
        let halve = |(inner, outer): (f64, f64), _| match inner.midpoint(outer) {
            middle if self.hull_height_mm(middle) <= height_mm => (middle, outer),
            middle => (inner, middle),
        };
        (0..30).fold((0.0, self.radius_mm), halve).1
    }
}

pub(super) fn disc(radius_mm: f64) -> Profile {
    Profile { radius_mm, flat_mm: radius_mm, flank: Flank::Square, core: None }
}

/// How far along a segment its point nearest to `xy` lies.
pub(super) fn nearest_fraction(start: DVec2, end: DVec2, xy: DVec2) -> f64 {
    let length_squared = start.distance_squared(end);
    if length_squared > 0.0 { ((xy - start).dot(end - start) / length_squared).clamp(0.0, 1.0) } else { 0.0 }
}

/// The highest that a level disc stands, on its way between two points, while it covers `xy`.
pub(super) fn highest_mm(from: DVec3, to: DVec3, radius_mm: f64, xy: DVec2) -> Option<f64> {
    let mirrored = Line::new(from.with_z(-from.z), to.with_z(-to.z));
    mirrored.contact(&disc(radius_mm), xy).map(|contact| -contact.z_mm)
}

/// The profile with the margin taken off all round, and how much higher that leaves its tip.
fn shrunk(profile: Profile) -> (Profile, f64) {
    let margin = MARGIN_MM.min(profile.radius_mm / 2.0);
    if profile.flat_mm >= margin {
        return (profile.grown(-margin), MARGIN_MM);
    }
    let narrower = Profile { radius_mm: profile.radius_mm - margin, ..profile };
    match profile.flank {
        Flank::Round { corner_mm } if corner_mm > margin => {
            (Profile { flank: Flank::Round { corner_mm: corner_mm - margin }, ..narrower }, margin)
        }
        Flank::RoundCone { corner_mm, blend_mm, rise } if corner_mm > margin => {
            let scale = 1.0 - margin / corner_mm;
            let flank = Flank::RoundCone { corner_mm: corner_mm * scale, blend_mm: blend_mm * scale, rise };
            (Profile { flank, ..narrower }, margin)
        }
        Flank::Cone { rise } | Flank::RoundCone { rise, .. } => (narrower, margin * rise.hypot(1.0)),
        _ => (profile.grown(-profile.flat_mm), MARGIN_MM),
    }
}
