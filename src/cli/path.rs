//! `cuspmill path`.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::json;

use super::Answer;
use crate::source::Source;
use crate::toolpath::{Figures, Machine, RunTime, Toolpath};
use crate::{Progress, Result, gcode};

/// Interpret a program: extents, lengths, run time and tools
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// G-code programs
    #[arg(required = true)]
    programs: Vec<PathBuf>,
}

pub(super) fn run(args: Args, progress: &Progress) -> Result<Answer> {
    let sources = args.programs.iter().map(|path| Source::read(path).map(Arc::new)).collect::<Result<Vec<_>>>()?;
    let program = gcode::interpret(&sources, &gcode::Settings::default(), progress)?;
    let mut answer = Answer::default();
    let (figures, time) = describe(&program.toolpath, &Machine::default(), &mut answer);
    answer.say(format!("{} moves in {:.0} s", figures.moves, time.total_s));
    answer.warnings = program.warnings;
    Ok(answer)
}

/// Sets the JSON key `path`, and gives the figures for a summary.
pub(super) fn describe(toolpath: &Toolpath, machine: &Machine, answer: &mut Answer) -> (Figures, RunTime) {
    let (figures, time) = rayon::join(|| toolpath.figures(), || toolpath.run_time(machine));
    let bounds = Some(figures.feed_bounds).filter(|bounds| !bounds.is_empty());
    let path = json!({
        "moves": figures.moves,
        "feed_length_mm": figures.feed_length_mm,
        "rapid_length_mm": figures.rapid_length_mm,
        "time_s": time.total_s,
        "feed_time_s": time.feed_s,
        "rapid_time_s": time.rapid_s,
        "dwell_time_s": time.dwell_s,
        "tool_change_time_s": time.tool_change_s,
        "feed_min_mm": bounds.map(|bounds| bounds.min),
        "feed_max_mm": bounds.map(|bounds| bounds.max),
        "end_mm": figures.end_mm,
    });
    answer.set("path", path);
    (figures, time)
}
