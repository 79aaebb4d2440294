//! Telling the library what a solver has given.

use crate::jobs::Job;
use crate::results::{Reading, Value, WrongUnit};
use crate::simulator::Simulator;
use anyhow::{Result, anyhow};
use egro::{Request, Solver, Study};
use std::path::Path;

type Found = [Result<Vec<Value>>];

/// The values, with NaN for those that are missing; and why the first of those is.
pub fn flattened(found: &Found, readings: &[Reading]) -> (Vec<f64>, Option<String>) {
    let cause =
        found.iter().find_map(|values| values.as_ref().err()).map(|cause| format!("{cause:#}"));
    let numbers = |(values, reading): (&Result<Vec<Value>>, &Reading)| match values {
        Ok(values) => values.iter().map(|value| value.number).collect(),
        Err(_) => vec![f64::NAN; reading.count],
    };
    (found.iter().zip(readings).flat_map(numbers).collect(), cause)
}

/// Notes the units that values are in. It is an error if they cannot be compared with earlier ones.
pub fn check_units(simulator: &Simulator, found: &Found, solver: &mut Solver) -> Result<()> {
    for (values, reading) in found.iter().zip(&simulator.readings) {
        match values {
            Ok(values) => reading.note_unit(values, &mut solver.units)?,
            Err(cause) if cause.is::<WrongUnit>() => return Err(anyhow!("{cause:#}")),
            Err(_) => {}
        }
    }
    Ok(())
}

/// Labels the members of arrays from the tables in a simulation's folder. Returns what was wrong.
pub fn set_labels(study: &mut Study, simulator: &Simulator, folder: &Path) -> Option<String> {
    let mut set = |reading: &Reading| -> Result<()> {
        let Some(labels) = reading.read_labels(folder).transpose()? else { return Ok(()) };
        Ok(study
            .set_member_labels(&reading.name, &Vec::from_iter(labels.iter().map(String::as_str)))?)
    };
    let faults = Vec::from_iter(simulator.readings.iter().filter_map(|own| set(own).err()));
    faults.first().map(|cause| format!("{cause:#}"))
}

/// Returns what was wrong with the results.
pub fn tell(
    study: &mut Study,
    simulator: &Simulator,
    (request, job): (&Request, &Job),
    found: &Found,
    keeps_partial: bool,
) -> Result<Option<String>> {
    let (found, slopes) = found.split_at(simulator.readings.len());
    let ((values, cause), ticket) = (flattened(found, &simulator.readings), request.ticket);
    let is_rounded = job.written != job.asked;
    if study.request(ticket).is_err() {
        // An edit of the study has cancelled the request while it ran.
        if request.is_coarse {
            return Ok(None);
        }
        let added = match &simulator.component {
            Some((_, name)) => study.add_component_sample(name, &job.written, &values),
            None => study.add_sample(&job.written, &values),
        };
        return Ok(added.err().map(|refusal| format!("is not used: {refusal}")));
    }
    let mut lacking = found.iter().zip(&simulator.readings).filter(|own| own.0.is_err());
    match cause {
        Some(cause) if lacking.all(|(_, own)| job.predates(&own.name)) => {
            study.tell_partial_at(ticket, &job.written, &values)?;
            return Ok(Some(format!("began before a response was added, and lacks it: {cause}")));
        }
        Some(cause)
            if keeps_partial && !is_rounded && values.iter().any(|value| value.is_finite()) =>
        {
            study.tell_partial(ticket, &values)?;
            return Ok(Some(format!("failed in part: {cause}")));
        }
        Some(cause) => {
            study.tell_failure(ticket)?;
            return Ok(Some(format!("failed: {cause}")));
        }
        None if is_rounded => study.tell_at(ticket, &job.written, &values)?,
        None if simulator.gradients.is_empty() => study.tell(ticket, &values)?,
        None => {
            let (jacobian, cause) = flattened(slopes, &simulator.gradients);
            study.tell_gradient(ticket, &values, &jacobian)?;
            return Ok(cause.map(|cause| format!("has no gradients: {cause}")));
        }
    }
    Ok(None)
}
