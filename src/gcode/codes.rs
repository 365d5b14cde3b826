//! What each G- and M-code means.

use super::expression::whole;
use super::frame::WorkOffset;
use crate::toolpath::Spindle;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Motion {
    #[default]
    Rapid,
    Straight,
    Clockwise,
    CounterClockwise,
    /// G38.2 to G38.5.
    Probe,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cycle {
    /// G81, G82, G86 and G88: feed in, rapid out.
    Drill,
    /// G76: the same, unless its words show it to be a lathe's threading cycle.
    FineBore,
    /// G73.
    BreakChips,
    /// G83.
    Peck,
    /// G85: feed in, and feed out to the R plane.
    Ream,
    /// G74, G84 and G89: feed in, and feed all the way out.
    Tap,
    /// G87.
    BackBore,
}

/// A code that holds for its own block alone, and takes the block's axis words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Dwell,
    /// G10.
    SetData,
    /// G28 and G30.
    Home,
    /// G53, and Mach3's G28.1.
    MachineMove,
    /// G31.
    Skip,
    /// G52.
    LocalShift,
    /// G92.
    Declare,
    /// G92.1.
    ClearDeclared,
    /// G92.2.
    SuspendDeclared,
    /// G92.3.
    RestoreDeclared,
    /// G68.
    Rotate,
    /// G65.
    CallMacro,
    /// G5 and G5.1: look-ahead on a Fanuc, splines on LinuxCNC.
    Smooth,
    /// G43.1 and the like, whose axis words are no move.
    Setting,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Plane {
    #[default]
    Xy,
    Zx,
    Yz,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum FeedMode {
    InverseTime,
    #[default]
    PerMinute,
    PerRevolution,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    /// G40.
    Centre,
    Left,
    Right,
}

/// An M-code that decides which line comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Transfer {
    End,
    /// M97.
    CallLine,
    /// M98 and M198.
    CallProgram,
    Return,
}

/// The codes of one block, at most one from each group.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Codes {
    pub motion: Option<Motion>,
    pub cycle: Option<Cycle>,
    pub action: Option<Action>,
    pub transfer: Option<Transfer>,
    /// Whether there is any code besides G0 to G3.
    pub has_more: bool,
    /// Whether the cycle is one that keeps an earlier P word as its dwell.
    pub may_dwell: bool,
    pub cancels_cycle: bool,
    pub cancels_rotation: bool,
    pub plane: Option<Plane>,
    pub inch: Option<bool>,
    /// G70 or G71: units, unless their words show them to be cycles.
    pub has_old_units: bool,
    pub incremental: Option<bool>,
    pub absolute_centres: Option<bool>,
    pub feed_mode: Option<FeedMode>,
    pub side: Option<Side>,
    /// G41.1 or G42.1, whose D is a diameter.
    pub states_diameter: bool,
    pub work_offset: Option<WorkOffset>,
    /// G54.1 or G154, whose P picks the offset.
    pub picks_extra_offset: bool,
    pub retracts_to_r: Option<bool>,
    pub spindle: Option<Spindle>,
    pub changes_tool: bool,
    /// M61.
    pub renames_tool: bool,
    /// Whether a code that moves nothing may be what the block's other words belong to.
    pub has_idle_code: bool,
    pub unknown_m: Option<u16>,
}

impl Codes {
    #[inline]
    pub fn add_g(&mut self, number: f64) -> Result<()> {
        let motion = match whole(number * 10.0) {
            Some(0) => Motion::Rapid,
            Some(10) => Motion::Straight,
            Some(20) => Motion::Clockwise,
            Some(30) => Motion::CounterClockwise,
            tenths => return self.add_rarer_g(tenths.unwrap_or(u32::MAX), number),
        };
        put(&mut self.motion, motion, number)
    }

    fn add_rarer_g(&mut self, tenths: u32, number: f64) -> Result<()> {
        self.has_more = true;
        self.has_old_units |= matches!(tenths, 700 | 710);
        self.may_dwell |= matches!(tenths, 760 | 820 | 860..=890);
        self.states_diameter |= matches!(tenths, 411 | 421);
        if let Some(cycle) = cycle(tenths) {
            return put(&mut self.cycle, cycle, number);
        }
        if let Some(action) = action(tenths) {
            return put(&mut self.action, action, number);
        }
        if let Some(offset) = WorkOffset::from_tenths(tenths) {
            return put(&mut self.work_offset, offset, number);
        }
        match tenths {
            170 => put(&mut self.plane, Plane::Xy, number)?,
            180 => put(&mut self.plane, Plane::Zx, number)?,
            190 => put(&mut self.plane, Plane::Yz, number)?,
            200 | 210 | 700 | 710 => put(&mut self.inch, matches!(tenths, 200 | 700), number)?,
            382..=385 => put(&mut self.motion, Motion::Probe, number)?,
            400 => put(&mut self.side, Side::Centre, number)?,
            410 | 411 => put(&mut self.side, Side::Left, number)?,
            420 | 421 => put(&mut self.side, Side::Right, number)?,
            541 | 1540 => self.picks_extra_offset = true,
            690 => self.cancels_rotation = true,
            800 => self.cancels_cycle = true,
            900 | 910 => put(&mut self.incremental, tenths == 910, number)?,
            901 | 911 => put(&mut self.absolute_centres, tenths == 901, number)?,
            930 => put(&mut self.feed_mode, FeedMode::InverseTime, number)?,
            940 => put(&mut self.feed_mode, FeedMode::PerMinute, number)?,
            950 => put(&mut self.feed_mode, FeedMode::PerRevolution, number)?,
            980 | 990 => put(&mut self.retracts_to_r, tenths == 990, number)?,
            // Tool length, and the codes that cancel what we never start.
            110 | 131 | 150 | 230 | 430 | 440 | 490 | 500 | 501 | 670 | 970 => {}
            // Exact stop, smoothing and look-ahead.
            80 | 90 | 600 | 610 | 611 | 620 | 630 | 640 | 641 | 642 | 1030 | 1870 => self.has_idle_code = true,
            _ => return Err(refusal(tenths, number)),
        }
        Ok(())
    }

    pub fn add_m(&mut self, number: f64) -> Result<()> {
        self.has_more = true;
        let code = whole(number.floor()).and_then(|code| u16::try_from(code).ok());
        let code = code.ok_or_else(|| Error::new(format!("M{number} is not an M-code")))?;
        let mut transfer = |transfer| match self.transfer.replace(transfer) {
            Some(other) if other != transfer => Err(Error::new("this block has two M-codes that say where to go next")),
            _ => Ok(()),
        };
        match code {
            2 | 30 => transfer(Transfer::End)?,
            97 => transfer(Transfer::CallLine)?,
            98 | 198 => transfer(Transfer::CallProgram)?,
            99 => transfer(Transfer::Return)?,
            3 | 13 => self.spindle = Some(Spindle::Clockwise),
            4 | 14 => self.spindle = Some(Spindle::CounterClockwise),
            5 => self.spindle = Some(Spindle::Stopped),
            6 => self.changes_tool = true,
            61 => self.renames_tool = true,
            // Pauses, coolant, rigid tapping and overrides.
            0 | 1 | 7..=9 | 29 | 48 | 49 => {}
            _ => (self.unknown_m, self.has_idle_code) = (Some(code), true),
        }
        Ok(())
    }
}

#[inline]
fn put<T: Copy + PartialEq>(group: &mut Option<T>, code: T, number: f64) -> Result<()> {
    match group.replace(code) {
        Some(other) if other != code => {
            Err(Error::new(format!("G{number} contradicts another G-code in this block")).with_help("keep one of them"))
        }
        _ => Ok(()),
    }
}

fn cycle(tenths: u32) -> Option<Cycle> {
    Some(match tenths {
        730 => Cycle::BreakChips,
        760 => Cycle::FineBore,
        810 | 820 | 860 | 880 => Cycle::Drill,
        830 => Cycle::Peck,
        850 => Cycle::Ream,
        740 | 840 | 842 | 843 | 890 => Cycle::Tap,
        870 => Cycle::BackBore,
        _ => return None,
    })
}

fn action(tenths: u32) -> Option<Action> {
    Some(match tenths {
        40 => Action::Dwell,
        50 | 51 => Action::Smooth,
        100 => Action::SetData,
        220 | 301 | 431 | 432 => Action::Setting,
        280 | 300 => Action::Home,
        281 | 282 | 530 => Action::MachineMove,
        310 => Action::Skip,
        520 => Action::LocalShift,
        650 => Action::CallMacro,
        680 => Action::Rotate,
        920 => Action::Declare,
        921 => Action::ClearDeclared,
        922 => Action::SuspendDeclared,
        923 => Action::RestoreDeclared,
        _ => return None,
    })
}

fn refusal(tenths: u32, number: f64) -> Error {
    let plain_moves = "post the program with plain lines and arcs instead";
    let three_axes = "cuspmill simulates 3-axis milling, with the tool along Z";
    let (what, help) = match tenths {
        70 | 320 | 330 | 720 | 750 | 960 => ("turning", three_axes),
        71 | 121 | 1070 => ("interpolation with a rotary axis", three_axes),
        434 | 435 | 531 | 681..=684 | 2340 | 2540 => ("5-axis machining", three_axes),
        52 | 53 | 62 => ("a NURBS curve", plain_moves),
        120 | 130 | 1500 => ("a pocket cycle", plain_moves),
        160 => ("polar coordinates", plain_moves),
        331 => ("spindle-synchronised tapping", "use G84 instead"),
        350..=370 | 1360 => ("probing", "remove the probing from the program"),
        470 => ("an engraving cycle", plain_moves),
        510 | 511 | 1010 => ("scaling or mirroring", plain_moves),
        660 | 661 => ("a modal macro call", "call the macro with G65 at each place instead"),
        _ => {
            return Error::new(format!("G{number} is not a code that cuspmill knows"))
                .with_help("if it moves nothing, remove it; if it is a cycle, post it as plain moves");
        }
    };
    Error::new(format!("G{number} asks for {what}, which cannot be simulated")).with_help(help)
}
