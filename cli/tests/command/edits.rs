//! Decks, scripts and settings that are edited during a study.

use crate::project::{Project, SOLVE, SPACER, assert_has};
use serde_json::json;

fn solved() -> Project {
    let project = Project::new(&format!("{SPACER}files = ['mesh']\n"), SOLVE);
    project.write("mesh/nodes.inp", "1, 0.0");
    project.solve();
    project
}

#[test]
fn an_edit_stops_the_study_until_it_is_undone() {
    let project = solved();
    let (study, journal) =
        (project.read("study.toml"), std::fs::read(project.path("study.journal")));
    let journal = journal.unwrap();
    for (file, text, named) in [
        ("solve.sh", SOLVE.replace("f / s", "1.5 * f / s"), "solve.sh"),
        ("mesh/nodes.inp", "1, 0.5".into(), "mesh/nodes.inp"),
        ("study.toml", study.replace("\"sh\",", "\"sh\", \"-e\","), "the key command"),
        ("study.toml", study.clone() + "fails_if = 'x'", "the key fails_if"),
        ("study.toml", study.replace("upper", "column = 2\nupper"), "how \"stress\" is read"),
    ] {
        let before = project.read(file);
        project.write(file, text);
        assert_has(&project.egro(&["run"], 2), &[named, "--keep-samples", "--withdraw-samples"]);
        assert_eq!(project.status()["changed"], json!([named]));
        assert!(std::fs::read(project.path("study.journal")).unwrap() == journal);
        project.write(file, before);
    }
    project.write("mesh/nodes.inp~", "an editor's copy");
    project.write("study.toml", study + "timeout = 100\nworkers = 2");
    project.solve();
    project.write("mesh/more.inp", "");
    assert_has(&project.egro(&["run"], 2), &["mesh/more.inp"]);
}

#[test]
fn samples_that_are_kept_are_not_asked_about_again() {
    let project = solved();
    let calls = project.status()["calls"].clone();
    project.write("solve.sh", format!("# A comment.\n{SOLVE}"));
    project.egro(&["run", "--keep-samples"], 0);
    project.solve();
    assert!(project.status()["calls"] == calls && project.status()["changed"] == json!([]));
}

#[test]
fn samples_that_are_withdrawn_leave_the_answer_to_the_new_deck() {
    let project = solved();
    project.write("solve.sh", SOLVE.replace("f / s", "1.5 * f / s"));
    project.edit("budget = 24", "budget = 48");
    assert_has(&project.egro(&["run", "--withdraw-samples"], 0), &["Withdrawn", "solve.sh"]);
    assert!((1.6 - 1e-6..1.63).contains(&project.design("size")));
    project.egro(&["run"], 0);
}

#[test]
fn an_edit_during_a_run_stops_it_before_the_next_simulation() {
    let edit = "case $PWD in *0005) echo '# new' >>../../solve.sh; esac";
    let project = Project::new(SPACER, &format!("{edit}\n{SOLVE}"));
    assert_has(&project.egro(&["run"], 2), &["made 5 samples: solve.sh"]);
    assert!(!project.path("study.runs/0006").exists());
}

#[test]
fn a_script_beside_the_study_is_watched_too() {
    let project = Project::new(SPACER, SOLVE);
    project.write("launch.sh", "sh solve.sh");
    project.edit(r#"["sh", "solve.sh"]"#, r#"["sh", "../../launch.sh"]"#);
    project.solve();
    project.write("launch.sh", "sh -e solve.sh");
    assert_has(&project.egro(&["run"], 2), &["launch.sh"]);
}

#[test]
fn a_solver_that_only_failed_is_taken_as_mended() {
    let project = Project::new(SPACER, "exit 1");
    project.egro(&["run"], 2);
    project.write("solve.sh", SOLVE);
    project.edit("budget = 24", "budget = 32");
    assert_has(&project.solve(), &["Withdrawn: 8 samples"]);
}

#[test]
fn a_journal_without_fingerprints_starts_keeping_them() {
    let (project, mut study) = (Project::new(SPACER, SOLVE), egro::Study::new());
    study.add_design("size", 0.5, 2.0).unwrap();
    study.set_tolerance("size", 0.1, 0.1).unwrap();
    study.add_environment("load", 1.0, 2.0).unwrap();
    study.add_objective("cost", egro::Sense::Minimize).unwrap();
    study.add_constraint("stress", f64::NEG_INFINITY, 2.0).unwrap();
    study.set_int("budget", 10).unwrap();
    study.open_journal(project.path("study.journal")).unwrap();
    let simulate = |x: &[f64], y: &mut [f64]| {
        y.copy_from_slice(&[(x[0] / 2.0).exp() + x[1] / 4.0, x[1] / x[0]]);
        egro::Outcome::Done
    };
    study.run(simulate).unwrap();
    drop(study);

    project.solve();
    assert!(!project.path("study.runs/0010").exists() && project.path("study.runs/0011").exists());
    project.write("solve.sh", SOLVE.replace("f / s", "1.5 * f / s"));
    let samples = format!("{} samples", project.status()["calls"]);
    assert_has(&project.egro(&["run"], 2), &["solve.sh", &samples]);
}
