//! `egro try`: one simulation, outside the study, with all that was written and read.

use super::workers::Workers;
use super::{INTERRUPTED, SIMULATION_FAILED, say};
use crate::jobs::{self, Folder, STDERR, STDOUT};
use crate::results::{Reading, Value, stream};
use crate::simulator::{Banners, Outcome, Simulator, assigned};
use crate::study_file::{Places, StudyFile};
use crate::text;
use anyhow::{Error, Result};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

const LINES_SHOWN: usize = 10;
const MEMBERS_SHOWN: usize = 6;

fn shown(values: &[f64]) -> String {
    let first: Vec<String> =
        values.iter().take(MEMBERS_SHOWN).map(|value| format!("{value:?}")).collect();
    if values.len() <= MEMBERS_SHOWN {
        return first.join(", ");
    }
    let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().fold(values[0], pick);
    format!(
        "{}, ... ({} values, from {:?} to {:?})",
        first.join(", "),
        values.len(),
        extreme(f64::min),
        extreme(f64::max)
    )
}

fn show_output(folder: &Folder) {
    for file in [STDOUT, STDERR] {
        let lines = stream::tail(&folder.0.join(file), LINES_SHOWN);
        if !lines.is_empty() {
            say(format_args!("The end of {file}:"));
        }
        lines.iter().for_each(|line| say(format_args!("  {line}")));
    }
}

/// Shows the lines that values came from; of a long array, those of the first members and the last.
fn show_sources(folder: &Folder, file: &str, values: &[Value]) {
    let chosen = values.iter().take(MEMBERS_SHOWN).chain(values.last());
    let mut lines = BTreeMap::from_iter(chosen.map(|value| (value.line, String::new())));
    let _ = stream::lines(&folder.0.join(file), usize::MAX, |line| {
        lines.entry(line.number).and_modify(|own| *own = text::quoted(line.text));
    });
    lines.iter().for_each(|(number, line)| say(format_args!("    {file}, line {number}: {line}")));
}

fn show_labels(folder: &Folder, reading: &Reading) -> Result<()> {
    if let Some([first, .., last]) = reading.read_labels(&folder.0).transpose()?.as_deref() {
        say(format_args!("    labelled {first:?} to {last:?}"));
    }
    Ok(())
}

/// Returns whether all was read.
fn show_results(simulator: &Simulator, folder: &Folder, found: &[Result<Vec<Value>>]) -> bool {
    say("Read:");
    let mut is_whole = true;
    for (reading, values) in simulator.readings.iter().chain(&simulator.gradients).zip(found) {
        let fault = match values {
            Ok(values) => {
                let numbers = Vec::from_iter(values.iter().map(|value| value.number));
                let unit =
                    reading.notation.unit.as_ref().map_or(String::new(), |own| format!(" {own}"));
                say(format_args!("  {} = {}{unit}", reading.name, shown(&numbers)));
                show_sources(folder, &reading.file, values);
                let unit = reading.note_unit(values, &mut BTreeMap::new());
                unit.and_then(|()| show_labels(folder, reading))
                    .err()
                    .map(|cause| format!("{cause:#}"))
            }
            Err(cause) => Some(format!("{cause:#}")),
        };
        is_whole &= fault.is_none();
        fault.iter().for_each(|cause| say(format_args!("  FAILED: {cause}")));
    }
    is_whole
}

fn simulate(
    simulator: &Simulator,
    folder: &Folder,
    inputs: &[f64],
    interrupted: &AtomicBool,
) -> Result<u8> {
    if simulator.uses_slurm {
        jobs::cancel_old_jobs(folder).map_err(Error::msg)?;
    }
    folder.set_aside()?;
    let job = simulator.prepare(&folder.0, inputs)?;
    say(format_args!(
        "Running {:?} {:?} in {} with:",
        job.program,
        job.arguments,
        folder.0.display()
    ));
    for (variable, &value) in simulator.variables.iter().zip(&job.written) {
        say(format_args!("  {} = {}", variable.name, variable.json(value)));
    }
    let mut workers = Workers::new();
    workers.watch(0, folder.clone(), Some(jobs::start(folder, &job)?), ());
    while workers.ended(true).is_none() {
        if interrupted.load(Ordering::Relaxed) {
            workers.ask_to_stop();
        }
    }
    let Some(ending) = folder.ending() else { return Ok(INTERRUPTED) };
    match simulator.outcome(folder, &job, ending, &mut Banners::new())? {
        Outcome::Read(found) if show_results(simulator, folder, &found) => return Ok(0),
        Outcome::Read(_) => {}
        Outcome::Failed(cause) => say(format_args!("FAILED: {cause}")),
        Outcome::Retry(cause) => {
            say(format_args!("FAILED, and a study would run it again: {cause}"))
        }
    }
    show_output(folder);
    Ok(SIMULATION_FAILED)
}

pub fn run(path: &Path, assignments: &[String]) -> Result<u8> {
    let (file, runs, interrupted) =
        (StudyFile::read(path)?, Places::beside(path).runs, jobs::interrupt_flag()?);
    // Faults of the whole definition show here too, and not only when the study starts.
    file.study.copy()?.ask()?;
    let given = assigned(&file.inputs, assignments)?;
    let value = |name: &String| {
        let own = file.inputs.iter().zip(&given).find(|(input, _)| input.name == *name);
        own.map_or(f64::NAN, |(input, given)| given.unwrap_or(input.usual))
    };
    let mut status = 0;
    for (place, simulator) in file.simulators.iter().enumerate() {
        let name = match simulator.component {
            Some(_) => format!("try-{}", place + 1),
            None if simulator.is_coarse => "try-coarse".into(),
            None => "try".into(),
        };
        let inputs: Vec<f64> =
            simulator.variables.iter().map(|variable| value(&variable.name)).collect();
        if status != INTERRUPTED {
            status =
                status.max(simulate(simulator, &Folder(runs.join(name)), &inputs, &interrupted)?);
        }
    }
    Ok(status)
}
