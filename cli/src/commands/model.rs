//! `egro predict` and `assess`, which put questions to the model in a journal and run no solver.

use super::status::{STANDINGS, responses};
use super::stored::{Stored, variables, warn};
use super::{NOT_FEASIBLE, say};
use crate::simulator::{assigned, json_object, json_values};
use anyhow::{Result, ensure};
use egro::Standing;
use serde_json::json;
use std::path::Path;

pub fn predict(path: &Path, points: &Path, output: Option<&Path>) -> Result<()> {
    let (mut stored, usual) = (Stored::load(path)?, points.with_extension("predicted.csv"));
    let output = output.unwrap_or(&usual);
    ensure!(
        output.canonicalize().ok() != points.canonicalize().ok() || !points.exists(),
        "{} holds the points; give another file for the predictions",
        output.display()
    );
    stored.study.predict_csv(points, output)?;
    warn(&stored.changes());
    say(output.display());
    Ok(())
}

/// Prints the verdict on a design, whose other variables are those of the answer. Returns the exit status.
pub fn assess(path: &Path, assignments: &[String], is_json: bool) -> Result<u8> {
    let stored = Stored::load(path)?;
    let (changes, mut study) = (stored.changes(), stored.study);
    let designs = variables(&study, "designs")?;
    let given = assigned(&designs, assignments)?;
    let design = match given.iter().copied().collect::<Option<Vec<f64>>>() {
        Some(whole) => whole,
        None => {
            given.iter().zip(study.optimum()?).map(|(given, best)| given.unwrap_or(best)).collect()
        }
    };
    let (standing, text) = study.assessment(&design)?;
    let standing = if changes.is_empty() { standing } else { Standing::NotKnown };
    let is_feasible = matches!(standing, Standing::Predicted | Standing::Checked);
    if is_json {
        let estimates = study.assess(&design)?;
        say(json_object([
            ("design", json_values(&designs, &design)),
            ("feasible", is_feasible.to_string()),
            ("standing", json!(STANDINGS[standing as usize]).to_string()),
            ("changed", json!(changes).to_string()),
            ("responses", responses(&study, &estimates)?),
        ]));
    } else {
        warn(&changes);
        say(text);
    }
    Ok(if is_feasible { 0 } else { NOT_FEASIBLE })
}
