//! `cuspmill predict`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Work out an analytic model, as a calculator
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
