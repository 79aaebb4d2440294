//! Reliability and yield, against probabilities that are known in closed form.

mod analysis;
mod combinations;
mod distributions;
mod files;
mod observations;
mod refusals;
mod sensitivities;
#[allow(dead_code)]
#[path = "../support/mod.rs"]
mod support;
mod yields;

use egro::{Sense, Study};
use statrs::distribution::{ContinuousCDF, Normal};
use support::{NONE, drive};

fn tail(beta: f64) -> f64 {
    Normal::standard().sf(beta)
}

fn score(share: f64) -> f64 {
    Normal::standard().inverse_cdf(share)
}

/// The least `size` within these bounds, where the simulator gives the constraints that are added.
fn least_size(lower: f64, upper: f64, budget: i32) -> Study {
    let mut study = Study::new();
    study.add_design("size", lower, upper).unwrap();
    study.add_objective("cost", Sense::Minimize).unwrap();
    study.set_formula("cost", "size").unwrap();
    study.set_measure("cost", "nominal", 0.0).unwrap();
    study.set_int("budget", budget).unwrap();
    study
}

fn add_reliable(study: &mut Study, name: &str, upper: f64, beta: f64) {
    study.add_constraint(name, -NONE, upper).unwrap();
    study.set_measure(name, "reliability", beta).unwrap();
}

/// A lognormal load over a size, whose least is `exp(mu + 3 sigma)`, about 1.776.
fn strut(budget: i32) -> Study {
    let mut study = least_size(1.0, 3.0, budget);
    study.add_random("load", "lognormal", 1.0, 0.2).unwrap();
    add_reliable(&mut study, "stress", 1.0, 3.0);
    study
}

fn simulate_strut(x: &[f64]) -> Vec<f64> {
    vec![x[1] / x[0]]
}

fn lognormal(mean: f64, sd: f64, score: f64) -> f64 {
    let variance = (sd / mean).powi(2).ln_1p();
    mean * (variance.sqrt() * score - 0.5 * variance).exp()
}

/// The answer is feasible, truly so, and at most a `share` above the least size.
#[track_caller]
fn assert_least(study: &mut Study, least: f64, share: f64) {
    let size = study.optimum().unwrap()[0];
    let is_near = (least * (1.0 - 1e-9)..least * (1.0 + share)).contains(&size);
    assert!(is_near && study.get_int("feasible").unwrap() == 1, "{least}: {}", study.summary());
}

#[track_caller]
fn assert_solves(study: &mut Study, simulate: impl Fn(&[f64]) -> Vec<f64>, least: f64, share: f64) {
    drive(study, 1, simulate);
    assert_least(study, least, share);
}

#[track_caller]
fn assert_says(study: &mut Study, words: &str) {
    assert!(study.summary().contains(words), "{}", study.summary());
}
