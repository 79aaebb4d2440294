//! `egro status`, `tune`, `report` and `export`, which take no lock and so work during a run.

use super::{NOT_FEASIBLE, edits, say};
use crate::simulator::{Digests, Variable, assigned, json_object, json_values};
use crate::study_file::{Places, StudyFile};
use anyhow::{Context, Result, ensure};
use egro::{Estimate, Standing, Study};
use serde_json::{Value, json};
use std::fs::File;
use std::io::Read;
use std::path::Path;

const JOURNAL_START: &[u8; 16] = b"libegro journal ";

/// The study of a study file, with the units, title and notes that the file now has; or that of a journal of any name.
pub fn load(path: &Path) -> Result<Study> {
    let mut start = [0; JOURNAL_START.len()];
    let is_journal = path.is_file()
        && File::open(path).and_then(|mut own| own.read_exact(&mut start)).is_ok()
        && start == *JOURNAL_START;
    let (mut study, journal) =
        (Study::new(), if is_journal { path.into() } else { Places::beside(path).journal });
    ensure!(journal.exists(), "there is no {}; start the study with `egro run`", journal.display());
    study.load(journal)?;
    StudyFile::read(path).iter().for_each(|file| study.take_captions(&file.study));
    Ok(study)
}

/// The four verdicts, by their numbers.
pub const STANDINGS: [&str; 4] = ["breaks_limit", "not_known", "predicted", "checked"];

/// What has been edited since the samples were made. A journal may also be read without its study file.
pub fn changes(study: &Study, path: &Path) -> Vec<String> {
    let Ok(file) = StudyFile::read(path) else { return Vec::new() };
    let (runs, mut digests) = (Places::beside(path).runs, Digests::default());
    let compared = file
        .simulators
        .iter()
        .filter_map(|own| edits::compare(study, own, &runs, &mut digests).ok());
    compared.filter(|(solver, _)| study.successes_by(solver) > 0).flat_map(|own| own.1).collect()
}

pub fn warn(changes: &[String]) {
    if !changes.is_empty() {
        say(format_args!(
            "The verdict may no longer hold. Changed since the samples were made: {}.",
            edits::listed(changes)
        ));
    }
}

/// The variables of a kind, such as `designs`. A shared error, which may be `observed`, has no labels.
pub fn variables(study: &Study, kind: &str) -> Result<Vec<Variable>> {
    let variable = |name: String| {
        Ok(Variable {
            labels: study.names(&format!("labels:{name}")).unwrap_or_default(),
            name,
            ..Variable::default()
        })
    };
    study.names(kind)?.into_iter().map(variable).collect()
}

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
    let mut study = load(path)?;
    let changes = changes(&study, path);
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
    let mut study = load(path)?;
    let measured = assigned(&variables(&study, "observed")?, assignments)?;
    let measured = Vec::from_iter(measured.into_iter().map(|own| own.unwrap_or(f64::NAN)));
    let (design, tunings) = (study.optimum()?, variables(&study, "tunings")?);
    let (tuning, changes) = (study.tune(&design, &measured)?, changes(&study, path));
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

/// A trade-off may have been added to the study file since the last run.
fn set_tradeoff(study: &mut Study, file: &StudyFile) -> Result<()> {
    Ok(file
        .traded
        .iter()
        .try_for_each(|(name, [from, to])| study.set_tradeoff(name, *from, *to))?)
}

pub fn report(path: &Path, output: Option<&Path>) -> Result<()> {
    let usual = Places::beside(path).report;
    let output = output.unwrap_or(&usual);
    let mut study = load(path)?;
    if let Ok(file) = StudyFile::read(path) {
        // A report without it is still wanted.
        let _ = set_tradeoff(&mut study, &file);
    }
    study.write_report(output)?;
    say(output.display());
    Ok(())
}

pub fn export(path: &Path, output: Option<&Path>, component: Option<&str>) -> Result<()> {
    let (mut study, usual) = (load(path)?, path.with_extension("samples.csv"));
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
    let mut study = load(path)?;
    if let Ok(file) = StudyFile::read(path) {
        set_tradeoff(&mut study, &file).context(
            "the journal cannot give this trade-off until `egro run` has taken in the study file",
        )?;
    }
    study.export_tradeoff_csv(output)?;
    say(output.display());
    Ok(())
}
