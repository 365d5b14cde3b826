//! `cuspmill view`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Watch the part being cut, in a window
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
