//! Cutters: their shapes, teeth, shanks and holders.

mod datasheet;
mod profile;
mod spec;

pub(crate) use datasheet::{Datasheet, Kind};
pub(crate) use profile::{Core, Flank, Profile};
pub(crate) use spec::parse_length_mm;

use crate::{Error, Result};

/// The largest size that any part of a cutter may have.
const LARGEST_MM: f64 = 10_000.0;
/// The point of a jobber drill.
pub(crate) const DRILL_POINT_DEG: f64 = 118.0;

/// The shape of a cutter's end. Angles are included angles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Ball,
    Flat,
    /// Toroidal, or bull nose.
    Bull {
        corner_radius_mm: f64,
    },
    /// A toroidal ring round a core that does not cut, and stands `core_height_mm` above the tip.
    Insert {
        corner_radius_mm: f64,
        core_height_mm: f64,
    },
    /// A cone, pointed or with a flat tip.
    Vee {
        angle_deg: f64,
        tip_diameter_mm: f64,
    },
    Drill {
        angle_deg: f64,
    },
    /// A cone with a ball tip.
    Taper {
        tip_radius_mm: f64,
        angle_deg: f64,
    },
    /// An arc flank above a flat tip, widest at half the flute length.
    Barrel {
        flank_radius_mm: f64,
    },
}

/// A milling cutter, made from the text that `--tool` takes.
///
/// ```
/// let cutter: cuspmill::Cutter = "bull:1/4in,r=1,flutes=3".parse()?;
/// assert_eq!(cutter.diameter_mm(), 6.35);
/// # Ok::<(), cuspmill::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cutter {
    pub(crate) shape: Shape,
    pub(crate) diameter_mm: f64,
    /// `None` where nothing states it; [`Self::teeth`] then assumes two.
    pub(crate) flutes: Option<u32>,
    pub(crate) helix_deg: f64,
    /// Total indicated reading.
    pub(crate) runout_mm: f64,
    /// Without it the shank is not checked.
    pub(crate) flute_length_mm: Option<f64>,
    /// Defaults to the cutter's diameter.
    pub(crate) shank_diameter_mm: Option<f64>,
    /// From the tip to the holder. Without it the holder is not checked.
    pub(crate) stickout_mm: Option<f64>,
    pub(crate) holder_diameter_mm: Option<f64>,
    /// The radius that G41 and G42 offset by, where the user has set it.
    pub(crate) comp_radius_mm: Option<f64>,
}

impl Cutter {
    /// A cutter with nothing stated but its shape. Pass sizes from a user through [`Self::checked`].
    pub(crate) fn new(shape: Shape, diameter_mm: f64) -> Self {
        Self {
            shape,
            diameter_mm,
            flutes: None,
            helix_deg: 0.0,
            runout_mm: 0.0,
            flute_length_mm: None,
            shank_diameter_mm: None,
            stickout_mm: None,
            holder_diameter_mm: None,
            comp_radius_mm: None,
        }
    }

    /// The cutting diameter.
    pub fn diameter_mm(&self) -> f64 {
        self.diameter_mm
    }

    /// The shape's name, as `--tool` spells it.
    pub fn shape_name(&self) -> &'static str {
        match self.shape {
            Shape::Ball => "ball",
            Shape::Flat => "flat",
            Shape::Bull { .. } => "bull",
            Shape::Insert { .. } => "insert",
            Shape::Vee { .. } => "vee",
            Shape::Drill { .. } => "drill",
            Shape::Taper { .. } => "taper",
            Shape::Barrel { .. } => "barrel",
        }
    }

    /// The radius of the ball, corner or ball tip; zero where the corner is sharp.
    pub fn corner_radius_mm(&self) -> f64 {
        match self.shape {
            Shape::Ball => self.radius_mm(),
            Shape::Bull { corner_radius_mm } | Shape::Insert { corner_radius_mm, .. } => corner_radius_mm,
            Shape::Taper { tip_radius_mm, .. } => tip_radius_mm,
            Shape::Flat | Shape::Vee { .. } | Shape::Drill { .. } | Shape::Barrel { .. } => 0.0,
        }
    }

    /// The height of the cutter's underside above its tip, at a distance from its axis; infinite past its rim.
    pub fn height_mm(&self, from_axis_mm: f64) -> f64 {
        self.profile().height_mm(from_axis_mm)
    }

    pub(crate) fn radius_mm(&self) -> f64 {
        self.diameter_mm / 2.0
    }

    pub(crate) fn teeth(&self) -> u32 {
        self.flutes.unwrap_or(2)
    }

    /// Refuses sizes that no cutter can have.
    pub(crate) fn checked(self) -> Result<Self> {
        let sizes = [
            ("diameter", Some(self.diameter_mm)),
            ("length", self.flute_length_mm),
            ("shank", self.shank_diameter_mm),
            ("stickout", self.stickout_mm),
            ("holder", self.holder_diameter_mm),
        ];
        for (name, size) in sizes {
            let sound = size.is_none_or(|mm| (1e-3..=LARGEST_MM).contains(&mm));
            require(sound, || format!("a cutter's {name} must be between 0.001 and {LARGEST_MM} mm"))?;
        }
        let radius = self.radius_mm();
        require((1..=200).contains(&self.teeth()), || "flutes must be between 1 and 200".into())?;
        require(self.helix_deg.abs() <= 80.0, || "helix must be between -80 and 80 degrees".into())?;
        let below_radius = (0.0..radius).contains(&self.runout_mm);
        require(below_radius, || "runout must be 0 or more, and less than the radius".into())?;
        let comp_is_sound = self.comp_radius_mm.is_none_or(|mm| mm.abs() <= LARGEST_MM);
        require(comp_is_sound, || format!("comp must be within {LARGEST_MM} mm"))?;
        let flutes_fit = self.flute_length_mm.zip(self.stickout_mm).is_none_or(|(l, s)| l <= s);
        require(flutes_fit, || "the flutes' length is more than the stickout".into())?;
        self.check_shape()?;
        Ok(self)
    }

    fn check_shape(&self) -> Result<()> {
        let radius = self.radius_mm();
        let corner = |r: f64| {
            let message = || format!("r is {r}, but must be between 0 and the cutter's radius, {radius}");
            require((0.0..=radius).contains(&r), message)
        };
        let angle = |deg: f64| {
            let message = || format!("the included angle is {deg}°, but must be between 0.1° and 179.9°");
            require((0.1..=179.9).contains(&deg), message)
        };
        match self.shape {
            Shape::Ball | Shape::Flat => Ok(()),
            Shape::Bull { corner_radius_mm } => corner(corner_radius_mm),
            Shape::Insert { corner_radius_mm, core_height_mm } => {
                corner(corner_radius_mm)?;
                require(corner_radius_mm >= 1e-3, || {
                    "an insert's r, the width of its ring, must be 0.001 mm or more".into()
                })?;
                let recessed = (0.0..=LARGEST_MM).contains(&core_height_mm);
                require(recessed, || "hic, the core's height above the tip, must be 0 or more".into())
            }
            Shape::Vee { angle_deg, tip_diameter_mm } => {
                angle(angle_deg)?;
                let fits = (0.0..self.diameter_mm).contains(&tip_diameter_mm);
                require(fits, || "the tip must be 0 or more, and narrower than the cutter".into())
            }
            Shape::Drill { angle_deg } => angle(angle_deg),
            Shape::Taper { tip_radius_mm, angle_deg } => corner(tip_radius_mm).and(angle(angle_deg)),
            Shape::Barrel { flank_radius_mm: flank } => {
                let length = self.flute_length_mm.ok_or_else(|| Error::new("a barrel needs its length"))?;
                let reaches = (length / 2.0..=LARGEST_MM).contains(&flank);
                require(reaches, || format!("a barrel's r must be between half its length and {LARGEST_MM} mm"))?;
                let narrowing = flank - (flank * flank - length * length / 4.0).sqrt();
                require(narrowing <= radius, || "this barrel's flank meets its axis above the tip".into())
            }
        }
    }
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::new(cause())) }
}
