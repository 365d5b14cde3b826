//! `cuspmill ramp`, mostly with a cutter whose core is 10 mm wide and 1 mm high, and which may so ramp at 5.71°.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use glam::{DVec2, DVec3, dvec2, dvec3};
use serde_json::{Value, json};

use crate::shell::{Shell, assert_near};

const JOB: &str = "--tool insert:16,r=3,hic=1 --stock box:-60,-60,-20,60,60,0";

/// Clears the square within 30 mm of zero, at the depth at which the tool stands.
fn pocket() -> String {
    let rows = (0..=10).map(|k| format!("G1 Y{}\nG1 X{}\n", 6 * k - 30, if k % 2 == 0 { 30 } else { -30 }));
    format!("(pocket)\nG1 X-30\n{}G0 Z30\n", rows.collect::<String>())
}

/// The ramp starts on line 3.
fn program(ramp: &str, rest: &str) -> String {
    format!("G21 G90 G17\nS6000 M3 F600\n{ramp}{rest}M2\n")
}

/// Goes round the corners at an angle, from a height to Z−3.
fn polyline(corners: &[[f64; 2]], degrees: f64, mut z: f64) -> String {
    let mut here = DVec2::from(corners[0]);
    let mut text = format!("G0 X{} Y{} Z30\nG1 Z{z}\n", here.x, here.y);
    for &corner in corners.iter().cycle().skip(1) {
        let fall = here.distance(corner.into()) * degrees.to_radians().tan();
        let share = ((z + 3.0) / fall).min(1.0);
        (here, z) = (here.lerp(corner.into(), share), z - share * fall);
        text += &format!("G1 X{:.4} Y{:.4} Z{z:.4}\n", here.x, here.y);
        if z < -2.9999 {
            break;
        }
    }
    text
}

fn helix(radius: f64, turns: u32) -> String {
    let turn = |k: u32| format!("G3 X{radius} Y0 Z{:.4} I-{radius} J0\n", 0.5 - 3.5 * f64::from(k) / f64::from(turns));
    format!("G0 X{radius} Y0 Z30\nG1 Z0.5\n{}", (1..=turns).map(turn).collect::<String>())
}

const SMALL_SQUARE: [[f64; 2]; 4] = [[-3.0, -3.0], [3.0, -3.0], [3.0, 3.0], [-3.0, 3.0]];

fn kinds(answer: &Value) -> BTreeSet<&str> {
    answer["findings"].as_array().unwrap().iter().map(|finding| finding["kind"].as_str().unwrap()).collect()
}

/// The answer of `--fix`, and what it writes. A second run must change nothing.
#[track_caller]
fn fix(text: &str, flags: &str, status: i32) -> (Value, String) {
    let shell = Shell::new();
    let answer = shell.write("p.nc", text).json(&format!("ramp p.nc {flags} --fix -o a.nc"), status);
    shell.json(&format!("ramp a.nc {flags} --fix -o b.nc"), status);
    assert!(shell.read("a.nc") == shell.read("b.nc"), "a second run changed the program");
    (answer, String::from_utf8(shell.read("a.nc")).unwrap())
}

/// The tip's places, 0.05 mm apart, up to the pocket of a metric and absolute program.
fn tips(text: &str) -> Vec<DVec3> {
    let (mut tips, mut here) = (Vec::new(), dvec3(0.0, 0.0, 30.0));
    for line in text.lines().skip(2).take_while(|&line| line != "(pocket)") {
        let word = |letter: char| line.split(' ').find_map(|word| word.strip_prefix(letter)?.parse::<f64>().ok());
        let end = dvec3(word('X').unwrap_or(here.x), word('Y').unwrap_or(here.y), word('Z').unwrap_or(here.z));
        let centre = word('I').zip(word('J')).map(|(i, j)| here.truncate() + dvec2(i, j));
        let place = |share: f64| {
            let Some(centre) = centre else { return here.lerp(end, share) };
            let (arm, sign) = (here.truncate() - centre, if word('G') == Some(3.0) { 1.0 } else { -1.0 });
            let turn = (sign * arm.angle_to(end.truncate() - centre) - 1e-9).rem_euclid(TAU);
            (centre + DVec2::from_angle(sign * turn * share).rotate(arm)).extend(here.lerp(end, share).z)
        };
        let count = (place(0.01).distance(here) * 2000.0).ceil();
        tips.extend((1..=count as u32).map(|k| place(f64::from(k) / count)).filter(|tip| tip.z < 0.0));
        here = end;
    }
    tips
}

/// How far the core sinks into the stock, by stamping the cutter over a net of points.
fn stamped_core_mm(text: &str) -> f64 {
    let (tips, mut deepest) = (tips(text), 0.0f64);
    for xy in (0..121 * 81).map(|k| dvec2(f64::from(k % 121 - 60), f64::from(k / 121 - 40)) * 0.5) {
        let mut stock = 0.0f64;
        for tip in &tips {
            match xy.distance(tip.truncate()) {
                ..4.995 => deepest = deepest.max(stock - tip.z - 1.0),
                from_axis @ ..8.0 => stock = stock.min(tip.z + 3.0 - (9.0 - (from_axis - 5.0).powi(2)).sqrt()),
                _ => {}
            }
        }
    }
    deepest
}

#[test]
fn each_form_is_named_judged_and_mended_so_that_stamping_finds_no_contact() {
    let (circle, compression, layers) = ("circumscribed circle", "equal-ratio compression", "layer adding");
    let cases: [(String, &str, &[&str], &str); 8] = [
        (polyline(&[[-12.0, 0.0], [12.0, 0.0]], 9.0, 0.5), "straight", &["core", "ramp-angle"], layers),
        (polyline(&[[-28.0, 0.0], [28.0, 0.0]], 15.0, 12.0), "straight", &["core", "ramp-angle"], compression),
        (polyline(&[[-6.0, 0.0], [6.0, 0.0]], 4.5, 0.5), "zig-zag", &["core"], layers),
        (polyline(&[[-8.0, 0.0], [8.0, 0.0]], 12.0, 17.0), "zig-zag", &["core", "ramp-angle"], compression),
        (polyline(&SMALL_SQUARE, 2.0, 0.5), "polygon", &["core", "ramp-length"], circle),
        (helix(5.5, 1), "helix", &["core", "ramp-angle"], layers),
        (helix(2.0, 8), "helix", &["core", "ramp-length"], circle),
        ("G0 X0 Y0 Z30\nG1 Z-3\n".into(), "plunge", &["core", "ramp-angle"], circle),
    ];
    for (ramp, form, faults, method) in cases {
        let text = program(&ramp, &pocket());
        let found = Shell::new().write("p.nc", &text).json(&format!("ramp p.nc {JOB}"), 1);
        assert_eq!((&found["ramps"][0]["form"], Vec::from_iter(kinds(&found))), (&json!(form), faults.to_vec()));
        let core = found["findings"].as_array().unwrap().iter().filter(|finding| finding["kind"] == "core");
        let deepest = core.map(|finding| finding["depth_mm"].as_f64().unwrap()).fold(0.0, f64::max);
        assert_near(&json!(deepest), stamped_core_mm(&text), 0.08);

        let (answer, mended) = fix(&text, JOB, 0);
        assert_eq!(answer["ramps"][0]["methods"][0], method, "{form}");
        assert!(stamped_core_mm(&mended) < 0.01, "{mended}");
        assert!(mended.starts_with(&text[..text.find("Z30").unwrap()]) && mended.ends_with(&(pocket() + "M2\n")));
        assert!(tips(&text).last().unwrap().distance(*tips(&mended).last().unwrap()) < 1e-6, "{mended}");
    }
}

#[test]
fn sound_ramps_and_descents_through_air_are_left_byte_for_byte() {
    let gentle = polyline(&[[28.0, 0.0], [-28.0, 0.0]], 5.7, 0.5);
    let into_the_pocket = format!("{}{}G0 X0 Y0\nG1 X1 Z-3\n", helix(6.0, 4), pocket());
    for ramp in [gentle, into_the_pocket, "G0 X0 Y0 Z30\nG1 Z-1\n".into(), "G0 X-70 Y0 Z30\nG1 Z-3\n".into()] {
        let text = program(&ramp, &pocket());
        assert_eq!(fix(&text, JOB, 0).1, text);
    }
}

#[test]
fn limit_of_each_form_is_where_the_core_starts_to_touch() {
    let large_square = SMALL_SQUARE.map(|corner| corner.map(|mm| 3.0 * mm));
    for (corners, limit_deg) in [(&[[-7.0, 0.0], [7.0, 0.0]][..], 2.86), (&large_square, 4.04)] {
        let shell = Shell::new();
        shell.write("under.nc", program(&polyline(corners, limit_deg - 0.05, 0.0), ""));
        shell.write("over.nc", program(&polyline(corners, limit_deg + 0.05, 0.0), ""));
        assert_near(&shell.json(&format!("ramp under.nc {JOB}"), 0)["ramps"][0]["form_limit_deg"], limit_deg, 0.005);
        assert_eq!(kinds(&shell.json(&format!("ramp over.nc {JOB}"), 1)), ["core"].into());
    }
}

#[test]
fn staircase_of_plunges_that_are_each_shallow_enough_still_hits_the_core() {
    let text = program("G0 X0 Y0 Z30\nG1 Z-0.8\nG1 X2\nG1 Z-1.6\nG1 X0\n", &pocket());
    let answer = Shell::new().write("p.nc", &text).json(&format!("ramp p.nc {JOB}"), 1);
    assert_eq!((&answer["findings"][0]["kind"], &answer["findings"][0]["line"]), (&json!("core"), &json!(6)));
    assert_near(&answer["findings"][0]["depth_mm"], 0.6, 0.001);
    assert!(stamped_core_mm(&fix(&text, JOB, 0).1) < 0.01);
}

#[test]
fn mend_keeps_inches_increments_numbers_comments_and_line_ends() {
    let rows = "g1y.2\r\ng1x2.\r\ng1y.2\r\ng1x-2.\r\n".repeat(4);
    let head = "g20g90 (caf\u{e9})\r\ns6000m3\r\ng0x0y0z.1\r\ng91\r\n";
    let tail = format!("n40g1x-1.y-.8f40.\r\n{rows}g90g0z1.\r\nm30");
    let text = format!("{head}n10g1z-.08f10.\r\nn20g3i-.1z-.07f20. (first)\r\nn30g3i-.1z-.07m8\r\n{tail}");
    let (answer, mended) = fix(&text, JOB, 0);
    assert_eq!(answer["ramps"][0]["status"], "mended");
    let ramp = mended.strip_prefix(head).unwrap().strip_suffix(&tail).unwrap();
    assert!(["n10", "n20", "n30", "f20.", "(first)", "m8"].iter().all(|kept| ramp.contains(kept)), "{ramp}");
    assert!(ramp.matches('\n').count() == ramp.matches("\r\n").count() && ramp == ramp.to_lowercase(), "{ramp}");
    let ends = [text, mended].map(|text| Shell::new().write("p.nc", text).json("path p.nc", 0)["path"].clone());
    let [before, after] = ends.each_ref().map(|path| path["end_mm"].as_array().unwrap());
    for (before, after) in before.iter().zip(after) {
        assert_near(after, before.as_f64().unwrap(), 1e-9);
    }
}

#[test]
fn helix_of_several_turns_on_one_line_is_mended_a_turn_to_a_line() {
    let (_, mended) = fix(&program("G0 X6 Y0 Z30\nG1 Z0\nG2 X6 Y0 Z-8 I-6 J0 P2\n", &pocket()), JOB, 0);
    assert!(mended.matches("G2 ").count() == 3 && !mended.contains('P'), "{mended}");
}

#[test]
fn ramp_with_no_room_is_left_while_its_neighbour_is_mended() {
    let cramped = polyline(&[[48.0, 48.0], [52.0, 48.0]], 3.0, 0.5) + "G0 Z30\n";
    let text = program(&(cramped.clone() + &helix(5.5, 1)), &pocket());
    let (answer, mended) = fix(&text, JOB, 1);
    assert_eq!([0, 1].map(|k| answer["ramps"][k]["status"].as_str().unwrap()), ["faulty", "mended"]);
    assert!(mended.contains(&cramped) && mended != text);
}

#[test]
fn mend_that_would_drive_the_holder_into_stock_that_is_cut_later_is_refused() {
    // The holder fits the recess that T2 has sunk, and every mend of the plunge swings it out of that.
    let plunge = |tool: u32, z: f64| format!("T{tool} M6\nM3\nG0 X0 Y0 Z30\nG1 Z{z}\n");
    let text = program(&[plunge(2, -0.5), plunge(1, -2.5), plunge(2, -3.0)].join("G0 Z30\n"), &pocket());
    let job =
        |holder: &str| format!("--tool insert:16,r=3,hic=1{holder} --tool 2=flat:18 --stock box:-60,-60,-20,60,60,0");
    fix(&text, &job(""), 0);
    let (answer, mended) = fix(&text, &job(",stickout=2.2,holder=17"), 1);
    assert!(answer["ramps"][0]["reason"].as_str().unwrap().contains("collision") && mended == text, "{answer}");
}

#[test]
fn ramp_that_cannot_be_rewritten_says_why() {
    for (ramp, why) in [
        ("G0 X0 Y0 Z30\n#1=-3\nG1 Z#1\n", "parameters"),
        ("G0 X0 Y0 Z30\nG99 G85 Z-3 R1\nG80\n", "cycle"),
        ("G0 X0 Y0 Z0\no1 repeat [3]\nG91 G1 Z-1\no1 endrepeat\nG90\n", "more than once"),
    ] {
        let text = program(ramp, &pocket());
        let (answer, mended) = fix(&text, JOB, 1);
        assert!(answer["ramps"][0]["reason"].as_str().unwrap().contains(why) && mended == text, "{}", answer["ramps"]);
    }
}

#[test]
fn sample_jobs_show_each_rule_and_each_method() {
    let (shell, models) = (Shell::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/models"));
    for name in ["findings/ramp-angle", "findings/ramp-length", "ramps/web"] {
        for file in ["nc", "toml"].map(|extension| format!("{name}.{extension}")) {
            shell.write(file.split('/').next_back().unwrap(), std::fs::read(format!("{models}/{file}")).unwrap());
        }
    }
    for kind in ["ramp-angle", "ramp-length"] {
        assert_eq!(kinds(&shell.json(&format!("ramp {kind}.toml"), 1)), ["core", kind].into());
    }
    let summary = String::from_utf8(shell.run("ramp web.toml --fix -o mended.nc").stdout).unwrap();
    for said in ["Mended 4 of 4", "compression", "circumscribed circle", "closed path", "open path"] {
        assert!(summary.contains(said), "{summary}");
    }
}

#[test]
fn program_is_never_overwritten_and_a_tool_without_a_core_is_not_passed_in_silence() {
    let (shell, text) = (Shell::new(), program(&helix(2.0, 1), &pocket()));
    shell.write("p.nc", &text).json(&format!("ramp p.nc {JOB} --fix -o p.nc"), 2);
    assert_eq!(shell.read("p.nc"), text.as_bytes());
    let answer = shell.json("ramp p.nc --tool bull:16,r=3 --stock box:-60,-60,-20,60,60,0", 0);
    assert!(answer["warnings"].to_string().contains("--tool insert:"));
}
