//! Subprograms: M97, M98 and M99, G65, and O-word `call`.

use super::{Runner, Stage};
use crate::gcode::codes::Transfer;
use crate::gcode::cursor::Cursor;
use crate::gcode::files::Place;
use crate::gcode::limits;
use crate::gcode::parameters::{LOCALS, Locals, Parameter};
use crate::gcode::statement::Label;
use crate::{Error, Result};

/// The letters of G65's arguments, each at its parameter's number.
const MACRO_ARGUMENTS: &[u8] = b" ABCIJKDEF H M   QRSTUVWXYZ";
/// `M98 P30020` runs O0020 three times.
const PACKED_REPEATS: u32 = 10_000;

/// A subprogram that is running.
#[derive(Debug)]
pub(super) struct Call {
    body: Place,
    back: Place,
    rounds_left: u32,
    /// Where the call has parameters of its own: its arguments, and the caller's parameters.
    locals: Option<Box<(Locals, Locals)>>,
}

impl Runner<'_, '_, '_> {
    pub(super) fn transfer(&mut self, transfer: Transfer) -> Result<()> {
        match transfer {
            Transfer::End => self.stage = Stage::Ended,
            Transfer::CallLine => {
                let body = self.files.numbered(self.here, self.required_p()?)?;
                self.enter(body, self.rounds()?, None)?;
            }
            Transfer::CallProgram => self.call_program()?,
            Transfer::Return => {
                let target = self.block.count(b'P')?;
                if !self.calls.is_empty() {
                    self.leave();
                } else if target.is_none() {
                    self.control.notes.once("M99", "M99 makes the control repeat the program for ever; it is run once");
                    self.stage = Stage::Ended;
                }
                if let Some(number) = target {
                    self.next = self.files.numbered(self.next, number)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn call_macro(&mut self) -> Result<()> {
        self.parameters.macro_b = true;
        let mut arguments = Locals::default();
        for (slot, &letter) in arguments.numbered.iter_mut().zip(MACRO_ARGUMENTS).filter(|(_, letter)| **letter != b' ')
        {
            *slot = self.block.get(letter).unwrap_or(*slot);
        }
        let body = self.find(&Label::Number(self.required_p()?))?;
        self.enter(body, self.block.count(b'L')?.unwrap_or(1), Some(arguments))
    }

    pub(super) fn call_subroutine(&mut self, label: &Label, cursor: &mut Cursor) -> Result<()> {
        let mut arguments = Locals::default();
        for number in (1..).take_while(|&number| number <= LOCALS) {
            if cursor.peek().is_some() {
                arguments.numbered[number] = self.scope().operand(cursor)?;
            }
        }
        if cursor.peek().is_some() {
            return Err(Error::new(format!("a call takes at most {LOCALS} arguments")));
        }
        let body = self.find(label)?;
        self.enter(body, 1, Some(arguments))
    }

    /// `return` or `endsub`, with any value.
    pub(super) fn return_from_subroutine(&mut self, cursor: &mut Cursor) -> Result<()> {
        if self.calls.is_empty() {
            return Err(Error::new("this line ends a subroutine that was not called"));
        }
        let value = cursor.peek().map(|_| self.scope().expression(cursor)).transpose()?;
        self.parameters.set(Parameter::Named("_value".into()), value.unwrap_or(0.0))?;
        self.parameters.set(Parameter::Named("_value_returned".into()), f64::from(value.is_some()))?;
        self.leave();
        Ok(())
    }

    fn call_program(&mut self) -> Result<()> {
        let line = self.block.count(b'H')?.or(self.block.count(b'Q')?);
        let mut rounds = self.rounds()?;
        let body = match (self.block.count(b'P')?, line) {
            (None, Some(line)) => self.files.numbered(self.here, line)?,
            (None, None) => self.find(&self.named_callee()?)?,
            (Some(number), _) => {
                let is_packed = number > PACKED_REPEATS
                    && self.block.get(b'L').is_none()
                    && self.files.subprogram(self.program, self.here.file, &Label::Number(number))?.is_none();
                let unpacked = is_packed.then(|| self.find(&Label::Number(number % PACKED_REPEATS)).ok()).flatten();
                rounds = if unpacked.is_some() { number / PACKED_REPEATS } else { rounds };
                unpacked.map_or_else(|| self.find(&Label::Number(number)), Ok)?
            }
        };
        self.enter(body, rounds, None)
    }

    /// The name in Fanuc's `M98 <name>` or Mach3's `M98 (name.tap)`.
    fn named_callee(&self) -> Result<Label> {
        let line = self.here.read(self.files.source(self.here.file).text()).map_or("", |(line, _)| line);
        let commented = || Cursor::new(line).next_comment().map(|name| name.to_ascii_lowercase().replace(' ', ""));
        self.block.callee.clone().or_else(commented).map(Label::Name).ok_or_else(missing_p)
    }

    fn required_p(&self) -> Result<u32> {
        self.block.count(b'P')?.ok_or_else(missing_p)
    }

    fn rounds(&self) -> Result<u32> {
        Ok(self.block.count(b'L')?.unwrap_or(1))
    }

    fn find(&mut self, label: &Label) -> Result<Place> {
        let body = self.files.subprogram(self.program, self.here.file, label)?;
        self.control.recorder.allow_lines(self.files.lines);
        body.ok_or_else(|| match label {
            Label::Number(9800..=9899) => {
                Error::new(format!("{label} is a probing macro, and a probe's result cannot be simulated"))
                    .with_help("remove the probing from the program")
            }
            _ => Error::new(format!("the subprogram {label} is neither in this file nor beside it"))
                .with_help("put it in a file named for it, in the program's folder or on the subprogram search path"),
        })
    }

    fn enter(&mut self, body: Place, rounds: u32, arguments: Option<Locals>) -> Result<()> {
        if self.calls.len() == limits::NESTING {
            return Err(Error::new(format!("subprograms call each other more than {} deep", limits::NESTING))
                .with_help("look for a recursion: a subprogram that calls itself without end"));
        }
        if let Some(rounds_left) = rounds.checked_sub(1) {
            let locals =
                arguments.map(|own| Box::new((own.clone(), std::mem::replace(&mut self.parameters.locals, own))));
            self.calls.push(Call { body, back: self.next, rounds_left, locals });
            self.next = body;
        }
        Ok(())
    }

    /// Ends a round of the innermost call.
    fn leave(&mut self) {
        let Some(mut call) = self.calls.pop() else { return };
        if call.rounds_left == 0 {
            self.next = call.back;
            if let Some(locals) = call.locals {
                self.parameters.locals = locals.1;
            }
            return;
        }
        call.rounds_left -= 1;
        self.next = call.body;
        if let Some(locals) = &call.locals {
            self.parameters.locals = locals.0.clone();
        }
        self.calls.push(call);
    }
}

fn missing_p() -> Error {
    Error::new("this call does not say what to call").with_help("give the subprogram's number in a P word")
}
