//! Problems with implementation error, from chapters 2 and 4 of Rehman's thesis (2016).
//!
//! Calls and tolerances are the thesis's, except the tolerances of `ie1`, `ie8` and `ie10`.

use std::f64::consts::PI;

use super::minimax::{f1, f7};
use super::{independent_errors, target};
use crate::problem::{Deviation, Problem};

pub fn problems() -> Vec<Problem> {
    let ie3_design = [(-3.125, 8.125), (1.875, 13.125), (0.125, 0.875)];
    vec![
        Problem {
            deviations: independent_errors(&[0.05]),
            ..Problem::new("ie1", ie1, &[(0.05, 0.95)], target(11, 0.52634771, 0.02))
        },
        Problem {
            deviations: independent_errors(&[1.875, 1.875, 0.125]),
            ..Problem::new("ie3", ie3, &ie3_design, target(120, 24.95371, 0.038))
        },
        Problem {
            deviations: independent_errors(&[0.25; 8]),
            ..Problem::new("ie8", skewed_bowl, &[(-0.75, 0.75); 8], target(230, 0.49789589, 0.01))
        },
        Problem {
            deviations: vec![Deviation::Shared(vec![0.25; 10])],
            ..Problem::new("ie10", skewed_bowl, &[(-0.75, 0.75); 10], target(230, 0.62236986, 0.01))
        },
        Problem {
            environment: vec![(-5.0, 5.0); 2],
            deviations: vec![Deviation::Shared(vec![1.25; 2])],
            ..Problem::new("c1", c1, &[(-3.75, 3.75); 2], target(120, 13.941667, 7.6e-3))
        },
        Problem {
            environment: vec![(-3.0, 3.0); 5],
            deviations: vec![Deviation::Shared(vec![1.25; 5])],
            ..Problem::new("c2", c2, &[(-3.75, 3.75); 5], target(300, 23.204604, 0.083))
        },
        Problem {
            environment: vec![(0.0, 1.0)],
            deviations: independent_errors(&[1.5; 2]),
            ..Problem::new("c3", c3, &[(-3.5, 8.5), (1.5, 13.5)], target(100, 40.002863, 0.12))
        },
    ]
}

fn ie1(x: &[f64], _: &[f64]) -> Vec<f64> {
    vec![tilted_forrester(x[0])]
}

fn ie3(x: &[f64], _: &[f64]) -> Vec<f64> {
    vec![branin(x[0], x[1]) + tilted_forrester(x[2])]
}

fn skewed_bowl(x: &[f64], _: &[f64]) -> Vec<f64> {
    vec![x.iter().map(|x| x * x * (0.3 * x).exp()).sum()]
}

fn c1(x: &[f64], e: &[f64]) -> Vec<f64> {
    vec![f1(x, e)]
}

fn c2(x: &[f64], e: &[f64]) -> Vec<f64> {
    vec![f7(x, e)]
}

fn c3(x: &[f64], e: &[f64]) -> Vec<f64> {
    vec![branin(x[0], x[1]) + tilted_forrester(e[0])]
}

fn tilted_forrester(t: f64) -> f64 {
    (6.0 * t - 2.0).powi(2) * (12.0 * t - 4.0).sin() + 8.0 * t
}

/// The usual Branin function; the thesis misprints its quadratic term.
fn branin(a: f64, b: f64) -> f64 {
    let off_valley = b - 5.1 * (a / (2.0 * PI)).powi(2) + 5.0 * a / PI - 6.0;
    off_valley.powi(2) + 10.0 * (1.0 - 1.0 / (8.0 * PI)) * a.cos() + 10.0
}
