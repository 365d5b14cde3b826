//! A cutter as text: `SHAPE:DIAMETER[,KEY=VALUE…]`.

use std::fmt;
use std::str::FromStr;

use super::{Cutter, DRILL_POINT_DEG, Shape};
use crate::{Error, Result};

const EXAMPLES: &str = "write ball:6, flat:10, bull:6,r=2, insert:32,r=6,hic=1.5, vee:12,angle=90, \
    drill:5,angle=118, taper:6,r=0.5,angle=10 or barrel:10,r=85,length=20";
const COMMON_KEYS: &str = "flutes, helix, runout, length, shank, stickout, holder and comp";

/// Reads `6`, `6mm`, `0.25in` or `1/8in`.
pub(crate) fn parse_length_mm(text: &str) -> Result<f64> {
    let lower = text.trim().to_ascii_lowercase();
    let (digits, unit_mm) = match lower.strip_suffix("in").or(lower.strip_suffix('"')) {
        Some(digits) => (digits, 25.4),
        None => (lower.strip_suffix("mm").unwrap_or(&lower), 1.0),
    };
    let (above, below) = digits.split_once('/').unwrap_or((digits, "1"));
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let length = number(above).zip(number(below)).map(|(above, below)| above * unit_mm / below);
    length
        .filter(|mm| mm.is_finite())
        .ok_or_else(|| Error::new(format!("`{text}` is not a length")).with_help("write 6, 0.5, 0.25in or 1/8in"))
}

/// The keys after the diameter. Each is taken once, so that what is left over is unknown.
struct Keys<'a>(Vec<(String, &'a str)>);

impl<'a> Keys<'a> {
    fn parse(parts: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut keys: Vec<(String, &str)> = Vec::new();
        for part in parts {
            let Some((key, value)) = part.split_once('=') else {
                let help = "keys are written KEY=VALUE, and decimals with a point, not a comma";
                return Err(Error::new(format!("`{part}` has no `=`")).with_help(help));
            };
            let key = key.trim().to_ascii_lowercase();
            if keys.iter().any(|(seen, _)| *seen == key) {
                return Err(Error::new(format!("{key} is given twice")));
            }
            keys.push((key, value));
        }
        Ok(Self(keys))
    }

    fn take(&mut self, key: &str) -> Option<&'a str> {
        self.0.iter().position(|(name, _)| name == key).map(|place| self.0.remove(place).1)
    }

    fn length_mm(&mut self, key: &str) -> Result<Option<f64>> {
        self.take(key).map(parse_length_mm).transpose()
    }

    fn number<T: FromStr>(&mut self, key: &str) -> Result<Option<T>> {
        let refuse = |text| Error::new(format!("{key} cannot be `{text}`"));
        self.take(key).map(|text| text.trim().parse().map_err(|_| refuse(text))).transpose()
    }

    fn shape(&mut self, name: &str) -> Result<Shape> {
        let needed = |key: &str, value: Option<f64>| {
            value.ok_or_else(|| Error::new(format!("a {name} cutter needs {key}=")).with_help(EXAMPLES))
        };
        Ok(match name {
            "ball" => Shape::Ball,
            "flat" => Shape::Flat,
            "bull" | "torus" => Shape::Bull { corner_radius_mm: needed("r", self.length_mm("r")?)? },
            "insert" => Shape::Insert {
                corner_radius_mm: needed("r", self.length_mm("r")?)?,
                core_height_mm: needed("hic", self.length_mm("hic")?)?,
            },
            "vee" => Shape::Vee {
                angle_deg: needed("angle", self.number("angle")?)?,
                tip_diameter_mm: self.length_mm("tip")?.unwrap_or(0.0),
            },
            "drill" => Shape::Drill { angle_deg: self.number("angle")?.unwrap_or(DRILL_POINT_DEG) },
            "taper" => Shape::Taper {
                tip_radius_mm: needed("r", self.length_mm("r")?)?,
                angle_deg: needed("angle", self.number("angle")?)?,
            },
            "barrel" => Shape::Barrel { flank_radius_mm: needed("r", self.length_mm("r")?)? },
            _ => return Err(Error::new(format!("`{name}` is not a cutter's shape")).with_help(EXAMPLES)),
        })
    }
}

impl FromStr for Cutter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, sizes) = text
            .split_once(':')
            .ok_or_else(|| Error::new(format!("`{text}` is not SHAPE:DIAMETER")).with_help(EXAMPLES))?;
        let mut parts = sizes.split(',');
        let diameter_mm = parse_length_mm(parts.next().unwrap_or(""))?;
        let mut keys = Keys::parse(parts)?;
        let cutter = Self {
            shape: keys.shape(&name.trim().to_ascii_lowercase())?,
            diameter_mm,
            flutes: keys.number("flutes")?,
            helix_deg: keys.number("helix")?.unwrap_or(0.0),
            runout_mm: keys.length_mm("runout")?.unwrap_or(0.0),
            flute_length_mm: keys.length_mm("length")?,
            shank_diameter_mm: keys.length_mm("shank")?,
            stickout_mm: keys.length_mm("stickout")?,
            holder_diameter_mm: keys.length_mm("holder")?,
            comp_radius_mm: keys.length_mm("comp")?,
        };
        match keys.0.first() {
            Some((key, _)) => Err(Error::new(format!("a {} cutter has no key `{key}`", cutter.shape_name()))
                .with_help(format!("besides its shape's own keys, a cutter takes {COMMON_KEYS}"))),
            None => cutter.checked(),
        }
    }
}

/// The text that parses back to this cutter, to a picometre.
impl fmt::Display for Cutter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tidy = |value: f64| (value * 1e9).round() / 1e9;
        let unless_zero = |value: f64| (value != 0.0).then_some(value);
        let (r, hic, angle, tip) = match self.shape {
            Shape::Ball | Shape::Flat => (None, None, None, None),
            Shape::Bull { corner_radius_mm: r } | Shape::Barrel { flank_radius_mm: r } => (Some(r), None, None, None),
            Shape::Insert { corner_radius_mm: r, core_height_mm } => (Some(r), Some(core_height_mm), None, None),
            Shape::Vee { angle_deg, tip_diameter_mm } => (None, None, Some(angle_deg), unless_zero(tip_diameter_mm)),
            Shape::Drill { angle_deg } => (None, None, Some(angle_deg), None),
            Shape::Taper { tip_radius_mm: r, angle_deg } => (Some(r), None, Some(angle_deg), None),
        };
        write!(f, "{}:{}", self.shape_name(), tidy(self.diameter_mm))?;
        let keys = [
            ("r", r),
            ("hic", hic),
            ("angle", angle),
            ("tip", tip),
            ("flutes", self.flutes.map(f64::from)),
            ("helix", unless_zero(self.helix_deg)),
            ("runout", unless_zero(self.runout_mm)),
            ("length", self.flute_length_mm),
            ("shank", self.shank_diameter_mm),
            ("stickout", self.stickout_mm),
            ("holder", self.holder_diameter_mm),
            ("comp", self.comp_radius_mm),
        ];
        keys.into_iter().try_for_each(|(key, value)| value.map_or(Ok(()), |v| write!(f, ",{key}={}", tidy(v))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_survives_a_round_trip() {
        for text in [
            "ball:6",
            "insert:32,r=6,hic=1.5,flutes=3",
            "vee:12,angle=90,tip=0.2",
            "barrel:10,r=85,length=20",
            "flat:6,helix=30,runout=0.01,length=8,shank=8,stickout=10,holder=30,comp=0",
        ] {
            assert_eq!(text.parse::<Cutter>().unwrap().to_string(), text);
        }
        assert_eq!("Torus: 1/4in, R=1mm".parse::<Cutter>().unwrap().to_string(), "bull:6.35,r=1");
    }

    #[test]
    fn impossible_cutters_are_refused_by_cause() {
        for (text, cause) in [
            ("ball:0", "diameter"),
            ("ball:nan", "not a length"),
            ("ball:6,5", "comma"),
            ("bull:6,r=4", "radius"),
            ("insert:32,r=0,hic=1", "0.001 mm or more"),
            ("insert:32,r=0.0009,hic=1", "0.001 mm or more"),
            ("bull:6", "needs r="),
            ("ball:6,r=3", "no key `r`"),
            ("vee:6,angle=180", "angle"),
            ("barrel:2,r=12,length=20", "axis"),
            ("endmill:6", "shape"),
        ] {
            let error = text.parse::<Cutter>().unwrap_err().to_string();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
