//! `bench`, through the command line.

use crate::shell::{Shell, assert_near};

#[test]
fn every_kernel_is_timed_and_held_to_the_reference() {
    let shell = Shell::new();
    let answer = shell.json("bench --workloads diagonal --side 10 --runs 3 --thread-counts 1,2 -o a.svg -o a.csv", 0);
    let rows = answer["bench"]["rows"].as_array().unwrap();
    let kernels: Vec<&str> = rows.iter().map(|row| row["kernel"].as_str().unwrap()).collect();
    for family in ["reference", "simd-", "culled-"].into_iter().chain(cfg!(feature = "gpu").then_some("gpu")) {
        assert!(kernels.iter().any(|kernel| kernel.starts_with(family)), "{kernels:?}");
    }
    for row in rows {
        assert_eq!(row["cells"], 100 * 100);
        assert_near(&row["max_difference_um"], 0.0, 0.1);
        assert_near(&row["cells_per_s"], 1e4 / row["median_s"].as_f64().unwrap(), 1e-3);
    }
    assert_eq!(String::from_utf8(shell.read("a.csv")).unwrap().lines().count(), 1 + rows.len());
    assert!(String::from_utf8(shell.read("a.svg")).unwrap().contains("reference"));
}

#[test]
fn users_job_is_timed_by_cutter_and_cell_size() {
    let shell = Shell::new();
    shell.write("p.nc", "G21 G0 X0 Y5 Z1\nG1 Z-1 F100\nX10\n");
    let job = "bench p.nc --tool ball:4 --stock box:0,0,-5,10,10,0 --threads 1 --runs 1";
    let answer =
        shell.json(&format!("{job} --kernel culled --cutter flat:3 --cutter bull:6,r=2 --cell-sizes 0.5,0.25"), 0);
    let cases: Vec<_> = answer["bench"]["rows"].as_array().unwrap().iter().step_by(2).collect();
    let cases: Vec<_> =
        cases.iter().map(|row| (row["cutter"].as_str().unwrap(), row["cells"].as_u64().unwrap())).collect();
    assert_eq!(cases, [("flat:3", 400), ("flat:3", 1600), ("bull:6,r=2", 400), ("bull:6,r=2", 1600)]);
}

#[test]
fn unknown_kernel_is_refused_with_the_known_ones() {
    let error = &Shell::new().json("bench --kernels turbo", 2)["error"];
    assert!(error["help"].as_str().unwrap().contains("reference"), "{error}");
}
