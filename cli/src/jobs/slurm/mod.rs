//! The Slurm jobs of a simulation.
//!
//! Their ids come from what the launcher prints, or else from the folder that they were submitted in.
//! From then on they are followed by those ids.

mod messages;
mod queue;

use super::folder::{Ending, Folder, Job, STDERR, STDOUT};
use super::old_file::stamp;
use crate::results::stream::{self, Pieces};
use queue::{JobId, Silence, Status};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const IDS: &str = "slurm.json";
/// NFS remembers for up to a minute that a file is not there.
const NFS_LAG: Duration = Duration::from_secs(70);
const FILE_POLL: Duration = Duration::from_millis(250);
/// The lines at the end of a launcher's errors that are looked at.
const LAST_ERRORS: usize = 200;
const CANCEL_TRIES: usize = 3;
/// How long a cancelled job is waited for, before the wait goes on as that for an outage.
const CANCEL_WAIT: Duration = Duration::from_secs(3);
/// The states that tell of the cluster, and not of the design.
const MISHAPS: [&str; 4] = ["PREEMPTED", "NODE_FAIL", "BOOT_FAIL", "REVOKED"];

pub fn is_launcher(program: &Path) -> bool {
    program.ends_with("srun") || program.ends_with("sbatch")
}

fn errors(folder: &Folder) -> String {
    stream::tail(&folder.0.join(STDERR), LAST_ERRORS).join("\n")
}

/// The jobs that a folder's files name. The allocation that this program itself runs in is none of them.
fn named_jobs(folder: &Folder, job: &Job) -> Vec<JobId> {
    let start = |file| {
        let piece = Pieces::open(&folder.0.join(file)).ok().and_then(|mut own| own.next()?.ok());
        piece.map_or(String::new(), |piece| piece.text)
    };
    let mut named: Vec<JobId> = folder.read(IDS).unwrap_or_default();
    named.extend(messages::submitted(
        &start(STDOUT),
        &start(STDERR),
        job.program.ends_with("sbatch"),
    ));
    named.retain(|id| std::env::var("SLURM_JOB_ID").ok() != Some(id.number.to_string()));
    named
}

/// Cancels the jobs that an earlier simulation in this place has left, which would write into the next.
/// An error says why they may still be there.
pub fn cancel_old_jobs(folder: &Folder) -> Result<(), String> {
    let place = folder.0.parent().and_then(|parent| parent.canonicalize().ok());
    let Some(place) = place.zip(folder.0.file_name()).map(|(parent, name)| parent.join(name))
    else {
        return Ok(());
    };
    // The ids of a job that was seen to end may since have gone to others.
    let unfinished = folder.job().filter(|_| folder.ending().is_none());
    let (named, start) =
        (unfinished.as_ref().map_or(Vec::new(), |job| named_jobs(folder, job)), Instant::now());
    loop {
        let mut left = match queue::jobs_in(&place) {
            Err(Silence::Unavailable) if unfinished.is_some() && named.is_empty() => {
                return Err(format!(
                    "Slurm does not say whether a job is left in {}",
                    folder.0.display()
                ));
            }
            listed => listed.unwrap_or_default(),
        };
        let may_run = |id: &&JobId| {
            id.status().map_or_else(|own| own == Silence::Unavailable, |own| !own.has_ended())
        };
        left.extend(named.iter().filter(may_run).cloned());
        let Some(JobId { number, .. }) = left.first() else { return Ok(()) };
        if start.elapsed() > CANCEL_WAIT {
            return Err(format!(
                "the old Slurm job {number} in {} has not yet ended",
                folder.0.display()
            ));
        }
        left.iter().for_each(|id| _ = id.cancel());
        std::thread::sleep(2 * FILE_POLL);
    }
}

/// The jobs of the simulation in the working folder, as last heard of.
pub struct Jobs<'a> {
    folder: &'a Folder,
    job: &'a Job,
    /// The folder's path when the simulation began.
    place: PathBuf,
    known: Vec<(JobId, Result<Status, Silence>)>,
    is_listing_unavailable: bool,
}

impl<'a> Jobs<'a> {
    pub fn new(folder: &'a Folder, job: &'a Job) -> Self {
        let place = folder.0.canonicalize().unwrap_or_default();
        Self { folder, job, place, known: Vec::new(), is_listing_unavailable: false }
    }

    fn is_sbatch(&self) -> bool {
        self.job.program.ends_with("sbatch")
    }

    fn is_live(status: &Result<Status, Silence>) -> bool {
        status.as_ref().map_or_else(|&own| own == Silence::Unavailable, |own| !own.has_ended())
    }

    /// Asks Slurm for news.
    pub fn refresh(&mut self) {
        let mut ids = named_jobs(self.folder, self.job);
        // Once the folder is set aside, the jobs under its old path are another simulation's.
        let is_in_place = self.folder.0.canonicalize().is_ok_and(|own| own == self.place);
        self.is_listing_unavailable = false;
        // A script may submit more jobs at any time.
        if is_in_place && (ids.is_empty() || !is_launcher(&self.job.program)) {
            let listed = queue::jobs_in(&self.place);
            self.is_listing_unavailable = listed == Err(Silence::Unavailable);
            ids.extend(listed.unwrap_or_default());
        }
        for id in ids {
            if self.known.iter().all(|(own, _)| own.number != id.number) {
                self.known.push((id, Err(Silence::Unavailable)));
                let _ =
                    self.folder.write(IDS, &Vec::from_iter(self.known.iter().map(|own| &own.0)));
            }
        }
        for (id, status) in self.known.iter_mut().filter(|(_, status)| Self::is_live(status)) {
            *status = id.status();
        }
    }

    /// Whether a job is known that has not been seen to end.
    pub fn are_live(&self) -> bool {
        self.known.iter().any(|(_, status)| Self::is_live(status))
    }

    /// For how long the simulation has run, without its wait in the queue; `None` if it has no job that
    /// lives or is on its way. While Slurm does not answer, that is no time at all.
    pub fn running_time(&self) -> Option<f64> {
        let live = self.known.iter().filter(|(_, status)| Self::is_live(status));
        let longest =
            live.map(|(_, status)| status.as_ref().map_or(0.0, |own| own.seconds)).reduce(f64::max);
        // `sbatch` looks at its job only every half minute, and ends by itself when that has.
        let is_on_its_way =
            self.is_listing_unavailable || messages::is_retrying(&errors(self.folder));
        longest.or((self.is_sbatch() || is_on_its_way).then_some(0.0))
    }

    pub fn cancel(&mut self) {
        for _ in 0..CANCEL_TRIES {
            self.refresh();
            let live = self.known.iter().filter(|(_, status)| Self::is_live(status));
            if live.filter(|(id, _)| !id.cancel()).count() == 0 && !self.is_listing_unavailable {
                return;
            }
            std::thread::sleep(2 * FILE_POLL);
        }
    }

    /// How the simulation has ended by Slurm's word, where that overrules the launcher's exit code:
    /// `sbatch --wait` gives 0 for any job whose script did not exit with an error of its own.
    pub fn ending(&self, exit_code: Option<i32>, errors: &str) -> Option<Ending> {
        let is_last = |id: &JobId| self.known.last().is_some_and(|last| last.0 == *id);
        let of_job = |(id, status): &(JobId, Result<Status, Silence>)| match status {
            Ok(Status { state, .. }) => {
                let cause = format!("Slurm job {} ended as {state}", id.number);
                match &state[..] {
                    "COMPLETED" => None,
                    // The script's own code tells more, and may be one that means success.
                    "FAILED" if exit_code != Some(0) || !is_launcher(&self.job.program) => None,
                    state if MISHAPS.contains(&state) => Some(Ending::Retry(cause)),
                    _ => Some(Ending::Failure(cause)),
                }
            }
            Err(Silence::Forgotten) if self.is_sbatch() && exit_code == Some(0) && is_last(id) => {
                Some(Ending::Unknown(format!(
                    "Slurm no longer knows whether job {} completed; launch with srun, or have MinJobAge raised, and run again to repeat it",
                    id.number
                )))
            }
            Err(_) => None,
        };
        let was_taken = self.is_sbatch() && !self.known.is_empty();
        let rejection =
            || messages::rejection(errors).filter(|_| exit_code != Some(0) && !was_taken);
        let by_state = self.known.iter().find_map(of_job);
        by_state.or_else(|| messages::interruption(errors)).or_else(rejection)
    }

    /// Whether `sbatch` has failed on its own account, as when it lost the controller, though its job completed.
    pub fn have_completed(&self) -> bool {
        let has_completed = |(_, status): &(_, Result<Status, _>)| {
            status.as_ref().is_ok_and(|own| own.state == "COMPLETED")
        };
        self.is_sbatch() && !self.known.is_empty() && self.known.iter().all(has_completed)
    }

    /// The files to which `sbatch` has sent its job's output, each with the file that it belongs in.
    fn logs(&self) -> Vec<(PathBuf, &'static str)> {
        let Some((id, status)) = self.known.first().filter(|_| self.is_sbatch()) else {
            return Vec::new();
        };
        let (number, mut logs) =
            (id.number.to_string(), status.as_ref().map_or(Vec::new(), |own| own.logs.clone()));
        // Slurm names the errors first.
        logs.reverse();
        logs.dedup();
        logs.retain(|log| !log.to_string_lossy().contains('%'));
        if logs.is_empty() {
            logs.push(self.place.join(format!("slurm-{number}.out")));
        }
        let own = |(log, into): (PathBuf, &'static str)| {
            // A log elsewhere may be one that other jobs write to as well.
            let is_own = log.file_name()?.to_string_lossy().contains(&number);
            let log =
                log.strip_prefix(&self.place).map(Path::to_owned).ok().or(is_own.then_some(log))?;
            [STDOUT, STDERR].iter().all(|own| log != Path::new(own)).then_some((log, into))
        };
        logs.into_iter().zip([STDOUT, STDERR]).filter_map(own).collect()
    }

    /// Waits for what the job has written to reach this machine, and adds its output to the launcher's.
    pub fn collect(&self, has_succeeded: bool, is_stopped: impl Fn() -> bool) {
        let (Job { results, old_results, .. }, logs, start) =
            (self.job, self.logs(), Instant::now());
        let has_text = |path: &Path| stamp(path).is_some_and(|(length, _)| length > 0);
        let is_there = |file: &String| match &file[..] {
            STDOUT | STDERR => logs.iter().all(|(log, into)| into != file || has_text(log)),
            _ => {
                has_text(file.as_ref())
                    && !old_results.get(file).is_some_and(|old| old.is_untouched(file.as_ref()))
            }
        };
        // The log may tell of a failure that the results do not show.
        let is_named = self
            .known
            .iter()
            .any(|(_, status)| status.as_ref().is_ok_and(|own| !own.logs.is_empty()));
        let has_logs = || !is_named || logs.iter().all(|(log, _)| log.exists());
        while has_succeeded
            && start.elapsed() < NFS_LAG
            && !is_stopped()
            && !(results.iter().all(is_there) && has_logs())
        {
            std::thread::sleep(FILE_POLL);
            // Listing a folder makes an NFS client ask the server again.
            let _ = self.folder.0.read_dir().map(Iterator::count);
        }
        for (log, into) in
            logs.iter().filter(|(log, _)| !results.iter().any(|own| log == Path::new(own)))
        {
            let append = || {
                std::io::copy(&mut File::open(log)?, &mut File::options().append(true).open(into)?)
            };
            let _ = append();
        }
    }

    pub fn launcher_errors(&self) -> String {
        errors(self.folder)
    }
}
