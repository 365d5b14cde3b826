//! `cuspmill plan`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Write a finishing program that holds a scallop height
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
