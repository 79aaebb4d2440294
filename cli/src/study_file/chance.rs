//! The keys for distributions, correlations, observations and yields.

use super::entry::{Entry, Table};
use crate::simulator::Variable;
use anyhow::Result;
use egro::Study;

pub const ROOT: &[&str] = &["required_yield", "correlations", "observations"];
pub const RANDOM: &[&str] = &["family", "mean", "sd"];
pub const SCATTER: &[&str] = &["scatter", "family"];
/// A random condition counts as this many standard deviations wide, where its rounding is judged.
const SDS_PER_WIDTH: f64 = 6.0;

fn family<'a>(table: &Table<'a>) -> Result<&'a str> {
    Ok(table.read("family", Entry::text)?.unwrap_or("normal"))
}

pub fn add_random(study: &mut Study, table: &Table) -> Result<Variable> {
    table.refuse(&["range", "values", "step", "choices"], "a random condition takes any value")?;
    let (name, mean) = (table.entry.key, table.need("mean")?.number()?);
    let (size, is_share) = table.need("sd")?.number_or_share()?;
    let sd = if is_share { size * mean.abs() } else { size };
    table.entry.check(study.add_random(name, family(table)?, mean, sd))?;
    Ok(Variable {
        name: name.into(),
        width: SDS_PER_WIDTH * sd,
        usual: mean,
        ..Variable::default()
    })
}

/// Whether a design variable has one.
pub fn set_scatter(study: &mut Study, table: &Table) -> Result<bool> {
    if let Some(entry) = table.get("scatter_formula") {
        // The formula takes the place of this standard deviation, once all that it may name is declared.
        let set = study.set_scatter(table.entry.key, family(table)?, f64::MIN_POSITIVE);
        return entry.check(set).map(|()| true);
    }
    let Some(entry) = table.get("scatter") else {
        return table.refuse(&["family"], "there is no scatter").map(|()| false);
    };
    table.refuse(&["tolerance"], "the scatter says how it is built")?;
    let (size, is_share) = entry.number_or_share()?;
    let set = if is_share { Study::set_relative_scatter } else { Study::set_scatter };
    entry.check(set(study, table.entry.key, family(table)?, size)).map(|()| true)
}

pub fn set_interval(study: &mut Study, table: &Table) -> Result<()> {
    let set = |is_one| if is_one { study.set_interval(table.entry.key) } else { Ok(()) };
    table.apply("interval", Entry::flag, set)
}

fn set_correlation(study: &mut Study, entry: Entry) -> Result<()> {
    let [first, second, rho] = entry.list(Ok)?[..] else {
        return Err(entry.fault(r#"give two names and a number, as in [["wind", "snow", 0.3]]"#));
    };
    entry.check(study.set_correlation(first.text()?, second.text()?, rho.number()?))
}

fn set_observations(study: &mut Study, table: &Table, inputs: &[Variable]) -> Result<()> {
    let names = table.need("quantities")?.list(Entry::text)?;
    if let Some(file) = table.get("file") {
        table.refuse(&["rows"], "the file has the rows")?;
        return file.check(study.import_observations(&names, file.path()?));
    }
    let value = |(name, cell): (&&str, Entry)| match inputs.iter().find(|own| own.name == *name) {
        Some(choice) if !choice.labels.is_empty() => cell.check(choice.parse(cell.word()?)),
        _ => cell.number(),
    };
    let row = |row: Entry| {
        let cells = if row.is_list() { row.list(Ok)? } else { vec![row] };
        if cells.len() != names.len() {
            return Err(
                row.fault(format_args!("give each row a value of each of: {}", names.join(", ")))
            );
        }
        names.iter().zip(cells).map(value).collect::<Result<Vec<f64>>>()
    };
    let rows = table
        .get("rows")
        .ok_or_else(|| table.entry.fault("it needs a \"file\", or some \"rows\""))?;
    rows.check(study.set_observations(&names, &rows.list(row)?.concat()))
}

/// Reads the keys at the top of the file, once all the quantities are declared.
pub fn define(study: &mut Study, root: &Table, inputs: &[Variable]) -> Result<()> {
    root.list("correlations", |entry| set_correlation(study, entry))?;
    for table in root.tables("observations", &[&["quantities", "file", "rows"]])? {
        set_observations(study, &table, inputs)?;
    }
    root.apply("required_yield", Entry::number_or_share, |(share, _)| {
        study.set_required_yield(share)
    })
}
