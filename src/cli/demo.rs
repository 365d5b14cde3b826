//! `cuspmill` with no command.

use super::picture_args::PictureArgs;
use super::{Answer, sim, summary};
use crate::export::Outputs;
use crate::job::{Need, Spec, demo};
use crate::verify::scallop::Scallops;
use crate::{Progress, Result};

const PICTURE: &str = "demo.png";

pub(super) fn run(_json: bool, progress: &Progress) -> Result<Answer> {
    let spec = Spec { inputs: vec![demo::INPUT.into()], ..Spec::default() };
    let outputs = Outputs::new(&[PICTURE.into()], &["png"], &[])?;
    let loaded = spec.load(Need::Verdict, progress)?;
    let cut = loaded.cut(progress)?;
    let mut answer = Answer::default();
    summary::add(&mut answer, &loaded, Some(&cut));
    answer.warnings.extend(sim::write(&outputs, &PictureArgs::default(), &loaded, &cut, progress)?);
    summary::row(&mut answer, "Wrote", PICTURE);
    let scallop = Scallops::measure(&loaded.sweep, None, progress)?.summary;
    answer.say(format!("\n{}", scallop.to_string().trim_end()));
    answer.set("scallop", scallop);
    Ok(answer)
}
