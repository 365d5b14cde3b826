use glam::dvec3;

use super::*;

const ASCII: &str = "solid vertex part\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 2 0\n\
    endloop\nendfacet\nfacet normal 0 0 1\nouter loop\nvertex 1.5 -0 0\nvertex 1.5 2 0\nvertex 0 2e0 0\n\
    endloop\nendfacet\nendsolid part\n";

fn binary(mesh: &Mesh, count: u32) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, though binary").into_bytes();
    bytes.extend(count.to_le_bytes());
    for triangle in 0..mesh.triangles.len() {
        bytes.extend([0; 12]);
        bytes.extend(mesh.corners(triangle).iter().flat_map(|p| p.as_vec3().to_array()).flat_map(f32::to_le_bytes));
        bytes.extend([0; 2]);
    }
    bytes
}

#[test]
fn every_spelling_of_a_square_gives_one_welded_mesh() {
    let square = Mesh {
        vertices: vec![DVec3::ZERO, dvec3(1.5, 0.0, 0.0), dvec3(0.0, 2.0, 0.0), dvec3(1.5, 2.0, 0.0)],
        triangles: vec![[0, 1, 2], [1, 3, 2]],
    };
    let obj = "\u{feff}mtllib\no Ébauche\nv 0 0 0\nv 1,5 0 0 1 1 1\nv 0 2 0\nvt 0\nf 1/1 2/1 3/1 # first\n\
        v 1.5 2 0\nf 2//1 \\\n -1//1 -2//1";
    let spellings = [
        ASCII.into(),
        ASCII.to_uppercase().replace('\n', "\r").into(),
        ASCII.replace('.', ",").into(),
        format!("\u{feff}{ASCII}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        binary(&square, 2),
        binary(&square, 0),
        [binary(&square, 2), vec![0; 70]].concat(),
        obj.into(),
    ];
    for (k, bytes) in spellings.into_iter().enumerate() {
        assert_eq!(parse("square", bytes), Ok(square.clone()), "spelling {k}");
    }
}

#[test]
fn concave_face_keeps_its_area() {
    let text = "v 3 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 0 0\nv 3 0 0\nf 1 2 3 4 5 6\n";
    let mesh = parse("ell.obj", text.into()).unwrap();
    let areas = (0..4).map(|t| mesh.corners(t)).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0);
    assert_eq!(areas.sum::<f64>(), 5.0);
}

#[test]
fn broken_meshes_are_refused_by_cause_and_line() {
    let square = parse("square", ASCII.into()).unwrap();
    for (bytes, cause, line) in [
        (binary(&square, 3), "states 3 triangles but holds 2", None),
        (ASCII.replace("endsolid part\n", "").into(), "ends before", Some(15)),
        (ASCII.replace("vertex 0 2 0", "vertex 0 nan 0").into(), "finite", Some(6)),
        ("v 0 0 0\nf 1 2 9\n".into(), "not among the 1", Some(2)),
        ("v 0 0 0\n\nf 1 0 1\n".into(), "vertex 0", Some(3)),
        ("v 0 0 0\n".into(), "no triangles", None),
        ("ISO-10303-21;\n".into(), "neither", None),
    ] {
        let error = parse("bad", bytes).unwrap_err();
        assert!(error.message().contains(cause) && error.line() == line, "{error}");
    }
}

#[test]
fn placement_stands_up_then_scales_then_shifts() {
    let text = "a,b=c.obj,units=in,up=y,z=-5";
    let file: ModelFile = text.parse().unwrap();
    assert_eq!(file.path, Path::new("a,b=c.obj"));
    assert_eq!(file.placement.apply(dvec3(1.0, 2.0, 4.0)), dvec3(25.4, -101.6, 45.8));
    assert_eq!(file.to_string(), text);
}

#[test]
fn only_a_face_between_two_others_is_inside() {
    let sheets = |heights: &[f64]| {
        let sheet = |&z: &f64| [dvec3(0.0, 0.0, z), dvec3(3.0, 0.0, z), dvec3(0.0, 3.0, z)];
        Columns::new(Mesh::welded(heights.iter().map(sheet))).inner_face()
    };
    assert_eq!((sheets(&[0.0, 5.0]), sheets(&[0.0, 2.0, 5.0])), (None, Some(dvec3(1.0, 1.0, 2.0))));
}
