//! P1 to P5 of Rehman and Langelaar (2017), appendix 2.
//!
//! Calls are the means of the paper's Table 2, and tolerances its root-mean-square errors about
//! the true optima. For P1, P4 and P5 those optima are lower than the ones in its Table 1.

use super::minimax::{f1, f2, f7};
use super::{independent_errors, target};
use crate::problem::{Limit, Problem};

pub fn problems() -> Vec<Problem> {
    let two_by_two = |name, function, constraints, target| Problem {
        environment: vec![(-5.0, 5.0); 2],
        limits: vec![Limit::AtMost(0.0); constraints],
        ..Problem::new(name, function, &[(-5.0, 5.0); 2], target)
    };
    vec![
        two_by_two("P1", p1, 1, target(77, 86.929179, 0.33)),
        two_by_two("P2", p2, 1, target(83, 44.871201, 1.5)),
        two_by_two("P3", p3, 2, target(67, 59.591876, 0.28)),
        Problem {
            environment: vec![(-3.0, 3.0); 5],
            limits: vec![Limit::AtMost(0.0)],
            ..Problem::new("P4", p4, &[(-5.0, 5.0); 5], target(392, -0.52360724, 0.13))
        },
        Problem {
            deviations: independent_errors(&[0.5; 2]),
            ball: vec![0, 1],
            limits: vec![Limit::AtMost(0.0); 2],
            ..Problem::new("P5", p5, &[(0.0, 3.0); 2], target(60, 7.0675034, 0.11))
        },
    ]
}

fn p1(x: &[f64], e: &[f64]) -> Vec<f64> {
    vec![f1(x, e), 5.0 * x[1] - x[0].powi(2) - e[0] + e[1].powi(2) - 1.0]
}

fn p2(x: &[f64], e: &[f64]) -> Vec<f64> {
    vec![f2(x, e), 5.0 * x[0] - x[1].powi(2) + e[0] + e[1] - 2.0]
}

fn p3(x: &[f64], e: &[f64]) -> Vec<f64> {
    let mut responses = p2(x, e);
    responses.push(e[0] - 2.0 * x[1]);
    responses
}

fn p4(x: &[f64], e: &[f64]) -> Vec<f64> {
    let alternating = |v: &[f64]| v[0] - v[1] + v[2] + v[3] - v[4];
    vec![f7(x, e), 4.0 * x[0] + alternating(x) + alternating(e)]
}

fn p5(x: &[f64], _: &[f64]) -> Vec<f64> {
    let (a, b) = (x[0], x[1]);
    // Coefficients of the sixth power down to the first.
    let sextic = |c: [f64; 6], t: f64| c.iter().fold(0.0, |sum, c| (sum + c) * t);
    let objective = sextic([2.0, -12.2, 21.2, -6.4, -4.7, 6.2], a)
        + sextic([1.0, -11.0, 43.3, -74.8, 56.9, -10.0], b)
        + a * b * (0.4 * (a + b) - 0.1 * a * b - 4.1);
    vec![
        objective,
        (a - 1.5).powi(4) + (b - 1.5).powi(4) - 10.125,
        15.75 - (2.5 - a).powi(3) - (b + 1.5).powi(3),
    ]
}
