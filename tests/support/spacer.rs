//! A small problem with a known optimum.

use egro::{Sense, Study};

/// Its robust optimum is `2 / limit + tolerance`: 1.1 as it is.
pub fn spacer(budget: i32) -> Study {
    let mut study = Study::new();
    study.add_design("size", 0.5, 3.0).unwrap();
    study.set_tolerance("size", 0.1, 0.1).unwrap();
    study.add_environment("load", 1.0, 2.0).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.add_constraint("stress", f64::NEG_INFINITY, 2.0).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

pub fn simulate(x: &[f64]) -> Vec<f64> {
    vec![x[0].exp(), x[1] / x[0]]
}
