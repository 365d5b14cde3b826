//! The stock before any cut.

use std::sync::Arc;

use glam::DVec2;

use crate::bounds::{Bounds, Rect};
use crate::mesh::Columns;

/// The shape that the stock starts as.
#[derive(Clone, Debug)]
pub(crate) enum Blank {
    Box(Bounds),
    /// Upright.
    Cylinder {
        centre: DVec2,
        radius_mm: f64,
        span: Span,
    },
    /// Solid from the mesh's lowest to its highest face at each point.
    Mesh(Arc<Columns>),
}

/// The material along a vertical line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub bottom_mm: f64,
    pub top_mm: f64,
}

/// What a blank is like over a rectangle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cover {
    None,
    Level(Span),
    Mixed,
}

impl Blank {
    pub fn bounds(&self) -> Bounds {
        match self {
            Self::Box(bounds) => *bounds,
            Self::Cylinder { centre, radius_mm, span } => Bounds {
                min: (centre - radius_mm).extend(span.bottom_mm),
                max: (centre + radius_mm).extend(span.top_mm),
            },
            Self::Mesh(columns) => columns.bounds,
        }
    }

    /// The material over a point; `None` outside the blank.
    #[inline]
    pub fn span(&self, xy: DVec2) -> Option<Span> {
        match self {
            Self::Box(b) => b.plan().contains(xy).then_some(Span { bottom_mm: b.min.z, top_mm: b.max.z }),
            Self::Cylinder { centre, radius_mm, span } => {
                (xy.distance_squared(*centre) <= radius_mm * radius_mm).then_some(*span)
            }
            Self::Mesh(columns) => {
                let (bottom_mm, top_mm) = columns.span(xy)?;
                // An open sheet has no underside of its own, so it stands on the mesh's lowest point.
                let bottom_mm = if top_mm - bottom_mm > 1e-9 { bottom_mm } else { columns.bounds.min.z };
                (top_mm > bottom_mm).then_some(Span { bottom_mm, top_mm })
            }
        }
    }

    pub fn cover(&self, rect: Rect) -> Cover {
        let misses = match self {
            _ if self.bounds().plan().gap_mm(rect) > 0.0 => true,
            Self::Box(_) => false,
            Self::Cylinder { centre, radius_mm, .. } => rect.gap_mm(Rect::around(*centre, 0.0)) > *radius_mm,
            Self::Mesh(columns) if columns.may_cover(rect) => return Cover::Mixed,
            Self::Mesh(_) => true,
        };
        if misses {
            return Cover::None;
        }
        // Boxes and cylinders are convex, so the corners decide.
        match rect.corners().map(|corner| self.span(corner)) {
            [Some(span), Some(_), Some(_), Some(_)] => Cover::Level(span),
            _ => Cover::Mixed,
        }
    }
}
