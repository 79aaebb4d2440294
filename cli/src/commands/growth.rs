//! What the folders of finished simulations hold for a study file that has grown since.

use super::dispatch::folders;
use super::{record, say};
use crate::jobs::{Ending, Folder};
use crate::simulator::Simulator;
use crate::study_file::StudyFile;
use anyhow::{Context, Result};
use egro::Solver;
use std::collections::BTreeMap;
use std::path::Path;

/// The folders of the simulations that ran to their end, by ticket.
fn finished(runs: &Path) -> BTreeMap<i32, Folder> {
    folders(runs).into_iter().filter(|own| own.1.ending() == Some(Ending::Success)).collect()
}

/// Gives the samples the responses that were added after they were simulated, where their files have them.
pub fn complete_samples(file: &mut StudyFile, runs: &Path, solver: &mut Solver) -> Result<()> {
    let (study, simulator) = (&mut file.study, &file.simulators[0]);
    let incomplete = study.incomplete_samples();
    if incomplete.is_empty() {
        return Ok(());
    }
    let (folders, mut fault) = (finished(runs), None);
    for &(number, ticket) in &incomplete {
        let Some((folder, job)) = folders.get(&ticket).and_then(|own| Some((own, own.job()?)))
        else {
            continue;
        };
        let found = simulator.values(folder, &job);
        record::check_units(simulator, &found, solver).with_context(|| {
            format!("the simulation in {} cannot be read again", folder.0.display())
        })?;
        let (values, cause) =
            record::flattened(&found[..simulator.readings.len()], &simulator.readings);
        fault = cause.map(|cause| format!(" In {}: {cause}", folder.0.display())).or(fault);
        study.complete_sample(number, &values)?;
    }
    study.set_solver(solver.clone())?;
    let (count, left) = (incomplete.len(), study.incomplete_samples().len());
    say(format_args!(
        "The added responses were read from the folders of {} of {count} earlier samples.{}",
        count - left,
        fault.unwrap_or_default()
    ));
    Ok(())
}

/// Labels members from the newest simulation whose tables can be read.
pub fn set_labels(file: &mut StudyFile, runs: &Path) {
    let has_labels = |own: &&Simulator| own.readings.iter().any(|own| own.labels.is_some());
    for simulator in file.simulators.iter().filter(has_labels).filter(|own| !own.is_coarse) {
        let mut folders = finished(runs).into_values().rev();
        folders.any(|own| record::set_labels(&mut file.study, simulator, &own.0).is_none());
    }
}
