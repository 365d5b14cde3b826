//! The subject as a quadtree of squares, each drawn at about one sample a pixel.
//!
//! Level 0 has the stock's own cells. Each level above has every other sample of the one below, so a frame's cost
//! follows the screen. Each level under 0 is swept afresh, so no zoom shows a cell.

mod crossing;
#[cfg(feature = "gpu")]
mod select;
mod sheet;
#[cfg(feature = "gpu")]
mod skin;
#[cfg(feature = "gpu")]
mod squares;

use glam::I64Vec2;
pub(super) use sheet::Sheet;
#[cfg(feature = "gpu")]
pub(crate) use squares::Squares;

use super::Subject;
use crate::bounds::Rect;

/// Cells along a square's side.
pub(super) const SIDE: u32 = 128;

/// One square of the quadtree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub level: i32,
    /// Counted in squares of this level.
    pub place: I64Vec2,
}

impl Key {
    pub fn rect(self, subject: &Subject) -> Rect {
        let (origin, res_mm) = subject.lattice();
        let side_mm = res_mm * f64::from(SIDE) * 2f64.powi(self.level);
        let min = origin + self.place.as_dvec2() * side_mm;
        Rect { min, max: min + side_mm }
    }
}
