//! What a finished simulation has given, and whether it is to be believed.

use super::{Simulator, launchers};
use crate::jobs::{Ending, Folder, Job, STDERR, STDOUT};
use crate::results::stream::{self, WHOLE};
use crate::results::{self, Reading, Value};
use crate::text;
use anyhow::{Result, anyhow, bail};
use regex::Regex;
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::path::Path;

/// A log that matches `retry_if` in more different lines than this teaches no more of them.
const MOST_BANNERS: usize = 1000;

/// The words by which a solver tells how its run went.
pub struct Signs {
    /// The simulator's own results file.
    pub results: String,
    pub fails_if: Vec<Regex>,
    pub succeeds_if: Vec<Regex>,
    pub retry_if: Vec<Regex>,
}

/// Lines that match `retry_if` in runs that succeed too, such as "Licence checked out", without their digits.
pub type Banners = BTreeSet<String>;

pub enum Outcome {
    /// For each reading and then each row of gradients, its values or why there are none.
    Read(Vec<Result<Vec<Value>>>),
    Failed(String),
    /// The fault is not the design's.
    Retry(String),
}

fn without_digits(line: &str) -> String {
    line.replace(|c: char| c.is_ascii_digit(), "")
}

/// The values of one reading, unless they were there before the solver ran.
fn fresh(
    folder: &Folder,
    job: &Job,
    (reading, is_copied): (&Reading, bool),
    found: Result<Vec<Value>>,
) -> Result<Vec<Value>> {
    let old_lines = match job.old_results.get(&reading.file) {
        Some(old) => old.lines_left(&folder.0.join(&reading.file)),
        // Nobody looked for this file before the run, since its response was added later.
        None if is_copied
            && !job.results.contains(&reading.file)
            && !folder.has_written(&reading.file) =>
        {
            usize::MAX
        }
        None => return found,
    };
    if old_lines == usize::MAX || found.iter().flatten().any(|value| value.line <= old_lines) {
        let cause = anyhow!(
            "the solver did not write it, for it was there before the run; remove the old file, or name the one that the solver writes"
        );
        return Err(cause.context(reading.place()));
    }
    found
}

impl Simulator {
    /// The first line, in any of the solver's files, that matches a pattern and passes a test.
    fn find(
        &self,
        folder: &Folder,
        job: &Job,
        patterns: &[Regex],
        mut counts: impl FnMut(&str) -> bool,
    ) -> Option<String> {
        let own = [STDOUT, STDERR, &self.signs.results];
        let files =
            BTreeSet::from_iter(own.into_iter().chain(job.results.iter().map(String::as_str)));
        let mut said = None;
        for (file, pattern) in
            files.iter().flat_map(|file| patterns.iter().map(move |own| (file, own)))
        {
            let path = folder.0.join(file);
            let old_lines = job.old_results.get(*file).map_or(0, |old| old.lines_left(&path));
            // A file that is missing says nothing, and is missed when its values are read.
            let _ = stream::matches(&path, &WHOLE, pattern, |found| {
                let line = found.line_at(found.range.start);
                if line <= old_lines || !counts(found.line()) {
                    return ControlFlow::Continue(());
                }
                said = Some(format!("{file} says {} on line {line}", text::quoted(found.line())));
                ControlFlow::Break(())
            });
            if said.is_some() {
                break;
            }
        }
        said
    }

    fn complaint(&self, folder: &Folder, job: &Job) -> Option<String> {
        let Signs { fails_if, succeeds_if, .. } = &self.signs;
        let is_missing =
            |own: &&Regex| self.find(folder, job, std::slice::from_ref(own), |_| true).is_none();
        self.find(folder, job, fails_if, |_| true).or_else(|| {
            let missing = succeeds_if.iter().find(is_missing)?;
            Some(format!("nothing that the solver wrote matches succeeds_if, '{missing}'"))
        })
    }

    fn read(&self, folder: &Folder, job: &Job) -> Outcome {
        if let Some(cause) = self.complaint(folder, job) {
            return Outcome::Failed(cause);
        }
        Outcome::Read(self.values(folder, job))
    }

    /// For each reading and then each row of gradients, its values or why there are none.
    pub fn values(&self, folder: &Folder, job: &Job) -> Vec<Result<Vec<Value>>> {
        let readings = [&self.readings[..], &self.gradients].concat();
        let is_copied = |file: &Path| {
            file.iter().next().is_some_and(|top| self.contents.holds(top.as_ref()))
                && !self.contents.is_filled(file)
        };
        let found = results::read(&folder.0, &readings).into_iter().zip(&readings);
        found
            .map(|(found, own)| fresh(folder, job, (own, is_copied(own.file.as_ref())), found))
            .collect()
    }

    /// Why a simulation lacks a response; `None` if it has all.
    pub fn fault(&self, outcome: &Outcome) -> Option<String> {
        match outcome {
            Outcome::Read(found) => found[..self.readings.len()]
                .iter()
                .find_map(|own| Some(format!("{:#}", own.as_ref().err()?))),
            Outcome::Failed(cause) | Outcome::Retry(cause) => Some(cause.clone()),
        }
    }

    /// An error is a fault of the study file, which no other design would escape.
    pub fn outcome(
        &self,
        folder: &Folder,
        job: &Job,
        ending: Ending,
        banners: &mut Banners,
    ) -> Result<Outcome> {
        let (program, place, has_returned) =
            (&job.program, folder.0.display(), ending == Ending::Success);
        let outcome = match ending {
            Ending::Success => self.read(folder, job),
            Ending::Failure(cause) => Outcome::Failed(cause),
            Ending::Retry(cause) => return Ok(Outcome::Retry(cause)),
            Ending::NotStarted(cause) => bail!(
                "the command {program:?} cannot start in {place}: {cause}; correct it and run again, as no budget was spent"
            ),
            Ending::Unknown(cause) => bail!("the simulation in {place} is not used: {cause}"),
        };
        let Some(fault) = self.fault(&outcome) else {
            self.find(folder, job, &self.signs.retry_if, |line| {
                banners.extend((banners.len() < MOST_BANNERS).then(|| without_digits(line)));
                false
            });
            return Ok(outcome);
        };
        let is_news = |line: &str| !banners.contains(&without_digits(line));
        if let Some(cause) = self.find(folder, job, &self.signs.retry_if, is_news) {
            return Ok(Outcome::Retry(cause));
        } else if let Some(cause) = launchers::known(job).filter(|_| has_returned) {
            bail!("the simulation in {place} has no result, and {cause}. No budget was spent");
        }
        let has_values =
            matches!(&outcome, Outcome::Read(found) if found.iter().any(Result::is_ok));
        let hint = (!has_values).then(|| launchers::suspected(folder)).flatten();
        Ok(hint.map_or(outcome, |hint| Outcome::Failed(format!("{fault}. Also, {hint}"))))
    }
}
