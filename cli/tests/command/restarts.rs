//! Runs that are interrupted, killed or started afresh.

use crate::project::{Project, SOLVE, SPACER, assert_has, is_alive, signal, wait_until};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

/// A run whose fifth simulation has started, and waits for a file `go`.
fn held() -> (Project, Child) {
    let hold = r#"echo >>../../started
        case $PWD in *0005) echo $PPID >../../supervisor; echo $$ >../../solver
            until [ -e ../../go ] || [ ! -e ../../study.toml ]; do sleep 0.02; done;; esac
        "#;
    let project = Project::new(SPACER, &format!("{hold}{SOLVE}"));
    let run = project.start();
    wait_until(|| project.read("solver").ends_with('\n'));
    (project, run)
}

/// Ends the study, which must have the samples of an unbroken one.
fn assert_whole(project: &Project, repeated: usize) {
    project.write("go", "");
    project.solve();
    let unbroken = Project::new(SPACER, SOLVE);
    unbroken.solve();
    assert_eq!(project.samples(), unbroken.samples());
    assert_eq!(project.read("started").len(), unbroken.samples().len() + repeated);
}

#[test]
fn a_study_can_be_read_but_not_run_twice_while_it_runs() {
    let (project, mut run) = held();
    assert!(project.status()["calls"] == 4 && project.read("study.html").contains("refresh"));
    assert_has(&project.egro(&["status"], 0), &["4/24 calls"]);
    project.egro(&["report", "-o", "now.html"], 0);
    assert_has(&project.read("now.html"), &["stress"]);
    assert_has(&project.egro(&["run"], 2), &["another writer"]);
    project.write("go", "");
    assert!(run.wait().unwrap().success());
    assert_whole(&project, 0);
}

#[test]
fn an_interrupt_ends_the_solver_and_is_no_failure() {
    for name in ["INT", "TERM"] {
        let (project, mut run) = held();
        signal(name, run.id());
        assert!(run.wait().unwrap().code() == Some(130) && !is_alive(&project.read("solver")));
        assert_whole(&project, 1);
    }
}

#[test]
fn long_work_of_the_library_is_told_of_and_an_interrupt_ends_it() {
    let names = Vec::from_iter((0..300).map(|i| format!("x{i}")));
    let designs =
        String::from_iter(names.iter().map(|x| format!("[design.{x}]\nrange = [0, 1]\n")));
    let project = Project::empty();
    let row = |k: u32| {
        let x = Vec::from_iter(
            (1..=300).map(|i| (1e3 * f64::from(k * k + i * i * k).sin()).abs().fract()),
        );
        let cost: f64 = x.iter().map(|x| (3.0 * x).sin()).sum();
        format!("{},{cost}\n", Vec::from_iter(x.iter().map(f64::to_string)).join(","))
    };
    project.write(
        "old.csv",
        format!("{},cost\n{}", names.join(","), String::from_iter((1..=700).map(row))),
    );
    project.write("deck", String::from_iter(names.iter().map(|x| format!("{{{{{x}}}}}\n"))));
    let simulator = "[simulator]\ncommand = [\"cat\", \"deck\"]\ntemplates = [\"deck\"]\n";
    project.write(
        "study.toml",
        format!("import = [\"old.csv\"]\n{designs}[objective.cost]\n{simulator}"),
    );
    let mut run =
        project.command(&["run"]).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(run.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
    signal("INT", run.id());
    assert_eq!(run.wait().unwrap().code(), Some(130), "{line}");
    assert!(line.ends_with("s so far") && !project.path("study.runs/0001").exists(), "{line}");
}

#[test]
fn a_result_that_came_after_a_kill_is_taken_up() {
    let (project, mut run) = held();
    run.kill().and_then(|()| run.wait()).unwrap();
    project.write("go", "");
    wait_until(|| !is_alive(&project.read("supervisor")));
    assert_whole(&project, 0);
}

#[test]
fn a_simulation_that_outlived_a_kill_is_waited_for() {
    let (project, mut run) = held();
    run.kill().and_then(|()| run.wait()).unwrap();
    let log = std::fs::File::create(project.path("log")).unwrap();
    let mut again = project.command(&["run"]).stdout(log).spawn().unwrap();
    wait_until(|| project.read("log").contains("0005 is still running"));
    project.write("go", "");
    assert!(again.wait().unwrap().success());
    assert_whole(&project, 0);
}

#[test]
fn a_shutdown_or_a_power_cut_is_no_failure() {
    for (name, order) in [("TERM", ["solver", "supervisor"]), ("KILL", ["supervisor", "solver"])] {
        let (project, mut run) = held();
        run.kill().and_then(|()| run.wait()).unwrap();
        let [first, second] = order.map(|file| project.read(file));
        std::process::Command::new("kill")
            .args(["-s", name, first.trim(), second.trim()])
            .status()
            .unwrap();
        wait_until(|| !is_alive(&first) && !is_alive(&second));
        assert_whole(&project, 1);
        assert!(project.path("study.runs/0005.old-1/stdout.txt").exists());
    }
}

#[test]
fn a_fresh_journal_takes_no_old_results() {
    // A share of a cost above 100 would allow sizes far from the optimum.
    let project = Project::new(&format!("accuracy = 0\n{SPACER}"), SOLVE);
    project.solve();
    std::fs::remove_file(project.path("study.journal")).unwrap();
    project.write("solve.sh", SOLVE.replace("exp(s / 2)", "100 + exp(s / 2)"));
    project.solve();
    assert!(project.samples().iter().all(|sample| sample[2] > 100.0));
}
