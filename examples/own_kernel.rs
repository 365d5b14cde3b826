//! A sweep kernel from outside the crate, timed beside the built-in ones.
//!
//! It goes through a tile's moves from the deepest, and skips each cell that is already below the move's tip.
//!
//! Run it with `cargo run --release --example own_kernel`.

use cuspmill::bench::{Bench, Workload};
use cuspmill::{Kernel, Progress, Result, Segment, TileKernel, TileTask};

struct DeepestFirst;

fn lowest_tip_mm(segment: &Segment<'_>) -> f64 {
    segment.start_mm[2].min(segment.end_mm[2])
}

impl TileKernel for DeepestFirst {
    fn name(&self) -> String {
        "deepest-first".into()
    }

    fn sweep(&self, batch: &mut [TileTask<'_>]) -> Result<()> {
        for tile in batch {
            let ([x0, y0], res) = (tile.origin_mm(), tile.res_mm());
            let mut segments = tile.segments();
            segments.sort_by(|a, b| lowest_tip_mm(a).total_cmp(&lowest_tip_mm(b)));
            for segment in segments {
                let [columns, rows] = tile.cells_under(&segment);
                for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
                    if tile.cells_mut().0[row * TileTask::SIDE + column] >= lowest_tip_mm(&segment) as f32 {
                        let height = segment.height_mm(x0 + column as f64 * res, y0 + row as f64 * res);
                        tile.lower(column, row, height as f32, segment.move_id);
                        tile.count_evaluations(1);
                    }
                }
            }
        }
        Ok(())
    }
}

fn main() -> Result<()> {
    let mut bench = Bench::default();
    bench.workloads = vec![Workload::built_in("finish", 20.0)?, Workload::built_in("rough", 40.0)?];
    bench.kernels = vec![Kernel::named("reference")?, Kernel::new(DeepestFirst), Kernel::default()];
    println!("{}", bench.run(&Progress::default())?);
    Ok(())
}
