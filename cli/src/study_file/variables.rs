//! The tables of variables, their uncertainty, and the rules on the design.

use super::chance::{self, RANDOM, SCATTER};
use super::entry::{Entry, Table};
use crate::simulator::Variable;
use crate::text;
use anyhow::Result;
use egro::Study;

const VARIABLE: &[&str] =
    &["range", "values", "choices", "step", "scale", "normal", "interval", "earlier", "unit"];

/// The keys of a variable that is only ever a number.
const NUMBER: &[&str] = &["range", "values", "step", "scale", "earlier", "unit"];
const FORMULAS: [&str; 2] = ["tolerance_formula", "scatter_formula"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Design,
    Auxiliary,
    Environment,
    Tuning,
}

/// What a design is made of, and what a simulator is given.
pub struct Variables {
    pub designs: Vec<Variable>,
    pub inputs: Vec<Variable>,
}

/// Whether it is more than none.
fn set_tolerance(study: &mut Study, name: &str, entry: Entry) -> Result<bool> {
    let side = Entry::number_or_share;
    let [below, above] = if entry.is_list() { entry.pair(side)? } else { [side(entry)?; 2] };
    if below.1 != above.1 && below.0 != 0.0 && above.0 != 0.0 {
        return Err(entry.fault("give both sides in percent, or neither"));
    }
    let set = if below.1 || above.1 { Study::set_relative_tolerance } else { Study::set_tolerance };
    entry.check(set(study, name, below.0, above.0))?;
    Ok(below.0 != 0.0 || above.0 != 0.0)
}

fn set_normal(study: &mut Study, table: &Table) -> Result<()> {
    let read = |entry: Entry| entry.pair(Entry::number);
    table.apply("normal", read, |[mean, sd]| study.set_normal(table.entry.key, mean, sd))
}

fn add_choice(study: &mut Study, table: &Table, kind: Kind) -> Result<Variable> {
    table.refuse(&["range", "values", "step"], "a choice has only labels")?;
    let (name, labels) = (table.entry.key, table.list("choices", Entry::word)?);
    let add =
        if kind == Kind::Design { Study::add_design_choice } else { Study::add_environment_choice };
    table.entry.check(add(study, name, &labels))?;
    let labels = labels.into_iter().map(String::from).collect();
    Ok(Variable { name: name.into(), labels, is_stock: true, usual: 1.0, ..Variable::default() })
}

fn add_number(study: &mut Study, table: &Table, kind: Kind) -> Result<Variable> {
    let (name, mut values) = (table.entry.key, table.list("values", Entry::number)?);
    values.sort_by(f64::total_cmp);
    let [lower, upper] = match (table.get("range"), values.first().zip(values.last())) {
        (Some(range), _) => range.pair(Entry::number)?,
        (None, Some((&least, &most))) => [least, most],
        (None, None) => {
            return Err(table
                .entry
                .fault("it needs a \"range\", or some \"values\" or \"choices\""));
        }
    };
    let add = match kind {
        Kind::Design => Study::add_design,
        Kind::Auxiliary => Study::add_auxiliary,
        Kind::Environment => Study::add_environment,
        Kind::Tuning => Study::add_tuning,
    };
    table.entry.check(add(study, name, lower, upper))?;
    table.apply("values", Ok, |_| study.set_values(name, &values))?;
    table.apply("step", Entry::number, |step| study.set_step(name, step))?;

    let step = table.read("step", Entry::number)?;
    values.retain(|value| (lower..=upper).contains(value));
    let width = upper - lower;
    let middle = lower + step.map_or(width / 2.0, |step| (width / 2.0 / step).floor() * step);
    let usual = values.get(values.len() / 2).copied().unwrap_or(middle);
    values.extend(step.into_iter().flat_map(|step| [lower, step]));
    let is_stock = !values.is_empty();
    let is_whole =
        is_stock && values.iter().all(|value| value.fract() == 0.0 && value.abs() < 1e15);
    let mut given = table.list("values", Ok)?;
    given.extend(table.get("step"));
    given.extend(table.list("range", Ok)?.into_iter().take(usize::from(step.is_some())));
    let is_count = is_whole && !given.into_iter().any(Entry::has_point);
    let (name, labels) = (name.into(), Vec::new());
    Ok(Variable { name, labels, is_stock, is_whole, is_count, width, usual })
}

fn add_variable(study: &mut Study, table: &Table, kind: Kind) -> Result<Variable> {
    let is_design = kind == Kind::Design;
    let (name, is_random) =
        (table.entry.key, !is_design && RANDOM.iter().any(|key| table.get(key).is_some()));
    let mut variable = match table.get("choices") {
        _ if is_random => chance::add_random(study, table)?,
        Some(_) => add_choice(study, table, kind)?,
        None => add_number(study, table, kind)?,
    };
    let scatters = is_design && chance::set_scatter(study, table)?;
    if scatters || table.read("tolerance", |entry| set_tolerance(study, name, entry))? == Some(true)
    {
        variable.allow_any_value();
    }
    if let Some(start) = table.get("start") {
        variable.usual = start.check(variable.parse(start.word()?))?;
    }
    let earlier = |entry: Entry| entry.check(variable.parse(entry.word()?));
    table.apply("earlier", earlier, |value| study.set_earlier_value(name, value))?;
    table.apply("unit", Entry::text, |unit| study.set_unit(name, unit))?;
    table.apply("scale", Entry::text, |scale| study.set_scale(name, scale))?;
    Ok(variable)
}

/// Whether a design variable has one. It comes after all that it may name.
fn set_formula(study: &mut Study, table: &Table) -> Result<bool> {
    let Some(entry) = FORMULAS.iter().find_map(|key| table.get(key)) else { return Ok(false) };
    let others =
        FORMULAS.into_iter().chain(["tolerance", "scatter"]).filter(|&key| key != entry.key);
    table.refuse(&Vec::from_iter(others), "the formula says how it is built")?;
    entry.check(study.set_tolerance_formula(table.entry.key, entry.text()?)).map(|()| true)
}

/// A table of numbers by design variable, with zero for those left out.
fn per_design(entry: Entry, designs: &[Variable]) -> Result<Vec<f64>> {
    let names = || designs.iter().map(|design| design.name.as_str());
    let mut values = vec![0.0; designs.len()];
    for given in entry.entries()? {
        let place = names().position(|name| name == given.key).ok_or_else(|| {
            given.fault(format_args!(
                "it is no design variable; {}",
                text::suggest(given.key, names())
            ))
        })?;
        values[place] = given.number()?;
    }
    Ok(values)
}

fn add_errors(study: &mut Study, root: &Table, designs: &mut [Variable]) -> Result<()> {
    for table in root.tables("error", &[&["shift", "relative", "normal", "interval"]])? {
        let shift = per_design(table.need("shift")?, designs)?;
        let is_relative = table.read("relative", Entry::flag)? == Some(true);
        let add = if is_relative { Study::add_relative_error } else { Study::add_error };
        table.entry.check(add(study, table.entry.key, &shift))?;
        set_normal(study, &table)?;
        chance::set_interval(study, &table)?;
        for (design, _) in designs.iter_mut().zip(shift).filter(|(_, shift)| *shift != 0.0) {
            design.allow_any_value();
        }
    }
    root.list("balls", |ball| ball.check(study.add_ball(&ball.list(Entry::text)?))).map(drop)
}

fn add_design_constraints(study: &mut Study, root: &Table, designs: &[Variable]) -> Result<()> {
    for table in
        root.tables("design_constraint", &[&["formula", "coefficients", "lower", "upper", "unit"]])?
    {
        let (name, (lower, upper)) = (table.entry.key, table.limits()?);
        if let Some(entry) = table.get("coefficients") {
            table.refuse(&["formula"], "the coefficients are the rule")?;
            entry.check(study.add_linear_constraint(
                name,
                &per_design(entry, designs)?,
                lower,
                upper,
            ))?;
        } else {
            let entry = table.need("formula")?;
            entry.check(study.add_design_constraint(name, entry.text()?, lower, upper))?;
        }
        table.apply("unit", Entry::text, |unit| study.set_unit(name, unit))?;
    }
    Ok(())
}

pub fn define(study: &mut Study, root: &Table) -> Result<Variables> {
    let built = root.tables("design", &[VARIABLE, SCATTER, &FORMULAS, &["tolerance", "start"]])?;
    let auxiliaries = root.tables("auxiliary", &[NUMBER, &["start"]])?;
    let conditions = root.tables("environment", &[VARIABLE, RANDOM])?;
    let tunings = root.tables("tuning", &[NUMBER, &["observes"]])?;
    let mut add = |tables: &[Table], kind| {
        tables.iter().map(|table| add_variable(study, table, kind)).collect::<Result<Vec<_>>>()
    };
    let mut designs = [add(&built, Kind::Design)?, add(&auxiliaries, Kind::Auxiliary)?].concat();
    let others = [add(&conditions, Kind::Environment)?, add(&tunings, Kind::Tuning)?].concat();
    for (table, design) in built.iter().zip(&mut designs) {
        if set_formula(study, table)? {
            design.allow_any_value();
        }
    }
    for table in built.iter().chain(&conditions) {
        set_normal(study, table)?;
        chance::set_interval(study, table)?;
    }
    add_errors(study, root, &mut designs)?;
    for table in &tunings {
        let read = |entry: Entry<'_>| entry.list(|name| name.text().map(String::from));
        table.apply("observes", read, |names| {
            study.set_observed(table.entry.key, &Vec::from_iter(names.iter().map(String::as_str)))
        })?;
    }
    add_design_constraints(study, root, &designs)?;
    if let Some(start) = built.iter().chain(&auxiliaries).find_map(|table| table.get("start")) {
        start.check(study.set_start(&Vec::from_iter(designs.iter().map(|design| design.usual))))?;
    }
    Ok(Variables { inputs: [&designs[..built.len()], &others].concat(), designs })
}
