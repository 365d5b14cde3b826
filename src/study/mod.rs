//! Studies: grids of parameters, each measured on a generated test cut and set beside its prediction.

mod case;
mod coupon;
mod file;
mod gauge;
mod parts;
#[cfg(test)]
mod tests;
mod trial;

use md5::{Digest, Md5};
use rayon::prelude::*;

pub(crate) use case::{Case, Measure, Model, Parameter, Value};
pub(crate) use parts::Shard;

use crate::source::Source;
use crate::{Progress, Result};

/// A result smaller than this, in its own unit, is a search's rounding.
const NOTHING: f64 = 1e-6;

/// A study file, with its grids multiplied out.
#[derive(Clone, Debug)]
pub(crate) struct Study {
    pub title: String,
    pub plot_against: Parameter,
    pub grids: Vec<Grid>,
    pub cases: Vec<Case>,
}

/// Every combination of some parameters' values.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// May be empty.
    pub name: String,
    /// How many values each given parameter has.
    pub counts: Vec<(Parameter, usize)>,
}

/// What came of one case, in its measure's unit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outcome {
    pub measured: Option<f64>,
    pub predicted: Option<f64>,
    /// Why a value is missing or doubtful; else empty.
    pub note: String,
}

/// A case with its outcome.
#[derive(Clone, Debug)]
pub(crate) struct Row<'a> {
    /// Counted from 1 in the whole study.
    pub number: usize,
    pub grid: &'a Grid,
    pub case: &'a Case,
    pub outcome: Outcome,
}

impl Study {
    pub fn read(source: &Source) -> Result<Self> {
        file::read(source)
    }

    /// Runs a shard's cases in parallel, and gives them in order.
    pub fn run(&self, shard: Shard, progress: &Progress) -> Result<Vec<Row<'_>>> {
        let indices: Vec<usize> = (shard.number - 1..self.cases.len()).step_by(shard.count).collect();
        progress.begin("studying", indices.len() as u64);
        let rows = indices.into_par_iter().map(|index| {
            let outcome = trial::run(&self.cases[index]);
            progress.advance(1).map(|()| self.row(index, outcome))
        });
        rows.collect()
    }

    /// Tells this study's cases from any other's. Comments, names and layout do not change it.
    pub fn fingerprint(&self) -> String {
        let mut digest = Md5::new();
        for case in &self.cases {
            let values =
                Parameter::ALL.map(|entry| case.value(entry.0).map_or(String::new(), |value| value.to_string()));
            digest.update(format!("{};{};{}\n", case.measure.name(), case.model.name(), values.join(";")));
        }
        // The letter keeps a spreadsheet from reading it as a number.
        digest.finalize()[..4].iter().fold("s".into(), |text, byte| format!("{text}{byte:02x}"))
    }

    fn row(&self, index: usize, outcome: Outcome) -> Row<'_> {
        let case = &self.cases[index];
        Row { number: index + 1, grid: &self.grids[case.grid], case, outcome }
    }
}

impl Outcome {
    fn new(measured: Option<f64>, predicted: Option<f64>, note: &str) -> Self {
        let tidy =
            |value: Option<f64>| value.filter(|v| v.is_finite()).map(|v| if v.abs() < NOTHING { 0.0 } else { v });
        let (measured, predicted) = (tidy(measured), tidy(predicted));
        let note = if note.is_empty() && predicted.is_none() { "outside the model's range" } else { note };
        Self { measured, predicted, note: note.into() }
    }

    /// Measured less predicted, as a percentage of predicted.
    pub fn difference_percent(&self) -> Option<f64> {
        let (measured, predicted) = self.measured.zip(self.predicted)?;
        if measured == predicted { Some(0.0) } else { (predicted != 0.0).then(|| 100.0 * (measured / predicted - 1.0)) }
    }
}

impl Row<'_> {
    /// What sets this case apart from the others of its study, leaving out one parameter.
    pub fn label(&self, without: Option<Parameter>) -> String {
        let varied = self
            .grid
            .counts
            .iter()
            .zip(&self.case.settings)
            .filter(|((key, count), _)| *count > 1 && Some(*key) != without);
        let settings = varied.map(|(_, (parameter, value))| match value {
            Value::Number(_) => format!("{} {value}", parameter.key()),
            _ => value.to_string(),
        });
        let name = Some(self.grid.name.clone()).filter(|name| !name.is_empty());
        name.into_iter().chain(settings).collect::<Vec<_>>().join(", ")
    }
}
