//! `egro run`: opening a study, running it, and telling its answer.

use super::dispatch::{Dispatcher, folders};
use super::edits::{self, OnEdit};
use super::{Busy, INTERRUPTED, NOT_FEASIBLE, growth, say};
use crate::jobs;
use crate::simulator::{Digests, assigned, json_values};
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
    let limit = only
        .split_once('=')
        .filter(|(name, _)| file.traded.as_ref().is_some_and(|own| own.0 == name.trim()));
    limit
        .map(|(_, word)| word.trim().parse().with_context(|| format!("{only:?}: give a limit")))
        .transpose()
}

/// The design that the user wants checked, if any.
fn design_to_check(file: &StudyFile, assignments: &[String]) -> Result<Option<Vec<f64>>> {
    let values = assigned(&file.designs, assignments)?;
    let given = values.into_iter().zip(&file.designs).map(|(value, design)| {
        value.with_context(|| format!("--check needs a value for {:?} too", design.name))
    });
    (!assignments.is_empty()).then(|| given.collect()).transpose()
}

/// The exit status; `None` if the run is interrupted.
fn run_study(path: &Path, check: &[String], on_edit: OnEdit) -> Result<Option<u8>> {
    let (mut file, places) = (StudyFile::read(path)?, Places::beside(path));
    let limit = limit_to_check(&file, check)?;
    let busy = Busy { interrupted: jobs::interrupt_flag()?, bar: None };
    let mut design = if limit.is_some() { None } else { design_to_check(&file, check)? };
    let mut digests = Digests::default();
    let prepare = || -> Result<_> {
        if on_edit == OnEdit::Stop {
            edits::refuse_before_growth(&file, &places, &mut digests)?;
        }
        open(&mut file, &places)?;
        let mut solvers = edits::settle(&mut file, &places.runs, &mut digests, on_edit)?;
        growth::complete_samples(&mut file, &places.runs, &mut solvers[0])?;
        growth::set_labels(&mut file, &places.runs);
        if let Some(limit) = limit {
            design = Some(file.study.tradeoff(limit)?.0);
        }
        design.iter().try_for_each(|design| file.study.check(design))?;
        if let Err(cause) = file.study.set_live_report(&places.report) {
            say(format_args!("The study runs without a live report: {cause}"));
        }
        Ok(solvers)
    };
    let Some(solvers) = busy.during("opening the study", prepare).transpose()? else {
        return Ok(None);
    };
    if !Dispatcher::new(&mut file, &places.runs, solvers, digests, on_edit, busy.clone()).run()? {
        return Ok(None);
    }
    let conclude = || conclude(&mut file, &places, check, design, limit);
    busy.during("working out the answer", conclude).transpose()
}

pub fn run(path: &Path, check: &[String], on_edit: OnEdit) -> Result<u8> {
    Ok(run_study(path, check, on_edit)?.unwrap_or_else(|| {
        say("Interrupted. The same command carries on from here.");
        INTERRUPTED
    }))
}

/// Tells the answer, and the verdict on the design that the user had checked, perhaps for a limit.
fn conclude(
    file: &mut StudyFile,
    places: &Places,
    check: &[String],
    design: Option<Vec<f64>>,
    limit: Option<f64>,
) -> Result<u8> {
    let study = &mut file.study;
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
        named = format!("{}, for {named},", json_values(&file.designs, &design));
    }
    say(format_args!("The design {named} is {verdict}."));
    Ok(if is_feasible { 0 } else { NOT_FEASIBLE })
}
