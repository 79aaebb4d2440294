//! What `sbatch` and `srun` print.

use super::queue::JobId;
use crate::jobs::folder::Ending;
use crate::text::{quoted, regex};

/// A job was never run, and would not be at another time.
const REFUSALS: [&str; 7] = [
    "sbatch: error:",
    "sbatch: unrecognized option",
    "srun: unrecognized option",
    "srun: fatal:",
    "srun: error: Unable to allocate resources",
    "srun: error: Unable to create step",
    "error: execve():",
];
/// A job was not taken, but may be later.
const DELAYS: [&str; 7] = [
    "MaxSubmit",
    "GrpSubmit",
    "Resource temporarily unavailable",
    "Unable to contact slurm controller",
    "Socket timed out",
    "Zero Bytes were transmitted",
    "Requested nodes are busy",
];
/// It comes after a line that names the limit, which may be one of size or time, or alone.
const POLICY: &str = "job submit limit";
/// A step was ended for a reason that is not the design's.
const MISHAPS: [&str; 4] =
    ["DUE TO PREEMPTION", "DUE TO NODE FAILURE", "DUE TO JOB REQUEUE", "error: Node failure on"];

/// The jobs that are named as submitted. With `--parsable`, `sbatch` prints a bare number.
pub fn submitted(output: &str, errors: &str, is_sbatch: bool) -> Vec<JobId> {
    let bare = if is_sbatch { r"|\A(\d+)(?:;(\S+))?$" } else { "" };
    let printed = regex(&format!(r"(?m)^Submitted batch job (\d+)(?: on cluster (\S+))?{bare}"));
    let queued =
        regex(r"(?m)^srun: job (\d+) queued|^srun: Job allocation (\d+)|\*\*\* STEP (\d+)\.");
    let job = |found: regex::Captures| {
        let mut groups = found.iter().skip(1).flatten().map(|group| group.as_str());
        Some(JobId {
            number: groups.next()?.parse().ok()?,
            cluster: groups.next().map(String::from),
        })
    };
    printed.captures_iter(output).chain(queued.captures_iter(errors)).filter_map(job).collect()
}

/// Whether the launcher is still trying to get its job or its step accepted.
pub fn is_retrying(errors: &str) -> bool {
    errors.lines().last().is_some_and(|line| line.contains("retrying"))
}

/// How a submission has ended that Slurm did not take.
pub fn rejection(errors: &str) -> Option<Ending> {
    let is_rejection = |line: &&str| {
        !line.contains("retrying") && REFUSALS.iter().any(|words| line.contains(words))
    };
    let last = errors.lines().rfind(is_rejection)?;
    let named = errors.lines().rfind(|line| regex(r"error: (QOS|Assoc|Max)\w+$").is_match(line));
    let reason = named.filter(|_| last.contains(POLICY)).unwrap_or(last);
    let may_pass = reason.contains(POLICY) || DELAYS.iter().any(|words| reason.contains(words));
    Some(if may_pass {
        Ending::Retry(format!("Slurm takes no job now, and says {}", quoted(reason)))
    } else {
        Ending::NotStarted(reason.into())
    })
}

/// How a step of `srun` has ended, if Slurm ended it. Inside an allocation no job's state tells that.
pub fn interruption(errors: &str) -> Option<Ending> {
    let said =
        |words: &[&str]| errors.lines().rfind(|line| words.iter().any(|own| line.contains(own)));
    let mishap = said(&MISHAPS).map(|line| Ending::Retry(format!("Slurm says {}", quoted(line))));
    mishap.or_else(|| {
        Some(Ending::Failure(format!("Slurm says {}", quoted(said(&[" CANCELLED AT "])?))))
    })
}

#[test]
fn only_a_limit_on_submitted_jobs_is_waited_out() {
    let policy = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)";
    let after = |reason: &str| rejection(&format!("{reason}\n{policy}\n"));
    for reason in
        ["", "sbatch: error: QOSMaxSubmitJobPerUserLimit", "sbatch: error: AssocMaxSubmitJobLimit"]
    {
        assert!(matches!(after(reason), Some(Ending::Retry(_))), "{reason}");
    }
    assert!(matches!(
        after("sbatch: error: QOSMaxWallDurationPerJobLimit"),
        Some(Ending::NotStarted(_))
    ));
    assert_eq!(
        rejection("sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying"),
        None
    );
}
