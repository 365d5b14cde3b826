//! Splits a study among the jobs of a cluster, and joins the tables that they write.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::{Outcome, Row, Study};
use crate::source::Source;
use crate::{Error, Result};

/// The columns of a part that joining reads. The rest follow from the study.
const READ_COLUMNS: [&str; 5] = ["study", "row", "measured", "predicted", "note"];

/// Every `count`th case, starting from the `number`th. Neighbouring cases cost about the same, so the shards do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    /// Counted from 1.
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.split_once('/').and_then(|(k, n)| k.trim().parse().ok().zip(n.trim().parse().ok()));
        let shard = parts.filter(|&(number, count)| (1..=count).contains(&number));
        let error = || Error::new("a shard is K/N, with K from 1 to N, such as 3/8");
        shard.map(|(number, count)| Self { number, count }).ok_or_else(error)
    }
}

impl Study {
    /// The rows of the whole study, from the CSV files of its shards.
    pub fn join(&self, parts: &[PathBuf]) -> Result<Vec<Row<'_>>> {
        let (mut outcomes, fingerprint) = (vec![None; self.cases.len()], self.fingerprint());
        for part in parts {
            read_part(part, &fingerprint, &mut outcomes)?;
        }
        if let Some(first) = outcomes.iter().position(Option::is_none) {
            let missing = outcomes.iter().filter(|outcome| outcome.is_none()).count();
            let cause = format!("the parts lack {missing} of the {} rows, from row {}", outcomes.len(), first + 1);
            return Err(Error::new(cause).with_help("give the file of every shard; --shard K/N starts at row K"));
        }
        Ok(outcomes.into_iter().flatten().enumerate().map(|(index, outcome)| self.row(index, outcome)).collect())
    }
}

fn read_part(path: &Path, fingerprint: &str, outcomes: &mut [Option<Outcome>]) -> Result<()> {
    let source = Source::read(path)?;
    let refuse = |line: u64, cause: &str, help: &str| source.blame(line as u32, Error::new(cause).with_help(help));
    let damaged = |line: u64| refuse(line, "this is not a whole row of a study's table", "run this shard again");
    let mut reader = csv::Reader::from_reader(source.text().as_bytes());
    let header = reader.headers().map_err(|_| damaged(1))?;
    let columns = READ_COLUMNS.map(|name| header.iter().position(|has| has == name));
    let [Some(study), Some(row), Some(measured), Some(predicted), Some(note)] = columns else {
        return Err(refuse(1, "this is not a study's table", "give the CSV files that `study --shard` wrote"));
    };
    for record in reader.records() {
        let record = record.map_err(|cause| damaged(cause.position().map_or(1, csv::Position::line)))?;
        let line = record.position().map_or(1, csv::Position::line);
        if &record[study] != fingerprint {
            let help = "run every shard from the same study file, and join them with that file";
            return Err(refuse(line, "this row is of another study, or of this one before it was changed", help));
        }
        let number = |column: usize| Some(&record[column]).filter(|text| !text.is_empty()).map(str::parse).transpose();
        let slot = record[row].parse::<usize>().ok().and_then(|row| outcomes.get_mut(row.wrapping_sub(1)));
        let (Some(slot), Ok(measured), Ok(predicted)) = (slot, number(measured), number(predicted)) else {
            return Err(damaged(line));
        };
        if slot.replace(Outcome::new(measured, predicted, &record[note])).is_some() {
            return Err(refuse(line, "this row is in two parts", "give each shard once, all with the same N"));
        }
    }
    Ok(())
}
