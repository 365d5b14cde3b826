//! `cuspmill path`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Interpret a program: extents, lengths, run time and tools
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
