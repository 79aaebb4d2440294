use egro::{Next, Outcome, Sense, Study};
use std::fs;

use super::*;

/// Every kind of declaration, with names that read like other lines of an outline.
fn with_everything() -> Study {
    let mut study = Study::new();
    study.add_design("constraint x", 1.0, 2.0).unwrap();
    study.add_error("etch 1", &[0.01]).unwrap();
    study.add_linear_constraint("fit", &[2.0], 2.1, NONE).unwrap();
    study.add_design("gap", 0.0, 3.0).unwrap();
    study.set_values("gap", &[0.1 + 0.2, 1.0, 2.0, 7.0]).unwrap();
    study.set_relative_tolerance("gap", 0.01, 0.02).unwrap();
    study.add_design("ribs", 0.1, 0.75).unwrap();
    study.set_step("ribs", 0.1).unwrap();
    study.add_design_choice("metal", &["1 to 2", "[b]"]).unwrap();
    study.add_relative_error("shrink", &[0.01, 0.0, 0.0, 0.0]).unwrap();
    study.add_environment("load", 1e-9, 1e9).unwrap();
    study.add_environment("wind", -1.0, 1.0).unwrap();
    study.add_environment_choice("case", &["up", "down"]).unwrap();
    study.add_ball(&["etch 1", "wind"]).unwrap();
    study.set_normal("shrink", -0.1, 0.3).unwrap();
    study.add_output("first").unwrap();
    study.add_constraint("array 3", -1.0, NONE).unwrap();
    study.add_peak_objective("peak", 2).unwrap();
    study.add_output("second").unwrap();
    study.add_constraint_array("stress", 3, -NONE, NONE).unwrap();
    study.add_constraint("sum", -NONE, 1e30).unwrap();
    study.set_formula("sum", "max(first, second, {constraint x})").unwrap();
    study.add_design_constraint("room", "min(gap, ribs)", 0.2, NONE).unwrap();
    study.set_measure("stress[2]", "quantile", 0.9).unwrap();
    study.set_measure("array 3", "mean", 0.0).unwrap();
    study.set_simulation_error("array 3", 0.1, 0.0, "ball").unwrap();
    study.set_scale("load", "linear").unwrap();
    study.set_scale("second", "log").unwrap();
    study.set_start(&[1.5, 1.0, 0.3, 2.0]).unwrap();
    study
}

fn with_components() -> Study {
    let mut study = spacer(12);
    study.add_component("a (b)", 2, 2).unwrap();
    study.set_component_outputs("a (b)", &["stress", "cost"]).unwrap();
    study.set_component_cost("a (b)", 2.5).unwrap();
    study.add_instance("a (b)", &["size", "load"]).unwrap();
    study
}

#[test]
fn an_empty_study_loads_the_whole_definition() {
    for mut study in [with_everything(), with_components()] {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["first", "second"].map(|name| folder.path().join(name));
        study.open_journal(&first).unwrap();
        let mut other = loaded(&first);
        other.set_int("budget", study.get_int("budget").unwrap()).unwrap();
        assert_eq!(
            written(|path| other.write_report(path)),
            written(|path| study.write_report(path))
        );
        // A change has the loaded definition written out again.
        other.set_bounds("load", 0.5, 1.5).unwrap();
        study.set_bounds("load", 0.5, 1.5).unwrap();
        other.open_journal(&second).unwrap();
        assert_eq!(fs::read_to_string(&second).unwrap(), fs::read_to_string(&first).unwrap());
        assert_eq!(ask(&mut other), ask(&mut study));
    }
}

#[test]
fn a_journal_is_loaded_at_any_moment_of_its_writing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut study) = (folder.path().join("journal"), spacer(60));
    study.set_int("initial_samples", 50).unwrap();
    study.open_journal(&path).unwrap();
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| drive(&mut study, 2, simulate));
        let mut calls = 0;
        while !writer.is_finished() {
            let now = loaded(&path).get_int("calls").unwrap();
            assert!(now >= std::mem::replace(&mut calls, now));
        }
    });
    let (before, mut reader) = (fs::read(&path).unwrap(), loaded(&path));
    assert_eq!(reader.summary(), study.summary());
    reader.set_limits("stress", -NONE, 1.0).unwrap();
    assert!(fs::read(&path).unwrap() == before);
    assert_refused(reader.load(&path), "load into an empty one");
    assert_refused(Study::new().load(folder.path().join("none")), "can be read");
    assert_refused(Study::new().load(folder.path()), "not a regular file");

    drop(study);
    reader.open_journal(&path).unwrap();
    assert_says(&mut loaded(&path), "now at most 1");
}

#[test]
fn a_loaded_study_knows_why_it_stopped() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut study) = (folder.path().join("journal"), spacer(300));
    study.set_real("accuracy", 0.01).unwrap();
    study.open_journal(&path).unwrap();
    drive(&mut study, 1, simulate);
    assert_eq!(loaded(&path).stop_reason(), "the accuracy is reached");
}

#[test]
fn another_problem_is_refused_with_the_difference_and_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let defined = |load: &str, labels: &[&str], has_formula: bool| {
        let mut study = Study::new();
        study.add_design_choice("metal", labels).unwrap();
        study.add_environment(load, 1.0, 2.0).unwrap();
        study.add_objective("cost", Sense::Minimize).unwrap();
        study.add_constraint("stress", -NONE, 2.0).unwrap();
        if has_formula {
            study.set_formula("stress", "2 * cost").unwrap();
        }
        study
    };
    let mut study = defined("load", &["steel", "brass"], false);
    study.open_journal(&path).unwrap();
    steps(&mut study, 3);
    drop(study);
    let before = fs::read(&path).unwrap();
    let mut unrelated = defined("load", &["steel", "brass"], true);
    unrelated.add_output("price").unwrap();
    unrelated.set_formula("cost", "price").unwrap();
    for (mut other, naming) in [
        (
            defined("force", &["steel", "brass"], false),
            "environment variable \"load\" where this has no such variable",
        ),
        (defined("load", &["brass", "steel"], false), "the labels steel, brass of \"metal\""),
        (unrelated, "nothing simulated in common"),
    ] {
        assert_refused(other.open_journal(&path), naming);
        assert!(fs::read(&path).unwrap() == before);
    }
    let mut wider = defined("load", &["steel", "brass", "zinc"], false);
    wider.open_journal(&path).unwrap();
    assert!(drive(&mut wider, 1, simulate).iter().any(|x| x[0] == 3.0));
}

#[test]
fn a_program_that_adds_a_wrong_sample_again_does_not_bring_it_back() {
    let folder = tempfile::tempdir().unwrap();
    for withdraws in [false, true, false] {
        let mut study = spacer(20);
        study.add_sample(&[1.0, 1.0], &[2.7, 1.0]).unwrap();
        study.add_sample(&[2.0, 1.0], &[7.4, 500.0]).unwrap();
        if withdraws {
            study.withdraw(2).unwrap();
        }
        study.open_journal(folder.path().join("journal")).unwrap();
        assert_eq!(study.get_int("recorded").unwrap(), 2);
    }
    assert_eq!(loaded(&folder.path().join("journal")).get_int("samples").unwrap(), 1);
}

/// A study that is loaded after each of these many calls asks for what the unbroken one does.
fn assert_resumes_alike(mut study: Study, calls: usize, simulate: impl Fn(&[f64]) -> Vec<f64>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    study.open_journal(&path).unwrap();
    for call in 0..calls {
        let expected = (call > 0).then(|| ask(&mut loaded(&path)));
        let request = ask(&mut study);
        assert!(expected.is_none_or(|expected| expected == request), "call {call}");
        study.tell(request.ticket, &simulate(&request.inputs)).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap().contains("checkpoint"));
}

#[test]
fn a_checkpoint_gives_the_requests_of_an_unbroken_run() {
    let jump = |x: &[f64]| vec![x[0].exp(), x[1] / x[0] + if x[1] > 1.8 { 0.5 } else { 0.0 }];
    assert_resumes_alike(spacer(50), 50, jump);
    let mut local = spacer(500);
    local.set_string("method", "local").unwrap();
    assert_resumes_alike(local, 25, simulate);
    // So many samples that the factor of their covariance is extended, and not made anew.
    let (mut large, rough) =
        (spacer(30), |x: &[f64]| vec![x[0].exp() + (9.0 * x[1]).sin().abs(), (x[1] / x[0]).tanh()]);
    for i in (0..210).map(f64::from) {
        let inputs = [0.5 + i / 84.0, 1.0 + (0.618 * i).fract()];
        large.add_sample(&inputs, &rough(&inputs)).unwrap();
    }
    assert_resumes_alike(large, 7, rough);
}

#[test]
fn resuming_makes_few_requests_again() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static EVALUATIONS: AtomicUsize = AtomicUsize::new(0);
    let folder = tempfile::tempdir().unwrap();
    let opened = || {
        let mut study = spacer(40);
        study.add_component("part", 2, 1).unwrap();
        study.add_instance("part", &["size", "load"]).unwrap();
        study.set_system(|x: &[f64], y: &mut [f64]| {
            EVALUATIONS.fetch_add(1, Relaxed);
            y.copy_from_slice(&[x[0].exp(), x[2]]);
            Outcome::Done
        });
        study.open_journal(folder.path().join("journal")).unwrap();
        study
    };
    drive(&mut opened(), 1, |x| vec![x[1] / x[0]]);
    let in_the_run = EVALUATIONS.swap(0, Relaxed);
    assert_eq!(opened().ask().unwrap(), Next::Done);
    assert!(5 * EVALUATIONS.load(Relaxed) <= in_the_run);
}
