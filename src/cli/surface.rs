//! `cuspmill surface`.

use super::Answer;
use crate::{Error, Progress, Result};

/// Read a design's geometry, and advise on tool and tilt
#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args, _: &Progress) -> Result<Answer> {
    Err(Error::new("this command is not built yet"))
}
