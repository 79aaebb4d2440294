//! Questions to Slurm. An answer that does not come is never taken for "no job".

use crate::text::regex;
use serde::{Deserialize, Serialize};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A user's variables that start so would filter or reshape an answer.
const PREFERENCES: [&str; 4] = ["SQUEUE_", "SCANCEL_", "SCONTROL_", "SACCT_"];
/// The states of a job that has ended. In any other it may yet run, or is still being cleaned up.
const FINAL_STATES: [&str; 10] = [
    "COMPLETED",
    "FAILED",
    "TIMEOUT",
    "CANCELLED",
    "OUT_OF_MEMORY",
    "DEADLINE",
    "PREEMPTED",
    "NODE_FAIL",
    "BOOT_FAIL",
    "REVOKED",
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JobId {
    pub number: u64,
    /// If it went to another than the user's own.
    pub cluster: Option<String>,
}

/// Why a question has no answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Silence {
    /// The controller is down or busy.
    Unavailable,
    /// The job has ended, and its record is gone.
    Forgotten,
    NotInstalled,
}

#[derive(Clone, Debug)]
pub struct Status {
    pub state: String,
    /// For which it has run, without its wait in the queue.
    pub seconds: f64,
    /// The files for its output and its errors, if Slurm names them.
    pub logs: Vec<PathBuf>,
}

impl Status {
    pub fn has_ended(&self) -> bool {
        FINAL_STATES.contains(&&*self.state)
    }
}

fn ask(program: &str, cluster: Option<&String>, arguments: &[&str]) -> Result<String, Silence> {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        if PREFERENCES.iter().any(|start| name.to_string_lossy().starts_with(start)) {
            command.env_remove(name);
        }
    }
    command.args(cluster.map(|name| format!("--clusters={name}"))).args(arguments);
    let output = command.stdin(Stdio::null()).output().map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => Silence::NotInstalled,
        _ => Silence::Unavailable,
    })?;
    if output.status.success() {
        Ok(String::from_utf8_lossy(&output.stdout).into())
    } else if String::from_utf8_lossy(&output.stderr).contains("Invalid job id") {
        Err(Silence::Forgotten)
    } else {
        Err(Silence::Unavailable)
    }
}

/// Reads `[[days-]hours:]minutes:seconds`.
fn seconds(time: &str) -> f64 {
    let parts = time.rsplit([':', '-']).map(|part| part.parse().unwrap_or(0.0));
    parts.zip([1.0, 60.0, 3600.0, 86400.0]).map(|(part, unit): (f64, f64)| part * unit).sum()
}

/// The status in an answer, by a pattern of a state and a time. Of an array's tasks, one that has not
/// ended counts first, and then one that has not completed.
fn status_in(answer: &str, pattern: &str) -> Option<Status> {
    let pattern = regex(pattern);
    let tasks = pattern.captures_iter(answer).map(|found| Status {
        state: found[1].into(),
        seconds: found.get(2).map_or(0.0, |time| seconds(time.as_str())),
        logs: Vec::new(),
    });
    tasks.min_by_key(|task| (task.has_ended(), task.state == "COMPLETED"))
}

impl JobId {
    /// The controller knows a job until some minutes after its end, and the accounts from then on.
    pub fn status(&self) -> Result<Status, Silence> {
        let (number, cluster) = (self.number.to_string(), self.cluster.as_ref());
        let silence = match ask("scontrol", cluster, &["show", "job", &number]) {
            Ok(answer) => match status_in(&answer, r"\bJobState=([A-Z_]+)(?s:.*?\bRunTime=(\S+))?")
            {
                Some(status) => {
                    let logs = regex(r"(?m)^\s*Std(?:Out|Err)=(.+)$");
                    let logs = logs.captures_iter(&answer).map(|found| found[1].into()).collect();
                    return Ok(Status { logs, ..status });
                }
                None => Silence::Forgotten,
            },
            Err(silence) => silence,
        };
        let listed = |program, arguments: &[&str]| {
            status_in(
                &ask(program, cluster, arguments).ok()?,
                r"(?m)^\s*([A-Z_]{6,})\b(?:[^|\n]*\|(\S+))?",
            )
        };
        let jobs = format!("--jobs={number}");
        listed("squeue", &[&jobs, "--states=all", "--noheader", "--format=%T|%M"])
            .or_else(|| {
                listed(
                    "sacct",
                    &[&jobs, "-X", "--noheader", "--parsable2", "--format=State,Elapsed"],
                )
            })
            .ok_or(silence)
    }

    /// Returns whether Slurm has taken the order.
    pub fn cancel(&self) -> bool {
        ask("scancel", self.cluster.as_ref(), &[&self.number.to_string()])
            != Err(Silence::Unavailable)
    }
}

/// The user's unfinished jobs that were submitted in a folder, in hidden partitions too. The folder
/// is given by its canonical path, and need not be there any more.
pub fn jobs_in(folder: &Path) -> Result<Vec<JobId>, Silence> {
    let listed = ask("squeue", None, &["--me", "--all", "--noheader", "--format=%A %M %Z"])?;
    let job = |line: &str| {
        let (number, rest) = line.trim_start().split_once(' ')?;
        let own = Path::new(rest.split_once(' ')?.1);
        let is_here = own == folder || own.canonicalize().is_ok_and(|own| own == folder);
        is_here.then_some(JobId { number: number.parse().ok()?, cluster: None })
    };
    Ok(listed.lines().filter_map(job).collect())
}

#[test]
fn times_are_read_in_every_length() {
    assert_eq!(
        ["0:00", "1:05", "2:00:01", "1-00:00:02"].map(seconds),
        [0.0, 65.0, 7201.0, 86402.0]
    );
}
