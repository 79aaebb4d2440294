//! Asking, simulating and telling until the study is over.

use super::busy::Busy;
use super::edits::{self, OnEdit};
use super::patience::Patience;
use super::progress::Progress;
use super::record;
use super::workers::Workers;
use crate::jobs::{self, Ending, Folder, Job};
use crate::simulator::{Banners, Digests, Outcome};
use crate::study_file::StudyFile;
use anyhow::{Context, Result, bail};
use egro::{ErrorKind, Next, Request, Solver};
use std::collections::BTreeSet;
use std::path::Path;

struct Task {
    request: Request,
    job: Job,
    /// Whether an earlier run started it.
    is_taken_over: bool,
}

pub struct Dispatcher<'a> {
    file: &'a mut StudyFile,
    runs: &'a Path,
    /// What the journal has of each simulator.
    solvers: Vec<Solver>,
    digests: Digests,
    banners: Banners,
    on_edit: OnEdit,
    workers: Workers<Task>,
    progress: Progress,
    busy: Busy,
    patience: Patience,
    last_failure: String,
    /// The last try that failed in this outage. A day of them would fill a disk, so only one is kept.
    last_try: Option<Folder>,
    /// The simulators whose tables have been read for labels.
    labelled: BTreeSet<usize>,
}

/// The folders of simulations, by ticket.
pub fn folders(runs: &Path) -> Vec<(i32, Folder)> {
    let numbered = |entry: std::fs::DirEntry| {
        Some((entry.file_name().to_str()?.parse().ok()?, Folder(entry.path())))
    };
    let mut folders: Vec<_> =
        runs.read_dir().into_iter().flatten().flatten().filter_map(numbered).collect();
    folders.sort_by_key(|(ticket, _)| *ticket);
    folders
}

fn asked(request: &Request) -> &[f64] {
    request.component.as_ref().map_or(&request.inputs, |(_, inputs)| inputs)
}

impl<'a> Dispatcher<'a> {
    pub fn new(
        file: &'a mut StudyFile,
        runs: &'a Path,
        solvers: Vec<Solver>,
        digests: Digests,
        on_edit: OnEdit,
        busy: Busy,
    ) -> Self {
        let progress = Progress::new();
        Self {
            solvers,
            patience: Patience::new(file.patience),
            banners: Banners::new(),
            workers: Workers::new(),
            busy: Busy { bar: Some(progress.bar()), ..busy },
            progress,
            last_failure: String::new(),
            last_try: None,
            labelled: BTreeSet::new(),
            file,
            runs,
            digests,
            on_edit,
        }
    }

    fn simulator_of(&self, request: &Request) -> usize {
        let name = request.component.as_ref().map(|(name, _)| name);
        let mut all = self.file.simulators.iter();
        all.position(|own| {
            own.component.as_ref().map(|own| &own.1) == name && own.is_coarse == request.is_coarse
        })
        .unwrap_or(0)
    }

    /// Takes over the jobs of an earlier run that are still running, or have a result.
    fn take_over(&mut self) -> Result<()> {
        for (ticket, folder) in folders(self.runs) {
            let Ok(request) = self.file.study.request(ticket) else { continue };
            let Some(mut job) = folder.job() else { continue };
            let number = self.simulator_of(&request);
            job.rearrange(
                self.file.simulators[number].variables.iter().map(|own| &own.name),
                asked(&request),
            );
            let then = job
                .fingerprint
                .clone()
                .map(|fingerprint| Solver { fingerprint, ..Solver::default() });
            let is_edited =
                then.is_some_and(|then| !self.solvers[number].changes_since(&then).is_empty());
            if job.asked != asked(&request) || (is_edited && self.on_edit != OnEdit::Keep) {
                continue;
            }
            let task = Task { request, job, is_taken_over: true };
            if folder.is_running() {
                self.progress.note(format_args!("{} is still running", folder.0.display()));
                self.workers.watch(ticket, folder, None, task);
            } else {
                self.finish(&folder, task)?;
            }
        }
        Ok(())
    }

    /// Starts nothing for a while, and then all that is open and not running.
    fn pause(&mut self, cause: String) {
        self.file.study.requeue();
        if let Some(words) = self.patience.pause(cause) {
            self.progress.wait(words);
        }
    }

    fn start(&mut self, request: Request) -> Result<()> {
        let (place, study) = (self.simulator_of(&request), &self.file.study);
        let simulator = &self.file.simulators[place];
        let (solver, changes) = edits::compare(study, simulator, self.runs, &mut self.digests)?;
        edits::refuse(study, &solver, &changes)?;
        if !changes.is_empty() {
            bail!("changed while the study ran: {}; run again", edits::listed(&changes));
        }
        let folder = Folder(self.runs.join(format!("{:04}", request.ticket)));
        let uses_slurm = simulator.uses_slurm || folder.job().is_some_and(|job| job.uses_slurm);
        if uses_slurm && let Err(cause) = jobs::cancel_old_jobs(&folder) {
            self.pause(cause);
            return Ok(());
        }
        if matches!(folder.ending(), Some(Ending::Retry(_))) {
            folder.discard();
        }
        folder.set_aside()?;
        let job = Job {
            fingerprint: Some(solver.fingerprint),
            ..simulator.prepare(&folder.0, asked(&request))?
        };
        let supervisor = jobs::start(&folder, &job)?;
        let (ticket, task) = (request.ticket, Task { request, job, is_taken_over: false });
        self.workers.watch(ticket, folder, Some(supervisor), task);
        Ok(())
    }

    fn finish(&mut self, folder: &Folder, task: Task) -> Result<()> {
        let (Task { request, job, .. }, place) = (&task, folder.0.display());
        let (number, is_repeated) =
            (self.simulator_of(request), task.is_taken_over || folder.is_asked_to_stop());
        let (simulator, study) = (&self.file.simulators[number], &mut self.file.study);
        let has_run = |ending: &Ending| matches!(ending, Ending::Success | Ending::Failure(_));
        let Some(ending) = folder.ending().filter(|ending| has_run(ending) || !is_repeated) else {
            if !is_repeated {
                bail!("the simulation in {place} was ended from outside; run again to repeat it");
            }
            study.requeue();
            return Ok(());
        };
        let was_out = study.get_int("outage")? == 1;
        let outcome = simulator.outcome(folder, job, ending, &mut self.banners)?;
        let fault = simulator.fault(&outcome);
        let trouble = match outcome {
            Outcome::Retry(cause) => {
                folder.set_ending(&Ending::Retry(cause.clone()))?;
                self.pause(format!("the simulation in {place} is to be run again: {cause}"));
                return Ok(());
            }
            Outcome::Failed(cause) => {
                if study.request(request.ticket).is_ok() {
                    study.tell_failure(request.ticket)?;
                }
                Some(format!("failed: {cause}"))
            }
            Outcome::Read(found) => {
                let solver = &mut self.solvers[number];
                record::check_units(simulator, &found, solver).with_context(|| {
                    format!(
                        "the simulation in {place} is kept for the next run, but cannot be used"
                    )
                })?;
                study.set_solver(solver.clone())?;
                if fault.is_none() && !request.is_coarse && self.labelled.insert(number) {
                    let fault = record::set_labels(study, simulator, &folder.0);
                    fault.iter().for_each(|cause| self.progress.note(cause));
                }
                let tell = || {
                    record::tell(study, simulator, (request, job), &found, self.file.keeps_partial)
                };
                // The result is on disk before the live report is written, which is all that can be ended.
                self.busy.during("writing the live report", tell).transpose()?.flatten()
            }
        };
        match fault {
            None if study.get_int("outage")? == 0 && !request.is_coarse => {
                self.patience.reset();
                self.last_try = None;
            }
            None => {}
            Some(fault) => {
                self.last_failure = format!("{place}: {fault}");
                if was_out && study.get_int("outage")? == 1 {
                    self.last_try.replace(folder.clone()).iter().for_each(Folder::discard);
                }
            }
        }
        if let Some(trouble) = trouble {
            self.progress.note(format_args!("the simulation in {place} {trouble}"));
        }
        self.show()
    }

    fn show(&mut self) -> Result<()> {
        let study = &mut self.file.study;
        let budget =
            study.get_int("budget")? as u64 * study.names("components")?.len().max(1) as u64;
        let coarse = f64::from(study.get_int("coarse_calls")?) * study.get_real("coarse_cost")?;
        if let Some(line) = self.busy.during("judging the best design", || study.progress_line()) {
            self.progress.show(study.get_int("calls")? as u64 + coarse as u64, budget, line);
        }
        Ok(())
    }

    /// `Wait` also after it has begun a pause, or was interrupted.
    fn ask(&mut self) -> Result<Next> {
        let study = &mut self.file.study;
        let next = self.busy.during("choosing the next simulation", || study.ask());
        match next.unwrap_or(Ok(Next::Wait)) {
            Err(cause) if cause.kind() == ErrorKind::State && study.get_int("outage")? == 1 => {
                self.pause(format!(
                    "there is an outage, for the solver fails where it worked before; last in {}",
                    self.last_failure
                ));
                Ok(Next::Wait)
            }
            next => next.with_context(|| {
                format!("the study stops, with its simulations in {}", self.runs.display())
            }),
        }
    }

    fn work(&mut self) -> Result<bool> {
        self.show()?;
        self.take_over()?;
        let mut may_have_more = true;
        while !self.busy.is_interrupted() {
            let is_pausing = self.patience.is_pausing(self.workers.count() == 0)?;
            may_have_more |= is_pausing;
            let may_ask = may_have_more && !is_pausing && self.workers.count() < self.file.workers;
            if let Some((folder, task)) = self.workers.ended(!may_ask) {
                self.finish(&folder, task)?;
                may_have_more = true;
            } else if may_ask {
                match self.ask()? {
                    Next::Simulate(request) if self.workers.has(request.ticket) => {}
                    Next::Simulate(request) => self.start(request)?,
                    Next::Wait if self.busy.is_interrupted() => {}
                    _ if self.patience.is_pausing(false)? => {}
                    Next::Wait | Next::Done if self.workers.count() == 0 => return Ok(true),
                    Next::Wait | Next::Done => may_have_more = false,
                }
            }
        }
        self.workers.ask_to_stop();
        while self.workers.count() > 0 {
            if let Some((folder, task)) = self.workers.ended(true) {
                self.finish(&folder, task)?;
            }
        }
        Ok(false)
    }

    /// Returns whether the study is over, and not only interrupted.
    pub fn run(mut self) -> Result<bool> {
        let is_over = self.work();
        if is_over.is_err() && self.workers.count() > 0 {
            self.progress
                .note("Simulations that have started go on; the next run takes up their results.");
        }
        is_over
    }
}
