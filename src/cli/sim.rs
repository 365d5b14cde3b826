//! `cuspmill sim`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Cut the stock, print a summary, and write pictures, meshes or heights
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
