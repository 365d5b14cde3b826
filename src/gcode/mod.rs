//! G-code text to toolpath.
//!
//! [`flow`] picks the next line. [`statement`] and [`block`] read it whole, so that a bad line changes nothing.
//! [`control`] runs it against the modal state, and its moves pass through [`compensation`] to the [`recorder`].

mod arc;
mod block;
mod codes;
mod comments;
mod compensation;
mod control;
mod cursor;
mod dialect;
mod expression;
mod files;
mod flow;
mod frame;
mod limits;
mod notes;
mod parameters;
mod recorder;
mod residue;
mod statement;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;

pub(crate) use comments::{comments, is_inch};
pub(crate) use frame::WorkOffset;
pub(crate) use residue::Residue;

use self::control::Control;
use self::files::Files;
use crate::source::Source;
use crate::toolpath::Toolpath;
use crate::{Progress, Result, Warning};

pub(crate) const MM_PER_INCH: f64 = 25.4;

/// Gives the radius for G41 and G42 from a program's place among the programs and a T number.
pub(crate) type RadiusOf<'a> = Box<dyn Fn(u32, Option<u32>) -> Option<f64> + 'a>;

/// What a control knows besides the program.
#[derive(Default)]
pub(crate) struct Settings<'a> {
    /// Zero for a path that is compensated for wear only. Without a radius the path is cut as written, with a warning.
    pub radius_mm: Option<RadiusOf<'a>>,
    pub work_offsets: Vec<(WorkOffset, DVec3)>,
    /// Whether lines that start with `/` are skipped.
    pub block_delete: bool,
    /// Where subprograms are looked for, after the program's own folder.
    pub search_path: Vec<PathBuf>,
    /// The changes that only comments state.
    pub tool_changes: Vec<ToolChange>,
}

/// A change of tool at a line that holds no code for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ToolChange {
    /// A place among the programs.
    pub program: u32,
    pub line: u32,
    pub number: u32,
}

/// The first use of a radius for cutter compensation with a tool.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Compensation {
    /// The T number.
    pub tool: Option<u32>,
    pub radius_mm: f64,
    /// A place in [`Toolpath::files`].
    pub file: u32,
    pub line: u32,
}

/// What the programs do.
#[derive(Debug)]
pub(crate) struct Program {
    /// Its files are the programs, then the subprograms that they call. It has a tool for each program and T number.
    pub toolpath: Toolpath,
    pub warnings: Vec<Warning>,
    pub compensations: Vec<Compensation>,
}

/// Runs the programs in turn. Each starts from the default modes at an unknown place; work offsets carry over.
pub(crate) fn interpret(programs: &[Arc<Source>], settings: &Settings, progress: &Progress) -> Result<Program> {
    progress.begin("reading", programs.iter().map(|program| program.text().len() as u64).sum());
    let mut files = Files::new(programs, &settings.search_path);
    let mut control = Control::new(programs, settings);
    for program in 0..programs.len() as u32 {
        control.start(program, DVec3::NAN);
        flow::run(program, &mut files, &mut control, progress)?;
        if control.has_only_incremental_cuts() {
            control.start(program, DVec3::ZERO);
            flow::run(program, &mut files, &mut control, progress)?;
        }
    }
    Ok(control.into_program(files.into_sources()))
}
