//! The demo's design: a scallop shell on the boss of a round dish. No hollow in it is tighter than the ball.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3, dvec2};

const DISH_DEPTH_MM: f64 = 10.5;
/// The radii at which the dish is deepest, and at which it meets the stock's top.
const MOAT_MM: f64 = 40.0;
pub(super) const RIM_MM: f64 = 68.0;
/// The point that the shell's ribs fan out from.
pub(super) const HINGE: DVec2 = dvec2(0.0, -32.0);
const FAN_HALF_RAD: f64 = 0.86;
const RIB_RAD: f64 = 0.145;

/// The design's height over a point.
pub(super) fn height_mm(xy: DVec2) -> f64 {
    dish_mm(xy.length()) + shell_mm(xy)
}

/// The unit normal, pointing up.
pub(super) fn normal(xy: DVec2) -> DVec3 {
    const STEP_MM: f64 = 1e-4;
    let rise = |step: DVec2| height_mm(xy + step * STEP_MM) - height_mm(xy - step * STEP_MM);
    DVec3::new(-rise(DVec2::X), -rise(DVec2::Y), 2.0 * STEP_MM).normalize()
}

/// A height that the design stays under all round a circle; the design's own outside the shell.
pub(super) fn envelope_mm(radius_mm: f64) -> f64 {
    /// Covers what lies between the samples, and leaves the ball something to cut.
    const SPARE_MM: f64 = 0.25;
    let around = (0..240).map(|k| shell_mm(DVec2::from_angle(f64::from(k) * TAU / 240.0) * radius_mm));
    let relief_mm = if radius_mm < MOAT_MM { around.fold(0.0, f64::max) } else { 0.0 };
    dish_mm(radius_mm) + relief_mm + relief_mm.min(SPARE_MM)
}

fn dish_mm(radius_mm: f64) -> f64 {
    let out = (radius_mm.powi(2) - MOAT_MM.powi(2)) / (RIM_MM.powi(2) - MOAT_MM.powi(2));
    DISH_DEPTH_MM * (out * out - 1.0)
}

/// How far the shell stands above the dish.
fn shell_mm(xy: DVec2) -> f64 {
    let from_hinge = xy - HINGE;
    let (sin, cos) = FAN_HALF_RAD.sin_cos();
    let in_fan = soft_min(from_hinge.dot(dvec2(cos, sin)), from_hinge.dot(dvec2(-cos, sin)), 9.0);
    let inside = soft_min(in_fan, 33.0 - xy.distance(dvec2(0.0, 1.5)), 14.0);
    let body = 8.5 * inside / (inside.abs() + 8.0);
    let in_ears = soft_min(soft_min(15.0 - xy.x.abs(), xy.y + 30.5, 3.0), -xy.y, 3.0);
    let ears = soft_min(0.7 * in_ears, 1.3, 1.0);
    soft_max(soft_max(body + groove_mm(from_hinge), ears, 1.3), 0.0, 1.2)
}

/// Zero on the crest of a rib, and lowest in the rounded groove between two.
fn groove_mm(from_hinge: DVec2) -> f64 {
    const ROUNDING_MM: f64 = 0.5;
    let crest_mm = from_hinge.length() / 43.0;
    let wave = (PI * from_hinge.x.atan2(from_hinge.y) / RIB_RAD).cos();
    (crest_mm * wave).hypot(ROUNDING_MM) - crest_mm.hypot(ROUNDING_MM)
}

/// The greater of two, blended by a parabola where they differ by less than `width`.
fn soft_max(a: f64, b: f64, width: f64) -> f64 {
    a.max(b) + (width - (a - b).abs()).max(0.0).powi(2) / (4.0 * width)
}

fn soft_min(a: f64, b: f64, width: f64) -> f64 {
    -soft_max(-a, -b, width)
}
