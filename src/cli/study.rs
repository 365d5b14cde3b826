//! `cuspmill study`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Run a grid of parameters: measured beside predicted
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
