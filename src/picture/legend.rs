//! The key to a picture's colours.

use glam::DVec2;

use super::{Align, Font, Image, Rgb, Scale, round_ticks};
use crate::bounds::Rect;

/// What a picture's colours mean.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Legend {
    /// A colour bar under its unit, such as `µm`.
    Bar { unit: String, scale: Scale },
    /// Named colours. In a map, a value is a place in this list. One with no name is not shown.
    Classes(Vec<(String, Rgb)>),
}

impl Legend {
    pub fn bar(unit: impl Into<String>, scale: Scale) -> Self {
        Self::Bar { unit: unit.into(), scale }
    }

    /// A value's colour; `None` for NaN, and for a class that is not listed.
    pub fn colour(&self, value: f64) -> Option<Rgb> {
        match self {
            _ if value.is_nan() => None,
            Self::Bar { scale, .. } => Some(scale.colour(value)),
            Self::Classes(classes) => classes.get(value as usize).map(|class| class.1),
        }
    }

    /// The width that it is drawn with, in pixels.
    pub fn width(&self, height: f64, font: Font) -> f64 {
        let widest = |widest: f64, text: &str| widest.max(font.width(text));
        match self {
            Self::Bar { unit, scale } => {
                let labels = ticks(scale, height, font).iter().map(|tick| &*tick.1).fold(0.0, widest);
                font.width(unit).max(1.6 * font.size + labels)
            }
            Self::Classes(classes) => 1.4 * font.size + classes.iter().map(|class| &*class.0).fold(0.0, widest),
        }
    }

    /// Draws it from its top left corner. A bar takes all of the height.
    pub fn draw(&self, image: &mut Image, corner: DVec2, height: f64, font: Font) {
        let (corner, em) = (corner.round(), font.size.round());
        match self {
            Self::Bar { unit, scale } => {
                image.text(unit, corner + DVec2::Y * em / 2.0, Align::Left, font);
                let (top, bottom) = ((1.8 * em).round(), height.round());
                draw_bar(image, Rect { min: corner + DVec2::Y * top, max: corner + DVec2::new(em, bottom) }, scale);
                for (value, label) in ticks(scale, height, font) {
                    let y = bottom - (bottom - top) * (value - scale.low) / (scale.high - scale.low);
                    let at = |x: f64| corner + DVec2::new(x * em, y.floor() + 0.5);
                    image.line(at(1.05), at(1.3), 1.0, font.colour);
                    image.text(&label, at(1.6), Align::Left, font);
                }
            }
            Self::Classes(classes) => {
                for (row, (name, colour)) in classes.iter().filter(|class| !class.0.is_empty()).enumerate() {
                    let min = corner + DVec2::Y * (row as f64 * 1.5 * em).round();
                    image.fill(Rect { min, max: min + em }, *colour, 1.0);
                    image.text(name, min + DVec2::new(1.4, 0.5) * em, Align::Left, font);
                }
            }
        }
    }
}

fn ticks(scale: &Scale, height: f64, font: Font) -> Vec<(f64, String)> {
    round_ticks(scale.low, scale.high, ((height / (2.2 * font.size)) as usize).clamp(3, 9))
}

fn draw_bar(image: &mut Image, bar: Rect, scale: &Scale) {
    for row in 0..bar.size().y as u32 {
        let min = bar.min + DVec2::Y * f64::from(row);
        let value = scale.high - (scale.high - scale.low) * (f64::from(row) + 0.5) / bar.size().y;
        image.fill(Rect { min, max: DVec2::new(bar.max.x, min.y + 1.0) }, scale.colour(value), 1.0);
    }
    image.outline(bar, [0x80; 3]);
}
