//! `cuspmill study`.

use std::path::PathBuf;

use serde_json::json;

use super::{Answer, summary};
use crate::export::{self, Outputs};
use crate::picture::figure;
use crate::source::Source;
use crate::study::{Row, Shard, Study};
use crate::{Progress, Result, Warning};

/// The summary lists this many rows; of a longer study, those that differ most.
const ROWS_SHOWN: usize = 18;

/// Run a grid of parameters on test cuts: measured beside predicted
#[derive(Debug, clap::Args)]
#[command(after_help = "A study file:
  version = 1
  measure = \"scallop\"          # or strip, mark, horizontal-mark, sa, sz
  tool = [\"ball:6\", \"bull:10,r=2\"]
  stepover_mm = [0.2, 0.5]
  slope_deg = { from = 0, to = 80, step = 10 }

Examples:
  cuspmill study scallops.toml -o table.csv -o plot.svg
  cuspmill study scallops.toml --shard 3/8 -o part3.csv
  cuspmill study scallops.toml --join part*.csv -o table.csv -o plot.svg")]
pub(super) struct Args {
    /// The study file
    #[arg(value_name = "STUDY.toml")]
    study: PathBuf,
    /// Run only every Nth case, starting from the Kth; K counts from 1
    #[arg(long, value_name = "K/N", allow_hyphen_values = true)]
    shard: Option<Shard>,
    /// Run nothing, but join the tables that the shards wrote
    #[arg(long, value_name = "PART.csv", num_args = 1.., conflicts_with = "shard")]
    join: Vec<PathBuf>,
    /// Write the table (csv) or the plots (svg); may be repeated
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
}

pub(super) fn run(args: Args, progress: &Progress) -> Result<Answer> {
    let study = Study::read(&Source::read(&args.study)?)?;
    let outputs = Outputs::new(&args.output, &["csv", "svg"], &[&[args.study][..], &args.join].concat())?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let rows = if args.join.is_empty() { study.run(shard, progress)? } else { study.join(&args.join)? };
    outputs.write(|extension, out| match extension {
        "csv" => Ok(export::study::write_csv(&study, &rows, out)?),
        _ => Ok(out.write_all(export::study::plots_svg(&study, &rows).as_bytes())?),
    })?;

    let mut answer = Answer::default();
    let largest = rows.iter().filter_map(|row| row.outcome.difference_percent()).map(f64::abs).reduce(f64::max);
    let share = if shard == Shard::WHOLE { String::new() } else { format!(" of {}", study.cases.len()) };
    let verdict = largest.map_or(String::new(), |percent| format!("; measured is within {percent:.3}% of predicted"));
    answer.say(format!("{}\n{}{share} cases{verdict}\n", study.title, rows.len()));
    say_rows(&mut answer, &rows);
    summary::add_written(&mut answer, &args.output);
    let about = json!({
        "title": study.title, "fingerprint": study.fingerprint(), "cases": study.cases.len(),
        "shard": [shard.number, shard.count], "max_difference_percent": largest,
    });
    answer.set("study", about);
    answer.set("rows", export::study::table(&study, &rows).1);
    answer.warnings = notes(&rows);
    if shard != Shard::WHOLE && !outputs.wants("csv") {
        answer.warnings.push(Warning::new("this shard wrote no table to join; give -o PART.csv"));
    }
    Ok(answer)
}

fn say_rows(answer: &mut Answer, rows: &[Row]) {
    let mut shown: Vec<&Row> = rows.iter().collect();
    let size = |row: &Row| row.outcome.difference_percent().map_or(0.0, f64::abs);
    shown.sort_by(|a, b| size(b).total_cmp(&size(a)));
    shown.truncate(ROWS_SHOWN);
    shown.sort_by_key(|row| row.number);
    let has_printed = shown.iter().any(|row| row.case.printed.is_some());
    let line = |number: &str, cells: [String; 4], label: &str| {
        let cells = cells.map(|cell| format!(" {cell:>12}"));
        format!("{number:>5}{}   {label}", cells[..3 + usize::from(has_printed)].concat())
    };
    answer.say(line("row", ["measured", "predicted", "difference", "printed"].map(String::from), "case"));
    for row in &shown {
        let quantity =
            |value: Option<f64>| value.map_or("-".into(), |v| format!("{} {}", figure(v, 5), row.case.measure.unit()));
        let difference = row.outcome.difference_percent().map_or("-".into(), |percent| format!("{percent:+.3}%"));
        let cells =
            [quantity(row.outcome.measured), quantity(row.outcome.predicted), difference, quantity(row.case.printed)];
        answer.say(line(&row.number.to_string(), cells, &row.label(None)));
    }
    if shown.len() < rows.len() {
        answer.say(format!("\nThese {ROWS_SHOWN} differ most; -o FILE.csv writes every row."));
    }
}

/// One warning for each reason that values are missing or doubtful.
fn notes(rows: &[Row]) -> Vec<Warning> {
    let mut noted: Vec<&Row> = rows.iter().filter(|row| !row.outcome.note.is_empty()).collect();
    noted.sort_by_key(|row| &row.outcome.note);
    let warnings = noted.chunk_by(|a, b| a.outcome.note == b.outcome.note).map(|alike| {
        let more = if alike.len() > 1 { format!(" and {} more", alike.len() - 1) } else { String::new() };
        Warning::new(format!("row {}{more}: {}", alike[0].number, alike[0].outcome.note))
    });
    warnings.collect()
}
