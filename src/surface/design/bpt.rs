//! Reads `.bpt` text: the patch count, then for each patch its two degrees and its control points.

use glam::DVec3;

use super::bezier::{Bezier, HIGHEST_DEGREE};
use crate::source::Source;
use crate::{Error, Result};

const LAYOUT: &str =
    "a .bpt file holds the patch count, then for each patch its two degrees and its control points, one `x y z` a line";
/// A kilometre.
const FARTHEST_MM: f64 = 1e6;

pub(super) fn parse(source: &Source) -> Result<Vec<Bezier>> {
    let lines = (1..).zip(source.text().lines().map(|line| line.split('#').next().unwrap_or("").trim()));
    let mut rows = Rows { source, lines: lines.filter(|(_, text)| !text.is_empty()), line: 1 };
    let [count] = rows.next("the number of patches", |count: &usize| *count > 0)?;
    let mut patches = Vec::new();
    for number in 1..=count {
        let what = format!("the two degrees of patch {number}, each from 1 to {HIGHEST_DEGREE}");
        let degrees = rows.next(&what, |degree| (1..=HIGHEST_DEGREE).contains(degree))?;
        let size = (degrees[0] + 1) * (degrees[1] + 1);
        let what = format!("one of the {size} points of patch {number}: three numbers within {FARTHEST_MM} of zero");
        let points = (0..size).map(|_| rows.next(&what, |mm: &f64| mm.abs() <= FARTHEST_MM).map(DVec3::from));
        patches.push(Bezier { degrees, points: points.collect::<Result<_>>()? });
    }
    match rows.lines.next() {
        None => Ok(patches),
        Some((line, _)) => {
            let cause = format!("the file goes on after patch {count}, which the first line says is the last");
            Err(source.blame(line, Error::new(cause).with_help(LAYOUT)))
        }
    }
}

/// The lines that are neither blank nor comments.
struct Rows<'a, Lines> {
    source: &'a Source,
    lines: Lines,
    /// The last one read.
    line: u32,
}

impl<'a, Lines: Iterator<Item = (u32, &'a str)>> Rows<'a, Lines> {
    fn next<T: std::str::FromStr, const N: usize>(&mut self, what: &str, is_sound: fn(&T) -> bool) -> Result<[T; N]> {
        let refuse = |line, cause: String| self.source.blame(line, Error::new(cause).with_help(LAYOUT));
        let Some((line, text)) = self.lines.next() else {
            return Err(refuse(self.line, format!("the file ends before {what}")));
        };
        self.line = line;
        let words = text.split_whitespace().map(|word| word.trim_end_matches(','));
        let numbers: Option<Vec<T>> = words.map(|word| word.parse().ok().filter(is_sound)).collect();
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| refuse(line, format!("expected {what}")))
    }
}
