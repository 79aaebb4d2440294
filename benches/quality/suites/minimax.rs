//! The unconstrained problems f1 to f13 of Rehman's thesis (2016).
//!
//! Calls are the means of its Table 3.2, and tolerances its root-mean-square errors about the
//! true optima.

use super::target;
use crate::problem::{Function, Problem, Range, Target};

const ONE: Range = (-1.0, 1.0);
const TWO: Range = (-2.0, 2.0);
const THREE: Range = (-3.0, 3.0);
const FIVE: Range = (-5.0, 5.0);
const TEN: Range = (0.0, 10.0);

pub fn problems() -> Vec<Problem> {
    let f12_design = [(-0.5, 0.5), (0.0, 1.0)];
    vec![
        game("f1", |x, e| vec![f1(x, e)], &[FIVE; 2], &[FIVE; 2], target(96, -1.6833333, 2.2e-5)),
        game("f2", |x, e| vec![f2(x, e)], &[FIVE; 2], &[FIVE; 2], target(108, 1.403883, 1.5e-3)),
        game("f3", f3, &[FIVE; 2], &[THREE; 2], target(128, -2.4687753, 7.4e-2)),
        game("f4", f4, &[FIVE; 2], &[THREE; 3], target(125, -0.13483394, 2.2e-4)),
        game("f5", f5, &[FIVE; 3], &[ONE; 3], target(138, 1.3452991, 1.8e-4)),
        game("f6", f6, &[FIVE; 4], &[TWO; 3], target(238, 4.5429697, 3.1e-3)),
        game("f7", |x, e| vec![f7(x, e)], &[FIVE; 5], &[THREE; 5], target(288, -6.3509154, 4.3e-3)),
        game("f8", f8, &[TEN], &[TEN], target(22, 0.0, 8.9e-8)),
        game("f9", f9, &[TEN], &[TEN], target(36, 3.0, 1.5e-2)),
        game("f10", f10, &[TEN], &[TEN], target(50, 0.097794303, 3.5e-4)),
        game("f11", f11, &[TEN], &[TEN], target(60, 0.042488112, 1.4e-6)),
        game("f12", f12, &f12_design, &[TEN; 2], target(44, 0.25, 2.9e-3)),
        game("f13", f13, &[(-1.0, 3.0); 2], &[TEN; 2], target(64, 1.0, 6.4e-3)),
    ]
}

fn game(
    name: &'static str,
    function: Function,
    design: &[Range],
    environment: &[Range],
    target: Target,
) -> Problem {
    Problem { environment: environment.to_vec(), ..Problem::new(name, function, design, target) }
}

fn squared_distance(point: &[f64], centre: f64) -> f64 {
    point.iter().map(|value| (value - centre).powi(2)).sum()
}

pub fn f1(x: &[f64], e: &[f64]) -> f64 {
    5.0 * squared_distance(x, 0.0) - squared_distance(e, 0.0)
        + x[0] * (e[1] - e[0] + 5.0)
        + x[1] * (e[0] - e[1] + 3.0)
}

pub fn f2(x: &[f64], e: &[f64]) -> f64 {
    4.0 * (x[0] - 2.0).powi(2)
        + e[0] * (x[0].powi(2) - 2.0 * e[0])
        + e[1] * (2.0 * x[1].powi(2) - e[1])
}

fn f3(x: &[f64], e: &[f64]) -> Vec<f64> {
    let first = x[0].powi(4) * e[1] + 2.0 * x[0].powi(3) * e[0];
    let second = x[1].powi(2) * e[1] * (e[1] - 3.0) + 2.0 * x[1] * (e[0] - 3.0).powi(2);
    vec![first - second]
}

fn f4(x: &[f64], e: &[f64]) -> Vec<f64> {
    let mixed = e[0] * (x[0] - 1.0) + e[1] * x[0] * x[1] + e[2] * (x[1] - 1.0);
    vec![squared_distance(x, 1.0) - squared_distance(e, 1.0) + mixed]
}

fn f5(x: &[f64], e: &[f64]) -> Vec<f64> {
    let bowl = 2.0 * x[0].powi(2) + 3.0 * x[1].powi(2) + x[2].powi(2);
    let mixed = e[0] * (1.0 - x[0]) + e[1] * (2.0 - x[1]) + e[2] * (1.0 - x[2]);
    vec![bowl - squared_distance(e, 0.0) + mixed]
}

fn f6(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (a, b, c, d) = (x[0], x[1], x[2], x[3]);
    let bowl = 5.0 * a * a + 4.0 * b * b + 3.0 * c * c + 2.0 * d * d;
    let mixed = e[0] * (a * a - b + c - d + 2.0)
        + e[1] * (2.0 * b * b - a - c * c + 2.0 * d + 1.0)
        + e[2] * (2.0 * a - b + 2.0 * c - d * d + 5.0);
    vec![bowl - squared_distance(e, 0.0) + mixed]
}

pub fn f7(x: &[f64], e: &[f64]) -> f64 {
    let design_only =
        x[3] * (3.0 * x[1] + 5.0 * x[3] + 5.0) + x[4] * (2.0 * x[0] + x[2] + 5.0 * x[4] + 3.0);
    let mixed =
        (0..3).map(|i| e[i] * (x[i].powi(2) - 1.0)).sum::<f64>() + (x[4] - x[3]) * (e[3] - e[4]);
    design_only - squared_distance(e, 0.0) + mixed
}

fn f8(x: &[f64], e: &[f64]) -> Vec<f64> {
    vec![squared_distance(x, 5.0) - squared_distance(e, 5.0)]
}

fn f9(x: &[f64], e: &[f64]) -> Vec<f64> {
    vec![3.0 + f64::min(0.3 * e[0] - 0.2 * x[0], 0.2 * x[0] - 0.1 * e[0])]
}

fn f10(x: &[f64], e: &[f64]) -> Vec<f64> {
    // The tiny term gives the origin a value.
    vec![(x[0] - e[0]).sin() / (x[0].powi(2) + e[0].powi(2) + 1e-24).sqrt()]
}

fn f11(x: &[f64], e: &[f64]) -> Vec<f64> {
    let radius = x[0].hypot(e[0]);
    vec![radius.cos() / (radius + 10.0)]
}

fn f12(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (a, b) = (x[0], x[1]);
    let rosenbrock = 100.0 * (b - a * a).powi(2) + (1.0 - a).powi(2);
    vec![rosenbrock - e[0] * (a + b * b) - e[1] * (a * a + b)]
}

/// The thesis misprints the multipliers of the last two terms as design variables.
fn f13(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (a, b) = (x[0], x[1]);
    vec![(a - 2.0).powi(2) + (b - 1.0).powi(2) + e[0] * (a * a - b) + e[1] * (a + b - 2.0)]
}
