//! Designs with closed forms, for tests.

use glam::{DVec3, dvec3};

use super::{Bezier, Design};
use crate::mesh::Mesh;

/// z = (kx·x² + ky·y²)/2 on a square about the origin.
pub(crate) fn paraboloid(kx: f64, ky: f64, half_side_mm: f64) -> Design {
    let net = [(-1.0, 0.5), (0.0, -0.5), (1.0, 0.5)].map(|(x, z)| (x * half_side_mm, z * half_side_mm.powi(2)));
    let points = net.iter().flat_map(|&(x, zx)| net.map(|(y, zy)| dvec3(x, y, kx * zx + ky * zy))).collect();
    Design::from_patches(vec![Bezier { degrees: [2, 2], points }]).unwrap()
}

/// A sheet of quadrilaterals, each split in two, over the unit square of `at`'s arguments.
pub(crate) fn sheet([rows, columns]: [u32; 2], at: impl Fn(f64, f64) -> DVec3) -> Mesh {
    let node = |i: u32, j: u32| at(f64::from(i) / f64::from(rows), f64::from(j) / f64::from(columns));
    Mesh::welded((0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))).flat_map(|(i, j)| {
        [[node(i, j), node(i + 1, j), node(i + 1, j + 1)], [node(i, j), node(i + 1, j + 1), node(i, j + 1)]]
    }))
}

/// A section in X and Z, drawn out along Y from 0 with no vertices between its ends.
pub(crate) fn extrusion(section: &[(f64, f64)], length_mm: f64) -> Mesh {
    let spans = section.len() as u32 - 1;
    sheet([spans, 1], |u, v| {
        let (x, z) = section[(u * f64::from(spans)).round() as usize];
        dvec3(x, v * length_mm, z)
    })
}
