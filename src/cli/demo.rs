//! `cuspmill` with no command.

use super::Answer;
use crate::{Error, Progress, Result};

pub(super) fn run(_json: bool, _: &Progress) -> Result<Answer> {
    Err(Error::new("the demo is not built yet"))
}
