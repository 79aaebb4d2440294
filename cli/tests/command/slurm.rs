//! Jobs on a real Slurm, which `make test-slurm` starts.

use crate::project::{Project, SOLVE, SPACER, assert_has, signal, wait_until};
use std::process::{Command, Stdio};

const LAUNCHERS: [&str; 2] = [r#""srun", "sh""#, r#""sbatch", "--wait""#];

fn queued(launcher: &str, keys: &str, first_lines: &str) -> Project {
    let project =
        Project::new(&format!("{SPACER}{keys}"), &format!("#!/bin/sh\n{first_lines}\n{SOLVE}"));
    project.edit("\"sh\"", launcher);
    project
}

fn slurm(command: &str) -> String {
    let output = Command::new("sh").args(["-c", command]).current_dir("/").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The states of a project's jobs.
fn jobs(project: &Project) -> Vec<String> {
    let listed = slurm("squeue --all --noheader --format='%T %Z'");
    let own = listed.lines().filter(|line| line.contains(project.path("").to_str().unwrap()));
    own.map(|line| line.split(' ').next().unwrap().into()).collect()
}

#[test]
#[ignore = "needs Slurm"]
fn a_study_runs_through_the_queue() {
    for launcher in LAUNCHERS {
        let project = queued(launcher, "workers = 4", "echo $SLURMD_NODENAME >>../../nodes");
        project.solve();
        assert_eq!(project.status()["failures"], 0);
        assert_has(&project.read("nodes"), &["node1", "node2"]);
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_timeout_cancels_the_job_and_does_not_count_its_wait() {
    for launcher in LAUNCHERS {
        let project = queued(launcher, "timeout = 2", "touch ../../ran; sleep 600");
        let (program, _) = launcher.split_once(',').unwrap();
        project.edit(program, &format!("{program}, '--begin=now+5', '-p', 'secret'"));
        let mut trial = project.command(&["try"]);
        trial.envs([("SQUEUE_PARTITION", "all"), ("SQUEUE_STATES", "CD"), ("SCANCEL_NAME", "x")]);
        let shown = String::from_utf8(trial.output().unwrap().stdout).unwrap();
        assert_has(&shown, &["timeout after 2 s"]);
        assert!(project.path("ran").exists());
        wait_until(|| jobs(&project).is_empty());
    }
}

#[test]
#[ignore = "needs Slurm"]
fn an_interrupt_cancels_running_and_pending_jobs() {
    for launcher in LAUNCHERS {
        let project = queued(launcher, "workers = 6", "sleep 600");
        let mut run = project.start();
        wait_until(|| {
            ["RUNNING", "PENDING"].iter().all(|state| jobs(&project).contains(&state.to_string()))
        });
        signal("INT", run.id());
        assert_eq!(run.wait().unwrap().code(), Some(130));
        wait_until(|| jobs(&project).is_empty());
        assert_eq!(project.status()["calls"], 0);
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_is_refused_costs_nothing() {
    let wrong = [
        r#""srun", "-p", "absent", "sh""#,
        r#""sbatch", "-W", "-p", "absent""#,
        r#""srun", "no-such-solver""#,
    ];
    for launcher in wrong {
        let project = queued(launcher, "", "");
        assert_has(&project.egro(&["run"], 2), &["cannot start"]);
        assert_eq!(project.status()["calls"], 0);
    }
}

/// What `egro try` shows of a job that has printed its results when `command` ends it, and exits with 0.
fn ended_by(launcher: &str, command: &str) -> String {
    let project = queued(launcher, "", "");
    let linger =
        "trap 'exit 0' TERM; echo $SLURM_JOB_ID $SLURMD_NODENAME >../../job; sleep 600 & wait";
    project.write("solve.sh", project.read("solve.sh") + linger);
    let trial = project.command(&["try"]).stdout(Stdio::piped()).spawn().unwrap();
    wait_until(|| project.read("job").ends_with('\n'));
    slurm(&format!("set -- {}; {command}", project.read("job").trim()));
    let output = trial.wait_with_output().unwrap();
    let shown = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1), "{shown}");
    shown
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_is_cancelled_or_out_of_time_has_failed() {
    for launcher in LAUNCHERS {
        assert_has(&ended_by(launcher, "scancel $1"), &["FAILED: ", "CANCELLED"]);
    }
    let shown = ended_by(LAUNCHERS[1], "scontrol update JobId=$1 TimeLimit=1");
    assert_has(&shown, &["FAILED: ", "TIMEOUT"]);
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_is_preempted_or_loses_its_node_is_run_again() {
    let node_down = "scontrol update NodeName=$2 State=DOWN Reason=test; sleep 2
        scontrol update NodeName=$2 State=IDLE";
    for launcher in LAUNCHERS {
        let preempted = ended_by(launcher, "srun -p urgent --ntasks=4 true");
        assert_has(&preempted, &["would run it again", "PREEMPT"]);
        assert_has(
            &ended_by(launcher, node_down).to_lowercase().replace('_', " "),
            &["would run it again", "node fail"],
        );
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_has_outlived_a_reboot_is_cancelled_before_its_folder_is_used() {
    let first = "mkdir ../../once && { echo $SLURM_JOB_ID >../../job; sleep 600; }";
    let project = queued(LAUNCHERS[1], "", first);
    project.install("sbatch", "echo $PPID $$ >../../local; PATH=${PATH#*:}; exec sbatch \"$@\"");
    let mut run = project.start();
    wait_until(|| project.read("job").ends_with('\n'));
    run.kill().and_then(|()| run.wait()).unwrap();
    project.read("local").split_whitespace().for_each(|process| signal("KILL", process));
    assert_eq!(jobs(&project), ["RUNNING"]);

    let mut run = project.start();
    wait_until(|| project.path("study.runs/0001.old-1").exists());
    let shown = slurm(&format!("scontrol show job {}", project.read("job").trim()));
    wait_until(|| project.path("study.runs/0002").exists());
    signal("INT", run.id());
    run.wait().unwrap();
    assert_has(&shown, &["JobState=CANCELLED"]);
    assert_eq!(project.status()["failures"], 0);
}
