//! A study that is read without a lock, from its study file's journal or from a journal alone.

use super::{edits, say};
use crate::simulator::{Digests, Variable};
use crate::study_file::{Places, StudyFile};
use anyhow::{Result, ensure};
use egro::Study;
use std::path::{Path, PathBuf};

pub struct Stored {
    /// With the units, title and notes that the study file now has.
    pub study: Study,
    /// `None` for a journal alone, or if the study file cannot be read at present.
    file: Option<StudyFile>,
    runs: PathBuf,
}

impl Stored {
    /// The path is that of a study file, or of a journal of any name.
    pub fn load(path: &Path) -> Result<Self> {
        let is_journal = path.is_file() && egro::is_journal(path).unwrap_or(false);
        let Places { journal, runs, .. } = Places::beside(path);
        let (journal, file) =
            if is_journal { (path.into(), None) } else { (journal, StudyFile::read(path).ok()) };
        let place = journal.display();
        ensure!(journal.exists(), "there is no {place}; start the study with `egro run`");
        let mut study = Study::new();
        study.load(journal)?;
        file.iter().for_each(|file| study.take_captions(&file.study));
        Ok(Self { study, file, runs })
    }

    /// What has been edited since the samples were made.
    pub fn changes(&self) -> Vec<String> {
        let mut digests = Digests::default();
        let simulators = self.file.iter().flat_map(|file| &file.simulators);
        simulators
            .filter_map(|own| edits::compare(&self.study, own, &self.runs, &mut digests).ok())
            .filter(|(solver, _)| self.study.successes_by(solver) > 0)
            .flat_map(|(_, changes)| changes)
            .collect()
    }

    /// A trade-off may have been added to the study file since the last run.
    pub fn take_tradeoff(&mut self) -> Result<()> {
        let mut traded = self.file.iter().flat_map(|file| &file.traded);
        Ok(traded.try_for_each(|(name, [from, to])| self.study.set_tradeoff(name, *from, *to))?)
    }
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
