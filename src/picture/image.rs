//! Pixels, and the shapes drawn on them.

use std::io::{self, Write};

use glam::DVec2;

use super::Rgb;
use crate::bounds::Rect;

/// An sRGB image. Places are in pixels from its top left corner, so the first pixel's centre is (0.5, 0.5).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Image {
    pub width: u32,
    pub height: u32,
    /// RGBA, row by row from the top.
    pub pixels: Vec<[u8; 4]>,
}

impl Image {
    pub fn new(width: u32, height: u32, [r, g, b]: Rgb) -> Self {
        Self { width, height, pixels: vec![[r, g, b, u8::MAX]; width as usize * height as usize] }
    }

    /// Lays a colour over one pixel, with an opacity from 0 to 1. Off the image, does nothing.
    pub fn blend(&mut self, x: i64, y: i64, [r, g, b]: Rgb, opacity: f64) {
        if (0..i64::from(self.width)).contains(&x) && (0..i64::from(self.height)).contains(&y) && opacity > 0.0 {
            let pixel = &mut self.pixels[y as usize * self.width as usize + x as usize];
            for (old, new) in pixel.iter_mut().zip([r, g, b, u8::MAX]) {
                *old = (f64::from(*old) + (f64::from(new) - f64::from(*old)) * opacity.min(1.0)).round() as u8;
            }
        }
    }

    /// Lays a colour over the pixels near a rectangle, as opaque as `cover` says at each one's centre.
    fn shade(&mut self, near: Rect, colour: Rgb, cover: impl Fn(DVec2) -> f64) {
        let low = near.min.max(DVec2::ZERO).as_i64vec2();
        let high = near.max.min(DVec2::new(self.width.into(), self.height.into())).as_i64vec2();
        for y in low.y..=high.y {
            for x in low.x..=high.x {
                self.blend(x, y, colour, cover(DVec2::new(x as f64, y as f64) + 0.5));
            }
        }
    }

    pub fn fill(&mut self, rect: Rect, colour: Rgb, opacity: f64) {
        let overlap = |at: DVec2| ((at + 0.5).min(rect.max) - (at - 0.5).max(rect.min)).max(DVec2::ZERO);
        self.shade(rect, colour, |at| opacity * overlap(at).element_product());
    }

    /// A one-pixel border just outside a rectangle.
    pub fn outline(&mut self, rect: Rect, colour: Rgb) {
        let corners = rect.grown(0.5).corners();
        (0..4).for_each(|side| self.line(corners[side], corners[(side + 1) % 4], 1.0, colour));
    }

    /// An anti-aliased line with round ends.
    pub fn line(&mut self, from: DVec2, to: DVec2, width: f64, colour: Rgb) {
        if !(from.is_finite() && to.is_finite()) {
            return;
        }
        let (run, reach) = (to - from, width / 2.0 + 0.5);
        self.shade(Rect { min: from.min(to), max: from.max(to) }.grown(reach), colour, |at| {
            let along = ((at - from).dot(run) / run.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            reach - at.distance(from + run * along)
        });
    }

    pub fn disc(&mut self, centre: DVec2, radius: f64, colour: Rgb) {
        self.line(centre, centre, 2.0 * radius, colour);
    }

    /// Lays another image over this one, with its top left corner at a pixel.
    pub fn paste(&mut self, other: &Self, left: u32, top: u32) {
        for (row, y) in other.pixels.chunks(other.width.max(1) as usize).zip(i64::from(top)..) {
            for (&[r, g, b, a], x) in row.iter().zip(i64::from(left)..) {
                self.blend(x, y, [r, g, b], f64::from(a) / 255.0);
            }
        }
    }

    /// Writes a PNG file, without alpha where the image is opaque.
    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        let opaque = self.pixels.iter().all(|pixel| pixel[3] == u8::MAX);
        let (colour, channels) = if opaque { (png::ColorType::Rgb, 3) } else { (png::ColorType::Rgba, 4) };
        let bytes: Vec<u8> = self.pixels.iter().flat_map(|pixel| &pixel[..channels]).copied().collect();
        let mut encoder = png::Encoder::new(out, self.width, self.height);
        encoder.set_color(colour);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(&bytes)?;
            writer.finish()
        });
        written.map_err(|failure| match failure {
            png::EncodingError::IoError(cause) => cause,
            other => io::Error::other(other),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn disc_covers_its_area() {
        let mut image = Image::new(40, 40, [0; 3]);
        image.disc(DVec2::new(20.3, 19.6), 12.0, [255; 3]);
        let area: f64 = image.pixels.iter().map(|pixel| f64::from(pixel[0]) / 255.0).sum();
        assert!((area - std::f64::consts::PI * 144.0).abs() < 1.0, "{area}");
    }

    #[test]
    fn png_decodes_to_the_same_pixels() {
        let mut image = Image::new(2, 1, [1, 2, 3]);
        image.pixels[1] = [9, 8, 7, 6];
        let mut file = Vec::new();
        image.write_png(&mut file).unwrap();
        let mut bytes = [0; 8];
        png::Decoder::new(io::Cursor::new(file)).read_info().unwrap().next_frame(&mut bytes).unwrap();
        assert_eq!(bytes, [1, 2, 3, 255, 9, 8, 7, 6]);
    }
}
