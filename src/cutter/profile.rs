//! A cutter's underside as a height over the distance from its axis: all that sweeping needs to know.

use super::{Cutter, Shape};

/// A flat bottom, then a flank that rises to the rim. Convex but for the core.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Profile {
    pub radius_mm: f64,
    /// The flat bottom's radius; zero for a ball or a point.
    pub flat_mm: f64,
    pub flank: Flank,
    pub core: Option<Core>,
}

/// What lies between the flat bottom and the rim.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Flank {
    /// Nothing: the flat reaches the rim.
    Square,
    /// A quarter circle.
    Round { corner_mm: f64 },
    /// A line of slope `rise`.
    Cone { rise: f64 },
    /// A circle as far as `blend_mm` from the flat, where it meets its tangent of slope `rise`.
    RoundCone { corner_mm: f64, blend_mm: f64, rise: f64 },
    /// A circle that stands upright at the rim, `widest_at_mm` above the tip.
    Barrel { flank_mm: f64, widest_at_mm: f64 },
}

/// An insert cutter's recessed middle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Core {
    pub radius_mm: f64,
    pub height_mm: f64,
}

impl Cutter {
    pub(crate) fn profile(&self) -> Profile {
        let radius_mm = self.radius_mm();
        let convex = |flat_mm, flank| Profile { radius_mm, flat_mm, flank, core: None };
        let rounded = |corner_mm: f64| {
            let flank = if corner_mm > 0.0 { Flank::Round { corner_mm } } else { Flank::Square };
            convex(radius_mm - corner_mm, flank)
        };
        let rise = |angle_deg: f64| 1.0 / (angle_deg / 2.0).to_radians().tan();
        match self.shape {
            Shape::Ball => rounded(radius_mm),
            Shape::Flat => rounded(0.0),
            Shape::Bull { corner_radius_mm } => rounded(corner_radius_mm),
            Shape::Insert { corner_radius_mm, core_height_mm: height_mm } => {
                let core = Core { radius_mm: radius_mm - corner_radius_mm, height_mm };
                let core = (core.radius_mm > 0.0 && height_mm > 0.0).then_some(core);
                Profile { core, ..rounded(corner_radius_mm) }
            }
            Shape::Vee { angle_deg, tip_diameter_mm } => {
                convex(tip_diameter_mm / 2.0, Flank::Cone { rise: rise(angle_deg) })
            }
            Shape::Drill { angle_deg } | Shape::Taper { tip_radius_mm: 0.0, angle_deg } => {
                convex(0.0, Flank::Cone { rise: rise(angle_deg) })
            }
            Shape::Taper { tip_radius_mm: corner_mm, angle_deg } => {
                let blend_mm = corner_mm * (angle_deg / 2.0).to_radians().cos();
                convex(0.0, Flank::RoundCone { corner_mm, blend_mm, rise: rise(angle_deg) })
            }
            Shape::Barrel { flank_radius_mm: flank_mm } => {
                let widest_at_mm = self.flute_length_mm.unwrap_or(0.0) / 2.0;
                let flat_mm = (radius_mm - sag(flank_mm, widest_at_mm)).max(0.0);
                convex(flat_mm, Flank::Barrel { flank_mm, widest_at_mm })
            }
        }
    }
}

impl Profile {
    /// Height above the tip at a distance from the axis; infinite past the rim.
    #[inline]
    pub fn height_mm(&self, from_axis_mm: f64) -> f64 {
        match self.core {
            _ if from_axis_mm > self.radius_mm => f64::INFINITY,
            Some(core) if from_axis_mm < core.radius_mm => core.height_mm,
            _ => self.hull_height_mm(from_axis_mm),
        }
    }

    /// The height of the convex hull, in which a core is filled in. Past the rim, the rim's height.
    #[inline]
    pub fn hull_height_mm(&self, from_axis_mm: f64) -> f64 {
        let out = (from_axis_mm.min(self.radius_mm) - self.flat_mm).max(0.0);
        match self.flank {
            Flank::Square => 0.0,
            Flank::Round { corner_mm } => sag(corner_mm, out),
            Flank::Cone { rise } => rise * out,
            Flank::RoundCone { corner_mm, blend_mm, rise } => {
                sag(corner_mm, out.min(blend_mm)) + rise * (out - blend_mm).max(0.0)
            }
            Flank::Barrel { .. } if out == 0.0 => 0.0,
            Flank::Barrel { flank_mm, widest_at_mm } => {
                let inside = (self.radius_mm - from_axis_mm).max(0.0);
                (widest_at_mm - (inside * (2.0 * flank_mm - inside)).sqrt()).max(0.0)
            }
        }
    }

    /// The hull's slope at a distance from the axis; infinite where it is upright.
    #[inline]
    pub fn slope(&self, from_axis_mm: f64) -> f64 {
        let circle = |radius: f64, out: f64| out / (radius * radius - out * out).max(0.0).sqrt();
        let out = from_axis_mm - self.flat_mm;
        match self.flank {
            _ if from_axis_mm >= self.radius_mm => f64::INFINITY,
            _ if out <= 0.0 => 0.0,
            Flank::Square => 0.0,
            Flank::Round { corner_mm } => circle(corner_mm, out),
            Flank::Cone { rise } => rise,
            Flank::RoundCone { corner_mm, rise, .. } => circle(corner_mm, out).min(rise),
            Flank::Barrel { flank_mm, .. } => circle(flank_mm, flank_mm - self.radius_mm + from_axis_mm),
        }
    }

    /// How far from the axis the cutter touches a plane whose slope has this sine.
    pub fn contact_radius_mm(&self, sin_slope: f64) -> f64 {
        let steeper_than = |rise: f64| sin_slope > rise / rise.hypot(1.0);
        match self.flank {
            Flank::Square => self.radius_mm,
            Flank::Cone { rise } | Flank::RoundCone { rise, .. } if steeper_than(rise) => self.radius_mm,
            Flank::Cone { .. } => self.flat_mm,
            Flank::Round { corner_mm } | Flank::RoundCone { corner_mm, .. } => self.flat_mm + corner_mm * sin_slope,
            Flank::Barrel { flank_mm, .. } => (self.radius_mm - flank_mm * (1.0 - sin_slope)).max(self.flat_mm),
        }
    }

    /// The profile that holds this one wherever it is shifted by up to `margin_mm` in plan.
    pub fn grown(&self, margin_mm: f64) -> Self {
        let core = self.core.map(|core| Core { radius_mm: core.radius_mm - margin_mm, ..core });
        Self {
            radius_mm: self.radius_mm + margin_mm,
            flat_mm: self.flat_mm + margin_mm,
            flank: self.flank,
            core: core.filter(|core| core.radius_mm > 0.0),
        }
    }

    /// The convex hull: the same profile with its core filled in.
    pub fn hull(&self) -> Self {
        Self { core: None, ..*self }
    }
}

/// How far a circle has risen at `out` from its lowest point. Not r − √(r² − out²), which cancels.
#[inline]
fn sag(radius: f64, out: f64) -> f64 {
    out * out / (radius + ((radius - out) * (radius + out)).max(0.0).sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn height(spec: &str, from_axis_mm: f64) -> f64 {
        spec.parse::<Cutter>().unwrap().height_mm(from_axis_mm)
    }

    #[test]
    fn profiles_pass_through_points_worked_by_hand() {
        for (spec, from_axis, want) in [
            ("ball:10", 3.0, 1.0),
            ("flat:10", 5.0, 0.0),
            ("bull:16,r=5", 7.0, 2.0),
            ("insert:16,r=5,hic=1.5", 2.9, 1.5),
            ("insert:16,r=5,hic=1.5", 3.0, 0.0),
            ("vee:12,angle=90", 4.0, 4.0),
            ("vee:12,angle=90,tip=2", 4.0, 3.0),
            ("drill:6,angle=120", 3.0, 3f64.sqrt()),
            ("taper:6,r=1,angle=60", 2.0, 2.0 * 3f64.sqrt() - 1.0),
            ("barrel:20,r=13,length=24", 9.0, 7.0),
            ("barrel:20,r=13,length=24", 2.0, 0.0),
        ] {
            assert!((height(spec, from_axis) - want).abs() < 1e-12, "{spec} at {from_axis}");
        }
        assert_eq!(height("ball:10", 5.001), f64::INFINITY);
    }
}
