use egro::{Sense, Study};

use super::{NONE, assert_near, assert_refused, drive};

fn wide(lower: f64, upper: f64, budget: i32) -> Study {
    let mut study = Study::new();
    study.add_design("c", lower, upper).unwrap();
    study.add_design("r", 1.0, 1e6).unwrap();
    study.add_objective("loss", Sense::Minimize).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

#[test]
fn an_optimum_in_the_low_decades_is_found_with_no_hint() {
    let mut study = wide(1e-15, 1e-3, 50);
    study.add_relative_error("batch", &[0.2, 0.0]).unwrap();
    let asked = drive(&mut study, 1, |x| {
        vec![(x[0] / 3e-13).ln().hypot(1.0) + (0.3 * (x[1] / 40.0).ln()).cosh()]
    });
    let design = study.optimum().unwrap();
    // In its worst case, the design is as far too small as too large.
    assert_near(design[0] / 3e-13, 0.96_f64.powf(-0.5), 0.02);
    assert_near(design[1], 40.0, 4.0);
    let built = 1e-15 - 0.2 * 1e-15..=1e-3 + 0.2 * 1e-3;
    assert!(asked.iter().all(|x| built.contains(&x[0]) && (1.0..=1e6).contains(&x[1])));
}

#[test]
fn a_tiny_lower_bound_does_not_hide_an_optimum_on_a_linear_scale() {
    let mut study = wide(1e-9, 1.0, 40);
    drive(&mut study, 1, |x| vec![-(4.0 * (x[0] - 0.6)).cos() + (3e-6 * (x[1] - 3e5)).cosh()]);
    let design = study.optimum().unwrap();
    assert_near(design[0], 0.6, 0.005);
    assert_near(design[1], 3e5, 5e3);
}

#[test]
fn the_start_follows_a_scale_that_is_set() {
    let share_below_the_middle_decade = |scale: &str| {
        let mut study = wide(1e-6, 1.0, 40);
        study.set_scale("c", scale).unwrap();
        study.set_int("initial_samples", 40).unwrap();
        drive(&mut study, 1, |x| vec![x[0]]).iter().filter(|x| x[0] < 1e-3).count()
    };
    let [linear, auto, log] = ["linear", "auto", "log"].map(share_below_the_middle_decade);
    assert!(linear <= 1 && (13..=15).contains(&auto) && log == 20, "{linear} {auto} {log}");
}

#[test]
fn a_power_law_is_found_out_from_a_few_samples() {
    let law = |x: &[f64]| 7.0 * x[0].powf(-1.5) * x[1].powf(0.4);
    let miss = |scale: &str| {
        let mut study = wide(2.0, 9.0, 12);
        study.set_scale("loss", scale).unwrap();
        study.set_int("initial_samples", 12).unwrap();
        drive(&mut study, 1, |x| vec![law(x)]);
        (study.predict(&[7.7, 3.0]).unwrap()[0].value / law(&[7.7, 3.0]) - 1.0).abs()
    };
    assert!(miss("auto") < 1e-4 && miss("log") < 1e-4 && miss("linear") > 1e-2);
}

#[test]
fn a_mean_is_over_the_users_units_on_any_scale() {
    let mut study = Study::new();
    study.add_design("x", 0.0, 2.0).unwrap();
    study.add_environment("speed", 1.0, 1000.0).unwrap();
    study.set_scale("speed", "log").unwrap();
    study.add_objective("wear", Sense::Minimize).unwrap();
    study.set_measure("wear", "mean", 0.0).unwrap();
    study.set_int("budget", 30).unwrap();
    drive(&mut study, 1, |x| vec![(x[0] - 1.0).cosh() + x[1].ln()]);
    assert_near(study.robust_values().unwrap()[0].value, 1000.0 * 1000_f64.ln() / 999.0, 2e-3);
}

#[test]
fn a_linear_constraint_holds_on_logarithmic_scales() {
    let mut study = wide(1e-3, 1e3, 40);
    ["c", "r"].iter().for_each(|name| study.set_scale(name, "log").unwrap());
    study.add_linear_constraint("sum", &[1.0, 1.0], -NONE, 30.0).unwrap();
    let asked = drive(&mut study, 1, |x| vec![-x[0].ln() - 2.0 * x[1].ln()]);
    assert!(asked.iter().all(|x| x[0] + x[1] <= 30.0));
    assert_near(study.optimum().unwrap()[0], 10.0, 0.05);
}

#[test]
fn a_regression_stays_in_the_users_units_even_if_it_is_chosen_after_the_samples() {
    let mut study = wide(1e-3, 1.0, 1);
    for x in [[0.001, 1.0], [1.0, 20.0], [0.1, 1e6], [0.5, 5e3], [0.0, 7.0]] {
        study.add_sample(&x, &[3.0 * x[0] + 1e-6 * x[1]]).unwrap();
    }
    study.set_string("surrogate", "linear").unwrap();
    assert_near(study.predict(&[0.3, 2e5]).unwrap()[0].value, 1.1, 1e-9);
}

#[test]
fn instances_on_different_scales_share_a_component() {
    let mut study = Study::new();
    study.add_design("a", 0.01, 10.0).unwrap();
    study.add_design("b", 2.0, 5.0).unwrap();
    study.add_objective("gap", Sense::Minimize).unwrap();
    study.add_component("part", 1, 1).unwrap();
    ["a", "b"].iter().for_each(|name| study.add_instance("part", &[name]).unwrap());
    study.set_system(|x, y| {
        y[0] = (x[2] + 1.0).powi(2) + (x[3] - 1.0).powi(2);
        egro::Outcome::Done
    });
    study.set_int("budget", 15).unwrap();
    while let egro::Next::Simulate(request) = study.ask().unwrap() {
        study.tell(request.ticket, &[request.component.unwrap().1[0].ln()]).unwrap();
    }
    let design = study.optimum().unwrap();
    assert_near(design[0], (-1_f64).exp(), 0.005);
    assert_near(design[1], 1_f64.exp(), 0.02);
}

#[test]
fn mistakes_are_named() {
    let mut study = wide(0.0, 1.0, 10);
    assert_refused(study.set_scale("c", "log"), "lower bound 0.0");
    assert_refused(study.set_scale("r", "ln"), "auto, linear, log");
    assert_refused(study.set_scale("q", "log"), "c, r, loss");
}
