//! Solvers that are down for a while, through no fault of the design.

use crate::project::{Project, SOLVE, SPACER, assert_has};

/// A solver that counts its runs in `runs`, and does `fault` in those from `first` to `last`.
fn down(keys: &str, [first, last]: [usize; 2], fault: &str) -> Project {
    let lines = format!(
        "echo >>../../runs; n=$(wc -l <../../runs)
        if [ $n -ge {first} ] && [ $n -le {last} ] && [ ! -e ../../mended ]; then {fault}; fi"
    );
    Project::new(&format!("{SPACER}{keys}"), &format!("{lines}\n{SOLVE}"))
}

#[test]
fn an_outage_that_no_words_tell_of_is_waited_out_and_not_learnt() {
    for workers in [1, 3] {
        let project = down(&format!("workers = {workers}"), [9, 17], "echo 'no seat' >&2; exit 1");
        assert_has(&project.solve(), &["there is an outage", "waiting 1 s", "no seat"]);
        assert!(project.read("runs").len() > 17);
        assert_eq!(project.status()["failures"], 0);
        assert!(
            project.status()["calls"].as_u64().unwrap() as usize + 9 <= project.read("runs").len()
        );
    }
}

#[test]
fn an_outage_that_outlasts_the_patience_is_an_error_and_costs_nothing() {
    let project = down("patience = 2", [9, 1000], "exit 1");
    assert_has(&project.egro(&["run"], 2), &["outlasted the patience of 2 s"]);
    assert!(project.read("runs").len() < 18);
    assert!(project.status()["outage"] == true && project.status()["failures"] == 0);
    project.write("mended", "");
    project.solve();
    assert!(project.status()["outage"] == false && project.status()["failures"] == 0);
}

#[test]
fn words_or_a_status_that_say_to_try_again_cost_nothing() {
    for fault in ["echo 'No license is free'; exit 1", "echo 'No licence' >&2; exit 0", "exit 75"] {
        let project = down("retry_if = 'licen[cs]e'", [1, 2], fault);
        assert_has(&project.solve(), &["0001 is to be run again", "waiting"]);
        assert_eq!(project.status()["failures"], 0);
        assert_eq!(project.samples().len() + 2, project.read("runs").len());
    }
}

#[test]
fn a_banner_that_matches_retry_if_does_not_excuse_a_real_failure() {
    let banner = "echo \"licence $$ checked out\"; case $PWD in *0004) exit 1; esac";
    let project = down("retry_if = 'licence'\npatience = 2", [1, 1000], banner);
    let log = String::from_utf8(project.command(&["run"]).output().unwrap().stdout).unwrap();
    assert_has(&log, &["0004 failed"]);
    assert!(!log.contains("waiting") && project.status()["failures"] == 1, "{log}");
}

#[test]
fn a_region_that_fails_is_no_outage() {
    let project = down("", [1, 1000], "awk 'BEGIN { exit {{size}} < 1.25 }' || exit 1");
    project.edit("budget = 24", "budget = 40");
    let log = project.egro(&["run"], 0);
    assert!((1.35..1.5).contains(&project.design("size")) && !log.contains("outage"), "{log}");
}
