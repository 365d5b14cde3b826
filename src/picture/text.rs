//! Text, in a font that is built in.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, Glyph, ScaleFont};
use glam::DVec2;

use super::{Image, Rgb};

/// The text face, then one that has the arrows and signs that it lacks.
static FACES: LazyLock<[FontRef<'static>; 2]> = LazyLock::new(|| {
    [epaint_default_fonts::UBUNTU_LIGHT, epaint_default_fonts::HACK_REGULAR]
        .map(|bytes| FontRef::try_from_slice(bytes).expect("the built-in fonts are sound"))
});
/// Darkens partly covered pixels, since the face's strokes are thinner than a pixel at small sizes.
const COVERAGE_POWER: f64 = 0.6;

/// Which part of a line of text stands at its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and turned to read upward.
    Upward,
}

/// A size and colour of text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Font {
    /// A line's height, in pixels.
    pub size: f64,
    pub colour: Rgb,
}

impl Font {
    /// The width of a line of text, in pixels.
    pub fn width(self, text: &str) -> f64 {
        self.lay_out(text).1
    }

    /// This font, made smaller if the text would be wider than `width`.
    pub fn fitted(self, text: &str, width: f64) -> Self {
        Self { size: self.size * (width / self.width(text)).min(1.0), ..self }
    }

    fn lay_out(self, text: &str) -> (Vec<(&'static FontRef<'static>, Glyph)>, f64) {
        let mut pen = 0.0;
        let glyphs = text.chars().filter(|c| !c.is_control()).map(|c| {
            let face = FACES.iter().find(|face| face.glyph_id(c).0 != 0).unwrap_or(&FACES[0]);
            let glyph = face.glyph_id(c).with_scale_and_position(self.size as f32, (pen, 0.0));
            pen += face.as_scaled(self.size as f32).h_advance(glyph.id);
            (face, glyph)
        });
        (glyphs.collect(), pen.into())
    }
}

impl Image {
    /// One line of text, with the middle of its digits' height at `at`.
    pub fn text(&mut self, text: &str, at: DVec2, align: Align, font: Font) {
        let (glyphs, width) = font.lay_out(text);
        let start = match align {
            Align::Left => 0.0,
            Align::Centre | Align::Upward => -width / 2.0,
            Align::Right => -width,
        };
        let (at, start, baseline) = (at.round().as_i64vec2(), start.round() as i64, (font.size * 0.3).round() as i64);
        for outline in glyphs.into_iter().filter_map(|(face, glyph)| face.outline_glyph(glyph)) {
            let corner = outline.px_bounds().min;
            outline.draw(|x, y, cover| {
                let (along, down) = (start + corner.x as i64 + i64::from(x), baseline + corner.y as i64 + i64::from(y));
                let (x, y) = if align == Align::Upward { (down, -along) } else { (along, down) };
                self.blend(at.x + x, at.y + y, font.colour, f64::from(cover).powf(COVERAGE_POWER));
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sign_of_the_trade_has_a_glyph() {
        for sign in "µ°±×²³−Δαθψγ≤≥→".chars() {
            assert!(FACES.iter().any(|face| face.glyph_id(sign).0 != 0), "{sign}");
        }
    }
}
