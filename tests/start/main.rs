//! A design that works, a narrow way from it, stopping when done, and the sign-off.

mod narrow;
mod sign_off;
#[path = "../support/spacer.rs"]
mod spacer;
mod stopping;
#[allow(dead_code)]
#[path = "../support/mod.rs"]
mod support;
mod the_start;

use egro::{Sense, Study};
use spacer::{simulate as simulate_spacer, spacer};
use support::NONE;

/// Five load cases, of which the fourth is the worst. The best size is `sqrt(1.5) + 0.02`.
fn bracket(budget: i32, seed: i32) -> Study {
    let mut study = Study::new();
    study.add_design("size", 0.5, 2.0).unwrap();
    study.set_tolerance("size", 0.02, 0.02).unwrap();
    study.add_environment_choice("case", &["lift", "drop", "<b>twist", "crash", "rest"]).unwrap();
    study.add_objective("mass", Sense::Minimize).unwrap();
    study.add_constraint("stress", -NONE, 1.0).unwrap();
    study.set_int("budget", budget).unwrap();
    study.set_int("seed", seed).unwrap();
    study
}

fn simulate_bracket(x: &[f64]) -> Vec<f64> {
    vec![x[0].sinh(), [1.2, 0.9, 1.4, 1.5, 0.3][x[1] as usize - 1] / x[0].powi(2)]
}
