//! Shows that a frame's cost follows the screen and not the grid: `cargo bench --bench frame`.

use std::time::Instant;

use cuspmill::{FrameBench, Result};

/// Sixteen million cells may cost so many times what one million do.
const MOST_RATIO: f64 = 1.5;
const ROUNDS: usize = 15;

fn main() -> Result<()> {
    let mut benches = [FrameBench::new(1e6)?, FrameBench::new(16e6)?];
    println!("{:12}{:>14}{:>14}{:>8}", "", "1 M cells", "16 M cells", "ratio");
    for (name, afresh) in [("first frame", true), ("later frame", false)] {
        // In turn, and the best of each, so that whatever else the machine does weighs on both alike.
        let mut best_ms = [f64::INFINITY; 2];
        for _ in 0..ROUNDS {
            for (bench, best_ms) in benches.iter_mut().zip(&mut best_ms) {
                let started = Instant::now();
                bench.frame(afresh)?;
                *best_ms = best_ms.min(started.elapsed().as_secs_f64() * 1e3);
            }
        }
        let [small, large] = best_ms;
        println!("{name:12}{small:>11.1} ms{large:>11.1} ms{:>8.2}", large / small);
        assert!(large <= MOST_RATIO * small, "a {name} of the larger grid costs over {MOST_RATIO} times as much");
    }
    Ok(())
}
