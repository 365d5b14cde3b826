//! `cuspmill roughness`.

use std::f64::consts::TAU;
use std::io::{Cursor, Read};

use md5::{Digest, Md5};

use crate::shell::{Shell, assert_near};

const WALL: &str = "roughness p.nc --stock box:0,0,-10,20,10,0 --tool flat:6,flutes=4 --at 10,9.5,-2.5";

/// Finishes the wall at Y 9.5 in its fourth line, with the stock to the right.
fn wall(speeds: &str) -> Shell {
    let shell = Shell::new();
    shell.write("p.nc", format!("G21 G90 {speeds}\nG0 X-5 Y12.5 Z5\nG1 Z-5\nX25\nG0 Z5\nM2\n"));
    shell
}

/// The textbook trochoid at 0.05 mm a tooth; `sign` is 1 for up milling.
fn mark_um(sign: f64) -> f64 {
    1e3 * 0.05 * 0.05 * 3.0 / (8.0 * (3.0 + sign * 0.2 / TAU).powi(2))
}

#[test]
fn spindle_direction_decides_between_down_and_up_milling() {
    for (code, milling, sign) in [("M3", "down", -1.0), ("M4", "up", 1.0)] {
        let answer = wall(&format!("F1200 S6000 {code}")).json(WALL, 0);
        assert_eq!((&answer["patch"]["milling"], &answer["patch"]["line"]), (&milling.into(), &4.into()));
        for (part, key, share) in [
            ("along", "rt_um", 1.0),
            ("along", "rz_um", 1.0),
            ("along", "predicted_ra_um", 0.2566),
            ("area", "sa_um", 0.2566),
            ("area", "sq_um", 0.2981),
        ] {
            assert_near(&answer[part][key], share * mark_um(sign), 0.003 * share * mark_um(sign));
        }
        assert_near(&answer["along"]["rsm_um"], 50.0, 0.01);
        assert_near(&answer["area"]["sku"], 15.0 / 7.0, 0.005);
        assert_eq!(answer["warnings"].as_array().unwrap().len(), 0, "{}", answer["warnings"]);
    }
}

#[test]
fn missing_feed_or_speed_names_the_flag_that_supplies_it() {
    for (speeds, flag) in [("F1200 M3", "--rpm"), ("S6000 M3", "--feed"), ("F1200 S6000 M5", "--spindle")] {
        let error = &wall(speeds).json(WALL, 2)["error"];
        assert!(error["help"].as_str().unwrap().contains(flag) && error["line"] == 4, "{error}");
    }
    let answer = wall("").json(&format!("{WALL} --feed 1200 --rpm 6000 --spindle ccw"), 0);
    assert_near(&answer["along"]["rt_um"], mark_um(1.0), 1e-4);
}

#[test]
fn impossible_patches_are_refused() {
    let shell = wall("F1200 S6000 M3");
    for flags in
        ["--size 0", "--size nan", "--size 1e9", "--cutoff -1", "--size 1 --cutoff 2", "--rpm inf", "--feed 1e-300"]
    {
        shell.json(&format!("{WALL} {flags}"), 2);
    }
    let error = &shell.json(&WALL.replace("10,9.5,-2.5", "10,2,1"), 2)["error"];
    assert!(error["message"].as_str().unwrap().contains("not machined"), "{error}");
}

#[test]
fn files_hold_the_reported_surface_for_any_thread_count() {
    let shell = wall("F1200 S6000 M3");
    let answer = shell.json(&format!("{WALL} --threads 3 -o a.x3p -o a.npy -o a.csv -o a.svg -o a.png"), 0);
    shell.json(&format!("{WALL} --threads 1 -o b.x3p"), 0);
    assert!(shell.read("a.x3p") == shell.read("b.x3p"));

    let mut archive = zip::ZipArchive::new(Cursor::new(shell.read("a.x3p"))).unwrap();
    let [header, heights, checksum] = ["main.xml", "bindata/data.bin", "md5checksum.hex"].map(|name| {
        let mut bytes = Vec::new();
        archive.by_name(name).unwrap().read_to_end(&mut bytes).unwrap();
        bytes
    });
    for (holder, held) in [(&checksum, &header), (&header, &heights)] {
        let digest: String = Md5::digest(held).iter().map(|byte| format!("{byte:02x}")).collect();
        assert!(String::from_utf8_lossy(holder).contains(&digest));
    }
    let metres: Vec<f64> = heights.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    assert_eq!(metres.len() as u64, answer["patch"]["samples"].as_u64().unwrap().pow(2));
    assert_near(
        &answer["area"]["sa_um"],
        1e6 * metres.iter().map(|z| z.abs()).sum::<f64>() / metres.len() as f64,
        1e-9,
    );

    let array = shell.read("a.npy");
    let last_mm = f32::from_le_bytes(*array.last_chunk().unwrap());
    assert!((f64::from(last_mm) - 1e3 * metres[metres.len() - 1]).abs() < 1e-10);
    assert!(shell.read("a.csv").starts_with(b"direction,position_mm,height_um\nalong,-0.49"));
    assert!(String::from_utf8(shell.read("a.svg")).unwrap().contains("predicted Rt 0.1064"));
    assert!(shell.read("a.png").starts_with(b"\x89PNG"));
}
