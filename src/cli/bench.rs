//! `cuspmill bench`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Time the sweep kernels side by side
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
