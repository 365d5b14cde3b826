//! `cuspmill ramp`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Check and mend an insert cutter's ramp approaches
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
