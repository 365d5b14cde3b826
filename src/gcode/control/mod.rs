//! The simulated control: its modal state, and what a block does to it.

mod cycles;
mod motion;
mod offsets;
mod system;
mod tools;

use std::sync::Arc;

use glam::DVec3;

use self::cycles::Drilling;
use self::tools::Tooling;
use super::block::{Block, Letters, word_error};
use super::codes::{Action, FeedMode, Motion, Plane};
use super::compensation::Compensator;
use super::frame::{Frame, Offsets};
use super::notes::{Notes, Origin};
use super::recorder::Recorder;
use super::{Compensation, MM_PER_INCH, Program, Settings};
use crate::source::Source;
use crate::toolpath::{Spindle, ToolUse};
use crate::{Error, Result};

/// A dwell written without a decimal point counts in milliseconds from this value on.
const LEAST_MILLISECONDS: f64 = 100.0;

/// What holds until a block changes it.
#[derive(Debug, Default)]
struct Modes {
    motion: Motion,
    drilling: Option<Drilling>,
    plane: Plane,
    /// `None` until the program states its units.
    inch: Option<bool>,
    incremental: bool,
    absolute_centres: bool,
    retracts_to_r: bool,
    feed_mode: FeedMode,
    /// In mm a minute, mm a revolution or moves a minute.
    feed: Option<f64>,
    spindle_rpm: Option<f64>,
    spindle: Spindle,
    /// A, B and C.
    angles: [f64; 3],
}

/// What the running program has done so far.
#[derive(Debug, Default)]
struct History {
    has_fed: bool,
    has_incremental_lost_cut: bool,
    /// The first feed move that knew X and Z, but not Y.
    cut_without_y: Option<Origin>,
    /// A probing move whose result has not been replaced by a declared position.
    probe: Option<Origin>,
    /// Whether the present work offset has been checked for a value.
    is_offset_checked: bool,
    /// Whether the program uses G54.1 anywhere, once that has been asked.
    has_extra_offsets: Option<bool>,
}

pub(super) struct Control<'s> {
    pub settings: &'s Settings<'s>,
    pub notes: Notes,
    pub recorder: Recorder,
    /// The line that the program itself has reached, also while a subprogram's file runs.
    pub program_line: u32,
    programs: &'s [Arc<Source>],
    program: u32,
    modes: Modes,
    history: History,
    tooling: Tooling,
    offsets: Offsets,
    /// What the offsets come to.
    frame: Frame,
    /// In the program's coordinates but in mm; NaN where it is not known.
    position: DVec3,
    /// Whether a tool change may have raised the spindle from that position.
    is_lifted: bool,
    /// Whether the toolpath's last notation may be out of date, and whether it is indirect.
    is_notation_stale: bool,
    is_indirect: bool,
    compensator: Compensator,
    compensations: Vec<Compensation>,
}

impl<'s> Control<'s> {
    pub fn new(programs: &'s [Arc<Source>], settings: &'s Settings<'s>) -> Self {
        let table = settings.work_offsets.iter().map(|&(offset, origin)| (offset, Frame { origin, turn: None }));
        Self {
            settings,
            notes: Notes::default(),
            recorder: Recorder::default(),
            program_line: 0,
            programs,
            program: 0,
            modes: Modes::default(),
            history: History::default(),
            tooling: Tooling::default(),
            offsets: Offsets { table: table.collect(), ..Offsets::default() },
            frame: Frame::default(),
            position: DVec3::NAN,
            is_lifted: false,
            is_notation_stale: true,
            is_indirect: false,
            compensator: Compensator::default(),
            compensations: Vec::new(),
        }
    }

    /// Resets the modes for a program, which starts at `position`.
    pub fn start(&mut self, program: u32, position: DVec3) {
        self.notes.at = Origin { file: program, line: 1 };
        if position.is_nan() {
            self.notes.start_program();
        } else {
            self.notes.discard_program();
            self.notes.start_program();
            self.notes.add("start", "this program cuts only by increments, so it is taken to start at X0 Y0 Z0");
        }
        (self.modes, self.history, self.tooling, self.compensator) = Default::default();
        let Offsets { table, reference, .. } = std::mem::take(&mut self.offsets);
        self.offsets = Offsets { table, reference, ..Offsets::default() };
        (self.program, self.frame, self.position, self.is_lifted) = (program, self.offsets.frame(), position, false);
        self.recorder.take_up(ToolUse { number: None, file: program, line: 0 });
        (self.recorder.has_cut, self.is_notation_stale) = (false, true);
    }

    pub fn finish(&mut self) -> Result<()> {
        self.refuse_probe_result()?;
        self.compensator.flush(&mut self.recorder)?;
        let Some(cut) = self.history.cut_without_y.filter(|_| !self.recorder.has_cut) else { return Ok(()) };
        self.notes.at = cut;
        Err(Error::new("this program cuts in X and Z and never gives Y, as in turning, which cannot be simulated")
            .with_help("if it is for a mill, add Y to its first move"))
    }

    /// Whether the program that has run cut nothing, for want of a place to count its increments from.
    pub fn has_only_incremental_cuts(&self) -> bool {
        self.history.has_incremental_lost_cut && !self.recorder.has_cut
    }

    pub fn into_program(self, files: Vec<Arc<Source>>) -> Program {
        let mut toolpath = self.recorder.toolpath;
        toolpath.settle_descents();
        let warnings = self.notes.into_warnings(&files);
        toolpath.files = files;
        Program { toolpath, warnings, compensations: self.compensations }
    }

    /// Runs a block's words in the order of RS274/NGC, except that M5 waits for the move, as on a Fanuc.
    #[inline]
    pub fn run(&mut self, block: &Block) -> Result<()> {
        let codes = &block.codes;
        if let Some(motion) = codes.motion {
            self.modes.motion = motion;
            self.modes.drilling = self.modes.drilling.filter(|_| codes.cycle.is_some());
        }
        if codes.has_more {
            self.set_modes(block)?;
        }
        if block.has_any(const { Letters::of("FS") }) {
            self.set_rates(block)?;
        }
        if block.has_any(const { Letters::of("ABCEUVW") }) {
            self.check_other_axes(block)?;
        }
        if codes.has_more || block.has_any(const { Letters::of("DT") }) {
            self.run_tool_words(block)?;
            self.modes.spindle = codes.spindle.filter(|&turn| turn != Spindle::Stopped).unwrap_or(self.modes.spindle);
            self.select_offset(block)?;
        }
        self.is_notation_stale |= codes.has_more || self.is_indirect;
        match codes.action {
            Some(action) => self.act(action, block)?,
            None if codes.cycle.is_some() || self.modes.drilling.is_some() => self.drill(block)?,
            None => self.run_motion(block)?,
        }
        self.modes.spindle = codes.spindle.unwrap_or(self.modes.spindle);
        Ok(())
    }

    fn set_modes(&mut self, block: &Block) -> Result<()> {
        let (codes, modes) = (&block.codes, &mut self.modes);
        if codes.has_old_units && block.has_any(const { Letters::of("IJLPQRUW") }) {
            return Err(Error::new(
                "with these words G70 and G71 are turning or bolt-hole cycles, which cannot be simulated",
            )
            .with_help("cuspmill simulates 3-axis milling; post bolt holes as plain drilling cycles"));
        }
        modes.plane = codes.plane.unwrap_or(modes.plane);
        modes.inch = codes.inch.or(modes.inch);
        modes.incremental = codes.incremental.unwrap_or(modes.incremental);
        modes.absolute_centres = codes.absolute_centres.unwrap_or(modes.absolute_centres);
        modes.retracts_to_r = codes.retracts_to_r.unwrap_or(modes.retracts_to_r);
        if let Some(feed_mode) = codes.feed_mode.filter(|&feed_mode| feed_mode != modes.feed_mode) {
            (modes.feed_mode, modes.feed) = (feed_mode, None);
        }
        if codes.cancels_cycle {
            modes.drilling = None;
        }
        if let Some(code) = codes.unknown_m {
            self.notes.ignore(format!("M{code}"));
        }
        Ok(())
    }

    fn set_rates(&mut self, block: &Block) -> Result<()> {
        let rate = |letter| match block.get(letter) {
            Some(..0.0) => Err(word_error(letter, "is negative")),
            value => Ok(value.map(|value| (value > 0.0).then_some(value))),
        };
        let scale = if self.modes.feed_mode == FeedMode::InverseTime { 1.0 } else { self.unit_mm() };
        if let Some(feed) = rate(b'F')? {
            self.modes.feed = feed.map(|feed| feed * scale);
        }
        if let Some(rpm) = rate(b'S')?.filter(|_| block.codes.action != Some(Action::Dwell)) {
            self.modes.spindle_rpm = rpm;
        }
        Ok(())
    }

    fn act(&mut self, action: Action, block: &Block) -> Result<()> {
        let named = block.triple(b'X').map(|word| word.is_some());
        match action {
            Action::Dwell => self.recorder.toolpath.dwell(dwell_s(block, b"PXUS")?),
            Action::Home => self.home(block)?,
            Action::MachineMove => self.leave(named)?,
            Action::Skip => self.probe(block)?,
            Action::SetData => self.set_data(block)?,
            Action::LocalShift => self.shift_locally(block),
            Action::Declare => self.declare(block),
            Action::ClearDeclared => {
                self.reframe(|offsets| (offsets.declared_shift, offsets.stored_shift) = Default::default())
            }
            Action::SuspendDeclared => self.reframe(|offsets| offsets.declared_shift = DVec3::ZERO),
            Action::RestoreDeclared => self.reframe(|offsets| offsets.declared_shift = offsets.stored_shift),
            Action::Rotate => self.rotate(block)?,
            Action::Smooth
                if block.has_any(const { Letters::of("IJ") })
                    || block.triple(b'X').iter().flatten().any(|&value| value != 0.0) =>
            {
                return Err(Error::new("G5 and G5.1 ask for a spline here, which cannot be simulated")
                    .with_help("post the program with plain lines and arcs instead"));
            }
            Action::Smooth | Action::Setting | Action::CallMacro => {}
        }
        Ok(())
    }

    #[inline]
    fn unit_mm(&self) -> f64 {
        if self.modes.inch == Some(true) { MM_PER_INCH } else { 1.0 }
    }

    /// The X, Y and Z words, in mm.
    #[inline]
    fn axis_words(&self, block: &Block) -> [Option<f64>; 3] {
        let unit_mm = self.unit_mm();
        block.triple(b'X').map(|word| word.map(|value| value * unit_mm))
    }
}

/// The dwell that the first of the letters states.
fn dwell_s(block: &Block, letters: &[u8]) -> Result<f64> {
    match letters.iter().find_map(|&letter| Some((letter, block.get(letter)?))) {
        Some((letter, ..0.0)) => Err(word_error(letter, "is negative")),
        Some((letter, time @ LEAST_MILLISECONDS..)) if block.lacks_point(letter) => Ok(time / 1000.0),
        time => Ok(time.map_or(0.0, |(_, seconds)| seconds)),
    }
}
