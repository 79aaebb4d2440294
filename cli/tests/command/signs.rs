//! Runs that are not what their exit status says.

use crate::project::{Project, SOLVE, SPACER, assert_has, is_alive};

fn project(keys: &str, before: &str, after: &str) -> Project {
    Project::new(&format!("{SPACER}{keys}"), &format!("{before}\n{SOLVE}{after}"))
}

#[test]
fn an_abort_with_status_0_is_a_failure_wherever_it_is_printed() {
    let keys = "results = 'out.txt'\nfails_if = ['Timestep too small', '^ERROR']";
    for (target, file) in [("", "stdout.txt"), (">&2", "stderr.txt"), (">>out.txt", "out.txt")] {
        let abort = format!("}} >out.txt; echo 'tran: Timestep too small; aborted' {target}");
        assert_has(&project(keys, "{", &abort).egro(&["try"], 1), &[file, "says \"tran: Timestep"]);
    }
    project(keys, "{", "} >out.txt; echo 'no ERROR'").egro(&["try"], 0);

    let lie = "case $PWD in *0003) printf 'ERROR\ncost = 0\nstress = 0\n'; exit; esac";
    let project = project("fails_if = '^ERROR'", lie, "");
    assert_has(&project.solve(), &["0003 failed: stdout.txt says \"ERROR\" on line 1"]);
}

#[test]
fn a_run_without_its_closing_words_is_a_failure() {
    let keys = "succeeds_if = 'Job finished'";
    assert_has(&project(keys, "", "").egro(&["try"], 1), &["matches succeeds_if, 'Job finished'"]);
    project(keys, "", "echo 'Job finished' >&2").egro(&["try"], 0);
}

#[test]
fn only_the_listed_exit_codes_mean_success() {
    project("exit_codes = [0, 3]", "", "exit 3").solve();
    assert_has(&project("exit_codes = [3]", "", "exit 0").egro(&["try"], 1), &["exit status: 0"]);
    assert_has(&project("exit_codes = [0, 3]", "", "exit 4").egro(&["try"], 1), &["status: 4"]);
}

#[test]
fn a_result_that_was_copied_in_is_not_read_as_new() {
    let old = "cost = 1\nstress = 1\n";
    for (solver, status) in [
        ("echo 'cost = 2' >case/other.txt", 1),
        ("echo 'cost = 2' >>case/out.txt", 1),
        ("printf 'cost = 2\nstress = 1\n' >>case/out.txt", 0),
        ("printf 'cost = 1\nstress = 1\n' >case/out.txt", 0),
    ] {
        let keys = "files = ['case']\nresults = 'case/out.txt'";
        let project = project(keys, solver, "");
        project.write("case/out.txt", old);
        let shown = project.egro(&["try"], status);
        assert_eq!(shown.contains("the solver did not write it"), status == 1, "{shown}");
        assert_eq!(project.read("case/out.txt"), old);
    }
}

#[test]
fn programs_that_a_solver_leaves_running_are_ended() {
    let launchers = if cfg!(target_os = "linux") { &["", "setsid"][..] } else { &[""] };
    for launcher in launchers {
        let helper = format!("{launcher} sh -c 'echo $$ >../../helper; exec sleep 300' &");
        let project = project("", &helper, "");
        project.egro(&["try"], 0);
        assert!(!project.read("helper").is_empty() && !is_alive(&project.read("helper")));
    }
}

#[test]
fn a_launcher_that_returns_at_once_is_explained() {
    assert_has(
        &project("", "(sleep 30;", ") &").egro(&["try"], 1),
        &["were still running", "make it wait"],
    );
    assert_has(
        &project("", "echo 'Job <7> is submitted to queue <normal>.'; exit", "").egro(&["try"], 1),
        &["once it had submitted a job", "bsub -K"],
    );
    for (name, mend) in [("abaqus", "interactive"), ("qsub", "-sync"), ("bsub", "-K")] {
        let project = project("", "", "");
        project.install(name, "true");
        project.edit("\"sh\"", &format!("'{name}'"));
        assert_has(&project.egro(&["run"], 2), &["returns before its job has run", mend]);
        assert_eq!(project.status()["calls"], 0);
    }
}
