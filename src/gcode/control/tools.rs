//! Tool changes, and the radius for cutter compensation.

use std::collections::BTreeMap;

use super::Control;
use crate::gcode::Compensation;
use crate::gcode::block::Block;
use crate::gcode::codes::{Action, Plane, Side};
use crate::gcode::comments::values_of;
use crate::toolpath::{Spindle, ToolUse};
use crate::{Error, Result};

/// Most tools, radius registers and radii that programs may use, so that looking one up stays cheap.
const MOST_TOOLS: usize = 1000;

#[derive(Debug, Default)]
pub(super) struct Tooling {
    /// The T numbers of the tool in the spindle and of the one that M6 will fetch.
    pub number: Option<u32>,
    selected: Option<u32>,
    /// Whether the program has an M6, once that is known. If not, a T word alone changes the tool.
    has_changer: Option<bool>,
    side: Option<Side>,
    /// The D word in force, and the radii in mm that G10 has given such registers.
    register: Option<u32>,
    registers: BTreeMap<u32, f64>,
}

impl Control<'_> {
    pub(super) fn run_tool_words(&mut self, block: &Block) -> Result<()> {
        let codes = &block.codes;
        let selects = block.count(b'T')?.filter(|_| codes.unknown_m.is_none() || codes.changes_tool);
        self.tooling.selected = selects.or(self.tooling.selected);
        if codes.changes_tool {
            self.tooling.has_changer = Some(true);
            if self.history.has_fed && self.modes.spindle != Spindle::Unstated {
                self.modes.spindle = Spindle::Stopped;
            }
            self.change_tool(self.tooling.selected)?;
        } else if let Some(number) = block.count(b'Q').ok().flatten().filter(|_| codes.renames_tool) {
            self.change_tool(Some(number))?;
        } else if selects.is_some() && selects != self.tooling.number && self.is_t_word_a_change() {
            self.change_tool(selects)?;
        }
        let names_register = block.get(b'D').is_some() && !codes.has_idle_code && codes.action != Some(Action::SetData);
        if names_register && !codes.states_diameter {
            self.tooling.register = block.count(b'D')?;
        }
        self.tooling.side = codes.side.or(self.tooling.side);
        if codes.side.is_some() || names_register { self.compensate(block) } else { Ok(()) }
    }

    /// With a changer, only the first T word can name the tool that is already in the spindle.
    fn is_t_word_a_change(&mut self) -> bool {
        let source = &self.programs[self.program as usize];
        let is_first = self.tooling.number.is_none() && !self.history.has_fed && self.tooling.has_changer.is_none();
        is_first || !*self.tooling.has_changer.get_or_insert_with(|| values_of(b'M', source).any(|code| code == 6.0))
    }

    pub fn change_tool(&mut self, number: Option<u32>) -> Result<()> {
        if self.recorder.toolpath.tools.len() > MOST_TOOLS {
            return Err(Error::new(format!("the programs use more than {MOST_TOOLS} tools")));
        }
        self.compensator.flush(&mut self.recorder)?;
        (self.tooling.number, self.tooling.selected, self.tooling.register) = (number, number, None);
        self.is_lifted = true;
        self.recorder.take_up(ToolUse { number, file: self.program, line: self.program_line });
        Ok(())
    }

    /// G10 L1 and L12.
    pub(super) fn set_register(&mut self, register: Option<u32>, block: &Block) {
        if let Some((register, radius)) =
            register.zip(block.get(b'R')).filter(|_| self.tooling.registers.len() <= MOST_TOOLS)
        {
            self.tooling.registers.insert(register, radius * self.unit_mm());
        }
    }

    /// The radius that the job gives the tool in the spindle.
    pub(super) fn tool_radius_mm(&self) -> Option<f64> {
        let radius_of = self.settings.radius_mm.as_ref()?;
        radius_of(self.program, self.tooling.number)
            .or_else(|| radius_of(self.program, self.tooling.number.or(self.tooling.register)))
    }

    fn compensate(&mut self, block: &Block) -> Result<()> {
        let sense = match self.tooling.side {
            Some(Side::Left) => 1.0,
            Some(Side::Right) => -1.0,
            Some(Side::Centre) | None => return self.compensator.set_offset(0.0, &mut self.recorder),
        };
        let Some(radius_mm) = self.compensation_radius_mm(block) else {
            let message = "cutter compensation needs the tool's size, which nothing states, so the path is cut as written; give it with --tool";
            self.notes.once("radius", message);
            return self.compensator.set_offset(0.0, &mut self.recorder);
        };
        if radius_mm != 0.0 && self.modes.plane != Plane::Xy {
            return Err(Error::new("cutter compensation works in the XY plane only").with_help("add G17 before it"));
        }
        let (tool, at) = (self.tooling.number, self.notes.at);
        let is_new = self.compensations.iter().all(|used| (used.tool, used.radius_mm) != (tool, radius_mm));
        if is_new && self.compensations.len() < MOST_TOOLS {
            self.compensations.push(Compensation { tool, radius_mm, file: at.file, line: at.line });
        }
        self.compensator.set_offset(sense * radius_mm, &mut self.recorder)
    }

    fn compensation_radius_mm(&self, block: &Block) -> Option<f64> {
        let stated = match block.codes.states_diameter {
            true => block.get(b'D').map(|diameter| diameter / 2.0),
            // Mach3 takes a radius in P.
            false => block.get(b'P').filter(|_| block.codes.side.is_some() && block.get(b'D').is_none()),
        };
        let register = self.tooling.register.or(self.tooling.number);
        let registered = register.and_then(|register| self.tooling.registers.get(&register).copied());
        let cancelled = (self.tooling.register == Some(0) && self.tooling.number != Some(0)).then_some(0.0);
        stated.map(|radius| radius * self.unit_mm()).or(cancelled).or(registered).or_else(|| self.tool_radius_mm())
    }
}
