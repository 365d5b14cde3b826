//! `cuspmill check`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Find collisions and gouges, and give chip, force and power
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
