//! A solver that is run on files: what goes into its folder, and what is read from there.

mod contents;
mod fingerprint;
mod format;
mod launchers;
mod outcome;
mod template;
mod variable;

pub use contents::{Contents, Copied, Deck, files_in};
pub use fingerprint::Digests;
pub use outcome::{Banners, Outcome, Signs};
pub use template::Template;
pub use variable::{Variable, assigned, json_object, json_values};

use crate::jobs::{Job, OldFile};
use crate::results::Reading;
use anyhow::{Context, Result, ensure};
use format::Format;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

pub const INPUTS_FILE: &str = "inputs.json";
/// Rounding may move an input by this share of its value, or else by this share of its range.
const ROUNDING: (f64, f64) = (5e-3, 0.05);
/// Stock values may differ from their decimal form by this share.
const STOCK_ROUNDING: f64 = 1e-12;

pub struct Simulator {
    /// Its number, from 0, and its name.
    pub component: Option<(usize, String)>,
    pub is_coarse: bool,
    pub variables: Vec<Variable>,
    /// The command as the study file gives it.
    pub words: Vec<String>,
    pub program: PathBuf,
    pub arguments: Vec<Template>,
    pub contents: Contents,
    pub readings: Vec<Reading>,
    /// Those of the rows of the Jacobian, if the solver gives it.
    pub gradients: Vec<Reading>,
    pub exit_codes: Vec<i32>,
    pub signs: Signs,
    pub timeout: Option<f64>,
    pub uses_slurm: bool,
    /// Whether a result counts only for the very point that was asked for.
    pub needs_exact_inputs: bool,
}

impl Simulator {
    /// The placeholders whose rounding counts. That to the usual width is below any solver's own.
    fn fields(&self) -> impl Iterator<Item = (usize, Format)> {
        let templates =
            self.contents.decks.iter().map(|deck| &deck.template).chain(&self.arguments);
        templates.flat_map(Template::fields).filter(|&(_, format)| {
            format != Format::default() && !(self.needs_exact_inputs && format.is_wide())
        })
    }

    /// An input that a placeholder may round.
    pub fn rounded_input(&self) -> Option<&str> {
        let rounded = self.fields().find(|&(input, _)| !self.variables[input].is_stock)?;
        Some(&self.variables[rounded.0].name)
    }

    /// The values that every placeholder can write exactly.
    fn rounded(&self, asked: &[f64]) -> Result<Vec<f64>> {
        let mut values = asked.to_vec();
        for (input, format) in self.fields().chain(self.fields()) {
            values[input] = format.round(&self.variables[input], values[input])?;
        }
        for ((variable, value), &asked) in self.variables.iter().zip(&mut values).zip(asked) {
            let allowed = if variable.is_stock {
                STOCK_ROUNDING * asked.abs()
            } else {
                (ROUNDING.0 * asked.abs()).max(ROUNDING.1 * variable.width)
            };
            ensure!(
                (*value - asked).abs() <= allowed,
                "{} = {asked} would be written as {value}; give its placeholder more digits, or Nastran's form, as in {{{{x:8n}}}}",
                variable.name
            );
            if variable.is_stock {
                *value = asked;
            }
        }
        Ok(values)
    }

    /// Makes the folder of a simulation, and says how to run it.
    pub fn prepare(&self, folder: &Path, asked: &[f64]) -> Result<Job> {
        let written = self.rounded(asked)?;
        fs::create_dir_all(folder)
            .with_context(|| format!("{} cannot be made", folder.display()))?;
        self.contents.write(folder, &self.variables, &written)?;
        let inputs = folder.join(INPUTS_FILE);
        fs::write(&inputs, json_values(&self.variables, &written) + "\n")
            .with_context(|| format!("{} cannot be written", inputs.display()))?;
        let all = self.readings.iter().chain(&self.gradients);
        let results = BTreeSet::from_iter(all.map(|reading| reading.file.clone()));
        // What was filled in for this very simulation may be read back.
        let is_fresh = |file: &str| file == INPUTS_FILE || self.contents.is_filled(file.as_ref());
        let old = |file: &String| Some((file.clone(), OldFile::mark(folder, file)?));
        let arguments =
            self.arguments.iter().map(|argument| argument.fill(&self.variables, &written));
        Ok(Job {
            asked: asked.to_vec(),
            program: self.program.clone(),
            arguments: arguments.collect::<Result<_>>()?,
            stdin: self.contents.stdin.clone(),
            old_results: results.iter().filter(|file| !is_fresh(file)).filter_map(old).collect(),
            results,
            exit_codes: self.exit_codes.clone(),
            timeout: self.timeout,
            uses_slurm: self.uses_slurm,
            fingerprint: None,
            inputs: self.variables.iter().map(|own| own.name.clone()).collect(),
            readings: self.readings.iter().map(|own| own.name.clone()).collect(),
            written,
        })
    }
}
