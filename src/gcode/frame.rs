//! Work offsets, shifts and rotation: from a program's coordinates to the toolpath's.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use glam::{DVec2, DVec3};

use super::expression::whole;
use crate::{Error, Result};

/// G54 to G59, then G59.1 to G59.3.
const PLAIN_OFFSETS: u16 = 9;
/// G54.1 P1 and on.
const EXTRA_OFFSETS: u32 = 300;

/// One of G54 to G59.3, or G54.1 with its P number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct WorkOffset(u16);

impl WorkOffset {
    /// By its P number in G10 L2: 1 is G54.
    pub(super) fn plain(number: u32) -> Option<Self> {
        (1..=u32::from(PLAIN_OFFSETS)).contains(&number).then(|| Self(number as u16 - 1))
    }

    /// By its P number in G54.1.
    pub(super) fn extra(number: u32) -> Option<Self> {
        (1..=EXTRA_OFFSETS).contains(&number).then(|| Self(PLAIN_OFFSETS + number as u16 - 1))
    }

    /// By ten times its G number. Haas has G110 to G129 for the first extra offsets.
    pub(super) fn from_tenths(tenths: u32) -> Option<Self> {
        match (tenths / 10, tenths % 10) {
            (code @ 54..=59, 0) => Self::plain(code - 53),
            (59, tenth @ 1..=3) => Self::plain(6 + tenth),
            (code @ 110..=129, 0) => Self::extra(code - 109),
            _ => None,
        }
    }
}

impl FromStr for WorkOffset {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let code = text.to_ascii_uppercase().replace(' ', "");
        let offset = match code.strip_prefix("G54.1P").or(code.strip_prefix("G154P")) {
            Some(number) => number.parse().ok().and_then(Self::extra),
            None => {
                code.strip_prefix('G').and_then(|number| Self::from_tenths(whole(number.parse::<f64>().ok()? * 10.0)?))
            }
        };
        offset.ok_or_else(|| {
            Error::new(format!("`{text}` is not a work offset"))
                .with_help("write G54 to G59, G59.1 to G59.3, or G54.1P1 and on")
        })
    }
}

impl fmt::Display for WorkOffset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            index @ ..6 => write!(f, "G{}", 54 + index),
            index @ ..PLAIN_OFFSETS => write!(f, "G59.{}", index - 5),
            index => write!(f, "G54.1P{}", index - PLAIN_OFFSETS + 1),
        }
    }
}

/// A turn about Z, then a shift. A coordinate that is unknown (NaN) spoils the other only under a turn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Frame {
    pub origin: DVec3,
    /// The cosine and sine.
    pub turn: Option<DVec2>,
}

impl Frame {
    pub fn turn_of(degrees: f64) -> Option<DVec2> {
        (degrees % 360.0 != 0.0).then(|| DVec2::from_angle(degrees.to_radians()))
    }

    /// A turn about a point.
    pub fn turned_about(centre: DVec3, degrees: f64) -> Self {
        let turned = Self { origin: DVec3::ZERO, turn: Self::turn_of(degrees) };
        Self { origin: centre - turned.direction(centre), ..turned }
    }

    #[inline]
    pub fn direction(&self, vector: DVec3) -> DVec3 {
        self.turn.map_or(vector, |turn| turn.rotate(vector.truncate()).extend(vector.z))
    }

    #[inline]
    pub fn place(&self, point: DVec3) -> DVec3 {
        self.direction(point) + self.origin
    }

    /// The point that [`place`](Self::place) takes here.
    pub fn locate(&self, placed: DVec3) -> DVec3 {
        Self { turn: self.turn.map(|turn| turn.with_y(-turn.y)), ..*self }.direction(placed - self.origin)
    }

    fn around(&self, inner: &Self) -> Self {
        let turn = self.turn.zip(inner.turn).map(|(a, b)| a.rotate(b)).or(self.turn).or(inner.turn);
        Self { origin: self.place(inner.origin), turn }
    }
}

/// Everything that places a program's coordinates.
#[derive(Debug, Default)]
pub(super) struct Offsets {
    /// Those that the program or the job has set. The others are zero.
    pub table: BTreeMap<WorkOffset, Frame>,
    pub active: WorkOffset,
    /// G52.
    pub local_shift: DVec3,
    /// G92, and what G92.3 brings back.
    pub declared_shift: DVec3,
    pub stored_shift: DVec3,
    /// G68.
    pub rotation: Frame,
    /// The offset of the first feed move, and its origin then: the toolpath's zero.
    pub reference: Option<(WorkOffset, DVec3)>,
}

impl Offsets {
    pub fn work(&self, offset: WorkOffset) -> Frame {
        self.table.get(&offset).copied().unwrap_or_default()
    }

    pub fn frame(&self) -> Frame {
        let mut work = self.work(self.active);
        work.origin -= self.reference.map_or(DVec3::ZERO, |(_, zero)| zero);
        work.around(&Frame { origin: self.local_shift + self.declared_shift, turn: None }).around(&self.rotation)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_offsets_read_back_as_written() {
        for name in ["G54", "G59", "G59.1", "G59.3", "G54.1P1", "G54.1P48"] {
            assert_eq!(name.to_lowercase().parse::<WorkOffset>().unwrap().to_string(), name);
        }
        assert!(["G53", "G59.4", "G54.1P0", "55"].iter().all(|name| name.parse::<WorkOffset>().is_err()));
    }
}
