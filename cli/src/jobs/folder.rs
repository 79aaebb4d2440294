//! The files by which a simulation's folder tells how it stands.

use super::old_file::OldFile;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub const STDOUT: &str = "stdout.txt";
pub const STDERR: &str = "stderr.txt";

/// Later releases read this and [`Ending`], so a new field needs a default.
#[derive(Debug, Serialize, Deserialize)]
pub struct Job {
    pub asked: Vec<f64>,
    /// The same, as the templates have rounded them.
    pub written: Vec<f64>,
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub results: BTreeSet<String>,
    pub timeout: Option<f64>,
    pub uses_slurm: bool,
    #[serde(default)]
    pub stdin: Option<PathBuf>,
    /// Those that mean success.
    #[serde(default = "only_zero")]
    pub exit_codes: Vec<i32>,
    /// The results files that were there before it ran.
    #[serde(default)]
    pub old_results: BTreeMap<String, OldFile>,
    /// That of its solver, unless an earlier release started it.
    #[serde(default)]
    pub fingerprint: Option<BTreeMap<String, String>>,
    /// The names of the inputs and of the readings when it started, unless an earlier release started it.
    #[serde(default)]
    pub inputs: Vec<String>,
    #[serde(default)]
    pub readings: Vec<String>,
}

impl Job {
    /// Puts its inputs in the order of a request that is open since before variables were added.
    pub fn rearrange<'a>(&mut self, names: impl Iterator<Item = &'a String>, request: &[f64]) {
        if self.inputs.is_empty() {
            return;
        }
        let own = |(name, &value): (&String, &f64)| {
            let place = self.inputs.iter().position(|known| known == name);
            place
                .and_then(|i| Some((*self.asked.get(i)?, *self.written.get(i)?)))
                .unwrap_or((value, value))
        };
        (self.asked, self.written) = names.zip(request).map(own).unzip();
    }

    /// Whether a response was added after it started.
    pub fn predates(&self, reading: &str) -> bool {
        !self.readings.is_empty() && self.readings.iter().all(|own| own != reading)
    }
}

fn only_zero() -> Vec<i32> {
    vec![0]
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Success,
    Failure(String),
    /// The fault is not the point's, so nothing is learnt from it.
    NotStarted(String),
    /// The same for a fault that may pass, so that it is run again.
    Retry(String),
    /// Nothing tells whether it ran to its end.
    Unknown(String),
}

#[derive(Clone, Debug)]
pub struct Folder(pub PathBuf);

impl Folder {
    fn own(&self, name: &str) -> PathBuf {
        self.0.join(".egro").join(name)
    }

    pub(super) fn read<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_slice(&fs::read(self.own(name)).ok()?).ok()
    }

    /// What is cut short is not JSON, and so counts as not written.
    pub(super) fn write(&self, name: &str, value: &impl Serialize) -> Result<()> {
        let write = || -> Result<()> {
            fs::create_dir_all(self.own(""))?;
            let mut file = File::create(self.own(name))?;
            file.write_all(&serde_json::to_vec(value)?)?;
            let _ = file.sync_all();
            Ok(())
        };
        write().with_context(|| format!("{} cannot be written", self.own(name).display()))
    }

    pub fn job(&self) -> Option<Job> {
        self.read("job.json")
    }

    pub fn set_job(&self, job: &Job) -> Result<()> {
        self.write("job.json", job)
    }

    /// Whether a file in it was written after the job began, and so not copied there.
    pub fn has_written(&self, file: &str) -> bool {
        let time = |path: PathBuf| path.metadata().and_then(|own| own.modified()).ok();
        time(self.0.join(file)) > time(self.own("job.json"))
    }

    pub fn ending(&self) -> Option<Ending> {
        self.read("ending.json")
    }

    pub fn set_ending(&self, ending: &Ending) -> Result<()> {
        self.write("ending.json", ending)
    }

    /// Marks the job as running for as long as the file is kept.
    pub fn claim(&self) -> io::Result<File> {
        let file = File::create(self.own("lock"))?;
        let _ = file.lock();
        Ok(file)
    }

    pub fn is_running(&self) -> bool {
        File::open(self.own("lock"))
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }

    pub fn ask_to_stop(&self) {
        let _ = File::create(self.own("stop"));
    }

    pub fn is_asked_to_stop(&self) -> bool {
        self.own("stop").exists()
    }

    pub fn note_leftovers(&self) {
        let _ = File::create(self.own("leftovers"));
    }

    /// Whether the command left programs running.
    pub fn had_leftovers(&self) -> bool {
        self.own("leftovers").exists()
    }

    /// Deletes a try that has taught nothing.
    pub fn discard(&self) {
        let _ = fs::remove_dir_all(&self.0);
    }

    /// Frees the name, if it is in use, and keeps the files.
    pub fn set_aside(&self) -> Result<()> {
        if !self.0.exists() {
            return Ok(());
        }
        self.ask_to_stop();
        let mut names = (1..).map(|k| self.0.with_extension(format!("old-{k}")));
        let free = names.find(|name| !Path::exists(name)).unwrap_or_default();
        fs::rename(&self.0, &free)
            .with_context(|| format!("{} is in the way, and cannot be renamed", self.0.display()))
    }
}
