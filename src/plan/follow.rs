//! Lays a sketched line on the design as a pass that does not gouge.

use glam::{DVec2, DVec3};

use super::ground::{Ground, Stance};
use super::polyline;

/// Past 60° a small error in plan is a large one in height, so a point is moved onto the design sideways.
const STEEP_COS: f64 = 0.5;
/// How far a pass may stray sideways from its sketch, in strides. The scallop changes by four times that.
const STRAY: f64 = 0.004;
/// The shares of the tolerance that go to the gaps between stances, and to dropping stances afterwards.
const SAMPLING_SHARE: f64 = 0.35;
const THINNING_SHARE: f64 = 0.65;

/// The stances of one unbroken cut, so close that the straight moves between them keep to the tolerance.
pub(super) type Pass = Vec<Stance>;

/// What must stay as sketched when a point is moved onto the design.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Keep {
    /// X and Y.
    Plan,
    /// Z.
    Level,
    /// Whichever moves it less.
    Place,
}

/// Roughly where the tip is to be, and the normal there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waypoint {
    pub tip: DVec3,
    pub normal: DVec3,
}

/// A line for the tip to follow.
#[derive(Clone, Debug)]
pub(super) struct Sketch {
    pub points: Vec<Waypoint>,
    pub keep: Keep,
}

impl Sketch {
    pub fn length_mm(&self) -> f64 {
        polyline::length_mm(self.points.iter().map(|point| point.tip))
    }
}

impl From<&Stance> for Waypoint {
    fn from(stance: &Stance) -> Self {
        Self { tip: stance.tip, normal: stance.normal }
    }
}

impl Ground<'_> {
    /// The passes along a sketch: more than one where it leaves the design.
    pub fn follow(&self, sketch: &Sketch) -> Vec<Pass> {
        let corners = polyline::thinned(
            &sketch.points,
            |point| point.tip,
            |point, offset| {
                let (height, sideways) = (offset.dot(point.normal), offset.reject_from_normalized(point.normal));
                let sideways = if sketch.keep == Keep::Plan { offset.truncate().length() } else { sideways.length() };
                (sideways / STRAY).max(height.abs() / (20.0 * STRAY)) / self.stride_mm
            },
        );
        let corners = if sketch.keep == Keep::Plan { self.divided(&corners) } else { corners };
        let mut passes = vec![Pass::new()];
        for stance in corners.iter().map(|&corner| self.settle(corner, sketch.keep)) {
            let mut pass = passes.pop().unwrap_or_default();
            match stance {
                Some(stance) if self.extend(&mut pass, stance, sketch.keep) => passes.push(pass),
                _ => passes.extend([pass, Pass::from_iter(stance)]),
            }
        }
        passes.retain(|pass| pass.len() > 1);
        passes
    }

    /// With points at least every stride, so that where a straight line leaves the design only a stride is lost.
    fn divided(&self, corners: &[Waypoint]) -> Vec<Waypoint> {
        let inner = corners.windows(2).flat_map(|pair| {
            let strides = (pair[1].tip - pair[0].tip).truncate().length() / self.stride_mm;
            let count = (strides.ceil() as u32).next_power_of_two();
            let tip = move |step: u32| pair[0].tip.lerp(pair[1].tip, f64::from(step) / f64::from(count));
            (0..count).map(move |step| Waypoint { tip: tip(step), ..pair[0] })
        });
        inner.chain(corners.last().copied()).collect()
    }

    /// Carries a pass on to a stance. False where the way leaves the design, and the pass then ends there.
    pub fn extend(&self, pass: &mut Pass, to: Stance, keep: Keep) -> bool {
        let Some(&from) = pass.last() else {
            pass.push(to);
            return true;
        };
        let step = to.tip - from.tip;
        // Between two tangent planes the surface strays from the chord by at most half of this.
        let bend_mm = step.dot(from.normal).abs().max(step.dot(to.normal).abs());
        let slack_mm = 2.0 * SAMPLING_SHARE * self.gouge_mm.min(2.0 * self.excess_mm);
        // Over a longer step the cutter's side could graze something that neither end knows of.
        let longest_mm = (8.0 * self.profile.radius_mm * self.gouge_mm).sqrt().min(self.stride_mm);
        let plan_mm = step.truncate().length();
        if bend_mm <= slack_mm && plan_mm <= longest_mm {
            pass.push(to);
            return true;
        }
        if plan_mm <= slack_mm / 2.0 {
            let (low, high) = if step.z > 0.0 { (from, to) } else { (to, from) };
            pass.extend([Stance::against_wall(low.tip.with_z(high.tip.z), &high), to]);
            return true;
        }
        let middle = Waypoint { tip: from.tip.midpoint(to.tip), normal: from.normal.midpoint(to.normal) };
        let is_between = |at: &Stance| at.tip.distance(from.tip).max(at.tip.distance(to.tip)) < 0.9 * step.length();
        let sideways = if keep == Keep::Plan { None } else { self.settle(middle, keep).filter(is_between) };
        let keep = if sideways.is_some() { keep } else { Keep::Plan };
        let middle = sideways.or_else(|| self.drop(middle.tip.truncate()));
        middle.is_some_and(|middle| self.extend(pass, middle, keep) && self.extend(pass, to, keep))
    }

    /// The fewest of a pass's tips that keep to the tolerance.
    pub fn thinned(&self, pass: &[Stance]) -> Vec<DVec3> {
        let kept = polyline::thinned(
            pass,
            |stance| stance.tip,
            |stance, offset| {
                (offset.length() / self.gouge_mm).max(offset.dot(stance.normal) / self.excess_mm) / THINNING_SHARE
            },
        );
        kept.iter().map(|stance| stance.tip).collect()
    }

    fn settle(&self, Waypoint { tip, normal }: Waypoint, keep: Keep) -> Option<Stance> {
        let dropped = self.drop(tip.truncate());
        match keep {
            Keep::Plan => dropped,
            _ if keep == Keep::Level || normal.z < STEEP_COS * normal.length() => {
                self.slide(tip, normal.truncate(), dropped).or(dropped)
            }
            // A point at a wall's foot may have strayed into the wall.
            _ => {
                let on_top = dropped.filter(|dropped| dropped.tip.z > tip.z + self.stride_mm);
                let lifted = tip + DVec3::Z * self.stride_mm / 2.0;
                let freed = on_top.and_then(|top| self.slide(lifted, (top.tip - top.contact).truncate(), dropped));
                freed.and_then(|freed| self.drop(freed.axis())).or(dropped)
            }
        }
    }

    /// Moves the cutter at a fixed height, along or against `outward`, until it just touches: Newton's method within
    /// a bracket, which closes on the wall where the height jumps.
    fn slide(&self, start: DVec3, outward: DVec2, dropped: Option<Stance>) -> Option<Stance> {
        let (outward, near_mm) = (outward.try_normalize()?, self.excess_mm / 20.0);
        let (mut blocked, mut free): (Option<(f64, Stance)>, Option<f64>) = (None, None);
        let (mut shift_mm, mut found) = (0.0_f64, dropped);
        for round in 0..60 {
            let at = |shift_mm: f64| start + (outward * shift_mm).extend(0.0);
            let rise = |stance: Stance| (stance.tip.z - start.z, stance.normal);
            let (rise_mm, normal) = found.map_or((f64::NEG_INFINITY, DVec3::Z), rise);
            if (rise_mm * normal.z).abs() <= near_mm && rise_mm.abs() <= self.stride_mm / 20.0 {
                return found.map(|stance| Stance { tip: at(shift_mm), ..stance });
            }
            match found {
                Some(stance) if rise_mm > 0.0 => blocked = Some((shift_mm, stance)),
                _ => free = Some(shift_mm),
            }
            let newton = shift_mm + rise_mm * normal.z / normal.truncate().dot(outward).max(0.0);
            shift_mm = match blocked.zip(free) {
                Some(((inside, top), outside)) if outside - inside <= near_mm => {
                    return Some(Stance::against_wall(at(outside), &top));
                }
                Some(((inside, _), outside)) if round < 6 && inside < newton && newton < outside => newton,
                Some(((inside, _), outside)) => inside.midpoint(outside),
                None if round < 3 && newton.abs() < self.stride_mm => newton,
                None => shift_mm + rise_mm.signum() * (3.0 * shift_mm.abs()).max(self.stride_mm / 128.0),
            };
            if shift_mm.abs() > 3.0 * self.stride_mm {
                break;
            }
            found = self.drop(at(shift_mm).truncate());
        }
        None
    }
}
