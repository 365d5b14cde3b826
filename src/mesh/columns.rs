//! A mesh seen along Z: where a vertical line enters and leaves it.

use glam::{DVec2, DVec3, UVec2};

use super::Mesh;
use crate::bounds::{Bounds, Rect};

/// How far outside a triangle a point may lie and still hit it, so that no line slips between two.
const SEAM_MM: f64 = 1e-9;

/// A mesh with its triangles binned in plan.
#[derive(Debug)]
pub(crate) struct Columns {
    pub mesh: Mesh,
    pub bounds: Bounds,
    bin_mm: f64,
    bin_counts: UVec2,
    bins: Vec<Vec<u32>>,
}

impl Columns {
    pub fn new(mesh: Mesh) -> Self {
        let bounds = mesh.bounds();
        let size = bounds.plan().size().max(DVec2::splat(1e-6));
        let wanted = (mesh.triangles.len() as f64 / 2.0).clamp(256.0, 1e6);
        let bin_mm = (size.element_product() / wanted).sqrt().max(size.max_element() / 4096.0);
        let bin_counts = (size / bin_mm).as_uvec2() + 1;
        let mut columns = Self { mesh, bounds, bin_mm, bin_counts, bins: Vec::new() };
        let mut bins = vec![Vec::new(); bin_counts.element_product() as usize];
        for triangle in 0..columns.mesh.triangles.len() {
            let corners = columns.mesh.corners(triangle);
            for (bin, rect) in columns.bins_over(Bounds::of(corners).plan().grown(SEAM_MM)) {
                if may_overlap(corners, rect) {
                    bins[bin].push(triangle as u32);
                }
            }
        }
        columns.bins = bins;
        columns
    }

    /// The lowest and highest Z at which the vertical line through a point meets the mesh.
    pub fn span(&self, xy: DVec2) -> Option<(f64, f64)> {
        let bin = self.bin_of(xy);
        let triangles = &self.bins[(bin.y * self.bin_counts.x + bin.x) as usize];
        let hits = triangles.iter().filter_map(|&t| height_on(self.mesh.corners(t as usize), xy));
        hits.fold(None, |span, z| Some(span.map_or((z, z), |(low, high): (f64, f64)| (z.min(low), z.max(high)))))
    }

    /// A point of a face that has others both above and below it, if a sample of the faces holds one.
    pub fn inner_face(&self) -> Option<DVec3> {
        const SAMPLES: usize = 4096;
        /// Thinner layers are the noise of a mesh.
        const CLEAR_MM: f64 = 0.01;
        let count = self.mesh.triangles.len();
        let faces = (0..count).step_by(count / SAMPLES + 1).map(|triangle| self.mesh.corners(triangle));
        let lying = faces.filter(|&[a, b, c]| (b - a).cross(c - a).normalize_or_zero().z.abs() > 0.2);
        let is_inside =
            |p: &DVec3| self.span(p.truncate()).is_some_and(|(low, high)| (p.z - low).min(high - p.z) > CLEAR_MM);
        lying.map(|[a, b, c]| (a + b + c) / 3.0).find(is_inside)
    }

    /// Whether any triangle may lie over the rectangle.
    pub fn may_cover(&self, rect: Rect) -> bool {
        self.bins_over(rect).any(|(bin, _)| !self.bins[bin].is_empty())
    }

    fn bin_of(&self, xy: DVec2) -> UVec2 {
        ((xy - self.bounds.min.truncate()) / self.bin_mm).as_uvec2().min(self.bin_counts - 1)
    }

    fn bins_over(&self, rect: Rect) -> impl Iterator<Item = (usize, Rect)> {
        let (low, high) = (self.bin_of(rect.min), self.bin_of(rect.max));
        (low.y..=high.y).flat_map(move |y| {
            (low.x..=high.x).map(move |x| {
                let min = self.bounds.min.truncate() + UVec2::new(x, y).as_dvec2() * self.bin_mm;
                ((y * self.bin_counts.x + x) as usize, Rect { min, max: min + self.bin_mm })
            })
        })
    }
}

/// False where an edge parts the triangle from the rectangle, so that slivers fill few bins.
fn may_overlap(corners: [DVec3; 3], rect: Rect) -> bool {
    let [a, b, c] = corners.map(DVec3::truncate);
    let turn = (b - a).perp_dot(c - a).signum();
    let inside = |from: DVec2, to: DVec2, p: DVec2| turn * (to - from).perp_dot(p - from) >= 0.0;
    let rect_corners = rect.grown(2.0 * SEAM_MM).corners();
    [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| rect_corners.iter().any(|&p| inside(from, to, p)))
}

fn height_on(corners: [DVec3; 3], xy: DVec2) -> Option<f64> {
    let [a, b, c] = corners.map(|corner| corner.truncate() - xy);
    let weights = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    let area = weights.element_sum();
    let slack = SEAM_MM * ((a - b).abs() + (b - c).abs()).element_sum();
    let inside = area.abs() > 4.0 * slack && (weights * area.signum()).min_element() >= -slack;
    inside.then(|| {
        let [first, second, third] = corners.map(|corner| corner.z);
        first + (weights.y * (second - first) + weights.z * (third - first)) / area
    })
}
