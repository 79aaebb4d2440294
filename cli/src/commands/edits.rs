//! Solvers whose files or settings have been edited since they made a study's samples.

use super::say;
use crate::results::units_differ;
use crate::simulator::{Digests, Simulator};
use crate::study_file::{Places, StudyFile};
use anyhow::{Result, bail};
use egro::{Solver, Study};
use std::path::Path;

/// What becomes of the samples of an edited solver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnEdit {
    Stop,
    Keep,
    Withdraw,
}

/// A solver as it is now, and what has changed since the study last recorded it.
pub fn compare(
    study: &Study,
    simulator: &Simulator,
    runs: &Path,
    digests: &mut Digests,
) -> Result<(Solver, Vec<String>)> {
    let (component, coarse) =
        (simulator.component.as_ref().map_or(0, |own| own.0), simulator.is_coarse);
    let earlier = study.solver(component, coarse);
    let units = earlier.map(|own| own.units.clone()).unwrap_or_default();
    let (command, fingerprint) = (simulator.words.join(" "), simulator.fingerprint(runs, digests)?);
    let mut now = Solver { component, coarse, command, fingerprint, units };
    let mut changes = Vec::new();
    if let Some(earlier) = earlier {
        changes = now.changes_since(earlier);
        now.keep_dropped_readings(earlier);
    }
    for reading in &simulator.readings {
        let Some(unit) = &reading.notation.unit else { continue };
        let held =
            now.units.insert(reading.name.clone(), unit.clone()).filter(|held| !held.is_empty());
        if let Some(held) = held.filter(|held| units_differ(held, unit)) {
            changes.push(format!("the unit of {:?}, which was {held}", reading.name));
        }
    }
    Ok((now, changes))
}

pub fn listed(changes: &[String]) -> String {
    const MOST_LISTED: usize = 8;
    let (first, rest) = changes.split_at(changes.len().min(MOST_LISTED));
    first.join(", ")
        + &if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) }
}

/// Stops the study if samples with values were made before these changes.
pub fn refuse(study: &Study, solver: &Solver, changes: &[String]) -> Result<()> {
    let samples = study.successes_by(solver);
    if samples > 0 && !changes.is_empty() {
        bail!(
            "changed since the solver made {samples} samples: {}. Their values, and the verdict, may no longer hold. Undo the change, or choose:\n  \
             egro run --keep-samples      if it changes no result; list any that it does under `withdraw`\n  \
             egro run --withdraw-samples  if it does; their calls stay spent, so raise the budget too",
            listed(changes)
        );
    }
    Ok(())
}

/// The same before a journal gains a variable, which it could not lose if the user undid the edit.
pub fn refuse_before_growth(
    file: &StudyFile,
    places: &Places,
    digests: &mut Digests,
) -> Result<()> {
    let grows = Study::stored_inputs(&places.journal).is_ok_and(|known| {
        known.len() < file.inputs.len()
            && known.iter().all(|name| file.inputs.iter().any(|own| own.name == *name))
    });
    let mut stored = Study::new();
    if !grows || stored.load(&places.journal).is_err() {
        return Ok(());
    }
    for simulator in &file.simulators {
        let (solver, changes) = compare(&stored, simulator, &places.runs, digests)?;
        refuse(&stored, &solver, &changes)?;
    }
    Ok(())
}

/// Records each solver as it is now, after doing with its samples what the user has chosen.
pub fn settle(
    file: &mut StudyFile,
    runs: &Path,
    digests: &mut Digests,
    on_edit: OnEdit,
) -> Result<Vec<Solver>> {
    let study = &mut file.study;
    let compared = file.simulators.iter().map(|simulator| compare(study, simulator, runs, digests));
    let compared = compared.collect::<Result<Vec<_>>>()?;
    if on_edit == OnEdit::Stop {
        compared.iter().try_for_each(|(solver, changes)| refuse(study, solver, changes))?;
    }
    for (solver, changes) in &compared {
        // Unless the user says otherwise, a solver that has only failed has been mended.
        if !changes.is_empty() && on_edit != OnEdit::Keep {
            let withdrawn = study.withdraw_all_by(solver)?;
            if withdrawn > 0 {
                say(format_args!(
                    "Withdrawn: {withdrawn} samples from before the change of {}.",
                    listed(changes)
                ));
            }
        }
        study.set_solver(solver.clone())?;
    }
    Ok(compared.into_iter().map(|(solver, _)| solver).collect())
}
