//! `predict`: each model against values worked by hand or printed in its paper.

use serde_json::Value;

use crate::shell::{Shell, assert_near};

fn predict(arguments: &str) -> Value {
    Shell::new().json(&format!("predict {arguments}"), 0)
}

#[test]
fn models_give_their_reference_values() {
    for (arguments, key, want, tolerance) in [
        ("scallop --tool ball:6 --stepover 0.5", "scallop_mm", 0.010435, 1e-6),
        ("scallop --tool ball:6 --stepover 0.5", "ra_um", 10.435 * 0.2566, 1e-3),
        ("scallop --tool ball:10 --scallop 1", "stepover_mm", 6.0, 1e-6),
        ("scallop --tool ball:6 --ra 2.6776", "stepover_mm", 0.5, 1e-4),
        ("scallop --tool ball:6 --stepover 0.25 --slope 60 --feed-angle -90 --in-plan", "scallop_mm", 0.010435, 1e-6),
        ("scallop --tool ball:6 --stepover 0.1 --curvature -1/6", "scallop_mm", 0.01 * 0.5 / 8.0, 1e-6),
        ("scallop --tool bull:16,r=5 --stepover 12", "scallop_mm", 1.0, 1e-8),
        ("strip --tool flat:10 --scallop 0.01 --slope 30 --curvature 0.02", "strip_3c_mm", 1.0, 1e-9),
        ("strip --tool ball:10 --scallop 0.01 --curvature 0.12 --curvature-along -0.12", "axis_ratio", 0.5, 1e-9),
        ("strip --tool bull:10,r=1 --scallop 0.01 --slope 40 --curvature -0.02", "strip_5c_mm", 8.0, 1e-9),
        ("umbilics --k1 0.02 --k2 0.04", "y_mm", 25.0, 1e-9),
        ("marks --tool flat:10 --fz 0.1 --milling up", "rt_um", 0.24685, 1e-4),
        ("marks --tool flat:10 --rt 0.24685 --milling up", "fz_mm", 0.1, 1e-5),
        ("marks --tool flat:10,runout=0.01 --fz 0.1 --milling up", "rt_um", 4.0 * 0.24685, 4e-4),
        ("sphere --tool bull:6,r=2 --radius 50 --latitude 60 --fz 0.05", "horizontal_rt_um", 0.14684, 1e-5),
        ("sphere --tool bull:6,r=2 --radius 50 --latitude 60 --rt 0.07342", "fz_mm", 0.05, 1e-5),
        ("filter --cutoff 0.8 --wavelength 0.8", "transmission", 0.5, 1e-12),
        ("ramp --tool insert:16,r=3,hic=1 --turn 90", "limit_deg", 4.04, 0.005),
        ("ramp --tool insert:16,r=3,hic=1 --helix-radius 6", "limit_deg", 4.84, 0.005),
        ("ramp --tool insert:16,r=3,hic=1 --angle 45 --height 8 --depth 2", "added_loops", 4.0, 0.0),
        ("ramp --tool insert:16,r=3,hic=1 --span 0 --legs 6", "circle_radius_mm", 10.0, 1e-9),
        ("chip --tool flat:10 --ae 10 --ap 3 --fz 0.1 --rpm 6000 --kc 1000", "power_kw", 0.6, 1e-12),
        ("chip --tool flat:10 --ae 1 --chip 0.0006", "fz_mm", 0.001, 1e-6),
    ] {
        println!("{arguments}");
        assert_near(&predict(arguments)["predict"][key], want, tolerance);
    }
}

#[test]
fn model_outside_its_range_warns() {
    for (arguments, words) in [
        ("scallop --tool ball:6 --stepover 0.5", "dead centre"),
        ("scallop --tool bull:10,r=2 --slope 0.2 --feed-angle 90 --stepover 3", "second-order"),
        ("scallop --tool flat:10 --slope 30 --feed-angle 90 --stepover 1", "Ra and Rq"),
        ("scallop --tool ball:6 --slope 30 --stepover 0.5 --curvature-along 0.5", "gouge"),
        ("strip --tool flat:10 --scallop 0.01", "3C"),
        ("ramp --tool insert:16,r=3,hic=1 --turn 180 --angle 5", "still hits the core"),
        ("chip --tool flat:10 --ae 5 --fz 0.1", "shallow-cut"),
    ] {
        assert!(predict(arguments)["warnings"].to_string().contains(words), "{arguments}");
    }
    assert_eq!(predict("scallop --tool ball:6 --slope 30 --stepover 0.5")["warnings"].to_string(), "[]");
}

#[test]
fn question_without_an_answer_is_refused() {
    for (arguments, words) in [
        ("scallop --tool ball:6 --stepover 7", "do not overlap"),
        ("scallop --tool ball:6 --scallop 0.01 --curvature 0.5", "does not fit"),
        ("scallop --tool ball:6 --stepover nan", "give a length"),
        ("scallop --tool ball:6 --stepover -1", "give a length"),
        ("scallop --tool ball:6", "required"),
        ("marks --tool flat:6 --fz 50", "do not cross"),
        ("ramp --tool flat:6", "insert"),
        ("chip --tool flat:6 --ae 7 --fz 0.1", "wider"),
    ] {
        let refusal = Shell::new().json(&format!("predict {arguments}"), 2);
        assert!(refusal["error"]["message"].as_str().unwrap().contains(words), "{arguments}: {refusal}");
    }
}
