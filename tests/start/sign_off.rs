//! Load cases and corners, simulated at the answer.

use super::support::{NONE, assert_refused, drive, written};
use super::{bracket, simulate_bracket, simulate_spacer, spacer};
use egro::{Sense, Study};

#[test]
fn every_load_case_is_simulated_at_the_answer_of_a_tight_run() {
    for (budget, seed) in [(16, 0), (16, 1), (20, 2), (20, 3), (24, 4)] {
        let mut study = bracket(budget, seed);
        let asked = drive(&mut study, 1, simulate_bracket);
        let size = study.optimum().unwrap()[0];
        let is_tried = |case| {
            asked.iter().any(|x| (x[0] - size).abs() < 0.02 + 1e-9 && x[1] == f64::from(case))
        };
        assert!(
            (1..=5).all(is_tried) && size > 1.5_f64.sqrt() + 0.02,
            "{seed}: {}",
            study.summary()
        );
    }
}

#[test]
fn a_sign_off_simulates_every_corner_of_every_case_and_lists_them() {
    for (workers, accuracy) in [(1, 0.0), (4, 0.0), (1, 0.01)] {
        let mut study = bracket(44, 0);
        study.set_int("sign_off", 100).unwrap();
        study.set_real("accuracy", accuracy).unwrap();
        let asked = drive(&mut study, workers, simulate_bracket);
        let (size, summary) = (study.optimum().unwrap()[0], study.summary());
        for (built, case) in
            [-0.02, 0.02].into_iter().flat_map(|e| (1..=5).map(move |c| (size + e, c)))
        {
            assert!(
                asked.iter().any(|x| (x[0] - built).abs() < 1e-9 && x[1] == f64::from(case)),
                "{summary}"
            );
        }
        assert!(
            size < 1.26 && summary.contains("every corner and load case, 10 in all"),
            "{summary}"
        );
        assert_eq!(summary.matches("passes").count(), 10);
        let page = written(|path| study.write_report(path));
        assert!(page.matches("<td>passes</td>").count() == 10 && !page.contains("<b>twist"));
    }
}

#[test]
fn of_too_many_corners_it_takes_the_likeliest() {
    let mut study = Study::new();
    study.add_design("size", 0.5, 3.0).unwrap();
    (0..8).for_each(|k| study.add_environment(&format!("load{k}"), 0.0, 1.0).unwrap());
    study.add_objective("mass", Sense::Minimize).unwrap();
    study.add_constraint("stress", -NONE, 1.0).unwrap();
    study.set_int("budget", 70).unwrap();
    study.set_int("sign_off", 12).unwrap();
    let load = |x: &[f64]| (0.1 * x[1..].iter().sum::<f64>()).exp();
    let asked = drive(&mut study, 1, |x| vec![x[0].cosh(), load(x) / x[0]]);
    let (size, summary) = (study.optimum().unwrap()[0], study.summary());
    let is_corner =
        |x: &&Vec<f64>| (x[0] - size).abs() < 1e-9 && x[1..].iter().all(|z| z.fract() == 0.0);
    let heavy = asked.iter().filter(is_corner).filter(|x| x[1..].iter().sum::<f64>() >= 7.0);
    assert!(heavy.count() == 9 && summary.contains("of 256 where it was likeliest"), "{summary}");
}

#[test]
fn a_sign_off_does_not_take_the_place_of_the_even_cover() {
    let mut study = Study::new();
    study.add_design("size", 0.5, 3.0).unwrap();
    (0..5).for_each(|k| study.add_environment(&format!("load{k}"), 0.0, 1.0).unwrap());
    study.add_objective("mass", Sense::Minimize).unwrap();
    study.add_constraint("stress", -NONE, 1.0).unwrap();
    study.set_int("budget", 120).unwrap();
    study.set_int("sign_off", 32).unwrap();
    study.set_real("accuracy", 0.01).unwrap();
    let load = |x: &[f64]| (0.1 * x[1..].iter().sum::<f64>()).exp();
    let asked = drive(&mut study, 1, |x| vec![x[0].cosh(), load(x) / x[0]]);
    let (size, summary) = (study.optimum().unwrap()[0], study.summary());
    let is_inside =
        |x: &&Vec<f64>| (x[0] - size).abs() < 1e-9 && x[1..].iter().all(|z| z.fract() != 0.0);
    assert!(asked.iter().filter(is_inside).count() >= 8, "{summary}");
    assert!(summary.contains("32 in all") && asked.len() < 100, "{summary}");
}

#[test]
fn a_sign_off_that_is_asked_for_late_says_what_it_lacks_and_is_made_up() {
    let mut study = bracket(20, 0);
    drive(&mut study, 1, simulate_bracket);
    study.set_int("sign_off", 10).unwrap();
    assert!(study.summary().contains("Incomplete"));
    study.set_int("budget", 34).unwrap();
    drive(&mut study, 1, simulate_bracket);
    assert!(study.summary().contains("10 in all"), "{}", study.summary());
}

#[test]
fn corners_in_which_a_shared_error_offsets_a_tolerance_count_too() {
    let mut study = spacer(30);
    study.add_error("etch", &[0.03]).unwrap();
    study.set_int("sign_off", 8).unwrap();
    drive(&mut study, 1, simulate_spacer);
    assert!(study.summary().contains("8 in all"), "{}", study.summary());
}

#[test]
fn it_is_refused_where_there_is_no_check_or_no_model() {
    let mut study = spacer(20);
    assert_refused(study.set_int("sign_off", -1), "sign_off");
    study.set_int("sign_off", 4).unwrap();
    study.set_int("check", 0).unwrap();
    assert_refused(study.ask().map(drop), "option check is 0");
    study.set_int("check", 1).unwrap();
    study.set_string("method", "local").unwrap();
    assert_refused(study.ask().map(drop), "sign_off: method local");
    study.set_string("method", "auto").unwrap();
    drive(&mut study, 1, simulate_spacer);
    assert!(study.summary().contains("4 in all"), "{}", study.summary());
}
