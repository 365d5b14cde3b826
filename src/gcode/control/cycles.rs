//! Drilling, tapping and boring cycles.

use super::{Control, dwell_s};
use crate::gcode::arc::SAME_POINT_MM;
use crate::gcode::block::{Block, Letters, word_error};
use crate::gcode::codes::{Cycle, Plane};
use crate::{Error, Result};

/// How far above the last peck's depth the next feed starts, in mm: LinuxCNC's hundredth of an inch.
const PECK_CLEARANCE_MM: f64 = 0.254;

/// A cycle with the words that hold from hole to hole, in mm.
#[derive(Clone, Copy, Debug)]
pub(super) struct Drilling {
    cycle: Cycle,
    /// The height at which the cycles began; NaN where it is not known.
    initial_z: f64,
    /// As written, so absolute or incremental.
    r: Option<f64>,
    z: Option<f64>,
    pecks: Option<Pecks>,
    dwell_s: f64,
}

/// Each peck is shallower than the one before by `shrink_mm`, down to `least_mm`.
#[derive(Clone, Copy, Debug)]
struct Pecks {
    first_mm: f64,
    shrink_mm: f64,
    least_mm: f64,
}

/// The heights of one hole.
#[derive(Clone, Copy)]
struct Levels {
    r: f64,
    bottom: f64,
    clear: f64,
}

impl Control<'_> {
    pub(super) fn drill(&mut self, block: &Block) -> Result<()> {
        if block.codes.cycle.is_none() && !block.has_axes() && block.get(b'R').is_none() {
            return Ok(());
        }
        let drilling = self.read_cycle(block)?;
        self.modes.drilling = Some(drilling);
        let levels = self.levels(&drilling)?;
        // K counts repeats on a Fanuc, but is a depth in Haas's pecks and in back boring.
        let is_k_a_count = !block.has_any(const { Letters::of("IJ") }) && block.lacks_point(b'K');
        let repeats = match block.codes.transfer {
            None => block.count(b'L')?.or(if is_k_a_count { block.count(b'K')? } else { None }),
            Some(_) => None,
        };
        for _ in 0..repeats.unwrap_or(1) {
            if self.position.z < levels.r {
                self.rapid_to_height(levels.r)?;
            }
            let above = self.target(block)?.with_z(self.position.z);
            self.rapid(above, false)?;
            self.rapid_to_height(levels.r)?;
            self.make_hole(&drilling, levels)?;
        }
        Ok(())
    }

    fn read_cycle(&self, block: &Block) -> Result<Drilling> {
        if self.modes.plane != Plane::Xy {
            return Err(Error::new(
                "outside G17 this cycle is for turning or drills sideways, which cannot be simulated",
            )
            .with_help("add G17 before it to drill along Z"));
        }
        let fresh =
            Drilling { cycle: Cycle::Drill, initial_z: self.position.z, r: None, z: None, pecks: None, dwell_s: 0.0 };
        let before = self.modes.drilling.unwrap_or(fresh);
        let length = |letter| block.get(letter).map(|value| value * self.unit_mm());
        let cycle = block.codes.cycle.unwrap_or(before.cycle);
        if cycle == Cycle::FineBore && length(b'K').is_some() && length(b'J').is_some() && !block.lacks_point(b'K') {
            return Err(Error::new("with these words G76 is a turning cycle, which cannot be simulated"));
        }
        let pecks = length(b'Q').or(length(b'I')).map(f64::abs).map(|first_mm| {
            match (length(b'Q'), length(b'J'), length(b'K')) {
                (None, Some(shrink_mm @ 0.0..), Some(least_mm)) if least_mm > 0.0 => {
                    Pecks { first_mm, shrink_mm, least_mm }
                }
                _ => Pecks { first_mm, shrink_mm: 0.0, least_mm: first_mm },
            }
        });
        if matches!(cycle, Cycle::Peck | Cycle::BreakChips) && pecks.is_some_and(|pecks| pecks.first_mm == 0.0) {
            return Err(word_error(b'Q', "gives pecks of no depth").with_help("give a depth above zero, or use G81"));
        }
        let has_dwell = block.get(b'P').is_some() && block.codes.transfer.is_none();
        Ok(Drilling {
            cycle,
            r: length(b'R').or(before.r),
            z: length(b'Z').or(before.z),
            pecks: pecks.filter(|pecks| pecks.first_mm > 0.0).or(before.pecks),
            dwell_s: match block.codes.cycle {
                _ if has_dwell => dwell_s(block, b"P")?,
                Some(_) if !block.codes.may_dwell => 0.0,
                _ => before.dwell_s,
            },
            ..before
        })
    }

    fn levels(&mut self, drilling: &Drilling) -> Result<Levels> {
        let z = drilling.z.ok_or_else(|| {
            Error::new("this cycle has no depth").with_help("give the bottom of the hole in a Z word")
        })?;
        let initial = drilling.initial_z;
        let (mut r, mut bottom) = match drilling.r {
            r if self.modes.incremental => (initial + r.unwrap_or(0.0), initial + r.unwrap_or(0.0) + z),
            r => (r.unwrap_or(initial), z),
        };
        if drilling.cycle == Cycle::BackBore {
            self.notes
                .once("G87", "G87 bores from below, which 3 axes cannot show; it is cut as a plain hole from above");
            (r, bottom) = (if r < bottom { initial } else { r }, bottom.min(r));
        }
        if r < bottom {
            return Err(Error::new("this cycle's R plane is below the bottom of its hole")
                .with_help("R is where the feed starts, and Z where it ends"));
        }
        Ok(Levels { r, bottom, clear: if self.modes.retracts_to_r || initial < r { r } else { initial } })
    }

    fn make_hole(&mut self, drilling: &Drilling, Levels { r, bottom, clear }: Levels) -> Result<()> {
        if let (Cycle::Peck | Cycle::BreakChips, Some(pecks)) = (drilling.cycle, drilling.pecks) {
            let (mut peck_mm, mut depth) = (pecks.first_mm, r - pecks.first_mm);
            while depth > bottom + SAME_POINT_MM {
                self.feed(self.position.with_z(depth), None)?;
                if drilling.cycle == Cycle::Peck {
                    self.rapid_to_height(r)?;
                }
                self.rapid(self.position.with_z(depth + PECK_CLEARANCE_MM), true)?;
                peck_mm = (peck_mm - pecks.shrink_mm).max(pecks.least_mm);
                depth -= peck_mm;
            }
        }
        self.feed(self.position.with_z(bottom), None)?;
        if drilling.dwell_s > 0.0 {
            self.recorder.toolpath.dwell(drilling.dwell_s);
        }
        let feeds_out_to = match drilling.cycle {
            Cycle::Tap if !clear.is_nan() => clear,
            Cycle::Tap | Cycle::Ream => r,
            _ => f64::NAN,
        };
        if !feeds_out_to.is_nan() {
            self.feed(self.position.with_z(feeds_out_to), None)?;
        }
        self.rapid_to_height(clear)
    }

    fn rapid_to_height(&mut self, z: f64) -> Result<()> {
        if self.position.z == z && !self.is_lifted { Ok(()) } else { self.rapid(self.position.with_z(z), true) }
    }
}
