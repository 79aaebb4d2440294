//! `egro run`: asking, simulating and telling until the study is over.

use super::progress::Progress;
use super::workers::Workers;
use super::{INTERRUPTED, NOT_FEASIBLE, say};
use crate::jobs::{self, Ending, Folder, Job};
use crate::simulator::{self, Reading, json_values};
use crate::study_file::{Places, StudyFile};
use anyhow::{Context, Result, bail};
use egro::{Next, Request};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

struct Task {
    request: Request,
    job: Job,
    /// Whether an earlier run started it.
    is_taken_over: bool,
}

struct Run<'a> {
    file: &'a mut StudyFile,
    runs: &'a Path,
    workers: Workers<Task>,
    progress: Progress,
}

/// The folders of simulations, by ticket.
fn folders(runs: &Path) -> Vec<(i32, Folder)> {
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

/// The values, with NaN for those that are missing; and why the first of those is.
fn read(folder: &Folder, readings: &[Reading]) -> (Vec<f64>, Option<String>) {
    let found = simulator::read(&folder.0, readings);
    let cause =
        found.iter().find_map(|values| values.as_ref().err()).map(|cause| format!("{cause:#}"));
    let values = found
        .into_iter()
        .zip(readings)
        .flat_map(|(values, reading)| values.unwrap_or(vec![f64::NAN; reading.count]));
    (values.collect(), cause)
}

impl Run<'_> {
    fn simulator_of(&self, request: &Request) -> usize {
        let name = request.component.as_ref().map(|(name, _)| name);
        self.file
            .simulators
            .iter()
            .position(|own| own.component.as_ref() == name && own.is_coarse == request.is_coarse)
            .unwrap_or(0)
    }

    /// Takes over the jobs of an earlier run that are still running, or have a result.
    fn take_over(&mut self) -> Result<()> {
        for (ticket, folder) in folders(self.runs) {
            let Ok(request) = self.file.study.request(ticket) else { continue };
            let Some(job) = folder.job().filter(|job| job.asked == asked(&request)) else {
                continue;
            };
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

    fn start(&mut self, request: Request) -> Result<()> {
        let folder = Folder(self.runs.join(format!("{:04}", request.ticket)));
        folder.set_aside()?;
        let job = self.file.simulators[self.simulator_of(&request)]
            .prepare(&folder.0, asked(&request))?;
        let supervisor = jobs::start(&folder, &job)?;
        self.workers.watch(
            request.ticket,
            folder,
            Some(supervisor),
            Task { request, job, is_taken_over: false },
        );
        Ok(())
    }

    /// Tells the library what a solver has given, and returns what was wrong with it.
    fn tell(
        &mut self,
        folder: &Folder,
        Task { request, job, .. }: &Task,
    ) -> Result<Option<String>> {
        let simulator = &self.file.simulators[self.simulator_of(request)];
        let (study, ticket) = (&mut self.file.study, request.ticket);
        let (values, cause) = read(folder, &simulator.readings);
        let is_rounded = job.written != job.asked;
        if study.request(ticket).is_err() {
            // An edit of the study has cancelled the request while it ran.
            if request.is_coarse {
                return Ok(None);
            }
            let added = match &simulator.component {
                Some(name) => study.add_component_sample(name, &job.written, &values),
                None => study.add_sample(&job.written, &values),
            };
            return Ok(added.err().map(|refusal| format!("is not used: {refusal}")));
        }
        match cause {
            Some(cause)
                if self.file.keeps_partial
                    && !is_rounded
                    && values.iter().any(|value| value.is_finite()) =>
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
                let (jacobian, cause) = read(folder, &simulator.gradients);
                study.tell_gradient(ticket, &values, &jacobian)?;
                return Ok(cause.map(|cause| format!("has no gradients: {cause}")));
            }
        }
        Ok(None)
    }

    fn finish(&mut self, folder: &Folder, task: Task) -> Result<()> {
        let (ticket, place) = (task.request.ticket, folder.0.display());
        let trouble = match folder.ending() {
            Some(Ending::Success) => self.tell(folder, &task)?,
            Some(Ending::Failure(cause)) => {
                if self.file.study.request(ticket).is_ok() {
                    self.file.study.tell_failure(ticket)?;
                }
                Some(format!("failed: {cause}"))
            }
            _ if task.is_taken_over || folder.is_asked_to_stop() => {
                self.file.study.requeue();
                return Ok(());
            }
            Some(Ending::NotStarted(cause)) => bail!(
                "the command {:?} cannot start in {place}: {cause}; correct it and run again, as no budget was spent",
                task.job.program
            ),
            None => {
                bail!("the simulation in {place} was ended from outside; run again to repeat it")
            }
        };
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
        self.progress.show(
            study.get_int("calls")? as u64 + coarse as u64,
            budget,
            study.progress_line(),
        );
        Ok(())
    }

    /// Returns whether the study is over.
    fn work(&mut self, interrupted: &AtomicBool) -> Result<bool> {
        self.take_over()?;
        let mut may_have_more = true;
        while !interrupted.load(Ordering::Relaxed) {
            let may_ask = may_have_more && self.workers.count() < self.file.workers;
            if let Some((folder, task)) = self.workers.ended(!may_ask) {
                self.finish(&folder, task)?;
                may_have_more = true;
            } else if may_ask {
                match self.file.study.ask().with_context(|| {
                    format!("the study stops, with its simulations in {}", self.runs.display())
                })? {
                    Next::Simulate(request) if self.workers.has(request.ticket) => {}
                    Next::Simulate(request) => self.start(request)?,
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
}

fn open(file: &mut StudyFile, places: &Places) -> Result<()> {
    let study = &mut file.study;
    if !places.journal.exists() {
        // They are of a study that was started afresh, perhaps with another deck.
        folders(&places.runs).iter().try_for_each(|(_, folder)| folder.set_aside())?;
    }
    study.open_journal(&places.journal)?;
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
    let limit =
        only.split_once('=').filter(|(name, _)| Some(name.trim()) == file.traded.as_deref());
    limit
        .map(|(_, word)| word.trim().parse().with_context(|| format!("{only:?}: give a limit")))
        .transpose()
}

/// The design that the user wants checked, if any.
fn design_to_check(file: &StudyFile, assignments: &[String]) -> Result<Option<Vec<f64>>> {
    let values = file.assigned(assignments, file.study.names("designs")?.len())?;
    let given = values.into_iter().zip(&file.inputs).map(|(value, design)| {
        value.with_context(|| format!("--check needs a value for {:?} too", design.name))
    });
    (!assignments.is_empty()).then(|| given.collect()).transpose()
}

pub fn run(path: &Path, check: &[String]) -> Result<u8> {
    let (mut file, places) = (StudyFile::read(path)?, Places::beside(path));
    let (limit, interrupted) = (limit_to_check(&file, check)?, jobs::interrupt_flag()?);
    let mut design = if limit.is_some() { None } else { design_to_check(&file, check)? };
    open(&mut file, &places)?;
    if let Some(limit) = limit {
        design = Some(file.study.tradeoff(limit)?.0);
    }
    design.iter().try_for_each(|design| file.study.check(design))?;
    if let Err(cause) = file.study.set_live_report(&places.report) {
        say(format_args!("The study runs without a live report: {cause}"));
    }

    let mut run = Run {
        file: &mut file,
        runs: &places.runs,
        workers: Workers::new(),
        progress: Progress::new(),
    };
    let is_over = run.show().and_then(|()| run.work(&interrupted));
    if is_over.is_err() && run.workers.count() > 0 {
        run.progress
            .note("Simulations that have started go on; the next run takes up their results.");
    }
    drop(run);
    let study = &mut file.study;
    if !is_over? {
        say("Interrupted. The same command carries on from here.");
        return Ok(INTERRUPTED);
    }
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
    } else {
        "not shown feasible".into()
    };
    let mut named = check.join(", ");
    if limit.is_some() {
        named = format!("{}, for {named},", json_values(&file.inputs[..design.len()], &design));
    }
    say(format_args!("The design {named} is {verdict}."));
    Ok(if is_feasible { 0 } else { NOT_FEASIBLE })
}
