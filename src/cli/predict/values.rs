//! The numbers that the models take, each within what makes sense.

use std::ops::RangeInclusive;

use crate::cutter::parse_length_mm;

type Parsed = Result<f64, String>;

fn within(value: Option<f64>, range: RangeInclusive<f64>, what: &str) -> Parsed {
    let refusal = || format!("give {what} from {} to {}", range.start(), range.end());
    value.filter(|value| range.contains(value)).ok_or_else(refusal)
}

pub(super) fn length(text: &str) -> Parsed {
    within(parse_length_mm(text).ok(), 1e-6..=1e6, "a length in mm")
}

pub(super) fn length_or_zero(text: &str) -> Parsed {
    within(parse_length_mm(text).ok(), 0.0..=1e6, "a length in mm")
}

/// Reads micrometres, and gives millimetres.
pub(super) fn roughness(text: &str) -> Parsed {
    within(text.parse().ok(), 1e-4..=1e5, "a height in µm").map(|um| um / 1e3)
}

pub(super) fn positive(text: &str) -> Parsed {
    within(text.parse().ok(), 1e-3..=1e7, "a number")
}

/// Reads `0.05` or `-1/20`.
pub(super) fn curvature(text: &str) -> Parsed {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let value = above.parse::<f64>().ok().zip(below.parse::<f64>().ok()).map(|(above, below)| above / below);
    within(value, -1e3..=1e3, "a curvature in 1/mm, such as 0.05 or -1/20,")
}

pub(super) fn quarter_turn(text: &str) -> Parsed {
    within(text.parse().ok(), 0.0..=90.0, "degrees")
}

pub(super) fn half_turn(text: &str) -> Parsed {
    within(text.parse().ok(), 0.0..=180.0, "degrees")
}

pub(super) fn direction(text: &str) -> Parsed {
    within(text.parse().ok(), -360.0..=360.0, "degrees")
}
