//! The cutter, its shank and its holder, as solids of revolution.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::Shape;
use super::paint::Coat;
use crate::Cutter;

/// Facets round the axis.
const FACETS: u32 = 96;
/// Steps along a curved flank, and along the flutes.
const STEPS: u32 = 24;
/// A titanium nitride coating, and the flutes' hollows.
const EDGE: Coat = Coat { colour: [0xe8, 0xbc, 0x55], finish: 190 };
const FLUTE: Coat = Coat { colour: [0x6b, 0x50, 0x20], finish: 160 };
const SHANK: Coat = Coat { colour: [0xb4, 0xb7, 0xbd], finish: 205 };
const HOLDER: Coat = Coat { colour: [0x8c, 0x91, 0x9a], finish: 205 };

impl Shape {
    /// A tool with its tip at the origin. What is not stated takes a usual length, but no holder is made up.
    pub fn of_tool(cutter: &Cutter) -> Self {
        let (profile, radius_mm) = (cutter.profile(), cutter.radius_mm());
        let rim_mm = profile.hull_height_mm(radius_mm);
        let usual_mm = rim_mm + if profile.core.is_some() { 0.5 } else { 4.0 } * radius_mm;
        let flutes_mm = cutter.flute_length_mm.unwrap_or(usual_mm.min(cutter.stickout_mm.unwrap_or(f64::INFINITY)));
        let shank_mm = cutter.shank_diameter_mm.map_or(radius_mm, |diameter| diameter / 2.0);
        let stickout_mm = cutter.stickout_mm.unwrap_or(flutes_mm + (5.0 * shank_mm).clamp(12.0, 35.0));
        let at = DVec2::new;
        let mut lathe = Lathe { shape: Self::new(DVec3::ZERO, 1.0), cutter };

        let inner = profile.core.map_or(DVec2::ZERO, |core| at(core.radius_mm, core.height_mm));
        lathe.turn(&[inner.with_x(0.0), inner], SHANK);
        lathe.turn(&[inner, inner.with_y(0.0)], SHANK);
        lathe.turn(&[inner.with_y(0.0), at(profile.flat_mm, 0.0)], EDGE);
        // Closer together towards the rim, where a round flank turns upright.
        let out = |n: u32| {
            profile.flat_mm + (radius_mm - profile.flat_mm) * (TAU / 4.0 * f64::from(n) / f64::from(STEPS)).sin()
        };
        let mut flank: Vec<DVec2> =
            (0..=STEPS).map(|n| at(out(n), profile.hull_height_mm(out(n)).min(flutes_mm))).collect();
        lathe.turn(&flank, EDGE);
        if matches!(cutter.shape, crate::cutter::Shape::Barrel { .. }) {
            flank = flank.iter().rev().map(|point| point.with_y(flutes_mm - point.y)).collect();
        } else {
            let from_mm = rim_mm.min(flutes_mm);
            flank = (0..=STEPS)
                .map(|n| at(radius_mm, from_mm + (flutes_mm - from_mm) * f64::from(n) / f64::from(STEPS)))
                .collect();
        }
        lathe.turn(&flank, EDGE);
        lathe.outline(
            &[flank[STEPS as usize], at(shank_mm, flutes_mm), at(shank_mm, stickout_mm), at(0.0, stickout_mm)],
            SHANK,
        );
        if cutter.stickout_mm.is_some() || cutter.holder_diameter_mm.is_some() {
            let holder_mm = cutter.holder_diameter_mm.map_or(shank_mm.max(radius_mm) + 6.0, |diameter| diameter / 2.0);
            let top_mm = stickout_mm + 2.5 * holder_mm;
            lathe.outline(
                &[at(0.0, stickout_mm), at(holder_mm, stickout_mm), at(holder_mm, top_mm), at(0.0, top_mm)],
                HOLDER,
            );
        }
        lathe.shape.finished()
    }
}

struct Lathe<'a> {
    shape: Shape,
    cutter: &'a Cutter,
}

impl Lathe<'_> {
    fn outline(&mut self, corners: &[DVec2], coat: Coat) {
        corners.windows(2).for_each(|ends| self.turn(ends, coat));
    }

    /// Turns a smooth curve of (radius, height), which has the material on its left.
    fn turn(&mut self, curve: &[DVec2], coat: Coat) {
        if curve.first() == curve.last() {
            return;
        }
        let first = self.shape.vertices.len() as u32;
        for (n, point) in curve.iter().enumerate() {
            let outward =
                -(curve[(n + 1).min(curve.len() - 1)] - curve[n.saturating_sub(1)]).perp().normalize_or_zero();
            for angle in (0..FACETS).map(|facet| TAU * f64::from(facet) / f64::from(FACETS)) {
                let (way, coat) =
                    (DVec2::from_angle(angle), if coat == EDGE { self.fluted(angle, point.y) } else { coat });
                self.shape.vertex((way * point.x).extend(point.y), (way * outward.x).extend(outward.y).as_vec3(), coat);
            }
        }
        for (ring, facet) in (0..curve.len() as u32 - 1).flat_map(|ring| (0..FACETS).map(move |facet| (ring, facet))) {
            let [a, b] = [facet, (facet + 1) % FACETS].map(|facet| first + ring * FACETS + facet);
            self.shape.quad([a, b, b + FACETS, a + FACETS]);
        }
    }

    /// The flutes are painted on: a spinning cutter fills its whole envelope.
    fn fluted(&self, angle: f64, height_mm: f64) -> Coat {
        let helix_deg = if self.cutter.helix_deg == 0.0 { 30.0 } else { self.cutter.helix_deg };
        let turned = angle - height_mm * helix_deg.to_radians().tan() / self.cutter.radius_mm();
        let hollow = (2.5 * (turned * f64::from(self.cutter.teeth())).sin()).clamp(0.0, 1.0);
        let mix = |edge: u8, flute: u8| (f64::from(edge) + hollow * (f64::from(flute) - f64::from(edge))) as u8;
        Coat { colour: [0, 1, 2].map(|n| mix(EDGE.colour[n], FLUTE.colour[n])), finish: mix(EDGE.finish, FLUTE.finish) }
    }
}
