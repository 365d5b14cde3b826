//! One thing that is wrong with a program.

use std::fmt;

use glam::DVec3;
use serde::Serialize;

use crate::toolpath::{MoveId, Toolpath};

/// What is wrong, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Fixture,
    Rapid,
    SpindleOff,
    Holder,
    Shank,
    Core,
    RampLength,
    RampAngle,
    Gouge,
    Excess,
}

impl Kind {
    /// As JSON and the summary spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fixture => "fixture",
            Self::Rapid => "rapid",
            Self::SpindleOff => "spindle-off",
            Self::Holder => "holder",
            Self::Shank => "shank",
            Self::Core => "core",
            Self::RampLength => "ramp-length",
            Self::RampAngle => "ramp-angle",
            Self::Gouge => "gouge",
            Self::Excess => "excess",
        }
    }
}

impl Serialize for Kind {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A fault, with all the neighbouring lines that share its cause.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Finding {
    pub kind: Kind,
    pub file: Option<String>,
    /// The line to look at; `None` where no move has touched the place.
    pub line: Option<u32>,
    /// The first and last of each run of that file's lines that have the fault.
    pub lines: Vec<[u32; 2]>,
    /// The greatest over all the lines.
    pub depth_mm: f64,
    /// Where it is deepest.
    pub at_mm: DVec3,
    pub message: String,
    /// The move of [`Self::line`].
    #[serde(skip)]
    pub step: Option<MoveId>,
}

impl Finding {
    /// Such as `rapid, line 12`.
    pub fn label(&self) -> String {
        let line = self.line.map_or(String::new(), |line| format!(", line {line}"));
        format!("{}{line}", self.kind.name())
    }

    /// A finding that blames the first of `moves`, and lists them all.
    pub fn new(
        kind: Kind,
        path: &Toolpath,
        moves: &[MoveId],
        depth_mm: f64,
        at_mm: DVec3,
        message: impl Into<String>,
    ) -> Self {
        let step = moves.first().copied();
        let origin = step.map(|id| path.origin(id));
        let in_same_file = |&&id: &&MoveId| step.is_some_and(|first| path.state(first).file == path.state(id).file);
        let mut numbers: Vec<u32> = moves.iter().filter(in_same_file).map(|&id| path.get(id).line).collect();
        numbers.sort_unstable();
        let runs = numbers.chunk_by(|line, next| next - line <= 1);
        Self {
            kind,
            file: origin.map(|(source, _)| source.name.clone()),
            line: origin.map(|(_, line)| line),
            lines: runs.map(|run| [run[0], run[run.len() - 1]]).collect(),
            depth_mm,
            at_mm,
            message: message.into(),
            step,
        }
    }

    /// Such as `lines 12 to 40` or `9 lines from 12 to 80`; `None` for a single line.
    pub fn extent(&self) -> Option<String> {
        let count: u32 = self.lines.iter().map(|[first, last]| last - first + 1).sum();
        match self.lines[..] {
            [[first, last]] if last > first => Some(format!("lines {first} to {last}")),
            [[first, _], .., [_, last]] => Some(format!("{count} lines from {first} to {last}")),
            _ => None,
        }
    }

    /// Such as `X1.00 Y2.50 Z-3.00`.
    pub fn place(&self) -> String {
        let at = (self.at_mm * 100.0).round() / 100.0 + 0.0;
        format!("X{:.2} Y{:.2} Z{:.2}", at.x, at.y, at.z)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(file), Some(line)) = (&self.file, self.line) {
            write!(f, "{file}:{line}: ")?;
        }
        write!(f, "{}: {}, at {}", self.kind.name(), self.message, self.place())?;
        self.extent().map_or(Ok(()), |extent| write!(f, " ({extent})"))
    }
}
