//! Tolerances as decisions, and tunings, against optima that are known in closed form.

mod combinations;
mod files;
mod refusals;
#[allow(dead_code)]
#[path = "../support/mod.rs"]
mod support;
mod tolerances;
mod tunings;

use egro::{Sense, Study};
use support::{NONE, assert_near, assert_refused, drive, written};

/// Two parts in a stack that must be `3 ± reach` long. Their tolerances cost `1 / loose_a + 4 / loose_b`,
/// whose least is `9 / reach`, with a third of the reach for the first.
fn stack(reach: f64) -> Study {
    let mut study = Study::new();
    for (part, tolerance) in [("a", "loose_a"), ("b", "loose_b")] {
        study.add_design(part, 1.0, 2.0).unwrap();
        study.add_auxiliary(tolerance, 0.01, 0.5).unwrap();
        study.set_tolerance_formula(part, tolerance).unwrap();
    }
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.set_formula("cost", "1 / loose_a + 4 / loose_b").unwrap();
    study.add_constraint("gap", -reach.sinh(), reach.sinh()).unwrap();
    study.set_int("budget", 30).unwrap();
    study
}

fn gap(x: &[f64]) -> Vec<f64> {
    vec![(x[0] + x[1] - 3.0).sinh()]
}

/// The least `size`, built within 0.2, whose sum with all other inputs must be `2 ± window`.
fn trimmed(window: f64, budget: i32) -> Study {
    let mut study = Study::new();
    study.add_design("size", 1.0, 2.5).unwrap();
    study.set_tolerance("size", 0.2, 0.2).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("miss", -window.sinh(), window.sinh()).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

/// With heat of `±0.05` that the trim does not observe, and a window of 0.1. The least size is 1.65: the
/// smallest unit then needs all of the trim.
fn with_heat(budget: i32) -> Study {
    let mut study = trimmed(0.1, budget);
    study.add_environment("heat", -0.05, 0.05).unwrap();
    study.add_tuning("trim", 0.0, 0.5).unwrap();
    study
}

fn miss(x: &[f64]) -> f64 {
    (x.iter().sum::<f64>() - 2.0).sinh()
}

fn simulate(x: &[f64]) -> Vec<f64> {
    vec![x[0].exp(), miss(x)]
}

/// The answer is called feasible, and its first variable is at most `slack` above the least that is.
#[track_caller]
fn assert_least(study: &mut Study, least: f64, slack: f64) {
    let size = study.optimum().unwrap()[0];
    let is_near = (least - 1e-9..least + slack).contains(&size);
    assert!(is_near && study.get_int("feasible").unwrap() == 1, "{least}: {}", study.summary());
}
