//! Values as colours.

use super::Rgb;

/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const CATEGORIES: [Rgb; 8] = [
    [0x00, 0x72, 0xb2],
    [0xd5, 0x5e, 0x00],
    [0x00, 0x9e, 0x73],
    [0xcc, 0x79, 0xa7],
    [0xe6, 0x9f, 0x00],
    [0x56, 0xb4, 0xe9],
    [0x33, 0x33, 0x33],
    [0xb5, 0xa9, 0x1e],
];
/// A bluish green, lighter than the strong reds, so that the two differ without hue.
const IN_TOLERANCE: Rgb = [0x6c, 0xc9, 0x9a];

/// The colour of the series, tool or class of this number.
pub(crate) fn category(number: usize) -> Rgb {
    CATEGORIES[number % CATEGORIES.len()]
}

/// A colour for each value from `low` to `high`. Values beyond take the nearer end's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scale {
    pub low: f64,
    pub high: f64,
    palette: Palette,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Palette {
    Sequential,
    Diverging,
    Deviation { tolerance: f64 },
}

impl Scale {
    /// Dark blue to yellow (viridis). An empty range is widened.
    pub fn sequential(low: f64, high: f64) -> Self {
        let (low, high) = if (high - low).is_finite() { (low, high) } else { (0.0, 1.0) };
        let slack = if high - low > 1e-6 * high.abs() { 0.0 } else { widened(high.abs()) / 100.0 };
        Self { low: low - slack, high: high.max(low) + slack, palette: Palette::Sequential }
    }

    /// The sequential scale from the least to the greatest of the finite values.
    pub fn spanning(values: &[f32]) -> Self {
        let finite = || values.iter().filter(|value| value.is_finite()).map(|&value| f64::from(value));
        Self::sequential(finite().fold(f64::INFINITY, f64::min), finite().fold(f64::NEG_INFINITY, f64::max))
    }

    /// Blue at `-limit`, white at zero, red at `limit`.
    pub fn diverging(limit: f64) -> Self {
        let limit = widened(limit);
        Self { low: -limit, high: limit, palette: Palette::Diverging }
    }

    /// Green within `tolerance` of zero; deepening red below (gouge) and blue above (excess), out to `limit`.
    pub fn deviation(tolerance: f64, limit: f64) -> Self {
        Self { palette: Palette::Deviation { tolerance }, ..Self::diverging(limit.max(2.0 * tolerance)) }
    }

    pub fn colour(&self, value: f64) -> Rgb {
        let share = (value - self.low) / (self.high - self.low);
        let (gradient, share) = match self.palette {
            Palette::Sequential => (colorous::VIRIDIS, share),
            Palette::Diverging => (colorous::RED_BLUE, 1.0 - share),
            Palette::Deviation { tolerance } if value.abs() <= tolerance => return IN_TOLERANCE,
            Palette::Deviation { tolerance } => {
                let beyond = ((value.abs() - tolerance) / (self.high - tolerance)).min(1.0);
                (if value < 0.0 { colorous::REDS } else { colorous::BLUES }, 0.55 + 0.4 * beyond)
            }
        };
        gradient.eval_continuous(if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }).into_array()
    }
}

fn widened(size: f64) -> f64 {
    if size.is_normal() { size.abs() } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gouge_is_red_excess_is_blue_and_the_rest_is_green() {
        let strongest = |value| (0..3).max_by_key(|&channel| Scale::deviation(0.02, 0.1).colour(value)[channel]);
        assert_eq!([-5.0, -0.021, -0.02, 0.02, 0.021, 5.0].map(strongest), [0, 0, 1, 1, 2, 2].map(Some));
    }

    #[test]
    fn scale_of_one_value_or_none_still_has_a_range() {
        for values in [&[2.0, 2.0][..], &[0.0], &[f32::NAN], &[]] {
            let scale = Scale::spanning(values);
            assert!(scale.high > scale.low);
        }
    }
}
