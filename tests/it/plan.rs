//! `plan`, judged by cutting its programs with a search that shares nothing with the simulator.

use glam::{DVec2, DVec3, dvec2, dvec3};
use serde_json::Value;

use crate::shell::{Shell, assert_near};

const SCALLOP_MM: f64 = 0.04;
const TOLERANCE_MM: f64 = SCALLOP_MM / 10.0;
const RADIUS_MM: f64 = 2.0;
/// Each with its corner radius.
const BALL: (&str, f64) = ("ball:4", 2.0);
const BULL: (&str, f64) = ("bull:4,r=1", 1.0);
const FLAT: (&str, f64) = ("flat:4", 0.0);

/// z = (k.x·x² + k.y·y²)/2 + tilt·x on a square about the origin.
#[derive(Clone, Copy)]
struct Paraboloid {
    k: DVec2,
    tilt: f64,
    half_mm: f64,
}

/// Its slope runs from 0° to 60°.
const DOME: Paraboloid = Paraboloid { k: DVec2::splat(-0.102), tilt: 0.0, half_mm: 12.0 };
const SADDLE: Paraboloid = Paraboloid { k: dvec2(-0.04, 0.03), tilt: 0.6, half_mm: 7.0 };

impl Paraboloid {
    fn bpt(self) -> String {
        let net = [(-1.0, 0.5), (0.0, -0.5), (1.0, 0.5)].map(|(x, z)| (x * self.half_mm, z * self.half_mm.powi(2)));
        let point = |(x, zx), (y, zy)| format!("{x} {y} {}\n", self.k.dot(dvec2(zx, zy)) + self.tilt * x);
        "1\n2 2\n".to_owned() + &net.iter().flat_map(|&x| net.map(|y| point(x, y))).collect::<String>()
    }

    /// What a program leaves along the normal, at points spread over the whole square; the least first.
    fn left_mm(self, program: &Program) -> Vec<f64> {
        let places = (1..=400).map(|n| (f64::from(n) * dvec2(0.754_877_666, 0.569_840_291)).fract() * 2.0 - 1.0);
        let left = places.map(|unit| unit * self.half_mm).map(|xy| {
            let design_mm = (self.k * xy).dot(xy) / 2.0 + self.tilt * xy.x;
            (program.height_mm(xy) - design_mm) / (self.k * xy + DVec2::X * self.tilt).length().hypot(1.0)
        });
        let mut left: Vec<f64> = left.collect();
        left.sort_by(f64::total_cmp);
        left
    }
}

struct Program {
    moves: Vec<[DVec3; 2]>,
    corner_mm: f64,
    report: Value,
}

impl Program {
    /// Plans into `a.nc`, and requires the promise to hold by the command's own account.
    #[track_caller]
    fn plan(shell: &Shell, design: &str, (tool, corner_mm): (&str, f64), flags: &str) -> Self {
        let report = shell.json(&format!("plan {design} --tool {tool} --scallop {SCALLOP_MM} -o a.nc {flags}"), 0);
        assert_eq!(report["plan"]["holds"], true, "{design} {tool} {flags}: {}", report["plan"]);
        let (mut tips, mut tip) = (Vec::new(), DVec3::NAN);
        for line in String::from_utf8(shell.read("a.nc")).unwrap().lines().filter(|line| !line.starts_with('(')) {
            for (letter, number) in line.split(' ').map(|word| word.split_at(1)) {
                if let Some(axis) = "XYZ".find(letter) {
                    tip[axis] = number.parse().unwrap();
                }
            }
            tips.extend(tip.is_finite().then_some(tip));
        }
        Self { moves: tips.windows(2).map(|pair| [pair[0], pair[1]]).collect(), corner_mm, report }
    }

    fn figure(&self, part: &str, key: &str) -> f64 {
        self.report[part][key].as_f64().unwrap()
    }

    fn near(&self, xy: DVec2, reach_mm: f64) -> impl Iterator<Item = &[DVec3; 2]> {
        let is_near = move |[a, b]: &&[DVec3; 2]| {
            a.midpoint(*b).truncate().distance(xy) <= reach_mm + (b - a).truncate().length() / 2.0
        };
        self.moves.iter().filter(is_near)
    }

    /// The lowest that the cutter comes over a point. A steep penalty stands in for the air beside the cutter.
    fn height_mm(&self, xy: DVec2) -> f64 {
        let height = |tip: DVec3| {
            let out = (tip.truncate().distance(xy) - RADIUS_MM + self.corner_mm).max(0.0);
            let rise = self.corner_mm - (self.corner_mm.powi(2) - out * out).max(0.0).sqrt();
            tip.z + rise + 1e5 * (out - self.corner_mm).max(0.0)
        };
        self.near(xy, RADIUS_MM).map(|step| least_along(step, height)).fold(f64::MAX, f64::min)
    }

    /// How far a point lies inside the cutter at worst; negative if the cutter stays clear of it.
    fn depth_mm(&self, point: DVec3) -> f64 {
        let gap = |tip: DVec3| {
            let way = tip - point;
            let out = dvec2(way.truncate().length() - RADIUS_MM + self.corner_mm, way.z + self.corner_mm);
            out.max(DVec2::ZERO).length() + out.max_element().min(0.0) - self.corner_mm
        };
        -self.near(point.truncate(), 2.0 * RADIUS_MM).map(|step| least_along(step, gap)).fold(f64::MAX, f64::min)
    }
}

/// Of a convex function, by thirds.
fn least_along(&[mut from, mut to]: &[DVec3; 2], value: impl Fn(DVec3) -> f64) -> f64 {
    while from.distance(to) > 1e-5 {
        let (a, b) = (from.lerp(to, 1.0 / 3.0), from.lerp(to, 2.0 / 3.0));
        if value(a) < value(b) { to = b } else { from = a }
    }
    value(from).min(value(to))
}

/// An OBJ sheet through rows of points.
fn obj(rows: &[Vec<DVec3>]) -> String {
    let (width, points) = (rows[0].len(), rows.concat());
    let vertices = points.iter().map(|point| format!("v {} {} {}\n", point.x, point.y, point.z));
    let firsts = (1..points.len() - width).filter(|first| first % width != 0);
    let faces = firsts.map(|a| format!("f {a} {b} {c}\nf {a} {c} {d}\n", b = a + width, c = a + width + 1, d = a + 1));
    vertices.chain(faces).collect()
}

/// A section in X and Z, drawn out 8 mm along Y.
fn extruded(section: &[(f64, f64)]) -> String {
    obj(&section.iter().map(|&(x, z)| vec![dvec3(x, 0.0, z), dvec3(x, 8.0, z)]).collect::<Vec<_>>())
}

#[test]
fn every_strategy_and_cutter_holds_the_scallop_and_reports_it_truly() {
    let shell = Shell::new();
    shell.write("s.bpt", SADDLE.bpt());
    let strategies = ["raster", "contour", "gradient", "scallop"];
    let with_flat = ["raster", "gradient"].map(|strategy| (FLAT, strategy));
    for (tool, strategy) in strategies.iter().flat_map(|&name| [(BALL, name), (BULL, name)]).chain(with_flat) {
        let program = Program::plan(&shell, "s.bpt", tool, &format!("--strategy {strategy}"));
        let (left, case) = (SADDLE.left_mm(&program), format!("{} {strategy}", tool.0));
        let (least, p95, most) = (left[0], left[380], left[399]);
        assert!(least >= -TOLERANCE_MM && -least <= program.figure("design", "max_gouge_mm") + 2e-4, "{case}: {least}");
        assert!(p95 <= SCALLOP_MM && most <= 1.25 * SCALLOP_MM && most > 0.6 * SCALLOP_MM, "{case}: {p95}, {most}");
        assert!(most <= 1.03 * program.figure("scallop", "max_mm"), "{case}: {most}");
        assert_eq!(program.figure("surface", "unreachable_fraction"), 0.0, "{case}");
    }
}

#[test]
fn flat_cutter_leaves_no_corner_of_the_design_standing() {
    let shell = Shell::new();
    shell.write("s.bpt", include_str!("../../models/designs/regular.bpt"));
    shell.json("plan s.bpt --tool flat:10 --scallop 0.01 --strategy gradient -o a.nc", 0);
    shell.json("check a.nc --design s.bpt", 0);
}

#[test]
fn scallop_is_15_percent_shorter_than_a_raster_from_0_to_60_degrees() {
    let shell = Shell::new();
    shell.write("s.bpt", DOME.bpt());
    let program = Program::plan(&shell, "s.bpt", BALL, "--compare");
    assert!(DOME.left_mm(&program)[399] <= 1.25 * SCALLOP_MM);
    let rows = program.report["compare"].as_array().unwrap();
    assert!(rows.len() == 4 && rows.iter().all(|row| row["holds"] == true), "{rows:?}");
    let length = |name: &str| rows.iter().find(|row| row["strategy"] == name).unwrap()["feed_length_mm"].as_f64();
    assert!(length("scallop").unwrap() <= 0.85 * length("raster").unwrap(), "{rows:?}");
    // The raster that it beats is no straw man: it uses most of what it is allowed.
    assert!(rows[0]["max_mm"].as_f64().unwrap() > 0.95 * SCALLOP_MM, "{rows:?}");
}

#[test]
fn plane_gets_the_step_of_the_closed_form_and_scallop_is_no_longer() {
    let shell = Shell::new();
    shell.write("s.obj", extruded(&[(0.0, 0.0), (24.0, 18.0)]));
    let level_mm = 2.0 * (2.0 * RADIUS_MM * SCALLOP_MM - SCALLOP_MM * SCALLOP_MM).sqrt();
    let across = Program::plan(&shell, "s.obj", BALL, "--strategy raster --angle 90");
    assert_near(&across.report["plan"]["raster"]["step_mm"], 0.96 * 0.8 * level_mm, 0.04 * 0.8 * level_mm);
    let [best, scallop] = ["--strategy raster", ""].map(|flags| Program::plan(&shell, "s.obj", BALL, flags));
    let [across, best, scallop] = [across, best, scallop].map(|program| program.figure("plan", "feed_length_mm"));
    assert!(best <= 1.02 * across && scallop <= 1.06 * best, "{across}, {best}, {scallop}");
}

#[test]
fn no_move_cuts_the_corners_or_edges_of_a_rough_mesh() {
    let point =
        |i: i32, j: i32| dvec3(i.into(), j.into(), f64::from((i * i * 7 + j * j * 3 + i * j) % 11) / 12.0) * 2.0;
    let rows: Vec<Vec<DVec3>> = (0..5).map(|i| (0..5).map(|j| point(i, j)).collect()).collect();
    let shell = Shell::new();
    shell.write("s.obj", obj(&rows));
    for tool in [BALL, BULL, FLAT] {
        let program = Program::plan(&shell, "s.obj", tool, "");
        let edges = (0..16).flat_map(|n| [(1, 0), (0, 1), (1, 1)].map(|(i, j)| (n / 4, n % 4, n / 4 + i, n % 4 + j)));
        let points =
            edges.flat_map(|(i, j, k, l)| (0..6).map(move |n| point(i, j).lerp(point(k, l), f64::from(n) / 5.0)));
        let deepest = points.map(|point| program.depth_mm(point)).fold(f64::MIN, f64::max);
        assert!((-TOLERANCE_MM..=TOLERANCE_MM).contains(&deepest), "{}: {deepest}", tool.0);
    }
}

#[test]
fn ball_reports_the_corner_that_it_misses_and_a_flat_cutter_has_none() {
    let shell = Shell::new();
    shell.write("s.obj", extruded(&[(0.0, 0.0), (10.0, 0.0), (10.0, 5.0), (16.0, 5.0)]));
    let ball = Program::plan(&shell, "s.obj", BALL, "");
    assert_near(&ball.report["unreached"]["max_mm"], RADIUS_MM * (2_f64.sqrt() - 1.0), 0.02);
    assert_near(&ball.report["unreached"]["max_at_mm"][0], 10.0, 0.03);
    // The floor counts as reached for as far as the ball comes within the scallop of it.
    let missed_mm = RADIUS_MM - (2.0 * RADIUS_MM * SCALLOP_MM).sqrt();
    assert_near(&ball.report["surface"]["unreachable_fraction"], missed_mm / 16.0, 0.015);
    let flat = Program::plan(&shell, "s.obj", FLAT, "");
    assert_eq!(flat.report["unreached"]["max_at_mm"], Value::Null);
    for program in [ball, flat] {
        assert!(program.depth_mm(dvec3(10.0, 3.3, 3.0)).abs() <= TOLERANCE_MM, "the wall is finished, and not cut");
    }
}

#[test]
fn program_is_plain_reads_back_and_passes_check() {
    let (shell, name) = (Shell::new(), "a(b)%.obj");
    shell.write(name, extruded(&[(0.0, 0.0), (5.0, 0.0), (9.0, 3.0), (12.0, 3.0)]));
    let program = Program::plan(&shell, name, BULL, "--feed 900 --plunge 200 --rpm 8000");
    let text = String::from_utf8(shell.read("a.nc")).unwrap();
    assert!(text.starts_with("(cuspmill plan for a_b__.obj)\n"), "{text}");
    let words = text.lines().filter(|line| !line.starts_with('(')).flat_map(str::split_whitespace);
    let mut codes: Vec<&str> = words.filter(|word| !word.starts_with(['X', 'Y', 'Z'])).collect();
    codes.sort_unstable();
    codes.dedup();
    assert_eq!(codes, ["F200.", "F900.", "G0", "G1", "G17", "G21", "G90", "G94", "M2", "M3", "M5", "S8000"]);

    let checked = shell.json("check a.nc", 0);
    assert_eq!((&checked["tools"][0]["cutter"], &checked["stock"]["source"]), (&BULL.0.into(), &"comment".into()));
    assert_near(&checked["path"]["feed_length_mm"], program.figure("plan", "feed_length_mm"), 1e-6);
    Program::plan(&shell, name, BULL, "--feed 900 --plunge 200 --rpm 8000 --threads 1");
    assert!(shell.read("a.nc") == text.as_bytes(), "one thread gives another program");
}

#[test]
fn tip_stays_above_the_floor_and_rapids_above_a_tall_stock() {
    let shell = Shell::new();
    shell.write("s.obj", extruded(&[(0.0, 0.0), (12.0, 6.0)]));
    let program = Program::plan(&shell, "s.obj", ("3=ball:4", 2.0), "--floor 2 --stock box:-5,-5,-1,17,13,20");
    assert_near(&program.report["path"]["feed_min_mm"][2], 2.0, 0.4);
    assert!(program.moves.iter().all(|[_, to]| to.z >= 2.0));
    assert_eq!(shell.json("check a.nc", 0)["tools"][0]["number"], 3);
}

#[test]
fn bad_requests_are_refused_and_write_nothing() {
    let shell = Shell::new();
    shell.write("s.bpt", SADDLE.bpt());
    for (flags, cause) in [
        ("--tool vee:6,angle=90 --scallop 0.01", "vee"),
        ("--tool ball:6 --scallop 0", "--scallop"),
        ("--tool ball:6 --scallop 2", "--scallop"),
        ("--tool ball:6 --scallop 0.1 --tolerance -1", "--tolerance"),
        ("--tool ball:6 --scallop 0.1 --feed nan", "--feed"),
        ("--tool ball:6 --scallop 0.1 --angle 30", "raster"),
        ("--tool ball:6 --scallop 0.1 --floor 50", "--floor"),
    ] {
        let error = &shell.json(&format!("plan s.bpt {flags} -o a.nc"), 2)["error"];
        assert!(error["message"].as_str().unwrap().contains(cause) && error["help"].is_string(), "{flags}: {error}");
        assert!(!shell.path("a.nc").exists());
    }
}
