//! `egro status`, `tune`, `report` and `export`, which take no lock and so work during a run.

use super::stored::{Stored, variables, warn};
use super::{NOT_FEASIBLE, say};
use crate::simulator::{Variable, assigned, json_object, json_values};
use crate::study_file::Places;
use anyhow::{Context, Result, ensure};
use egro::{Estimate, Standing, Study};
use serde_json::{Value, json};
use std::path::Path;

/// The four verdicts, by their numbers.
pub const STANDINGS: [&str; 4] = ["breaks_limit", "not_known", "predicted", "checked"];

fn design(study: &mut Study) -> Result<String> {
    Ok(json_values(&variables(study, "designs")?, &study.optimum()?))
}

/// The risk that the answer breaks a constraint; `beta` is null if no unit does.
fn risk(study: &mut Study, constraint: &str) -> Result<String> {
    let design = study.optimum()?;
    let (found, names) = (study.reliability(&design, constraint)?, study.names("uncertain")?);
    let (own, number) = (found.probability, |value: f64| json!(value).to_string());
    Ok(json_object([
        ("probability", number(own.value)),
        ("lowest", number(own.lowest)),
        ("highest", number(own.highest)),
        ("beta", number(own.beta())),
        ("design_point", json_values(&variables(study, "inputs")?, &found.design_point)),
        (
            "shares",
            json_object(names.iter().map(String::as_str).zip(found.shares.into_iter().map(number))),
        ),
    ]))
}

fn risks(study: &mut Study, names: &[String]) -> Result<String> {
    let risks = names.iter().map(|name| risk(study, name)).collect::<Result<Vec<_>>>()?;
    Ok(json_object(names.iter().map(String::as_str).zip(risks)))
}

pub fn responses(study: &Study, estimates: &[Estimate]) -> Result<String> {
    let names = study.names("responses")?;
    let texts = estimates.iter().map(|own| {
        json_object([
            ("value", json!(own.value).to_string()),
            ("error", json!(own.error).to_string()),
        ])
    });
    Ok(json_object(names.iter().map(String::as_str).zip(texts)))
}

/// The design and the responses are null until there is an answer.
fn as_json(study: &mut Study, changes: &[String]) -> Result<String> {
    let mut members = vec![("design", design(study).unwrap_or(Value::Null.to_string()))];
    members.push(("feasible", (study.get_int("feasible")? == 1 && changes.is_empty()).to_string()));
    let standing = STANDINGS[if changes.is_empty() {
        study.get_int("standing")? as usize
    } else {
        Standing::NotKnown as usize
    }];
    members.push(("standing", json!(standing).to_string()));
    members.push(("changed", json!(changes).to_string()));
    members.push(("outage", (study.get_int("outage")? == 1).to_string()));
    for key in ["checked", "calls", "coarse_calls", "failures", "budget"] {
        members.push((key, study.get_int(key)?.to_string()));
    }
    let reason = Some(study.stop_reason()).filter(|reason| !reason.is_empty());
    members.push(("stop_reason", json!(reason).to_string()));
    let estimates = study.robust_values().ok().map(|own| responses(study, &own)).transpose()?;
    members.push(("responses", estimates.unwrap_or(Value::Null.to_string())));
    let names = study.names("reliabilities")?;
    if !names.is_empty() {
        members.push(("failure", risk(study, "").unwrap_or(Value::Null.to_string())));
        members.push((
            "failure_by_constraint",
            risks(study, &names).unwrap_or(Value::Null.to_string()),
        ));
    }
    Ok(json_object(members))
}

pub fn status(path: &Path, is_json: bool) -> Result<()> {
    let stored = Stored::load(path)?;
    let (changes, mut study) = (stored.changes(), stored.study);
    if is_json {
        say(as_json(&mut study, &changes)?);
    } else {
        warn(&changes);
        say(study.summary().trim_end());
    }
    Ok(())
}

/// Prints the settings for a unit of the answer, given what was measured on it. Returns the exit status.
pub fn tune(path: &Path, assignments: &[String], is_json: bool) -> Result<u8> {
    let stored = Stored::load(path)?;
    let (changes, mut study) = (stored.changes(), stored.study);
    let measured = assigned(&variables(&study, "observed")?, assignments)?;
    let measured = Vec::from_iter(measured.into_iter().map(|own| own.unwrap_or(f64::NAN)));
    let (design, tunings) = (study.optimum()?, variables(&study, "tunings")?);
    let tuning = study.tune(&design, &measured)?;
    let holds = tuning.keeps_limits && changes.is_empty();
    if is_json {
        let settings = json_values(&tunings, &tuning.settings);
        say(json_object([("settings", settings), ("keeps_limits", holds.to_string())]));
    } else {
        warn(&changes);
        for (Variable { name, .. }, setting) in tunings.iter().zip(tuning.settings) {
            let known = format!("{name} = {setting}");
            say(if setting.is_nan() { format!("{name} needs more measurements") } else { known });
        }
        if !tuning.keeps_limits {
            say("No setting is shown to keep this unit within its limits; these come closest.");
        }
    }
    Ok(if holds { 0 } else { NOT_FEASIBLE })
}

pub fn report(path: &Path, output: Option<&Path>) -> Result<()> {
    let usual = Places::beside(path).report;
    let output = output.unwrap_or(&usual);
    let mut stored = Stored::load(path)?;
    // A report without it is still wanted.
    let _ = stored.take_tradeoff();
    stored.study.write_report(output)?;
    say(output.display());
    Ok(())
}

pub fn export(path: &Path, output: Option<&Path>, component: Option<&str>) -> Result<()> {
    let (mut study, usual) = (Stored::load(path)?.study, path.with_extension("samples.csv"));
    let (output, components) = (output.unwrap_or(&usual), study.names("components")?);
    if let Some(name) = component {
        study.export_component_csv(name, output)?;
    } else {
        ensure!(components.is_empty(), "give --component with one of: {}", components.join(", "));
        study.export_csv(output)?;
    }
    say(output.display());
    Ok(())
}

pub fn export_tradeoff(path: &Path, output: Option<&Path>) -> Result<()> {
    let usual = Places::beside(path).tradeoff;
    let output = output.unwrap_or(&usual);
    let mut stored = Stored::load(path)?;
    stored.take_tradeoff().context(
        "the journal cannot give this trade-off until `egro run` has taken in the study file",
    )?;
    stored.study.export_tradeoff_csv(output)?;
    say(output.display());
    Ok(())
}
