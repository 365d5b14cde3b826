//! The exact height that an arc or helix leaves, in f64.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::{Contact, Line};
use crate::bounds::Bounds;
use crate::cutter::Profile;
use crate::toolpath::{Helix, Move};

/// The search ends when no part of the arc can beat the best height by this much: a hundredth of a nanometre.
const SETTLED_MM: f64 = 1e-8;
/// Halvings after which a stretch is as short as f64 can tell.
const DEEPEST: u32 = 46;
/// Bounds the work near the axis of an almost level helix, where every place on it is nearly as good.
const MOST_STRETCHES: u32 = 100_000;

/// The lowest that the cutter's underside comes over a point, if that is below `ceiling_mm`.
pub(super) fn contact(helix: &Helix, profile: &Profile, xy: DVec2, ceiling_mm: f64) -> Option<Contact> {
    let level = helix.outward.z == 0.0 && helix.ahead.z == 0.0 && helix.rise.z == 0.0;
    let round = helix.growth_mm.abs() < 1e-12;
    if level && round {
        let nearest = nearest_on_circle(helix, xy);
        let from_axis = helix.point_at(nearest).truncate().distance(xy);
        if profile.core.is_none_or(|core| from_axis >= core.radius_mm) {
            let z_mm = helix.centre.z + profile.height_mm(from_axis);
            return (z_mm < ceiling_mm).then_some(Contact { z_mm, fraction: nearest });
        }
    }
    let mut search = Search {
        helix,
        profile,
        xy,
        upright_share: helix.outward.z.hypot(helix.ahead.z),
        best: Contact { z_mm: ceiling_mm, fraction: f64::NAN },
        budget: MOST_STRETCHES,
    };
    let ends = [0.0, 1.0].map(|fraction| search.visit(fraction));
    search.refine(search.stretch(ends[0], ends[1]), 0);
    (!search.best.fraction.is_nan()).then_some(search.best)
}

/// A box that surely holds a move. [`Move::bounds`] finds where a circle turns back, and a spiral does so a little later.
#[inline]
pub(super) fn sure_bounds(step: &Move) -> Bounds {
    let Some(helix) = step.helix() else { return Bounds::of([step.start, step.end]) };
    let turns = (helix.outward.abs() + helix.ahead.abs()).cmpgt(DVec3::ZERO);
    let slack = DVec3::select(turns, helix.rise.abs() + helix.growth_mm.abs(), DVec3::ZERO);
    let Bounds { min, max } = step.bounds();
    Bounds { min: min - slack, max: max + slack }
}

fn nearest_on_circle(helix: &Helix, xy: DVec2) -> f64 {
    let offset = xy - helix.centre.truncate();
    let angle = offset.dot(helix.ahead.truncate()).atan2(offset.dot(helix.outward.truncate())).rem_euclid(TAU);
    if angle <= helix.sweep_rad {
        angle / helix.sweep_rad
    } else if angle - helix.sweep_rad < TAU - angle {
        1.0
    } else {
        0.0
    }
}

/// Branch and bound. A stretch of the arc stays within its sagitta of its chord, so the chord, swept by a cutter
/// grown by as much, bounds it from below; any place on the true arc bounds the answer from above.
struct Search<'a> {
    helix: &'a Helix,
    profile: &'a Profile,
    xy: DVec2,
    /// How much of a sagitta can lie along Z.
    upright_share: f64,
    best: Contact,
    budget: u32,
}

#[derive(Clone, Copy)]
struct Place {
    fraction: f64,
    tip: DVec3,
}

#[derive(Clone, Copy)]
struct Stretch {
    from: Place,
    to: Place,
    floor_mm: f64,
}

impl Search<'_> {
    fn visit(&mut self, fraction: f64) -> Place {
        let tip = self.helix.point_at(fraction);
        let z_mm = tip.z + self.profile.height_mm(tip.truncate().distance(self.xy));
        if z_mm < self.best.z_mm {
            self.best = Contact { z_mm, fraction };
        }
        Place { fraction, tip }
    }

    fn stretch(&self, from: Place, to: Place) -> Stretch {
        let widest = 2.0 * (self.helix.radius_mm + self.helix.growth_mm.abs());
        let sagitta = self.helix.sagitta_mm(to.fraction - from.fraction).min(widest);
        let chord = Line::new(from.tip, to.tip).contact(&self.profile.grown(sagitta), self.xy);
        Stretch { from, to, floor_mm: chord.map_or(f64::INFINITY, |c| c.z_mm - sagitta * self.upright_share) }
    }

    fn refine(&mut self, stretch: Stretch, depth: u32) {
        if stretch.floor_mm >= self.best.z_mm - SETTLED_MM || depth == DEEPEST || self.budget == 0 {
            return;
        }
        self.budget -= 1;
        let middle = self.visit((stretch.from.fraction + stretch.to.fraction) / 2.0);
        let (first, second) = (self.stretch(stretch.from, middle), self.stretch(middle, stretch.to));
        for half in if second.floor_mm < first.floor_mm { [second, first] } else { [first, second] } {
            self.refine(half, depth + 1);
        }
    }
}
