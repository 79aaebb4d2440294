//! A yield, as a requirement and as the objective.

use super::*;
use support::{assert_near, written};

#[test]
fn a_required_yield_is_of_the_constraints_together_and_leaves_the_others_alone() {
    let mut study = least_size(1.0, 5.0, 36);
    study.add_random("first", "normal", 0.0, 1.0).unwrap();
    study.add_random("second", "normal", 0.0, 1.0).unwrap();
    study.add_constraint("before", -NONE, 1.0).unwrap();
    study.set_required_yield(0.95).unwrap();
    study.add_constraint("after", -NONE, 1.0).unwrap();
    study.add_constraint("typical", -NONE, 0.01).unwrap();
    study.set_measure("typical", "nominal", 0.0).unwrap();
    let simulate = |x: &[f64]| vec![x[1] / x[0], x[2] / x[0], x[1] + x[2]];
    assert_solves(&mut study, simulate, score(0.95_f64.sqrt()), 0.015);
    let design = study.optimum().unwrap();
    assert_near(study.yield_of(&design).unwrap().value, (1.0 - tail(design[0])).powi(2), 1e-3);
    assert_says(&mut study, "The yield is 95.");
}

#[test]
fn an_interval_is_at_its_worst_for_each_unit() {
    // Every unit meets its own resonance somewhere in the interval, at `heat = shift`.
    let mut study = least_size(1.0, 4.0, 70);
    study.add_random("shift", "normal", 0.0, 0.2).unwrap();
    study.add_environment("heat", -1.0, 1.0).unwrap();
    study.set_interval("heat").unwrap();
    study.add_random("gain", "normal", 1.0, 0.1).unwrap();
    study.add_constraint("peak", -NONE, 0.0).unwrap();
    study.set_required_yield(0.99).unwrap();
    let simulate = |x: &[f64]| vec![x[3] + (x[2] - x[1]).cos() - x[0]];
    assert_solves(&mut study, simulate, 2.0 + 0.1 * score(0.99) - 1e-3, 0.005);
}

#[test]
fn a_mean_takes_an_interval_at_its_worst_too() {
    let mut study = least_size(0.1, 3.0, 30);
    study.add_environment("error", -1.0, 1.0).unwrap();
    study.add_environment("side", -1.0, 1.0).unwrap();
    study.set_interval("side").unwrap();
    study.add_constraint("miss", -NONE, 0.0).unwrap();
    study.set_measure("miss", "mean", 0.0).unwrap();
    assert_solves(&mut study, |x| vec![x[1] * x[2] - x[0]], 0.4999, 0.01);
}

#[test]
fn the_most_yield_is_in_the_middle_of_the_window_even_if_no_unit_passes_at_the_start() {
    let mut study = Study::new();
    study.add_design("size", 0.0, 10.0).unwrap();
    study.set_scatter("size", "normal", 0.25).unwrap();
    study.add_yield_objective("yield").unwrap();
    study.add_constraint("gap", 2_f64.exp(), 3_f64.exp()).unwrap();
    study.set_start(&[9.0]).unwrap();
    study.set_int("budget", 24).unwrap();
    assert_eq!(study.get_int("outputs").unwrap(), 1);
    drive(&mut study, 1, |x| vec![x[0].exp()]);
    let (design, values) = (study.optimum().unwrap(), study.robust_values().unwrap());
    assert_near(design[0], 2.5, 0.03);
    assert_near(values[0].value, 1.0 - 2.0 * tail(2.0), 0.002);
    assert!(values[0].error < 0.002 && study.get_int("feasible").unwrap() == 1);
    assert_near(
        study.failure_probability(&[2.75], "yield").unwrap().value,
        tail(1.0) + tail(3.0),
        0.002,
    );
    assert_eq!([2.5, 4.0].map(|x| study.predict(&[x]).unwrap()[0].value), [1.0, 0.0]);
    assert!(written(|path| study.write_report(path)).contains("The yield is 95.4"));
}

#[test]
fn the_yield_of_a_mask_is_near_its_best() {
    // A resonance must pass 60 frequencies and stop 61, which leaves its centre from 98 to 102.
    let band = |k: usize| 92.0 + 16.0 * k as f64 / 59.0;
    let stop = |k: usize| if k < 30 { 78.0 - k as f64 } else { 92.0 + k as f64 };
    let loss = |x: &[f64], mhz: f64| ((mhz - (x[0] * x[1]).sqrt()) / 10.0).powi(2).ln_1p();
    let mut study = Study::new();
    for name in ["coil", "capacitor"] {
        study.add_design(name, 85.0, 120.0).unwrap();
        study.set_relative_scatter(name, "lognormal", 0.015).unwrap();
    }
    study.add_yield_objective("yield").unwrap();
    study.add_constraint_array("passed", 60, -NONE, 2_f64.ln()).unwrap();
    study.add_constraint_array("stopped", 61, 5_f64.ln(), NONE).unwrap();
    study.set_int("budget", 36).unwrap();
    drive(&mut study, 1, |x| {
        (0..60).map(band).chain((0..61).map(stop)).map(|mhz| loss(x, mhz)).collect()
    });
    let design = study.optimum().unwrap();
    let beyond = |edge: f64| {
        tail(((design[0] * design[1]).sqrt() / edge).ln().abs() / (0.015 / 2_f64.sqrt()))
    };
    assert!(1.0 - beyond(98.0) - beyond(102.0) > 0.935, "{}", study.summary());
    // These limits cost yield, but hold no design back.
    assert!(!written(|path| study.write_report(path)).contains("The limits that decide"));
}

#[test]
fn a_unit_that_cannot_be_simulated_counts_as_failing() {
    // The solver gives up where the strut collapses, and the limit itself is never reached.
    let mut study = strut(50);
    study.set_limits("stress", -NONE, 1.5).unwrap();
    drive(&mut study, 1, |x| vec![if x[1] < x[0] { x[1] / x[0] } else { f64::NAN }]);
    assert_least(&mut study, lognormal(1.0, 0.2, 2.98), 0.1);
}
