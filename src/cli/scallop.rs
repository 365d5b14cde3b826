//! `cuspmill scallop`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Measure cusps, and set them beside the analytic prediction
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
