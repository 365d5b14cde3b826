//! Triangles in a tree whose nodes bound them from above, by a level and by a sloping plane.
//!
//! On a slope a level bound is loose in proportion to a node's size, a sloping one to its square. That lets a
//! dropped cutter pass over all but a few triangles, however fine the mesh.

use glam::{DVec2, DVec3, Vec3};
use rayon::prelude::*;

use crate::bounds::{Bounds, Rect};
use crate::mesh::Mesh;

const PIECES_PER_LEAF: usize = 4;
/// A long triangle that lies aslant is entered in the tree in up to this many pieces, so that its boxes are small.
const MOST_PIECES: f64 = 32.0;
/// The steepest bounding plane. A wall's own plane would bound nothing.
const STEEPEST: f64 = 30.0;
/// How far outside a triangle a vertical line may pass and still hit it, so that none slips between two.
const SEAM_MM: f64 = 1e-9;

/// A design's triangles, indexed for questions from above.
#[derive(Debug)]
pub(crate) struct Facets {
    pub mesh: Mesh,
    pub bounds: Bounds,
    /// The farthest that they lie from the design; zero where the design is a mesh.
    pub sag_mm: f64,
    /// A heap: node 1 is the root, and the second half are the leaves.
    pub(super) nodes: Vec<Node>,
    /// Each leaf has an equal share of these.
    triangles: Vec<u32>,
}

/// Everything in a node lies over its rectangle, and under both its top and its plane.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Node {
    pub centre: DVec2,
    pub half_size: DVec2,
    pub top_mm: f64,
    pub gradient: DVec2,
    /// The plane's height over the centre.
    pub plane_mm: f64,
}

/// Where a vertical line meets a triangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub triangle: u32,
    pub weights: DVec3,
    pub position: DVec3,
}

/// One of the equal slices of a triangle, across its longest side.
#[derive(Clone, Copy)]
struct Piece {
    triangle: u32,
    slice: u8,
    slices: u8,
    centre: Vec3,
}

impl Facets {
    pub(super) fn new(mesh: Mesh, sag_mm: f64) -> Self {
        let bounds = mesh.bounds();
        let mut pieces = pieces_of(&mesh, bounds);
        let leaves = pieces.len().div_ceil(PIECES_PER_LEAF).next_power_of_two();
        let count = pieces.len();
        sort(&mut pieces, 0..leaves, &|leaf| leaf * count / leaves);
        let (mut nodes, mut normals) = (vec![Node::default(); leaves], vec![DVec3::ZERO; leaves]);
        let leaf = |leaf| Node::leaf(&mesh, &pieces[leaf * count / leaves..(leaf + 1) * count / leaves]);
        let (leaf_nodes, leaf_normals): (Vec<_>, Vec<_>) = (0..leaves).into_par_iter().map(leaf).unzip();
        nodes.extend(leaf_nodes);
        normals.extend(leaf_normals);
        for parent in (1..leaves).rev() {
            normals[parent] = normals[2 * parent] + normals[2 * parent + 1];
            nodes[parent] = Node::above([nodes[2 * parent], nodes[2 * parent + 1]], normals[parent]);
        }
        Self { mesh, bounds, sag_mm, nodes, triangles: pieces.iter().map(|piece| piece.triangle).collect() }
    }

    /// Whether any triangle lies over or under a point.
    pub fn covers(&self, xy: DVec2) -> bool {
        let mut covered = false;
        self.visit_over(xy, |_| covered = true);
        covered
    }

    /// A triangle's unit normal, turned so that it does not point down.
    pub(super) fn normal(&self, triangle: u32) -> DVec3 {
        upward_area(self.mesh.corners(triangle as usize)).normalize_or(DVec3::Z)
    }

    pub(super) fn top(&self, xy: DVec2) -> Option<Hit> {
        let mut top: Option<Hit> = None;
        self.visit_over(xy, |hit| {
            if top.is_none_or(|top| hit.position.z > top.position.z) {
                top = Some(hit);
            }
        });
        top
    }

    /// Visits the triangles that the vertical line through a point meets, or misses by no more than the sag.
    pub(super) fn visit_over(&self, xy: DVec2, mut visit: impl FnMut(Hit)) {
        let margin_mm = self.sag_mm + SEAM_MM;
        let (mut stack, mut depth) = ([1; 40], 1);
        while depth > 0 {
            depth -= 1;
            let (number, node) = (stack[depth], &self.nodes[stack[depth]]);
            if !(xy - node.centre).abs().cmple(node.half_size + margin_mm).all() {
                continue;
            }
            match self.leaf(number) {
                Some(triangles) => triangles.iter().filter_map(|&t| self.hit(t, xy, margin_mm)).for_each(&mut visit),
                None => {
                    stack[depth..depth + 2].copy_from_slice(&[2 * number, 2 * number + 1]);
                    depth += 2;
                }
            }
        }
    }

    /// A leaf's triangles; `None` for a node that has children.
    #[inline]
    pub(super) fn leaf(&self, node: usize) -> Option<&[u32]> {
        let leaves = self.nodes.len() / 2;
        let first = |leaf: usize| (leaf * self.triangles.len()) >> leaves.trailing_zeros();
        node.checked_sub(leaves).map(|leaf| &self.triangles[first(leaf)..first(leaf + 1)])
    }

    fn hit(&self, triangle: u32, xy: DVec2, margin_mm: f64) -> Option<Hit> {
        let corners = self.mesh.corners(triangle as usize);
        let [a, b, c] = corners.map(|corner| corner.truncate() - xy);
        let areas = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let sides = DVec3::from([b - c, c - a, a - b].map(|side| side.abs().element_sum()));
        let area = areas.element_sum();
        let is_inside = (areas * area.signum() + sides * margin_mm).min_element() >= 0.0;
        let is_near = a.min(b).min(c).max(-a.max(b).max(c)).max_element() <= margin_mm;
        (is_inside && is_near && area.abs() > SEAM_MM * sides.element_sum()).then(|| {
            let weights = (areas / area).max(DVec3::ZERO);
            let weights = weights / weights.element_sum();
            let [first, second, third] = corners.map(|corner| corner.z);
            let z = first + weights.y * (second - first) + weights.z * (third - first);
            Hit { triangle, weights, position: xy.extend(z) }
        })
    }
}

impl Node {
    /// With the sum of its pieces' normals, each as long as its area.
    fn leaf(mesh: &Mesh, pieces: &[Piece]) -> (Self, DVec3) {
        let points = || pieces.iter().flat_map(|piece| piece.outline(mesh));
        let area = |piece: &Piece| upward_area(mesh.corners(piece.triangle as usize)) / f64::from(piece.slices);
        let (bounds, normal) = (Bounds::of(points()), pieces.iter().map(area).sum());
        let mut node = Self::new(bounds.plan(), bounds.max.z, normal);
        let heights = points().map(|point| point.z - node.gradient.dot(point.truncate() - node.centre));
        node.plane_mm = heights.fold(f64::NEG_INFINITY, f64::max);
        (node, normal)
    }

    fn above(children: [Self; 2], normal: DVec3) -> Self {
        let [a, b] = children.map(|child| (child.centre - child.half_size, child.centre + child.half_size));
        let rect = Rect { min: a.0.min(b.0), max: a.1.max(b.1) };
        let mut node = Self::new(rect, children[0].top_mm.max(children[1].top_mm), normal);
        let [first, second] = children.map(|child| {
            let by_plane = child.plane_mm + (child.gradient - node.gradient).abs().dot(child.half_size);
            let by_top = child.top_mm + node.gradient.abs().dot(child.half_size);
            by_plane.min(by_top) - node.gradient.dot(child.centre - node.centre)
        });
        node.plane_mm = first.max(second);
        node
    }

    fn new(rect: Rect, top_mm: f64, normal: DVec3) -> Self {
        let (downhill, lean) = normal.truncate().normalize_and_length();
        let gradient = if lean > 0.0 { -downhill * (lean / normal.z.abs()).min(STEEPEST) } else { DVec2::ZERO };
        Self { centre: rect.centre(), half_size: rect.size() / 2.0, top_mm, gradient, plane_mm: top_mm }
    }
}

impl Piece {
    /// Points whose hull holds the piece.
    fn outline(&self, mesh: &Mesh) -> impl Iterator<Item = DVec3> + use<> {
        let mut corners = mesh.corners(self.triangle as usize);
        if self.slices == 1 {
            return [corners[0], corners[1], corners[2], corners[2]].into_iter().take(3);
        }
        // The slices run from the sharpest corner to the shortest side.
        let opposite = |k: usize| corners[(k + 1) % 3].truncate().distance_squared(corners[(k + 2) % 3].truncate());
        let sharpest = (0..3).min_by(|&a, &b| opposite(a).total_cmp(&opposite(b))).unwrap_or(0);
        corners.rotate_left(sharpest);
        let [apex, b, c] = corners;
        let [from, to] = [self.slice, self.slice + 1].map(|slice| f64::from(slice) / f64::from(self.slices));
        [apex.lerp(b, from), apex.lerp(c, from), apex.lerp(b, to), apex.lerp(c, to)].into_iter().take(4)
    }
}

fn upward_area([a, b, c]: [DVec3; 3]) -> DVec3 {
    let area = (b - a).cross(c - a);
    if area.z < 0.0 { -area } else { area }
}

fn pieces_of(mesh: &Mesh, bounds: Bounds) -> Vec<Piece> {
    let small_mm = bounds.plan().size().max_element() / MOST_PIECES;
    let most = (4e6 / mesh.triangles.len() as f64).clamp(1.0, MOST_PIECES);
    let slices = (0..mesh.triangles.len() as u32).into_par_iter().flat_map_iter(|triangle| {
        let corners = mesh.corners(triangle as usize);
        let size = Bounds::of(corners).plan().size();
        let waste = size.element_product() / (2.0 * upward_area(corners).z.abs());
        let slices = (size.min_element() / small_mm).min(waste).min(most).max(1.0) as u8;
        (0..slices).map(move |slice| {
            let piece = Piece { triangle, slice, slices, centre: Vec3::ZERO };
            Piece { centre: (Bounds::of(piece.outline(mesh)).centre() - bounds.min).as_vec3(), ..piece }
        })
    });
    slices.collect()
}

/// Halves the pieces along their longest extent, again and again. `first` gives a leaf's first piece.
fn sort(pieces: &mut [Piece], leaves: std::ops::Range<usize>, first: &(impl Fn(usize) -> usize + Sync)) {
    if leaves.len() < 2 {
        return;
    }
    let extent = |(low, high): (Vec3, Vec3), piece: &Piece| (low.min(piece.centre), high.max(piece.centre));
    let (low, high) = pieces.iter().fold((Vec3::INFINITY, Vec3::NEG_INFINITY), extent);
    let (axis, middle) = ((high - low).max_position(), leaves.start.midpoint(leaves.end));
    let half = first(middle) - first(leaves.start);
    pieces.select_nth_unstable_by(half, |a, b| a.centre[axis].total_cmp(&b.centre[axis]));
    let (lower, upper) = pieces.split_at_mut(half);
    if half < 4096 {
        sort(lower, leaves.start..middle, first);
        sort(upper, middle..leaves.end, first);
    } else {
        rayon::join(|| sort(lower, leaves.start..middle, first), || sort(upper, middle..leaves.end, first));
    }
}
