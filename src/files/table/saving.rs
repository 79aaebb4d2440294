//! Writing tables that a spreadsheet opens as they are meant.

use super::{columns, labels};
use crate::error::Result;
use crate::files::replace::write_whole;
use crate::problem::{Definition, Variable};
use std::path::Path;

pub fn cell(variable: Option<&Variable>, value: f64) -> String {
    variable.and_then(|own| own.label(value)).map_or_else(|| format!("{value:?}"), labels::cell)
}

pub fn write(
    path: &Path,
    headings: &[String],
    rows: impl Iterator<Item = Vec<String>>,
) -> Result<()> {
    let header = headings.iter().map(|name| columns::as_cell(name)).collect();
    let mut text: String =
        [header].into_iter().chain(rows).map(|row| row.join(",") + "\n").collect();
    // Without the mark, spreadsheets read names and labels in a legacy code page.
    if !text.is_ascii() {
        text.insert(0, '\u{feff}');
    }
    write_whole("table", path, &text)
}

/// Each row is a limit of the constraint, a design, its objective and the error of that; or only a limit.
pub fn write_tradeoff(
    path: &Path,
    definition: &Definition,
    constraint: &str,
    rows: &[Vec<f64>],
) -> Result<()> {
    let objective = definition.objective_name();
    let mut headings = vec![format!("limit of {constraint}")];
    headings.extend(definition.designs.iter().map(|design| design.name.clone()));
    headings.extend([objective.into(), format!("standard error of {objective}")]);
    let cells = |row: &Vec<f64>| {
        let variable = |i: usize| definition.designs.get(i.checked_sub(1)?);
        (0..headings.len())
            .map(|i| row.get(i).map_or(String::new(), |&value| cell(variable(i), value)))
            .collect()
    };
    write(path, &headings, rows.iter().map(cells))
}

/// Each row has the inputs of a point, and then the value and the standard error of each response.
pub fn write_predictions(
    path: &Path,
    definition: &Definition,
    rows: impl Iterator<Item = Vec<f64>>,
) -> Result<()> {
    let inputs = Vec::from_iter(definition.inputs());
    let mut headings = Vec::from_iter(inputs.iter().map(|own| own.name.clone()));
    for own in definition.responses.iter() {
        headings.extend([own.name.clone(), format!("standard error of {}", own.name)]);
    }
    let cells = |row: Vec<f64>| {
        row.into_iter().enumerate().map(|(i, value)| cell(inputs.get(i).copied(), value)).collect()
    };
    write(path, &headings, rows.map(cells))
}
