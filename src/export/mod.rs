//! File writers, plots and the report.

pub(crate) mod bench;
pub(crate) mod check;
pub(crate) mod csv;
pub(crate) mod npy;
mod outputs;
pub(crate) mod plot;
pub(crate) mod roughness;
pub(crate) mod scallop;
pub(crate) mod solid;
pub(crate) mod study;
pub(crate) mod surface;
pub(crate) mod x3p;

pub(crate) use outputs::{Outputs, discard_unfinished};
