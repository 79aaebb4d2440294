//! From a study file to a study and its simulators.

mod chance;
mod contents;
mod entry;
mod responses;
mod simulators;
mod variables;

use crate::results::{Notation, Reading};
use crate::simulator::{Simulator, Variable};
use anyhow::{Result, anyhow};
use egro::Study;
use entry::{Entry, Source, Table};
use simulators::{COMPONENT, SOLVER};
use std::path::{Path, PathBuf};

const INTEGERS: &[&str] = &[
    "budget",
    "seed",
    "threads",
    "initial_samples",
    "gradients",
    "local_beyond",
    "check",
    "sign_off",
];
const REALS: &[&str] = &["kappa", "stop_tolerance", "accuracy", "target"];
const WORDS: &[&str] = &["method", "surrogate", "title", "notes"];
const OTHERS: &[&str] = &[
    "balls",
    "import",
    "withdraw",
    "design",
    "auxiliary",
    "environment",
    "tuning",
    "error",
    "design_constraint",
    "objective",
    "constraint",
    "output",
    "simulator",
    "coarse",
    "component",
];
const ACCURACY: f64 = 1e-3;
/// A day, in seconds: long enough for someone to come in and restart a licence server.
const PATIENCE: f64 = 86_400.0;

/// What goes beside a study file.
pub struct Places {
    pub journal: PathBuf,
    pub runs: PathBuf,
    pub report: PathBuf,
    pub tradeoff: PathBuf,
}

impl Places {
    pub fn beside(study_file: &Path) -> Self {
        let [journal, runs, report, tradeoff] =
            ["journal", "runs", "html", "tradeoff.csv"].map(|end| study_file.with_extension(end));
        Self { journal, runs, report, tradeoff }
    }
}

pub struct StudyFile {
    pub study: Study,
    pub designs: Vec<Variable>,
    pub inputs: Vec<Variable>,
    pub simulators: Vec<Simulator>,
    pub workers: usize,
    /// The seconds for which an outage is waited out.
    pub patience: f64,
    /// Whether the other results of a simulation are used when some are missing.
    pub keeps_partial: bool,
    /// Tables of earlier simulations, each with its component if it has one.
    pub imports: Vec<(Option<String>, PathBuf)>,
    pub withdrawn: Vec<i32>,
    /// The constraint that has a trade-off, and the range of its limit.
    pub traded: Option<(String, [f64; 2])>,
}

fn set_options(study: &mut Study, root: &Table) -> Result<()> {
    study.set_real("accuracy", ACCURACY)?;
    INTEGERS
        .iter()
        .try_for_each(|key| root.apply(key, Entry::integer, |value| study.set_int(key, value)))?;
    REALS
        .iter()
        .try_for_each(|key| root.apply(key, Entry::number, |value| study.set_real(key, value)))?;
    WORDS
        .iter()
        .try_for_each(|key| root.apply(key, Entry::text, |word| study.set_string(key, word)))
}

/// Slopes and the local search hold only at the very point that was asked for.
fn check_rounding(root: &Table, simulator: &mut Simulator) -> Result<()> {
    let local = root.get("method").filter(|entry| entry.text().is_ok_and(|word| word == "local"));
    let gradients = root.get("gradients").filter(|_| !simulator.gradients.is_empty());
    simulator.needs_exact_inputs = local.or(gradients).is_some();
    match local.or(gradients).zip(simulator.rounded_input()) {
        Some((entry, input)) => Err(entry.fault(format_args!(
            "this needs every digit of {input:?}; take the format off its placeholder, or give it 16 columns"
        ))),
        None => Ok(()),
    }
}

fn patience(entry: Entry) -> Result<f64> {
    let seconds = Some(entry.number()?).filter(|seconds| *seconds >= 0.0);
    seconds.ok_or_else(|| entry.fault("give a number of seconds, or 0 not to wait"))
}

fn gradients_of(simulator: &Simulator, results: &str) -> Vec<Reading> {
    let gradient = |reading: &Reading| Reading {
        name: format!("gradient({})", reading.name),
        count: reading.count * simulator.variables.len(),
        file: results.into(),
        notation: Notation { unit: None, ..reading.notation },
        ..Reading::default()
    };
    simulator.readings.iter().map(gradient).collect()
}

impl StudyFile {
    pub fn read(path: &Path) -> Result<Self> {
        let source = Source::read(path)?;
        let document = source.parse()?;
        let root = source.root(&document).table(&[INTEGERS, REALS, WORDS, OTHERS, chance::ROOT])?;
        let mut study = Study::new();
        set_options(&mut study, &root)?;
        let variables::Variables { designs, inputs } = variables::define(&mut study, &root)?;
        chance::define(&mut study, &root, &inputs)?;
        let (readings, responses) = responses::define(&mut study, &root)?;

        let common = root.read("simulator", |entry| {
            entry.table(&[SOLVER, &["workers", "partial", "patience"]])
        })?;
        let components = root.tables("component", &[COMPONENT, SOLVER])?;
        let mut imports = root.list("import", |entry| Ok((None, entry.path()?)))?;
        let mut simulators = Vec::new();
        for (number, table) in components.iter().enumerate() {
            simulators.push(simulators::component(&mut study, table, number, &inputs, &readings)?);
            imports.extend(
                table.list("import", |entry| Ok((Some(table.entry.key.into()), entry.path()?)))?,
            );
        }
        match &common {
            Some(table) if components.is_empty() => {
                let mut simulator = simulators::simulator(table, inputs.clone(), readings.clone())?;
                if study.get_int("gradients")? == 1 {
                    let results = table.read("results", Entry::file_name)?;
                    simulator.gradients =
                        gradients_of(&simulator, results.unwrap_or(crate::jobs::STDOUT));
                }
                simulators.push(simulator);
            }
            Some(table) => table.refuse(SOLVER, "each component has its own")?,
            None if components.is_empty() => {
                return Err(anyhow!(
                    "{}: it needs a table [simulator] with a command",
                    path.display()
                ));
            }
            None => {}
        }
        simulators.extend(
            root.read("coarse", |entry| simulators::coarse(&mut study, entry, &inputs, &readings))?,
        );
        simulators.iter_mut().try_for_each(|simulator| check_rounding(&root, simulator))?;
        for table in responses.iter().chain(&components) {
            table.apply("noise", Entry::number, |sd| study.set_noise(table.entry.key, sd))?;
        }

        let traded = responses::tradeoff(&mut study, &responses)?;
        let key = |key| common.as_ref().and_then(|table| table.get(key));
        Ok(Self {
            workers: key("workers").map_or(Ok(1), Entry::count)?,
            patience: key("patience").map_or(Ok(PATIENCE), patience)?,
            keeps_partial: key("partial").map_or(Ok(false), Entry::flag)?,
            withdrawn: root.list("withdraw", Entry::integer)?,
            study,
            designs,
            inputs,
            simulators,
            imports,
            traded,
        })
    }
}
