//! Triangle meshes, and their readers.

mod columns;
mod model_file;
mod obj;
mod polygon;
mod stl;

use std::collections::HashMap;
use std::path::Path;

use glam::DVec3;

pub(crate) use columns::Columns;
pub(crate) use model_file::{ModelFile, Placement, parse_unit_mm};

use crate::bounds::Bounds;
use crate::source::Source;
use crate::{Error, Result};

/// No coordinate may be larger: a kilometre, which is a metre-long part in micrometres.
const FARTHEST: f64 = 1e6;
/// Twenty million triangles of binary STL.
const MOST_BYTES: u64 = 1_000_000_084;

/// Triangles that share vertices, counter-clockwise seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Mesh {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Joins triangles where their corners are equal, and drops those that then have fewer than three.
    pub fn welded(triangles: impl IntoIterator<Item = [DVec3; 3]>) -> Self {
        let mut mesh = Self::default();
        let mut numbers: HashMap<[u64; 3], u32> = HashMap::new();
        for corners in triangles.into_iter().filter(|[a, b, c]| a != b && b != c && c != a) {
            mesh.triangles.push(corners.map(|corner| {
                // Adding zero makes −0 and +0 one key.
                *numbers.entry((corner + 0.0).to_array().map(f64::to_bits)).or_insert_with(|| {
                    mesh.vertices.push(corner);
                    mesh.vertices.len() as u32 - 1
                })
            }));
        }
        mesh
    }

    pub fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|vertex| self.vertices[vertex as usize])
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.triangles.iter().flatten().map(|&vertex| self.vertices[vertex as usize]))
    }
}

/// Reads an STL file, binary or ASCII, or an OBJ file.
pub(crate) fn read(path: &Path) -> Result<Mesh> {
    let name = path.display().to_string();
    let unreadable = |cause| Error::new(format!("cannot read this file: {cause}")).in_file(&name);
    let metadata = std::fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(Error::new("this is not a file").in_file(name).with_help("give an STL or OBJ file"));
    }
    if metadata.len() > MOST_BYTES {
        return Err(Error::new("this mesh is larger than 1 GB").in_file(name).with_help("export it more coarsely"));
    }
    parse(&name, std::fs::read(path).map_err(unreadable)?)
}

/// Goes by the content, since names are often wrong.
pub(crate) fn parse(name: &str, bytes: Vec<u8>) -> Result<Mesh> {
    let mesh = if stl::is_binary(&bytes) { stl::parse_binary(&bytes) } else { parse_text(name, bytes) };
    let mesh = mesh.map_err(|error| error.in_file(name))?;
    if mesh.triangles.is_empty() {
        return Err(Error::new("this mesh has no triangles").in_file(name).with_help("export the faces too"));
    }
    Ok(mesh)
}

fn parse_text(name: &str, bytes: Vec<u8>) -> Result<Mesh> {
    let source = Source::from_bytes(name, bytes)?;
    let mut first_words = source.text().lines().filter_map(|line| line.split_whitespace().next());
    let is_stl = |word: &str| ["solid", "facet"].iter().any(|key| word.eq_ignore_ascii_case(key));
    match first_words.find(|&word| word == "v" || is_stl(word)) {
        Some("v") => obj::parse(&source),
        Some(_) => stl::parse_ascii(&source),
        None => Err(Error::new("this is neither an STL nor an OBJ mesh").with_help("export the model as STL or OBJ")),
    }
}

/// Reads the next three words as a point.
fn parse_point<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<DVec3> {
    let mut coordinate = || {
        let word = words.next().ok_or_else(|| Error::new("this vertex has fewer than three coordinates"))?;
        // Spaces part the numbers, so a comma inside one can only be a decimal comma.
        let number = word.parse().or_else(|_| word.trim_end_matches(',').replacen(',', ".", 1).parse());
        number.map_err(|_| Error::new("a coordinate of this vertex is not a number"))
    };
    checked_point(DVec3::new(coordinate()?, coordinate()?, coordinate()?))
}

fn checked_point(point: DVec3) -> Result<DVec3> {
    if point.abs().cmple(DVec3::splat(FARTHEST)).all() {
        return Ok(point);
    }
    let cause = format!("a vertex is not a finite point within {FARTHEST} units of the origin");
    Err(Error::new(cause).with_help("export the mesh again, in millimetres"))
}

#[cfg(test)]
mod tests;
