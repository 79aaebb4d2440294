//! Solvers that go wrong.

use crate::project::{Project, SOLVE, SPACER, assert_has, is_alive};

#[test]
fn each_failure_is_named_with_its_folder() {
    let faults = r#"case $PWD in
        *0001) echo "mesh is inverted" >&2; exit 3;;
        *0002) echo "cost = 1"; exit;;
        *0003) (trap '' TERM; exec sleep 300) & echo $! >../../helper; sleep 300;;
        *0004) printf 'cost = NaN\nstress = 1'; exit;;
        *0005) kill -SEGV $$;;
        esac
        "#;
    let project = Project::new(&format!("{SPACER}timeout = 3"), &format!("{faults}{SOLVE}"));
    let log = String::from_utf8(project.command(&["run"]).output().unwrap().stdout).unwrap();
    assert_has(
        &log,
        &[
            "study.runs/0001 failed: exit status: 3, after \"mesh is inverted\"",
            "0002 failed: \"stress\" in stdout.txt: it is missing",
            "0003 failed: timeout after 3 s",
            "0004 failed: \"cost\" in stdout.txt: it has the value NaN",
            "0005 failed: signal: 11",
            "Failed in an outage, and not used: samples 1, 2, 3, 4, 5.",
        ],
    );
    assert!(!is_alive(&project.read("helper")));
}

#[test]
fn a_command_that_cannot_start_costs_nothing() {
    for command in
        ["[\"no-such-solver\"]", "[\"./solve.sh\"]", "[\"sh\", \"-c\", \"no-such-solver\"]"]
    {
        let project = Project::new(&format!("{SPACER}workers = 2"), SOLVE);
        project.edit("[\"sh\", \"solve.sh\"]", command);
        assert_has(&project.egro(&["run"], 2), &["cannot start", "solve"]);
        assert!(project.status()["calls"] == 0 && project.status()["design"].is_null());
        project.edit(command, "[\"sh\", \"solve.sh\"]");
        project.solve();
        assert_eq!(project.status()["failures"], 0);
    }
}

#[test]
fn a_solver_that_always_fails_ends_the_run_early() {
    let project = Project::new(SPACER, "echo 'Stres = 1'; echo 'cost = 2'");
    assert_has(
        &project.egro(&["try"], 1),
        &["cost = 2.0", "the nearest is \"Stres\"", "The end of stdout.txt"],
    );
    assert_has(&project.egro(&["run"], 2), &["all 8 simulations so far have failed"]);
}

#[test]
fn the_rest_of_a_partial_result_can_be_kept() {
    let project = Project::new(
        &format!("{SPACER}partial = true"),
        &format!("case $PWD in *0002) echo cost = 7; exit; esac\n{SOLVE}"),
    );
    project.edit("budget = 24", "budget = 12");
    let log = String::from_utf8(project.command(&["run"]).output().unwrap().stdout).unwrap();
    assert_has(&log, &["0002 failed in part"]);
    assert!(project.samples()[1][2] == 7.0 && project.samples()[1][3].is_nan());
}
