//! What a Slurm on one machine cannot be made to do, with scripts in place of its programs.

use crate::project::{Project, SOLVE, SPACER, assert_has, wait_until};

/// `sbatch` does `submit` and then runs the job, which leaves its state in `state`.
fn cluster(keys: &str, submit: &str, job: &str) -> Project {
    let project = Project::new(&format!("{SPACER}{keys}"), SOLVE);
    project.edit("\"sh\",", "'sbatch', '--wait',");
    let prelude = "top=$(dirname \"$0\")/..; state=$top/state";
    let sbatch = format!(
        "{prelude}; echo >>\"$top/tries\"; n=$(wc -l <\"$top/tries\"); {submit}
        echo RUNNING >\"$state\"; echo \"Submitted batch job $n\"; {job}"
    );
    project.install("sbatch", &sbatch);
    let shown = "echo \"JobId=$3 JobState=$(cat \"$state\") RunTime=00:00:00\"";
    project.install("scontrol", &format!("{prelude}; {DOWN}; {FORGOTTEN}; {shown}"));
    project.install("squeue", &format!("{prelude}; {DOWN}"));
    project.install("sacct", &format!("{prelude}; cat \"$top/accounts\""));
    project.install(
        "scancel",
        &format!("{prelude}; echo \"$@\" >>\"$top/cancelled\"; echo CANCELLED >\"$state\""),
    );
    project
}

const DOWN: &str = "[ ! -e \"$top/down\" ] || { echo 'Socket timed out' >&2; exit 1; }";
const FORGOTTEN: &str = "[ -e \"$state\" ] || { echo 'Invalid job id specified' >&2; exit 1; }";
const COMPLETE: &str = "sh solve.sh >slurm-$n.out; echo COMPLETED >\"$state\"";

#[test]
fn a_job_counts_only_if_it_has_completed() {
    for (state, words) in [
        ("TIMEOUT", "FAILED: Slurm job 1 ended as TIMEOUT"),
        ("CANCELLED", "FAILED: Slurm job 1 ended as CANCELLED"),
        ("OUT_OF_MEMORY", "FAILED: Slurm job 1 ended as OUT_OF_MEMORY"),
        ("PREEMPTED", "would run it again: Slurm job 1 ended as PREEMPTED"),
        ("NODE_FAIL", "would run it again: Slurm job 1 ended as NODE_FAIL"),
    ] {
        let project = cluster("", "", &COMPLETE.replace("COMPLETED", state));
        assert_has(&project.egro(&["try"], 1), &[words]);
    }
}

#[test]
fn a_job_that_the_controller_has_forgotten_is_looked_up_in_the_accounts() {
    let project = cluster("", "", &format!("{COMPLETE}; rm \"$state\""));
    assert_has(&project.egro(&["try"], 2), &["no longer knows whether job 1 completed"]);
    project.write("accounts", "CANCELLED by 1000|00:00:03\n");
    assert_has(&project.egro(&["try"], 1), &["ended as CANCELLED"]);
    project.write("accounts", "COMPLETED|00:00:03\n");
    project.egro(&["try"], 0);
}

#[test]
fn a_limit_on_submitted_jobs_and_a_failed_node_cost_nothing() {
    let limit = "[ $n != 2 ] || { echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1; }";
    let job = format!("{COMPLETE}; [ $n != 5 ] || echo NODE_FAIL >\"$state\"");
    let project = cluster("", limit, &job);
    assert_has(&project.solve(), &["Slurm takes no job now", "NODE_FAIL"]);
    assert_eq!(project.status()["failures"], 0);
    assert_eq!(project.samples().len() + 2, project.read("tries").len());
}

#[test]
fn a_submission_that_sbatch_retries_is_no_refusal() {
    let retry =
        "echo 'sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying' >&2";
    cluster("timeout = 1", &format!("{retry}; sleep 2"), COMPLETE).egro(&["try"], 0);
    let crash = cluster("", retry, "echo FAILED >\"$state\"; exit 1");
    assert_has(&crash.egro(&["try"], 1), &["exit status: 1"]);
}

#[test]
fn a_controller_that_does_not_answer_does_not_time_a_job_out() {
    let job = format!("touch \"$top/down\"; sleep 3; rm \"$top/down\"; {COMPLETE}");
    let project = cluster("timeout = 1", "", &job);
    project.egro(&["try"], 0);
    assert_eq!(project.read("cancelled"), "");
}

#[test]
fn a_result_that_reaches_this_machine_late_is_waited_for() {
    let project = cluster("results = 'out.txt'", "", COMPLETE);
    let mut trial = project.command(&["try"]).stdout(std::process::Stdio::null()).spawn().unwrap();
    wait_until(|| project.read("state") == "COMPLETED\n");
    std::thread::sleep(std::time::Duration::from_secs(2));
    let late = ["slurm-1.out", "out.txt"].map(|file| project.path("study.runs/try").join(file));
    std::fs::rename(&late[0], &late[1]).unwrap();
    assert!(trial.wait().unwrap().success());
}
