//! Arrays from a solver's table, and a study file that grows.

use crate::project::{Project, SOLVE, SPACER, assert_has, signal, wait_until};

/// It also prints a table of two strains at two nodes.
fn with_table() -> String {
    SOLVE.to_owned()
        + r#"awk 'BEGIN { e = {{load}} / {{size}}^2; print "node along across"
    printf "17 %.17g %.17g\n42 %.17g %.17g\n", e, 0, 0.6 * e, -0.8 * e }' > strains.txt
"#
}

const STRAINS: &str = r#"[output.along]
count = 2
file = "strains.txt"
column = "along"
labels = "node {{1}}"

[output.across]
count = 2
file = "strains.txt"
column = 3

[constraint.strain]
count = 2
formula = "hypot(along, across)"
upper = [inf, 1]

[simulator]"#;

#[track_caller]
fn assert_stiff(project: &Project, log: &str) {
    let least = std::f64::consts::SQRT_2 + 0.1;
    assert!((least - 1e-6..least + 0.02).contains(&project.design("size")), "{log}");
    assert_has(log, &["strain[2] at node 42"]);
}

#[test]
fn a_formula_of_columns_has_a_limit_and_a_label_for_each_row() {
    let project = Project::new(&SPACER.replace("[simulator]", STRAINS), &with_table());
    assert_has(&project.egro(&["try"], 0), &["labelled \"node 17\" to \"node 42\""]);
    assert_stiff(&project, &project.egro(&["run"], 0));
    project.edit("node {{1}}", "grid {{node}}");
    assert_has(&project.egro(&["run"], 0), &["strain[2] at grid 42"]);
    for (from, to, words) in [
        ("[inf, 1]", "[1, 1, 1]", "3"),
        ("grid {{node}}", "grid", "{{1}}"),
        ("count = 2\nformula", "formula", "`count`"),
    ] {
        let study = project.read("study.toml");
        project.edit(from, to);
        assert_has(&project.egro(&["run"], 2), &["study.toml, line", words]);
        project.write("study.toml", study);
    }
}

#[test]
fn an_added_response_is_first_read_from_the_finished_runs() {
    let project = Project::new(SPACER, &with_table());
    project.solve();
    let calls = project.status()["calls"].as_u64().unwrap();
    std::fs::remove_file(project.path("study.runs/0002/strains.txt")).unwrap();
    project.edit("[simulator]", STRAINS);
    project.edit("budget = 24", "budget = 40");
    let log = project.egro(&["run"], 0);
    assert_has(&log, &[&format!("folders of {} of {calls} earlier samples", calls - 1), "0002"]);
    assert_stiff(&project, &log);
    assert_eq!(project.status()["failures"], 0);

    project.edit(STRAINS, "[simulator]");
    project.edit("budget = 40", "budget = 55");
    project.solve();
    project.edit("[simulator]", &STRAINS.replace("column = 3", "column = 2"));
    assert_has(&project.egro(&["run"], 2), &["how \"across\" is read"]);
}

#[test]
fn a_file_that_was_only_copied_into_the_runs_gives_no_added_response() {
    let project = Project::new(&format!("{SPACER}files = [\"old.txt\"]\n"), SOLVE);
    project.write("old.txt", "sag = 1\n");
    project.solve();
    project.edit("[simulator]", "[output.sag]\nfile = \"old.txt\"\n[simulator]");
    project.edit("budget = 24", "budget = 8");
    let log = String::from_utf8(project.command(&["run"]).output().unwrap().stdout).unwrap();
    assert_has(&log, &["folders of 0 of", "there before the run"]);
}

#[test]
fn a_number_of_the_deck_becomes_a_variable() {
    let ribbed = |rib| SOLVE.replace("f / s }", &format!("f / s / {rib} }}"));
    let project = Project::new(SPACER, &ribbed("1"));
    project.solve();
    let journal = project.read("study.journal");
    project.write("solve.sh", ribbed("{{rib}}"));
    project.edit("budget = 24", "budget = 50\n[design.rib]\nrange = [0.8, 1.25]");
    assert_has(&project.egro(&["run"], 2), &["solve.sh", "--keep-samples"]);
    assert_has(&project.egro(&["run", "--keep-samples"], 2), &["\"rib\"", "earlier"]);
    assert_eq!(project.read("study.journal"), journal);
    project.edit("[design.rib]", "[design.rib]\nearlier = 1");
    let log = project.egro(&["run", "--keep-samples"], 0);
    assert!((0.9 - 1e-6..0.92).contains(&project.design("size")), "{log}");
    assert_eq!(project.samples()[0][0], 1.0);
}

#[test]
fn a_simulation_that_ran_through_the_edit_is_kept() {
    let waiting = "case $PWD in */0009) touch ../../waits; until [ -e ../../go ]; do sleep 0.05; done;; esac\n";
    let project = Project::new(SPACER, &format!("{waiting}echo run >> ../../runs\n{SOLVE}"));
    let mut first = project.start();
    wait_until(|| project.path("waits").exists());
    signal("KILL", first.id());
    first.wait().unwrap();
    project.write("go", "");
    project.write("solve.sh", format!("{SOLVE}echo run >> ../../runs; echo sag = {{{{heat}}}}"));
    project.edit(
        "[simulator]",
        "[output.sag]\n[environment.heat]\nrange = [0, 1]\nearlier = 0\n[simulator]",
    );
    project.edit("budget = 24", "budget = 34");
    let log = project.egro(&["run", "--keep-samples"], 0);
    assert_has(&log, &["0009 began before a response was added"]);
    let status = project.status();
    assert_eq!(status["failures"], 0);
    assert_eq!(status["calls"], project.read("runs").lines().count());
}

#[test]
fn a_tradeoff_that_is_added_to_a_finished_study_is_exported() {
    let project = Project::new(SPACER, SOLVE);
    project.solve();
    let journal = project.read("study.journal");
    project.edit("upper = 2", "upper = 2\ntradeoff = [1.8, 2.2]");
    project.egro(&["export", "--tradeoff"], 0);
    assert!(project.read("study.tradeoff.csv").lines().count() > 5);
    assert_eq!(project.read("study.journal"), journal);
}
