//! Running the job of the working folder, and recording how it ended.

use super::folder::{Ending, Folder, Job, STDERR, STDOUT};
use super::leftovers::{MARK, Processes};
use super::old_file::stamp;
use super::process::{THIS_PROGRAM, interrupt_flag, spawn_as_group, with_extension};
use super::slurm;
use crate::results::stream;
use crate::text;
use anyhow::{Context, Result};
use std::env;
use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(200);
/// At a shutdown, the solver may get its signal this much before the supervisor does.
const SHUTDOWN_LAG: Duration = Duration::from_secs(1);
/// For a program that the command has left, such as `tee`, to finish by itself.
const LAST_WRITES: Duration = Duration::from_secs(1);
/// The least and the most seconds between two questions to Slurm, which forgets a job five minutes after its end.
const QUEUE_POLL: (f64, f64) = (1.0, 60.0);
/// `EX_TEMPFAIL` of sysexits.h.
const TRY_AGAIN: i32 = 75;

fn spawn(job: &Job, folder: &Path) -> io::Result<Child> {
    let mut program = match &job.program {
        name if name == Path::new("egro") => THIS_PROGRAM.clone(),
        path if path.components().count() > 1 => std::path::absolute(path)?,
        name => name.clone(),
    };
    if cfg!(windows) {
        let folders = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
        let extensions = env::var("PATHEXT").unwrap_or(".COM;.EXE;.BAT;.CMD".into());
        program = with_extension(&program, &folders, &extensions).unwrap_or(program);
    }
    let mut command = Command::new(program);
    command.args(&job.arguments).stdout(File::create(STDOUT)?).stderr(File::create(STDERR)?);
    command.stdin(
        job.stdin.as_ref().map_or(Ok(Stdio::null()), |path| File::open(path).map(Stdio::from))?,
    );
    // Programs that trust `PWD` would otherwise take the study's folder for their own.
    spawn_as_group(command.env("PWD", folder).env(MARK, folder))
}

/// The shell's codes for an end by a signal start at 128.
fn was_signalled(status: ExitStatus) -> bool {
    status.code().is_none_or(|code| (129..=143).contains(&code))
}

fn is_success(job: &Job, status: ExitStatus) -> bool {
    status.code().is_some_and(|code| job.exit_codes.contains(&code))
}

fn failure(status: ExitStatus) -> Ending {
    let last_words = stream::tail(STDERR.as_ref(), 1).pop();
    let cause = status.to_string()
        + &last_words.map_or(String::new(), |words| format!(", after {}", text::quoted(&words)));
    match status.code() {
        // A shell's or the loader's code for a program that is not there, or may not be run.
        Some(126 | 127) => Ending::NotStarted(cause),
        Some(TRY_AGAIN) => Ending::Retry(cause),
        _ => Ending::Failure(cause),
    }
}

struct Supervisor<'a> {
    folder: &'a Folder,
    job: &'a Job,
    processes: Processes,
    exit: Receiver<ExitStatus>,
    queue: Option<slurm::Jobs<'a>>,
    is_stopped: &'a dyn Fn() -> bool,
}

impl Supervisor<'_> {
    fn end(&mut self) {
        self.processes.end();
        self.queue.iter_mut().for_each(slurm::Jobs::cancel);
    }

    /// Waits for the command, and for its Slurm jobs, to end. Otherwise it ends them, and gives the ending
    /// of a timeout, or none for an interruption.
    fn wait(&mut self) -> Result<ExitStatus, Option<Ending>> {
        let (start, timeout) = (Instant::now(), self.job.timeout.unwrap_or(f64::INFINITY));
        let (mut deadline, mut next_question) = (timeout, QUEUE_POLL.0);
        // The command's exit status, and when it came.
        let mut ended: Option<(ExitStatus, f64)> = None;
        loop {
            if ended.is_some() {
                std::thread::sleep(POLL);
            } else if let Ok(status) = self.exit.recv_timeout(POLL) {
                if was_signalled(status) {
                    std::thread::sleep(SHUTDOWN_LAG);
                }
                (ended, next_question) = (Some((status, start.elapsed().as_secs_f64())), 0.0);
            }
            let now = start.elapsed().as_secs_f64();
            if let Some(queue) = self.queue.as_mut().filter(|_| now >= next_question.min(deadline))
            {
                queue.refresh();
                let pause = now - ended.map_or(0.0, |(_, time)| time);
                let least = if ended.is_some() { 0.0 } else { QUEUE_POLL.0 };
                next_question = now + (0.5 * pause).clamp(least, QUEUE_POLL.1);
                if let Some(seconds) = queue.running_time() {
                    deadline = now
                        + if seconds < timeout {
                            (timeout - seconds).max(QUEUE_POLL.0)
                        } else {
                            0.0
                        };
                }
            }
            let is_stopped = (self.is_stopped)();
            if let Some((status, _)) = ended
                && !self.queue.as_ref().is_some_and(slurm::Jobs::are_live)
                && (is_success(self.job, status) || !is_stopped)
            {
                return Ok(status);
            }
            if is_stopped || now >= deadline {
                self.end();
                return Err(
                    (!is_stopped).then(|| Ending::Failure(format!("timeout after {timeout} s")))
                );
            }
        }
    }

    /// Ends what the command has left running. Returns whether that was still writing results.
    fn end_leftovers(&self) -> bool {
        let stamps = || Vec::from_iter(self.job.results.iter().map(|file| stamp(file.as_ref())));
        let before = stamps();
        if self.processes.end_within(LAST_WRITES) {
            return false;
        }
        let is_writing = stamps() != before;
        self.folder.note_leftovers();
        self.processes.end();
        is_writing
    }

    /// `None` if it was interrupted, which says nothing about the point.
    fn run(&mut self) -> Option<Ending> {
        let status = match self.wait() {
            Ok(status) => status,
            Err(ending) => return ending,
        };
        let (was_writing, mut has_succeeded) = (self.end_leftovers(), is_success(self.job, status));
        if let Some(queue) = &self.queue {
            let overruled = queue.ending(status.code(), &queue.launcher_errors());
            has_succeeded = (has_succeeded || queue.have_completed()) && overruled.is_none();
            queue.collect(has_succeeded, self.is_stopped);
            if overruled.is_some() || (self.is_stopped)() {
                return overruled.filter(|_| !(self.is_stopped)());
            }
        }
        if !has_succeeded {
            return Some(failure(status));
        } else if was_writing {
            return Some(Ending::Failure("its results were still being written".into()));
        }
        // The results must be on disk before the word that they are.
        for file in self.job.results.iter().filter(|file| Path::new(file).is_file()) {
            let _ = File::options().append(true).open(file).and_then(|file| file.sync_all());
        }
        Some(Ending::Success)
    }
}

/// Paths are relative, so that they follow the folder if it is set aside.
pub fn supervise() -> Result<()> {
    let (folder, place) = (&Folder(".".into()), env::current_dir()?);
    let job = &folder.job().context("this is not the folder of a simulation")?;
    let (_claim, interrupted) = (folder.claim()?, interrupt_flag()?);
    let is_stopped = &|| interrupted.load(Ordering::Relaxed) || folder.is_asked_to_stop();
    let mut solver = match spawn(job, &place) {
        Ok(solver) => solver,
        Err(cause) => return folder.set_ending(&Ending::NotStarted(cause.to_string())),
    };
    let (processes, (sender, exit)) =
        (Processes { leader: solver.id(), mark: place.into() }, mpsc::channel());
    std::thread::spawn(move || solver.wait().map(|status| sender.send(status)));
    let queue = job.uses_slurm.then(|| slurm::Jobs::new(folder, job));
    let ending = Supervisor { folder, job, processes, exit, queue, is_stopped }.run();
    ending.map_or(Ok(()), |ending| folder.set_ending(&ending))
}
