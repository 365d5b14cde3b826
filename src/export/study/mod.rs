//! A study's rows as a table and as plots.

use std::io::{self, Write};

use serde_json::{Map, Value as Json, json};

use super::csv::{self, Field};
use super::plot::{self, Plot, Series, Style};
use crate::picture::{INK, category};
use crate::study::{Parameter, Row, Study, Value};

const PLOT_WIDTH_PX: u32 = 820;
/// With more curves than this the key would leave no room for the plot.
const MOST_NAMED_CURVES: usize = 16;

/// The table's column names, and its rows with the same keys.
pub(crate) fn table(study: &Study, rows: &[Row]) -> (Vec<&'static str>, Vec<Map<String, Json>>) {
    let parameters = || Parameter::ALL.iter().map(|entry| entry.0).filter(|&key| key != Parameter::Curvature);
    let results = ["unit", "measured", "predicted", "difference_percent", "printed", "note", "study"];
    let header: Vec<&str> = ["row", "grid", "measure", "model"]
        .into_iter()
        .chain(parameters().map(Parameter::key))
        .chain(results)
        .collect();
    let fingerprint = study.fingerprint();
    let record = |Row { number, grid, case, outcome }: &Row| {
        let setting = |value: Value| value.number().map_or_else(|| json!(value.to_string()), |number| json!(number));
        let settings = parameters().map(|parameter| case.value(parameter).map_or(Json::Null, setting));
        let figures = [outcome.measured, outcome.predicted, outcome.difference_percent(), case.printed];
        let cells = [json!(number), json!(grid.name), json!(case.measure.name()), json!(case.model.name())]
            .into_iter()
            .chain(settings)
            .chain([json!(case.measure.unit().replace('µ', "u"))])
            .chain(figures.map(|figure| json!(figure)))
            .chain([json!(outcome.note), json!(fingerprint)]);
        header.iter().map(|&key| key.to_owned()).zip(cells).collect()
    };
    let records = rows.iter().map(record).collect();
    (header, records)
}

pub(crate) fn write_csv(study: &Study, rows: &[Row], out: &mut dyn Write) -> io::Result<()> {
    let (header, records) = table(study, rows);
    let field = |cell: &Json| cell.as_str().map_or_else(|| Field::from(cell.as_f64()), Field::from);
    csv::write(out, &header, records.iter().map(|record| record.values().map(field)))
}

/// For each quantity, a plot of measured beside predicted, over one of their difference.
pub(crate) fn plots_svg(study: &Study, rows: &[Row]) -> String {
    let quantities = groups(rows, |row| (row.case.measure.label(), row.case.measure.unit()));
    let plots = quantities.iter().flat_map(|((label, unit), rows)| plots(study, &format!("{label} ({unit})"), rows));
    plot::svg(&plots.collect::<Vec<_>>(), 1)
}

fn plots(study: &Study, quantity: &str, rows: &[&Row]) -> [Plot; 2] {
    let against = study.plot_against;
    let name_of = |row: &Row| row.case.value(against).filter(|value| value.number().is_none()).map(|v| v.to_string());
    let names: Vec<String> = groups(rows.iter().copied(), name_of).into_iter().filter_map(|(name, _)| name).collect();
    let x = |row: &Row| match name_of(row) {
        Some(name) => names.iter().position(|known| *known == name).map(|place| place as f64),
        None => row.case.value(against).and_then(Value::number),
    };
    let panel = |title: &str, y_label: &str, height_px| {
        let mut plot = Plot::new(title, against.label(), y_label);
        (plot.size, plot.x.names) = ([PLOT_WIDTH_PX, height_px], names.clone());
        plot
    };
    let (mut values, mut differences) =
        (panel(&study.title, quantity, 480), panel("Measured less predicted", "%", 260));
    let curves = groups(rows.iter().copied(), |row| (row.case.grid, row.label(Some(against))));
    let are_named = curves.len() <= MOST_NAMED_CURVES;
    for (place, ((_, label), mut curve)) in curves.into_iter().enumerate() {
        curve.sort_by(|a, b| x(a).unwrap_or(0.0).total_cmp(&x(b).unwrap_or(0.0)));
        let series = |name: &str, style, y: fn(&Row) -> Option<f64>| {
            let points = curve.iter().map(|row| [x(row), y(row)].map(|value| value.unwrap_or(f64::NAN)));
            Series::new(name, style, points).coloured(category(place))
        };
        let line = if names.is_empty() && curve.len() > 1 { Style::Line } else { Style::Rings };
        values.series.push(series("", line, |row| row.outcome.predicted));
        values.series.push(series(if are_named { &label } else { "" }, Style::Dots, |row| row.outcome.measured));
        values.series.push(series("", Style::Crosses, |row| row.case.printed));
        differences.series.push(series("", Style::Dots, |row| row.outcome.difference_percent()));
    }
    let predicted = values.series.first().map_or(Style::Line, |series| series.style);
    let printed = rows.iter().any(|row| row.case.printed.is_some()).then_some(("printed", Style::Crosses));
    for (name, style) in [("measured", Style::Dots), ("predicted", predicted)].into_iter().chain(printed) {
        values.series.push(Series::new(name, style, Vec::<[f64; 2]>::new()).coloured(INK));
    }
    (values.y.from_zero, differences.y.from_zero) = (true, true);
    [values, differences]
}

/// Rows gathered by a key, in the order in which the keys first come.
fn groups<'a, 'b, Key: Clone + Eq + std::hash::Hash>(
    rows: impl IntoIterator<Item = &'a Row<'b>>,
    key: impl Fn(&Row) -> Key,
) -> Vec<(Key, Vec<&'a Row<'b>>)> {
    let (mut groups, mut places) = (Vec::new(), std::collections::HashMap::new());
    for row in rows {
        let place = *places.entry(key(row)).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(row);
    }
    groups
}
