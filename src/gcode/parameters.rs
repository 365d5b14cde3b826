//! The values of `#1` and `#<name>`.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use crate::{Error, Result};

/// `#1` to `#33` belong to a call.
pub(super) const LOCALS: usize = 33;
/// A parameter that was never set. In macro B it differs from zero.
pub(super) const VACANT: f64 = f64::NAN;
/// From here on, numbers stand for the control's own state.
const FIRST_SYSTEM: u32 = 5001;
/// Macro B gives the control these too.
const FIRST_SYSTEM_IN_MACRO_B: u32 = 1000;
const ALARM: u32 = 3000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Parameter {
    Numbered(u32),
    Named(String),
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbered(number) => write!(f, "#{number}"),
            Self::Named(name) => write!(f, "#<{name:.40}>"),
        }
    }
}

/// The parameters that belong to one call.
#[derive(Clone, Debug)]
pub(super) struct Locals {
    /// By number; `#0` stays vacant.
    pub numbered: [f64; LOCALS + 1],
    named: BTreeMap<String, f64>,
}

impl Default for Locals {
    fn default() -> Self {
        Self { numbered: [VACANT; LOCALS + 1], named: BTreeMap::new() }
    }
}

#[derive(Debug, Default)]
pub(super) struct Parameters {
    pub locals: Locals,
    /// Whether the program has shown itself to be macro B, which differs from LinuxCNC in a few operations.
    pub macro_b: bool,
    /// A shared parameter that was read before it was set, and not yet warned of.
    pub read_unset: Cell<Option<u32>>,
    numbered: BTreeMap<u32, f64>,
    named: BTreeMap<String, f64>,
}

impl Parameters {
    /// `None` where the program has not set it.
    pub fn get(&self, parameter: &Parameter) -> Option<f64> {
        match parameter {
            Parameter::Numbered(number) => {
                self.locals.numbered.get(*number as usize).or_else(|| self.numbered.get(number)).copied()
            }
            Parameter::Named(name) if name.starts_with('_') => self.named.get(name).copied(),
            Parameter::Named(name) => self.locals.named.get(name).copied(),
        }
    }

    /// What to take for a parameter that neither the program nor the simulated control has set.
    pub fn unset(&self, parameter: &Parameter) -> Result<f64> {
        let first_system = if self.macro_b { FIRST_SYSTEM_IN_MACRO_B } else { FIRST_SYSTEM };
        match *parameter {
            Parameter::Numbered(5061..=5070) => {
                Err(Error::new(format!("{parameter} is a probe's result, which cannot be simulated"))
                    .with_help("put the value that you expect in its place"))
            }
            Parameter::Numbered(number) if number < first_system => {
                self.read_unset.set(Some(number));
                Ok(VACANT)
            }
            Parameter::Numbered(_) => Err(Error::new(format!("{parameter} holds a value that only the control knows"))
                .with_help(format!("set it at the top of the program, as in `{parameter} = 0`"))),
            Parameter::Named(_) => Err(Error::new(format!("{parameter} is read before it is set"))
                .with_help("check its spelling; only a name that starts with `_` is shared with subroutines")),
        }
    }

    pub fn set(&mut self, parameter: Parameter, value: f64) -> Result<()> {
        match parameter {
            Parameter::Numbered(0) => return Err(Error::new("#0 cannot be set")),
            Parameter::Numbered(ALARM) if self.macro_b => {
                return Err(Error::new(format!("the program stops here with its own alarm {value}")));
            }
            Parameter::Numbered(number) if number as usize <= LOCALS => self.locals.numbered[number as usize] = value,
            Parameter::Numbered(number) => drop(self.numbered.insert(number, value)),
            Parameter::Named(name) if name.starts_with('_') => drop(self.named.insert(name, value)),
            Parameter::Named(name) => drop(self.locals.named.insert(name, value)),
        }
        Ok(())
    }
}
