//! `cuspmill scallop`.

use std::fmt::Write;

use crate::shell::{Shell, assert_near};

const JOB: &str = "scallop p.nc --tool ball:6 --stock box:0,0,-20,10,10,10";

/// Passes along X, each at its Y and Z. The cutting move of pass N is on line 5 + 4N.
fn passes(places: impl IntoIterator<Item = (f64, f64)>) -> String {
    places.into_iter().fold("G21 G90 F600\n".into(), |mut text, (y, z)| {
        writeln!(text, "G0 Z20\nG0 X-8 Y{y:.7}\nG1 Z{z:.7}\nG1 X18").unwrap();
        text
    })
}

/// Passes 0.4 mm apart in plan along the contours of a 3-4-5 slope, so 0.5 mm apart on it.
fn slope() -> Shell {
    let shell = Shell::new();
    shell.write("p.nc", passes((-10..36).map(f64::from).map(|pass| (0.4 * pass, 0.3 * pass - 5.0))));
    shell
}

fn ball_cusp_mm(stepover_mm: f64) -> f64 {
    3.0 - (9.0 - stepover_mm * stepover_mm / 4.0).sqrt()
}

#[test]
fn figures_are_exact_and_the_same_at_any_cell_size() {
    let shell = slope();
    let [fine, coarse] = [0.02, 3.0].map(|res| shell.json(&format!("{JOB} --res {res}"), 0)["scallop"].take());
    assert_eq!(fine, coarse);
    for key in ["measured_mm", "predicted_mm", "p95_mm", "max_mm"] {
        assert_near(&fine[key], ball_cusp_mm(0.5), 1e-8);
    }
    assert_near(&fine["stepover_mm"], 0.5, 1e-8);
    assert_near(&fine["area_mm2"], 125.0, 4.0);
    assert_eq!(fine["model"], "ball-plane");
}

#[test]
fn summary_names_the_line_of_the_highest_cusp() {
    let shell = Shell::new();
    shell.write("p.nc", passes((0..21).filter(|&pass| pass != 7).map(|pass| (0.5 * f64::from(pass), 0.0))));
    let text = String::from_utf8(shell.run(JOB).stdout).unwrap();
    assert!(text.starts_with("Scallop  10.4 µm measured, 10.4 µm predicted"), "{text}");
    let worst = text.lines().find(|line| line.starts_with("Worst")).unwrap();
    assert!(worst.contains("42.0 µm") && worst.contains("Y3.50") && worst.ends_with("p.nc:33"), "{text}");
    let near = shell.json(&format!("{JOB} --at 5,3.3"), 0)["scallop"].take();
    assert_near(&near["measured_mm"], ball_cusp_mm(1.0), 1e-9);
    assert_eq!([&near["worst"][0]["beside"]["line"], &near["worst"][0]["line"]], [29, 33]);
}

#[test]
fn each_tool_has_its_own_row() {
    let shell = Shell::new();
    let half = |first: i32| passes((first..first + 11).map(|pass| (0.5 * f64::from(pass), 0.0)));
    shell.write("p.nc", format!("T1 M6\n{}G0 Z20\nT2 M6\n{}", half(0), half(11)));
    let found = shell.json(&format!("{JOB} --tool 2=ball:2"), 0)["scallop"].take();
    assert_near(&found["groups"][0]["measured_mm"], ball_cusp_mm(0.5), 1e-9);
    assert_near(&found["groups"][1]["measured_mm"], 1.0 - 0.9375f64.sqrt(), 1e-9);
    assert_eq!(found["groups"][1]["tool"], 2);
    assert_eq!(found["differences"].as_array().unwrap().len(), 0);
}

#[test]
fn roughed_pocket_has_steps_and_no_cusps() {
    let shell = Shell::new();
    shell.write("p.nc", passes([(1.0, 8.0), (3.0, 8.0), (5.0, 8.0), (7.0, 8.0), (1.0, 6.0), (3.0, 6.0)]));
    let found = shell.json("scallop p.nc --tool flat:4 --stock box:0,0,0,10,10,10 -o a.png -o a.svg", 0);
    assert_eq!([&found["scallop"]["cusps"], &found["scallop"]["max_mm"]].map(|it| it.as_f64()), [Some(0.0); 2]);
    assert_near(&found["scallop"]["steps"]["median_mm"], 2.0, 1e-9);
}

#[test]
fn files_hold_every_cusp_a_section_and_maps() {
    let shell = slope();
    let found = shell.json(&format!("{JOB} --spacing 1 --section 5,2,5,4 -o a.csv -o a.svg -o a.png"), 0);
    let table = shell.read("a.csv");
    let rows: Vec<_> = csv::Reader::from_reader(&table[..]).into_records().map(Result::unwrap).collect();
    assert_eq!([rows.len() as u64, found["scallop"]["cusps"].as_u64().unwrap()], [250; 2]);
    assert!(rows.iter().all(|row| (row[3].parse::<f64>().unwrap() - ball_cusp_mm(0.5)).abs() < 1e-8));
    let plot = String::from_utf8(shell.read("a.svg")).unwrap();
    assert!(plot.contains("Section from X5.000 Y2.000") && plot.matches("<circle").count() >= 15);
    let maps = png::Decoder::new(std::io::Cursor::new(shell.read("a.png"))).read_info().unwrap();
    assert!(maps.info().width > 2 * maps.info().height);
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let shell = slope();
    for (flags, cause) in [
        ("--at 50,0", "outside the stock"),
        ("--at 1", "X,Y"),
        ("--spacing 0", "spacing"),
        ("--spacing -1 --at 5,5 -o a.png", "spacing"),
        ("--section 1,1,1,1", "one point"),
        ("--section 20,1,30,1", "outside the stock"),
        ("--view top", "--paint"),
        ("-o a.stl", "cannot write"),
    ] {
        let error = shell.json(&format!("{JOB} {flags}"), 2)["error"].to_string();
        assert!(error.contains(cause), "{flags}: {error}");
    }
    let apart = shell.json("scallop p.nc --tool ball:0.1 --stock box:0,0,-20,10,10,10 --at 5,5", 2);
    assert!(apart["error"]["message"].as_str().unwrap().contains("side by side"));
    assert!(shell.json("scallop p.nc", 2)["error"].to_string().contains("tool"));
}
