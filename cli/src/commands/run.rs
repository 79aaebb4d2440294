//! `egro run`: opening a study, running it, and telling its answer.

use super::dispatch::{Dispatcher, folders};
use super::edits::{self, OnEdit};
use super::{INTERRUPTED, NOT_FEASIBLE, say};
use crate::jobs;
use crate::simulator::{Digests, json_values};
use crate::study_file::{Places, StudyFile};
use anyhow::{Context, Result};
use std::path::Path;

fn open(file: &mut StudyFile, places: &Places) -> Result<()> {
    let study = &mut file.study;
    if !places.journal.exists() {
        // They are of a study that was started afresh, perhaps with another deck.
        for (_, folder) in folders(&places.runs) {
            if folder.ending().is_none() && folder.job().is_some_and(|job| job.uses_slurm) {
                // If that fails, it is tried again before the folder's name is used.
                let _ = jobs::cancel_old_jobs(&folder);
            }
            folder.set_aside()?;
        }
    }
    study.open_journal(&places.journal)?;
    study.refund_outages();
    for (component, table) in &file.imports {
        match component {
            Some(name) => study.import_component_csv(name, table)?,
            None => study.import_csv(table)?,
        }
    }
    Ok(file.withdrawn.iter().try_for_each(|&number| study.withdraw(number))?)
}

/// The limit of the trade-off whose design the user wants checked, if that is what is asked.
fn limit_to_check(file: &StudyFile, assignments: &[String]) -> Result<Option<f64>> {
    let [only] = assignments else { return Ok(None) };
    let limit =
        only.split_once('=').filter(|(name, _)| Some(name.trim()) == file.traded.as_deref());
    limit
        .map(|(_, word)| word.trim().parse().with_context(|| format!("{only:?}: give a limit")))
        .transpose()
}

/// The design that the user wants checked, if any.
fn design_to_check(file: &StudyFile, assignments: &[String]) -> Result<Option<Vec<f64>>> {
    let values = file.assigned(assignments, file.study.names("designs")?.len())?;
    let given = values.into_iter().zip(&file.inputs).map(|(value, design)| {
        value.with_context(|| format!("--check needs a value for {:?} too", design.name))
    });
    (!assignments.is_empty()).then(|| given.collect()).transpose()
}

pub fn run(path: &Path, check: &[String], on_edit: OnEdit) -> Result<u8> {
    let (mut file, places) = (StudyFile::read(path)?, Places::beside(path));
    let (limit, interrupted) = (limit_to_check(&file, check)?, jobs::interrupt_flag()?);
    let mut design = if limit.is_some() { None } else { design_to_check(&file, check)? };
    open(&mut file, &places)?;
    let mut digests = Digests::default();
    let solvers = edits::settle(&mut file, &places.runs, &mut digests, on_edit)?;
    if let Some(limit) = limit {
        design = Some(file.study.tradeoff(limit)?.0);
    }
    design.iter().try_for_each(|design| file.study.check(design))?;
    if let Err(cause) = file.study.set_live_report(&places.report) {
        say(format_args!("The study runs without a live report: {cause}"));
    }

    let is_over =
        Dispatcher::new(&mut file, &places.runs, solvers, digests, on_edit).run(&interrupted)?;
    let study = &mut file.study;
    if !is_over {
        say("Interrupted. The same command carries on from here.");
        return Ok(INTERRUPTED);
    }
    study.set_live_report("")?;
    say(format_args!("\n{}", study.summary().trim_end()));
    match study.write_report(&places.report) {
        Ok(()) => say(format_args!("The report is {}", places.report.display())),
        Err(cause) => say(cause),
    }
    match file.traded.as_ref().map(|_| study.export_tradeoff_csv(&places.tradeoff)) {
        Some(Ok(())) => say(format_args!("The trade-off is {}", places.tradeoff.display())),
        Some(Err(cause)) => say(cause),
        None => {}
    }
    let Some(design) = design else {
        return Ok(if study.get_int("feasible")? == 1 { 0 } else { NOT_FEASIBLE });
    };
    let (is_feasible, checked) = study.verdict(&design)?;
    let verdict = if is_feasible {
        format!("feasible, by {checked} simulations of it")
    } else if study.standing(&design)? == egro::Standing::BreaksLimit {
        "not shown feasible: it breaks a limit".into()
    } else {
        "not shown feasible".into()
    };
    let mut named = check.join(", ");
    if limit.is_some() {
        named = format!("{}, for {named},", json_values(&file.inputs[..design.len()], &design));
    }
    say(format_args!("The design {named} is {verdict}."));
    Ok(if is_feasible { 0 } else { NOT_FEASIBLE })
}
