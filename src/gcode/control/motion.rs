//! Lines, arcs, and moves to places that we do not know.

use std::f64::consts::PI;

use glam::{BVec3, DVec2, DVec3};

use super::Control;
use crate::gcode::arc::{Chord, SAME_POINT_MM};
use crate::gcode::block::{Block, Letters, word_error};
use crate::gcode::codes::{Action, FeedMode, Motion, Plane};
use crate::gcode::limits;
use crate::toolpath::{Arc, Move, Notation, State};
use crate::{Error, Result};

/// A coordinate without a decimal point that is larger than this, in mm, may be meant in thousandths.
const LARGEST_LIKELY_MM: f64 = 3000.0;
/// An arc that goes nearly full circle between ends closer than this, in mm, may be a tiny one spoilt by rounding.
const DOUBTFUL_GAP_MM: f64 = 0.003;
const ARC_WORDS: Letters = Letters::of("IJKR");

impl Control<'_> {
    #[inline]
    pub(super) fn run_motion(&mut self, block: &Block) -> Result<()> {
        let has_axes = block.has_axes();
        let has_arc_words = block.has_any(ARC_WORDS) && (has_axes || !block.codes.has_idle_code);
        match self.modes.motion {
            _ if !has_axes && !has_arc_words => Ok(()),
            Motion::Clockwise | Motion::CounterClockwise => self.run_arc(block),
            Motion::Probe => self.probe(block),
            motion => {
                if has_arc_words {
                    refuse_arc_words(block)?;
                }
                let end = self.target(block)?;
                if motion == Motion::Rapid { self.rapid(end, block.get(b'Z').is_some()) } else { self.feed(end, None) }
            }
        }
    }

    /// Where the block's axis words lead.
    #[inline]
    pub(super) fn target(&mut self, block: &Block) -> Result<DVec3> {
        let mut end = self.position;
        for (axis, word) in self.axis_words(block).into_iter().enumerate() {
            if let Some(value_mm) = word {
                end[axis] = if self.modes.incremental { end[axis] + value_mm } else { value_mm };
                if end[axis].abs() > LARGEST_LIKELY_MM {
                    self.check_size(block, b'X' + axis as u8, end[axis])?;
                }
            }
        }
        Ok(if block.is_polar() { self.polar_target(block).extend(end.z) } else { end })
    }

    fn polar_target(&self, block: &Block) -> DVec2 {
        let here = self.position.truncate();
        let resolve =
            |word: Option<f64>, now: f64| word.map_or(now, |to| if self.modes.incremental { now + to } else { to });
        let [distance, degrees] = block.polar;
        let distance_mm = resolve(distance.map(|distance| distance * self.unit_mm()), here.length());
        distance_mm * DVec2::from_angle(resolve(degrees.map(f64::to_radians), here.to_angle()))
    }

    fn check_size(&mut self, block: &Block, letter: u8, value_mm: f64) -> Result<()> {
        if value_mm.abs() > limits::REACH_MM {
            return Err(word_error(letter, "leads more than a kilometre from the origin")
                .with_help("if the program counts in thousandths, post it with decimal points"));
        }
        if block.lacks_point(letter) && !self.notes.has("thousandths") {
            let (letter, metres) = (char::from(letter), value_mm.abs() / 1000.0);
            let message = format!(
                "{letter} has no decimal point and is read as whole units, {metres:.1} m from the origin; \
                 if it means thousandths, as on a Fanuc, post the program with decimal points"
            );
            self.notes.add("thousandths", message);
        }
        Ok(())
    }

    /// After a tool change, rapids stay at the changer's unknown height until one `sets_height`.
    pub(super) fn rapid(&mut self, end: DVec3, sets_height: bool) -> Result<()> {
        let mut step = Move { rapid: true, ..Move::straight(self.position, end) };
        if self.is_lifted {
            step.start.z = f64::NAN;
            step.end.z = if sets_height { end.z } else { f64::NAN };
            self.is_lifted = !sets_height;
        }
        self.position = end;
        self.emit(step, self.modes.feed.filter(|_| self.modes.feed_mode == FeedMode::PerMinute))
    }

    #[inline]
    pub(super) fn feed(&mut self, end: DVec3, arc: Option<Arc>) -> Result<()> {
        let step = Move { arc, ..Move::straight(self.position, end) };
        let feed_mm_min = match self.modes.feed_mode {
            FeedMode::PerMinute => self.modes.feed,
            FeedMode::PerRevolution => self.modes.feed.zip(self.modes.spindle_rpm).map(|(feed, rpm)| feed * rpm),
            FeedMode::InverseTime => self.modes.feed.map(|rate| rate * step.length_mm()).filter(|&feed| feed > 0.0),
        };
        let is_routine = self.history.is_offset_checked && self.history.probe.is_none() && !step.start.is_nan();
        if !is_routine
            || self.modes.feed.is_none()
            || (feed_mm_min.is_none() && self.modes.feed_mode == FeedMode::PerRevolution)
        {
            self.prepare_feed(&step, feed_mm_min)?;
        }
        (self.position, self.is_lifted) = (end, false);
        self.emit(step, feed_mm_min)
    }

    /// All that only the first feed move, or an odd one, needs.
    fn prepare_feed(&mut self, step: &Move, feed_mm_min: Option<f64>) -> Result<()> {
        self.refuse_probe_result()?;
        self.check_offset();
        self.history.has_fed = true;
        if self.modes.inch.is_none() {
            self.notes.once(
                "units",
                "the program states no units before it cuts, so it is read in millimetres; add G20 if it is in inches",
            );
        }
        if feed_mm_min.is_none() && !self.notes.has("feed") {
            self.notes.add("feed", "this feed move has no feed rate; the run time takes the machine's default for it");
        }
        if step.end.is_nan() {
            self.history.has_incremental_lost_cut |= self.modes.incremental;
            if step.end.is_nan_mask() == BVec3::new(false, true, false) {
                self.history.cut_without_y.get_or_insert(self.notes.at);
            }
            self.notes.once("lost", "this feed move comes before X, Y and Z are all known, so it cuts nothing here");
        } else if step.start.is_nan() {
            self.notes
                .once("descent", "this feed move starts from an unknown place, so it is cut as a plunge at its end");
        }
        Ok(())
    }

    #[inline]
    fn emit(&mut self, step: Move, feed_mm_min: Option<f64>) -> Result<()> {
        if self.is_notation_stale {
            self.record_notation();
        }
        let (frame, at) = (&self.frame, self.notes.at);
        let arc = step.arc.map(|arc| Arc { centre: frame.place(arc.centre), axis: frame.direction(arc.axis), ..arc });
        let step = Move { start: frame.place(step.start), end: frame.place(step.end), arc, line: at.line, ..step };
        if step.end.abs().cmpgt(DVec3::splat(limits::REACH_MM)).any() {
            return Err(Error::new("this move leads more than a kilometre from the origin"));
        }
        let state = State {
            file: at.file,
            tool: 0,
            feed_mm_min,
            spindle_rpm: self.modes.spindle_rpm,
            spindle: self.modes.spindle,
        };
        if self.compensator.is_idle() {
            self.recorder.push(step, state)
        } else {
            self.compensator.push(step, state, &mut self.recorder)
        }
    }

    fn record_notation(&mut self) {
        let modes = &self.modes;
        let is_derived = modes.drilling.is_some() || !self.compensator.is_idle() || self.frame.turn.is_some();
        (self.is_notation_stale, self.is_indirect) = (false, is_derived || modes.feed_mode == FeedMode::InverseTime);
        self.recorder.toolpath.set_notation(Notation {
            origin: self.frame.origin,
            inch: modes.inch == Some(true),
            incremental: modes.incremental,
            absolute_centres: modes.absolute_centres,
            has_upright_arcs: modes.plane != Plane::Xy,
            is_indirect: self.is_indirect,
        });
    }

    fn run_arc(&mut self, block: &Block) -> Result<()> {
        let (plane, end) = (self.modes.plane, self.target(block)?);
        let clockwise = self.modes.motion == Motion::Clockwise;
        let inch = self.modes.inch == Some(true);
        let chord = Chord { plane, start: plane.project(self.position), end: plane.project(end), clockwise, inch };
        let turns =
            block.count(b'P')?.filter(|_| block.codes.transfer.is_none() && !block.codes.has_idle_code).unwrap_or(1);
        if !(1..=limits::TURNS).contains(&turns) {
            return Err(word_error(b'P', &format!("must give an arc from 1 to {} turns", limits::TURNS)));
        }
        if chord.start.is_nan() {
            return self.feed(end, None);
        }
        let arc = chord.arc(self.arc_centre(block, &chord)?, turns)?;
        if turns == 1
            && arc.sweep_rad > PI
            && (SAME_POINT_MM..DOUBTFUL_GAP_MM).contains(&chord.start.distance(chord.end))
        {
            let message = "this arc's ends nearly meet, and it goes the long way round, as on a control; check that a full circle is meant";
            self.notes.once("doubtful circle", message);
        }
        self.feed(end, Some(arc))
    }

    fn arc_centre(&self, block: &Block, chord: &Chord) -> Result<DVec2> {
        let unit_mm = self.unit_mm();
        if let Some(radius) = block.get(b'R') {
            return chord.centre_by_radius(radius * unit_mm);
        }
        let axes = chord.plane.axes();
        let [first, second, across] = axes.map(|axis| block.get(b'I' + axis as u8).map(|value| value * unit_mm));
        let [a, b, c] = axes.map(|axis| char::from(b'I' + axis as u8));
        if first.is_none() && second.is_none() {
            return Err(Error::new(format!(
                "this arc has neither a centre ({a} and {b}, in its plane) nor a radius (R)"
            ))
            .with_help("add G1 if the move is straight, or choose the arc's plane with G17, G18 or G19"));
        }
        if self.modes.absolute_centres {
            return Ok(DVec2::new(first.unwrap_or(chord.start.x), second.unwrap_or(chord.start.y)));
        }
        // Some posts write the centre's distance along a helix's axis, or its pitch; only the second matters.
        let rise_mm = (self.target_along(block, axes[2]) - self.position[axes[2]]).abs();
        if across.is_some_and(|pitch_mm| pitch_mm != 0.0 && (rise_mm == 0.0 || rise_mm > 2.1 * pitch_mm.abs())) {
            return Err(Error::new(format!("this arc has a {c} word, which does not belong to its plane")).with_help(
                "choose the plane with G17, G18 or G19; for a helix of several turns, give their number with P",
            ));
        }
        Ok(chord.start + DVec2::new(first.unwrap_or(0.0), second.unwrap_or(0.0)))
    }

    fn target_along(&self, block: &Block, axis: usize) -> f64 {
        let base_mm = if self.modes.incremental { self.position[axis] } else { 0.0 };
        self.axis_words(block)[axis].map_or(self.position[axis], |value_mm| base_mm + value_mm)
    }

    /// Takes some axes to a place that we do not know.
    pub fn leave(&mut self, axes: [bool; 3]) -> Result<()> {
        self.compensator.flush(&mut self.recorder)?;
        self.position = DVec3::select(axes.into(), DVec3::NAN, self.position);
        Ok(())
    }

    /// G28 and G30.
    pub(super) fn home(&mut self, block: &Block) -> Result<()> {
        if self.target_along(block, 2) < self.position.z && !self.is_lifted {
            let message = "a control first goes down to this Z on its way home, which is not simulated; G91 G28 Z0 goes straight up";
            self.notes.once("home", message);
        }
        let names_axes = block.has_any(const { Letters::of("XYZABC") });
        self.leave(block.triple(b'X').map(|word| word.is_some() || !names_axes))
    }

    /// A probing move is harmless if the program then declares where the tool is, as with a touch plate.
    pub(super) fn probe(&mut self, block: &Block) -> Result<()> {
        self.history.probe.get_or_insert(self.notes.at);
        self.leave(block.triple(b'X').map(|word| word.is_some()))
    }

    pub(super) fn refuse_probe_result(&mut self) -> Result<()> {
        let Some(probe) = self.history.probe else { return Ok(()) };
        self.notes.at = probe;
        Err(Error::new("the program depends on this probe's result, which cannot be simulated")
            .with_help("remove the probing, or follow it with G92 or G10 L20 to say where the tool then is"))
    }

    /// Lets a rotary axis be set before the first cut, and be restated after it.
    pub(super) fn check_other_axes(&mut self, block: &Block) -> Result<()> {
        let codes = &block.codes;
        if codes.action.is_some_and(|action| action != Action::MachineMove)
            || (codes.unknown_m.is_some() && !block.has_any(Letters::AXES))
        {
            return Ok(());
        }
        if block.get(b'E').is_some() && !codes.has_idle_code && codes.cycle.is_none() {
            return Err(word_error(
                b'E',
                "is an extruder's move or a number's exponent, and neither belongs in a milling program",
            )
            .with_help("write numbers in full, as 0.00001"));
        }
        if let Some(letter) = (b'U'..=b'W').find(|&letter| block.get(letter).is_some_and(|value| value != 0.0)) {
            return Err(word_error(letter, "is for turning or for a further linear axis, which cannot be simulated"));
        }
        for (axis, word) in block.triple(b'A').into_iter().enumerate() {
            let before = self.modes.angles[axis];
            let angle = word.map_or(before, |value| if self.modes.incremental { before + value } else { value });
            if angle == before {
                continue;
            }
            let letter = char::from(b'A' + axis as u8);
            if self.history.has_fed || self.modes.motion != Motion::Rapid {
                return Err(Error::new(format!(
                    "this block turns the rotary axis {letter}, which cannot be simulated"
                ))
                .with_help("cuspmill simulates 3 axes; post each side of the part as a program of its own"));
            }
            self.modes.angles[axis] = angle;
            self.notes
                .once("rotary", format!("{letter} is set before the first cut; the part is shown as it then lies"));
        }
        Ok(())
    }
}

fn refuse_arc_words(block: &Block) -> Result<()> {
    let is_claimed = block.codes.has_idle_code || block.codes.side.is_some();
    match b"IJKR".iter().find(|&&letter| block.get(letter).is_some_and(|value| value != 0.0)) {
        Some(&letter) if !is_claimed => Err(word_error(letter, "has no meaning in a straight move")
            .with_help("add G2 or G3 if this is an arc; write a rounded corner as an arc of its own")),
        _ => Ok(()),
    }
}
