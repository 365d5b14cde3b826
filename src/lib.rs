//! A fast, exact 3-axis milling simulator.

pub mod bench;
mod bounds;
mod cli;
mod cutter;
mod error;
mod export;
#[cfg(fuzzing)]
pub mod fuzzing;
mod gcode;
#[cfg(feature = "gpu")]
mod gpu;
mod job;
mod kernels;
mod measure;
mod mesh;
mod picture;
mod plan;
mod progress;
mod render;
mod source;
mod stock;
mod study;
mod surface;
mod sweep;
pub mod theory;
mod toolpath;
mod verify;
#[cfg(feature = "viewer")]
mod viewer;

#[doc(hidden)]
pub use cli::main as run_command_line;
pub use cutter::Cutter;
pub use error::{Error, Result, Warning};
pub use job::api::*;
pub use progress::Progress;
#[doc(hidden)]
#[cfg(feature = "gpu")]
pub use render::FrameBench;
pub use stock::Stock;
pub use sweep::{Kernel, Segment, TileKernel, TileTask};
