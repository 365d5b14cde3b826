//! Triangle meshes, and their readers.

mod columns;

use glam::DVec3;

pub(crate) use columns::Columns;

use crate::bounds::Bounds;

/// Triangles that share vertices, counter-clockwise seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.vertices[vertex as usize])
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.triangles.iter().flatten().map(|&vertex| self.vertices[vertex as usize]))
    }
}
