use egro::{Sense, Study};

use super::{NONE, assert_near, assert_refused, drive, written};

fn wave(x: &[f64]) -> f64 {
    (3.0 * x[2]).sin() * (1.0 + x[7]).ln()
}

fn sampled(dependence: &[&str]) -> Study {
    let mut study = Study::new();
    (0..24).for_each(|i| study.add_design(&format!("x{i}"), 0.0, 1.0).unwrap());
    study.add_objective("wave", Sense::Minimize).unwrap();
    if !dependence.is_empty() {
        study.set_dependence("wave", dependence).unwrap();
    }
    for sample in 1..=30 {
        let x = Vec::from_iter(
            (0..24).map(|i| (f64::from(sample * sample * (i + 3)).sin() * 99.0).abs().fract()),
        );
        study.add_sample(&x, &[wave(&x)]).unwrap();
    }
    study
}

#[test]
fn a_response_of_two_inputs_in_24_is_learnt_far_sooner_once_that_is_said() {
    let [known, unknown] = [&["x7", "x2"][..], &[]].map(|dependence| {
        let mut study = sampled(dependence);
        let miss = |k: i32| {
            let x = Vec::from_iter((0..24).map(|i| 0.5 + 0.4 * f64::from(k * (i + 1)).cos()));
            (study.predict(&x).unwrap()[0].value - wave(&x)).abs()
        };
        (1..=10).map(miss).fold(0.0, f64::max)
    });
    assert!(known < 0.003 && 5.0 * known < unknown, "{known} {unknown}");
}

fn strut() -> Study {
    let mut study = Study::new();
    study.add_design("size", 0.5, 3.0).unwrap();
    study.add_environment("load", 1.0, 2.0).unwrap();
    study.add_environment("heat", 0.0, 1.0).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint_array("stress", 6, -NONE, 1.0).unwrap();
    study.set_int("budget", 40).unwrap();
    study
}

/// Only the last member, which governs, feels the heat.
fn simulate(x: &[f64]) -> Vec<f64> {
    let stress = |k: i32| x[1] / x[0] * if k == 6 { 1.0 + 0.05 * x[2] } else { 0.1 * f64::from(k) };
    [x[0].exp()].into_iter().chain((1..=6).map(stress)).collect()
}

#[test]
fn members_may_differ_and_the_journal_and_the_report_keep_what_was_said() {
    let (mut study, folder) = (strut(), tempfile::tempdir().unwrap());
    study.set_dependence("cost", &["size"]).unwrap();
    study.set_dependence("stress", &["load", "size"]).unwrap();
    study.set_dependence("stress[6]", &["size", "load", "heat"]).unwrap();
    study.open_journal(folder.path().join("journal")).unwrap();
    drive(&mut study, 1, simulate);
    assert_near(study.optimum().unwrap()[0], 2.102, 0.002);
    let mut loaded = Study::new();
    loaded.load(folder.path().join("journal")).unwrap();
    let [before, after] = [0.0, 1.0].map(|heat| loaded.predict(&[1.0, 1.5, heat]).unwrap());
    assert!(before[..6] == after[..6] && after[6].value > before[6].value + 0.05);
    assert!(written(|path| loaded.write_report(path)).contains("depends only on size"));
}

#[test]
fn a_dependence_that_is_left_out_costs_margin_and_makes_no_design_falsely_feasible() {
    for seed in 0..4 {
        let mut study = strut();
        study.set_dependence("stress", &["size", "load"]).unwrap();
        study.set_int("seed", seed).unwrap();
        drive(&mut study, 1, simulate);
        let size = study.optimum().unwrap()[0];
        assert!(size >= 2.1 || study.get_int("feasible").unwrap() == 0, "seed {seed}: {size}");
    }
}

#[test]
fn a_dependence_names_known_inputs_of_a_known_response() {
    let mut study = strut();
    assert_refused(study.set_dependence("stress", &["sise"]), "size, load, heat");
    assert_refused(study.set_dependence("stress", &[]), "no input");
    assert_refused(study.set_dependence("strain", &["size"]), "strain");
}
