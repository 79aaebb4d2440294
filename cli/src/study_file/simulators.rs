//! The table of the simulator, or those of several components.

use super::contents::contents;
use super::entry::{Entry, Table};
use crate::jobs::{self, STDOUT};
use crate::results::Reading;
use crate::simulator::{Contents, Signs, Simulator, Template, Variable};
use crate::text;
use anyhow::Result;
use egro::Study;
use regex::Regex;
use std::path::{Path, PathBuf};

pub const SOLVER: &[&str] = &[
    "command",
    "files",
    "templates",
    "stdin",
    "results",
    "suffixes",
    "exit_codes",
    "fails_if",
    "succeeds_if",
    "retry_if",
    "timeout",
    "slurm",
];
pub const COMPONENT: &[&str] = &["inputs", "outputs", "cost", "noise", "import"];

/// One that was copied runs from the simulation's folder, another path starts from the study's, and
/// a bare name is looked up.
fn program(entry: Entry, contents: &Contents) -> Result<PathBuf> {
    let given = Path::new(entry.word()?);
    let plain = given.strip_prefix(".").unwrap_or(given);
    if plain.iter().next().is_some_and(|first| contents.holds(first.as_ref())) {
        Ok(Path::new(".").join(plain))
    } else if given.components().count() > 1 {
        entry.check(std::path::absolute(entry.path()?))
    } else {
        Ok(given.into())
    }
}

fn timeout(entry: Entry) -> Result<f64> {
    let seconds = Some(entry.number()?).filter(|seconds| *seconds > 0.0);
    seconds
        .map(|seconds| seconds.min(f64::MAX))
        .ok_or_else(|| entry.fault("give a positive number of seconds"))
}

/// One pattern, or a list of them.
fn patterns(table: &Table, key: &str) -> Result<Vec<Regex>> {
    let pattern = |entry: Entry| match entry.pattern()? {
        own if own.as_str().is_empty() => {
            Err(entry.fault("give the solver's words, or leave it out"))
        }
        own => Ok(own),
    };
    match table.get(key) {
        Some(entry) if !entry.is_list() => Ok(vec![pattern(entry)?]),
        _ => table.list(key, pattern),
    }
}

fn exit_codes(entry: Entry) -> Result<Vec<i32>> {
    let codes = Some(entry.list(Entry::integer)?).filter(|codes| !codes.is_empty());
    codes.ok_or_else(|| entry.fault("give those that mean success, as in [0, 3]"))
}

fn has_spice_suffixes(entry: Entry) -> Result<bool> {
    let is_spice = entry.text()?.eq_ignore_ascii_case("spice");
    is_spice.then_some(true).ok_or_else(|| entry.fault("give \"spice\", or leave it out"))
}

pub fn simulator(
    table: &Table,
    variables: Vec<Variable>,
    mut readings: Vec<Reading>,
) -> Result<Simulator> {
    let contents = contents(table, &variables)?;
    let command = table.need("command")?;
    if !command.is_list() {
        return Err(command.fault(
            r#"give its words as a list, as in ["sh", "solve.sh"], since no shell splits them"#,
        ));
    }
    let words = command.list(Ok)?;
    let (first, rest) = words.split_first().ok_or_else(|| command.fault("name a program"))?;
    let program = program(*first, &contents)?;
    let is_wait = |word: &Entry| word.word().is_ok_and(|word| word == "--wait" || word == "-W");
    if program.ends_with("sbatch") && !rest.iter().any(is_wait) {
        return Err(command.fault("sbatch would return before its job has run; add \"--wait\""));
    }
    let argument = |entry: &Entry| {
        Template::parse(entry.word()?, &variables).map_err(|(_, cause)| entry.fault(cause))
    };
    let results = table.read("results", Entry::file_name)?.unwrap_or(STDOUT);
    let has_spice_suffixes = table.read("suffixes", has_spice_suffixes)?.unwrap_or(false);
    for reading in &mut readings {
        reading.notation.has_spice_suffixes = has_spice_suffixes;
        if reading.file.is_empty() {
            reading.file = results.into();
        }
    }
    Ok(Simulator {
        component: None,
        words: words.iter().map(|word| word.word().map(String::from)).collect::<Result<_>>()?,
        exit_codes: table.read("exit_codes", exit_codes)?.unwrap_or(vec![0]),
        signs: Signs {
            results: results.into(),
            fails_if: patterns(table, "fails_if")?,
            succeeds_if: patterns(table, "succeeds_if")?,
            retry_if: patterns(table, "retry_if")?,
        },
        needs_exact_inputs: false,
        is_coarse: false,
        arguments: rest.iter().map(argument).collect::<Result<_>>()?,
        timeout: table.read("timeout", timeout)?,
        uses_slurm: table.read("slurm", Entry::flag)?.unwrap_or(jobs::is_launcher(&program)),
        gradients: Vec::new(),
        variables,
        program,
        contents,
        readings,
    })
}

pub fn coarse(
    study: &mut Study,
    entry: Entry,
    inputs: &[Variable],
    readings: &[Reading],
) -> Result<Simulator> {
    let table = entry.table(&[&["cost"], SOLVER])?;
    let cost = table.need("cost")?;
    cost.check(study.set_coarse_cost(cost.number()?))?;
    Ok(Simulator { is_coarse: true, ..simulator(&table, inputs.to_vec(), readings.to_vec())? })
}

fn named<T: Clone>(entry: Entry, among: &[T], name: fn(&T) -> &str) -> Result<T> {
    let word = entry.text()?;
    among.iter().find(|known| name(known) == word).cloned().ok_or_else(|| {
        entry.fault(format_args!(
            "{word:?} is unknown; {}",
            text::suggest(word, among.iter().map(name))
        ))
    })
}

/// A solver of its own for some of the responses.
pub fn component(
    study: &mut Study,
    table: &Table,
    number: usize,
    inputs: &[Variable],
    readings: &[Reading],
) -> Result<Simulator> {
    let name = table.entry.key;
    let variables =
        table.need("inputs")?.list(|entry| named(entry, inputs, |input| &input.name))?;
    let readings =
        table.need("outputs")?.list(|entry| named(entry, readings, |reading| &reading.name))?;
    let arrays = study.names("arrays")?;
    let members = |Reading { name, count, .. }: &Reading| {
        if arrays.contains(name) {
            (1..=*count).map(|k| format!("{name}[{k}]")).collect()
        } else {
            vec![name.clone()]
        }
    };
    let outputs: Vec<String> = readings.iter().flat_map(members).collect();
    table.entry.check(study.add_component(name, variables.len(), outputs.len()))?;
    table.entry.check(
        study.add_instance(name, &variables.iter().map(|v| v.name.as_str()).collect::<Vec<_>>()),
    )?;
    table.entry.check(
        study.set_component_outputs(name, &outputs.iter().map(String::as_str).collect::<Vec<_>>()),
    )?;
    table.apply("cost", Entry::number, |cost| study.set_component_cost(name, cost))?;
    Ok(Simulator {
        component: Some((number, name.into())),
        ..simulator(table, variables, readings)?
    })
}
