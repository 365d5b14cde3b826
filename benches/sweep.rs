//! Each cutter on each kernel, and each kind of path on the default one.

use criterion::{BatchSize, BenchmarkGroup, Criterion, Throughput, measurement::WallTime};
use cuspmill::bench::Workload;
use cuspmill::{Kernel, Result};

const SIDE_MM: f64 = 20.0;
const RES_MM: f64 = 0.1;
const CUTTERS: [&str; 8] = [
    "ball:6",
    "flat:6",
    "bull:6,r=2",
    "insert:8,r=2,hic=1",
    "vee:6,angle=90",
    "drill:6",
    "taper:6,r=1,angle=20",
    "barrel:6,r=40,length=12",
];

fn time(group: &mut BenchmarkGroup<'_, WallTime>, name: &str, workload: &Workload, kernel: &Kernel) {
    group.sample_size(10).throughput(Throughput::Elements((SIDE_MM / RES_MM).powi(2) as u64));
    group.bench_function(name, |bencher| {
        let cut = |workload: Workload| workload.cut(RES_MM, kernel).expect("the grid is small");
        bencher.iter_batched(|| workload.clone(), cut, BatchSize::PerIteration);
    });
}

fn main() -> Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    for cutter in CUTTERS {
        let workload = Workload::built_in("finish", SIDE_MM)?.with_cutter(cutter.parse()?);
        let mut group = criterion.benchmark_group(cutter);
        for name in ["reference", "simd", "culled"] {
            time(&mut group, name, &workload, &Kernel::named(name)?);
        }
    }
    let mut group = criterion.benchmark_group("paths");
    for name in Workload::names() {
        time(&mut group, name, &Workload::built_in(name, SIDE_MM)?, &Kernel::default());
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
