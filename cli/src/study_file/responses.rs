//! The tables of the objective, the constraints and the outputs.

use super::entry::{Entry, Table};
use crate::results::{Column, Labels, Notation, Reading, Selector};
use crate::text;
use anyhow::Result;
use egro::{Sense, Study};

const READ: &[&str] = &["file", "pattern", "after", "before", "column"];
const SIMULATED: &[&str] = &["unit", "scale", "noise", "depends_on"];
const ARRAY: &[&str] = &["count", "labels"];
const JUDGED: &[&str] = &["formula", "measure", "level", "simulation_error"];
const SENSES: [&str; 4] = ["minimize", "maximize", "minimise", "maximise"];

/// Returns the count of an array.
type Add = fn(&mut Study, &Table) -> Result<Option<usize>>;

fn sense(entry: Entry) -> Result<Sense> {
    match &*entry.text()?.to_lowercase() {
        word if !SENSES.contains(&word) => {
            Err(entry.fault(format_args!("{word:?} is no sense; {}", text::suggest(word, SENSES))))
        }
        word if word.starts_with("max") => Ok(Sense::Maximize),
        _ => Ok(Sense::Minimize),
    }
}

fn is_yield(table: &Table) -> bool {
    table.get("measure").is_some_and(|entry| entry.text().is_ok_and(|word| word == "yield"))
}

fn add_yield(study: &mut Study, table: &Table) -> Result<()> {
    let others = [READ, SIMULATED, ARRAY, &["formula", "level", "simulation_error"]].concat();
    table.refuse(&others, "the yield follows from the constraints")?;
    if table.read("sense", sense)? == Some(Sense::Minimize) {
        table.refuse(&["sense"], "a yield is maximised")?;
    }
    table.entry.check(study.add_yield_objective(table.entry.key))
}

fn add_objective(study: &mut Study, table: &Table) -> Result<Option<usize>> {
    let (name, count) = (table.entry.key, table.read("count", Entry::count)?);
    let sense = table.read("sense", sense)?.unwrap_or(Sense::Minimize);
    if sense == Sense::Maximize {
        table.refuse(&["count"], "the peak of an array can only be minimised")?;
    }
    table.entry.check(match count {
        Some(count) => study.add_peak_objective(name, count),
        None => study.add_objective(name, sense),
    })?;
    Ok(count)
}

/// An array with a list for `lower` or `upper`. A single number there stands for every member.
fn add_mask(study: &mut Study, table: &Table, list: Entry, count: Option<usize>) -> Result<usize> {
    let count =
        count.ok_or_else(|| list.fault("a list of limits is for an array; give `count` too"))?;
    let side = |key, absent| match table.get(key) {
        Some(entry) if entry.is_list() => entry.list(Entry::number),
        entry => Ok(vec![entry.map_or(Ok(absent), Entry::number)?; count]),
    };
    let (lower, upper) = (side("lower", f64::NEG_INFINITY)?, side("upper", f64::INFINITY)?);
    table.entry.check(study.add_constraint_array(
        table.entry.key,
        count,
        f64::NEG_INFINITY,
        0.0,
    ))?;
    list.check(study.set_member_limits(table.entry.key, &lower, &upper))?;
    Ok(count)
}

fn add_constraint(study: &mut Study, table: &Table) -> Result<Option<usize>> {
    let (name, count) = (table.entry.key, table.read("count", Entry::count)?);
    let mut sides = ["lower", "upper"].into_iter().filter_map(|key| table.get(key));
    if let Some(list) = sides.find(|entry| entry.is_list()) {
        return add_mask(study, table, list, count).map(Some);
    }
    let (lower, upper) = table.limits()?;
    table.entry.check(match count {
        Some(count) => study.add_constraint_array(name, count, lower, upper),
        None => study.add_constraint(name, lower, upper),
    })?;
    Ok(count)
}

fn add_output(study: &mut Study, table: &Table) -> Result<Option<usize>> {
    let (name, count) = (table.entry.key, table.read("count", Entry::count)?);
    table.entry.check(match count {
        Some(count) => study.add_output_array(name, count),
        None => study.add_output(name),
    })?;
    Ok(count)
}

fn pattern(entry: Entry) -> Result<Selector> {
    let pattern = entry.pattern()?;
    if pattern.captures_len() < 2 {
        return Err(entry.fault(r"put the number in parentheses, as in 'stress = (\S+)'"));
    }
    Ok(Selector::Pattern(pattern))
}

fn column(entry: Entry) -> Result<Selector> {
    let column = if entry.is_text() {
        Some(entry.text()?.trim())
            .filter(|name| !name.is_empty())
            .map(|name| Column::Heading(name.into()))
    } else {
        Some(entry.integer()?).filter(|&number| number != 0).map(Column::Number)
    };
    let mend = "give a heading, or a number: 1 for the first column, or -1 for the last";
    column.map(Selector::Column).ok_or_else(|| entry.fault(mend))
}

fn reading(table: &Table, count: usize) -> Result<Reading> {
    let pattern = table.read("pattern", pattern)?;
    if pattern.is_some() {
        table.refuse(&["column"], "the pattern picks the value")?;
    }
    let unit = table.read("unit", Entry::text)?.map(str::trim).filter(|unit| !unit.is_empty());
    let labels = table.get("labels").filter(|entry| !entry.is_list());
    Ok(Reading {
        name: table.entry.key.into(),
        count,
        file: table.read("file", Entry::file_name)?.unwrap_or_default().into(),
        after: table.read("after", Entry::pattern)?,
        before: table.read("before", Entry::pattern)?,
        selector: pattern.or(table.read("column", column)?).unwrap_or_default(),
        notation: Notation { has_spice_suffixes: false, unit: unit.map(String::from) },
        labels: labels
            .map(|entry| Labels::parse(entry.text()?).map_err(|cause| entry.fault(cause)))
            .transpose()?,
    })
}

/// A list of variables; for an array, there may be one list for each member.
fn set_dependence(study: &mut Study, table: &Table, entry: Entry) -> Result<()> {
    let (name, items) = (table.entry.key, entry.list(Ok)?);
    if !items.iter().any(|item| item.is_list()) {
        return entry.check(study.set_dependence(name, &entry.list(Entry::text)?));
    }
    if table.read("count", Entry::count)? != Some(items.len()) {
        return Err(entry.fault("give one list of variables, or one for each member of an array"));
    }
    items.into_iter().zip(1..).try_for_each(|(item, member): (_, usize)| {
        item.check(study.set_dependence(&format!("{name}[{member}]"), &item.list(Entry::text)?))
    })
}

/// A list is set at once. Text with columns in it is filled from the first simulation that succeeds.
fn set_labels(study: &mut Study, table: &Table, entry: Entry) -> Result<()> {
    if entry.is_list() {
        entry.check(study.set_member_labels(table.entry.key, &entry.list(Entry::word)?))
    } else if table.get("count").is_none() || table.get("column").is_none() {
        Err(entry.fault("only an array that is read by `column` has other columns; give a list, or label an output in its formula"))
    } else {
        Ok(())
    }
}

fn set_properties(study: &mut Study, table: &Table) -> Result<()> {
    let name = table.entry.key;
    table.apply("formula", Entry::text, |formula| study.set_formula(name, formula))?;
    table.apply("unit", Entry::text, |unit| study.set_unit(name, unit))?;
    table.apply("scale", Entry::text, |scale| study.set_scale(name, scale))?;
    if let Some(entry) = table.get("labels") {
        set_labels(study, table, entry)?;
    }
    table.get("depends_on").map_or(Ok(()), |entry| set_dependence(study, table, entry))?;
    let level = match table.read("measure", Entry::text)? {
        Some("mean_sd" | "quantile" | "cvar" | "reliability") => table.need("level")?.number()?,
        Some(other) if !["worst", "mean", "nominal"].contains(&other) => 0.0,
        _ => table.refuse(&["level"], "this measure has no level").map(|()| 0.0)?,
    };
    table.apply("measure", Entry::text, |measure| study.set_measure(name, measure, level))?;
    if let Some(entry) = table.get("simulation_error") {
        let error = entry.table(&[&["absolute", "relative", "shape"]])?;
        let size = |key| error.read(key, Entry::number).map(|size| size.unwrap_or(0.0));
        let shape = error.read("shape", Entry::text)?.unwrap_or("box");
        entry.check(study.set_simulation_error(
            name,
            size("absolute")?,
            size("relative")?,
            shape,
        ))?;
    }
    Ok(())
}

/// Returns what the simulator gives, and the tables. An empty file stands for the simulator's own.
pub fn define<'a>(study: &mut Study, root: &Table<'a>) -> Result<(Vec<Reading>, Vec<Table<'a>>)> {
    let kinds: [(&str, &[&[&str]], Add); 3] = [
        ("objective", &[&["sense"], ARRAY, JUDGED, READ, SIMULATED], add_objective),
        (
            "constraint",
            &[&["lower", "upper", "tradeoff"], ARRAY, JUDGED, READ, SIMULATED],
            add_constraint,
        ),
        ("output", &[ARRAY, READ, SIMULATED], add_output),
    ];
    let mut tables = Vec::new();
    for (kind, keys, add) in kinds {
        tables.extend(root.tables(kind, keys)?.into_iter().map(|table| (table, add)));
    }
    tables.sort_by_key(|(table, _)| table.entry.place);
    let mut readings = Vec::new();
    let yields = Vec::from_iter(
        root.tables("objective", kinds[0].1)?
            .iter()
            .filter(|own| is_yield(own))
            .map(|own| own.entry.place),
    );
    for (table, add) in &tables {
        if yields.contains(&table.entry.place) {
            add_yield(study, table)?;
            continue;
        }
        let count = add(study, table)?.unwrap_or(1);
        if table.get("formula").is_some() {
            table.refuse(READ, "a response with a formula is not read")?;
        } else {
            readings.push(reading(table, count)?);
        }
    }
    tables.retain(|(table, _)| !yields.contains(&table.entry.place));
    // A formula may name what is declared after it.
    tables.iter().try_for_each(|(table, _)| set_properties(study, table))?;
    Ok((readings, tables.into_iter().map(|(table, _)| table).collect()))
}

/// Returns the name of the constraint that has one, and its range.
pub fn tradeoff(study: &mut Study, tables: &[Table]) -> Result<Option<(String, [f64; 2])>> {
    let mut traded =
        tables.iter().filter_map(|table| Some((table.entry.key, table.get("tradeoff")?)));
    let Some((name, entry)) = traded.next() else { return Ok(None) };
    if let Some((_, other)) = traded.next() {
        return Err(other.fault(format_args!("{name:?} has a trade-off already; keep one of them")));
    }
    let [from, to] = entry.list(Entry::number)?[..] else {
        return Err(entry.fault("give the least and the greatest limit, as in [0.1, 0.5]"));
    };
    entry.check(study.set_tradeoff(name, from, to))?;
    Ok(Some((name.into(), [from, to])))
}
