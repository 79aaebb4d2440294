//! Commands that only start a solver, and return before it has run.

use crate::jobs::{Folder, Job, STDOUT};
use crate::results::stream;
use crate::text::regex;

/// Each launcher, the start of the arguments that make it wait, and the mend.
const LAUNCHERS: [(&str, &[&str], &str); 3] = [
    ("abaqus", &["int", "cae", "viewer", "python"], "add \"interactive\""),
    (
        "qsub",
        &["-sync", "block=true", "-Wblock=true"],
        "add \"-sync\", \"y\" for Grid Engine, or \"-W\", \"block=true\" for PBS",
    ),
    ("bsub", &["-K", "-I"], "add \"-K\""),
];

/// Why the command itself cannot have waited for its solver, if it is a known launcher.
pub fn known(job: &Job) -> Option<String> {
    let name = job.program.file_stem()?.to_str()?.to_lowercase();
    // Each version of Abaqus also has a command of its own, such as `abq2024`.
    let name = if name.starts_with("abq") { "abaqus" } else { &name };
    let (_, waits, mend) = LAUNCHERS.iter().find(|launcher| launcher.0 == name)?;
    let is_wait = |word: &String| waits.iter().any(|start| word.starts_with(start));
    (!job.arguments.iter().any(is_wait))
        .then(|| format!("{name} returns before its job has run; {mend}"))
}

/// The same for a script, by what it has left behind.
pub fn suspected(folder: &Folder) -> Option<String> {
    let submitted =
        regex(r"Submitted batch job \d|Job <\d+> is submitted|Your job \d+ .*has been submitted");
    let printed = stream::tail(&folder.0.join(STDOUT), 3);
    let what = if folder.had_leftovers() {
        "while programs that it had started were still running, and those were ended"
    } else if printed.iter().any(|line| submitted.is_match(line)) {
        "once it had submitted a job"
    } else {
        return None;
    };
    Some(format!(
        "the command returned {what}; if it only launches the solver, make it wait, as `wait`, `abaqus interactive`, `sbatch --wait`, `qsub -sync y` and `bsub -K` do"
    ))
}
