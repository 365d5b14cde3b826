//! `cuspmill roughness`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Cut a small patch tooth by tooth, and give its roughness
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
