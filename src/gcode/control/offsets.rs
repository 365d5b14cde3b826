//! The codes that move the origin: G54 and its kin, G10, G52, G68 and G92.

use glam::DVec3;

use super::Control;
use crate::gcode::block::{Block, word_error};
use crate::gcode::codes::Plane;
use crate::gcode::comments::values_of;
use crate::gcode::frame::{Frame, Offsets, WorkOffset};
use crate::{Error, Result};

impl Control<'_> {
    /// Changes the offsets while the tool stays where it is.
    pub(super) fn reframe(&mut self, change: impl FnOnce(&mut Offsets)) {
        change(&mut self.offsets);
        let frame = self.offsets.frame();
        if frame != self.frame {
            self.position = frame.locate(self.frame.place(self.position));
            (self.frame, self.is_notation_stale) = (frame, true);
        }
    }

    pub(super) fn select_offset(&mut self, block: &Block) -> Result<()> {
        let mut offset = block.codes.work_offset;
        if block.codes.picks_extra_offset {
            let extra = WorkOffset::extra(block.count(b'P')?.unwrap_or(1));
            offset = Some(extra.ok_or_else(|| word_error(b'P', "names no work offset"))?);
        }
        if let Some(offset) = offset.filter(|&offset| offset != self.offsets.active) {
            self.reframe(|offsets| offsets.active = offset);
            self.history.is_offset_checked = false;
        }
        if block.codes.cancels_rotation {
            self.reframe(|offsets| offsets.rotation = Frame::default());
        }
        Ok(())
    }

    /// Before a feed move: the first one's offset becomes the toolpath's zero, and any other should have a value.
    pub(super) fn check_offset(&mut self) {
        if std::mem::replace(&mut self.history.is_offset_checked, true) {
            return;
        }
        let active = self.offsets.active;
        match self.offsets.reference {
            None => {
                let zero = self.offsets.work(active).origin;
                self.offsets.reference = Some((active, zero));
                (self.frame, self.is_notation_stale) = (self.offsets.frame(), true);
                self.compensator.translate(-zero);
                self.recorder.toolpath.translate(-zero);
            }
            Some((first, _)) if first != active && !self.offsets.table.contains_key(&active) => {
                let message = format!(
                    "the work offset {active} is never set, so it is taken as zero and its cuts may lie on those of {first}; \
                     give it with --offset {active}=X,Y,Z"
                );
                self.notes.once_each("offset", message);
            }
            Some(_) => {}
        }
    }

    /// G52.
    pub(super) fn shift_locally(&mut self, block: &Block) {
        let words = self.axis_words(block);
        self.reframe(|offsets| offsets.local_shift = overlaid(offsets.local_shift, words));
    }

    /// G92.
    pub(super) fn declare(&mut self, block: &Block) {
        let shift = self.shift_to_declare(block);
        self.reframe(|offsets| offsets.declared_shift += offsets.rotation.direction(shift));
        self.offsets.stored_shift = self.offsets.declared_shift;
    }

    /// The shift of the origin that gives the tool the block's coordinates. An axis whose position is not known
    /// takes its coordinate with no shift.
    fn shift_to_declare(&mut self, block: &Block) -> DVec3 {
        let words = self.axis_words(block);
        if words[2].is_some() && std::mem::take(&mut self.is_lifted) {
            self.position.z = f64::NAN;
        }
        let declared = overlaid(self.position, words);
        self.position = DVec3::select(self.position.is_nan_mask(), declared, self.position);
        self.history.probe = None;
        let shift = self.position - declared;
        DVec3::select(shift.is_nan_mask(), DVec3::ZERO, shift)
    }

    /// G68.
    pub(super) fn rotate(&mut self, block: &Block) -> Result<()> {
        if self.modes.plane != Plane::Xy || block.get(b'I').or(block.get(b'J')).is_some_and(|part| part != 0.0) {
            return Err(Error::new("this G68 tilts the work, which cannot be simulated")
                .with_help("only rotation about Z, in G17, can"));
        }
        let degrees = block.get(b'R').ok_or_else(|| Error::new("G68 needs its angle in an R word"))?;
        // Mach3 gives the centre in A and B.
        let [x, y, _] = self.axis_words(block);
        let [a, b, _] = block.triple(b'A').map(|word| word.map(|value| value * self.unit_mm()));
        let centre = overlaid(self.offsets.rotation.place(self.position), [x.or(a), y.or(b), Some(0.0)]);
        if centre.is_nan() {
            return Err(Error::new("G68 turns about the tool's position, which is not known here")
                .with_help("give the centre in X and Y"));
        }
        let turned = self.offsets.rotation.turn.filter(|_| self.modes.incremental);
        let degrees = degrees + turned.map_or(0.0, |turn| turn.to_angle().to_degrees());
        self.reframe(|offsets| offsets.rotation = Frame::turned_about(centre, degrees));
        Ok(())
    }

    /// G10.
    pub(super) fn set_data(&mut self, block: &Block) -> Result<()> {
        let number = block.count(b'P')?;
        let named = |offset: Option<WorkOffset>| offset.ok_or_else(|| word_error(b'P', "names no work offset"));
        let plain = number.filter(|&number| number != 0).map_or(Some(self.offsets.active), WorkOffset::plain);
        match block.count(b'L')? {
            Some(2) => self.set_offset(named(plain)?, block),
            Some(20) if self.has_extra_offsets() => self.set_offset(named(number.and_then(WorkOffset::extra))?, block),
            Some(20) => {
                let (offset, active) = (named(plain)?, self.offsets.active);
                self.reframe(|offsets| offsets.active = offset);
                let shift = self.shift_to_declare(block);
                let shift = self.frame.direction(shift);
                self.reframe(|offsets| offsets.table.entry(offset).or_default().origin += shift);
                self.reframe(|offsets| offsets.active = active);
            }
            Some(1 | 12) => self.set_register(number, block),
            Some(10 | 11 | 13) => {}
            _ => self.notes.ignore("G10".into()),
        }
        Ok(())
    }

    /// G10 L20 sets G54.1's offsets on a control that has them, and declares the tool's position on others.
    fn has_extra_offsets(&mut self) -> bool {
        let source = &self.programs[self.program as usize];
        *self
            .history
            .has_extra_offsets
            .get_or_insert_with(|| values_of(b'G', source).any(|code| code == 54.1 || code == 154.0))
    }

    fn set_offset(&mut self, offset: WorkOffset, block: &Block) {
        let (words, incremental) = (self.axis_words(block), self.modes.incremental);
        self.reframe(|offsets| {
            let work = offsets.table.entry(offset).or_default();
            work.origin =
                if incremental { work.origin + overlaid(DVec3::ZERO, words) } else { overlaid(work.origin, words) };
            work.turn = block.get(b'R').map_or(work.turn, Frame::turn_of);
        });
    }
}

/// A point with some of its coordinates replaced.
fn overlaid(point: DVec3, words: [Option<f64>; 3]) -> DVec3 {
    DVec3::from_array(std::array::from_fn(|axis| words[axis].unwrap_or(point[axis])))
}
