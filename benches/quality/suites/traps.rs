//! Problems on which a smooth model is sure of itself, and wrong. The optima are by brute force,
//! and the tolerances 1% of them, or 2% where the solver gives only pass or fail.

use super::target;
use crate::problem::Limit::{AtLeast, AtMost};
use crate::problem::{Deviation, Function, Limit, Problem, Range, Target};
use std::f64::consts::FRAC_PI_2;

const UNIT: Range = (0.0, 1.0);

/// A problem whose conditions each run from 0 to 1.
fn trap(
    name: &'static str,
    function: Function,
    design: &[Range],
    conditions: usize,
    limits: &[Limit],
    target: Target,
) -> Problem {
    Problem {
        environment: vec![UNIT; conditions],
        limits: limits.to_vec(),
        ..Problem::new(name, function, design, target)
    }
}

fn tolerances(count: usize, width: f64) -> Vec<Deviation> {
    (0..count).map(|design| Deviation::Tolerance { design, below: width, above: width }).collect()
}

/// One at the centre, and exactly zero from a distance of one.
fn bump(distance: f64) -> f64 {
    (FRAC_PI_2 * distance.min(1.0)).cos().powi(2)
}

/// A shaft whose critical speed moves with its diameter.
fn whirl(x: &[f64], e: &[f64]) -> Vec<f64> {
    let detuning = (e[0] - 0.12 - 0.06 * x[0]) / 0.015;
    let sway = 0.6 + e[0].powf(1.5) + 1.6 / (1.0 + detuning * detuning);
    vec![x[0].powf(1.3) + 2.0 * x[1], sway / (x[0] * x[1].sqrt())]
}

/// A peak in the objective, at a place that does not depend on the design.
fn howl(x: &[f64], e: &[f64]) -> Vec<f64> {
    let peak = 1.5 / ((e[0] - 0.77) / 0.012).cosh();
    vec![(x[0] - 0.3).cosh() * (1.3 - 0.4 * e[0]) + peak * (-1.5 * x[0]).exp()]
}

/// A patch of 7% of two conditions, with no trace outside.
fn fretting(x: &[f64], e: &[f64]) -> Vec<f64> {
    let patch = bump((e[0] - 0.24).hypot(e[1] - 0.62) / 0.15);
    vec![x[0].exp(), (1.0 + 0.4 * (e[0] * e[1]).sin() + 0.9 * patch) * (-0.8 * x[0]).exp()]
}

/// A narrow ridge across two conditions.
fn lock_in(x: &[f64], e: &[f64]) -> Vec<f64> {
    let ridge = (-((e[0] - 0.6 * e[1] - 0.17) / 0.04).powi(2)).exp() * (1.0 - (e[1] - 0.4).powi(2));
    vec![
        x[0] + x[1].powf(1.5),
        (2.0 - 0.3 * e[0] + 0.2 * e[1].exp() + ridge) / (x[0] * x[1]).sqrt(),
    ]
}

/// A spot among three conditions, in a response with a lower limit.
fn stall(x: &[f64], e: &[f64]) -> Vec<f64> {
    let distance = (e[0] - 0.35).hypot(e[1] - 0.7).hypot(e[2] - 0.55);
    let lift = 1.0 - 0.1 * e[0] - 0.15 * e[1] * e[2] - 0.5 * (-(distance / 0.2).powi(2)).exp();
    vec![x[0] + 0.5 / x[0], lift * x[0].ln_1p()]
}

/// Buckling takes over from yield near one corner of three conditions.
fn reversal(x: &[f64], e: &[f64]) -> Vec<f64> {
    let yielding = (1.0 + 0.3 * e[0] + 0.2 * e[1] * e[2]) / (x[0] * x[1]);
    let buckling = (2.6 - 4.0 * (e[0] + 2.0 - e[1] - e[2])) / (x[0] * x[2].powf(0.7));
    vec![x[0].powi(2) + x[1] + x[2], yielding.max(buckling)]
}

/// The load steps up beyond a slanted line.
fn icing(x: &[f64], e: &[f64]) -> Vec<f64> {
    let ice = if e[0] + 0.5 * e[1] < 0.33 { 0.8 } else { 0.0 };
    vec![
        x[0] + (x[1] - 1.0).cosh(),
        (1.0 + 0.4 * e[0] + 0.1 * e[1].sin() + ice) / x[0] + 0.1 / x[1],
    ]
}

/// The stress steps up over a band of one condition.
fn slip(x: &[f64], e: &[f64]) -> Vec<f64> {
    let step = if (0.2..0.31).contains(&e[0]) { 1.6 } else { 1.0 };
    vec![x[0].powf(1.5), step * (0.3 * e[0]).exp() / x[0]]
}

/// The force steps up where the part, as built, snaps through.
fn snap(x: &[f64], _: &[f64]) -> Vec<f64> {
    let step = if x[0] + 0.4 * x[1].powi(2) > 0.8 { 1.0 } else { 0.0 };
    vec![(x[0] - 1.0).cosh() + (2.0 * x[1] - 1.3).cosh() - 1.0, 0.4 * x[0].sin() + step]
}

/// Two sizes, and a curved limit that a condition moves.
fn clearance(x: &[f64], e: &[f64]) -> Vec<f64> {
    vec![(0.8 * x[0]).exp() + x[1].powf(1.5), (0.3 + 0.1 * e[0]) / (x[0] + 0.2) - x[1] - 0.1]
}

/// Three sizes, and a wavy limit.
fn bracket(x: &[f64], _: &[f64]) -> Vec<f64> {
    let limit = x[0] + 0.7 * x[1] + 0.15 * (4.0 * x[2]).sin() - 1.0;
    vec![(x[0] - 0.9).cosh() + (x[1] - 0.8).cosh() + (x[2] - 0.4).cosh() - 2.0, limit]
}

/// Three sizes, and a stress under one load.
fn lever(x: &[f64], e: &[f64]) -> Vec<f64> {
    let stress = (1.0 + 0.5 * e[0]) / (x[0] * x[1].sqrt()) + 0.3 * (x[2] - 2.0).cosh();
    vec![x[0] + x[1] + 0.5 * x[2], stress - 1.0]
}

/// A deep pocket far from a broad basin.
fn pocket(x: &[f64], _: &[f64]) -> Vec<f64> {
    let distance = (x[0] - 0.17).hypot(1.3 * (x[1] - 0.71)) / 0.16;
    vec![(x[0] - 0.7).cosh() + (x[1] - 0.35).cosh() - 0.8 / (1.0 + distance * distance).powi(3)]
}

/// A curved valley whose walls are a million times as high as its floor.
fn gorge(x: &[f64], _: &[f64]) -> Vec<f64> {
    vec![(x[0] - 0.5).cosh() + 400.0 * (x[1] - x[0].sinh()).powi(2)]
}

pub fn problems() -> Vec<Problem> {
    const SIZE: Range = (1.0, 3.5);
    let (one, zero) = (&[AtMost(1.0)], &[AtMost(0.0)]);
    vec![
        trap("whirl", whirl, &[SIZE; 2], 1, one, target(90, 5.0069965, 0.05)),
        trap("howl", howl, &[(0.0, 2.0)], 1, &[], target(60, 1.5643146, 0.016)),
        trap("fretting", fretting, &[(0.0, 2.0)], 2, one, target(90, 2.3183283, 0.023)),
        trap("lock_in", lock_in, &[(1.0, 5.0); 2], 2, one, target(140, 7.8545551, 0.079)),
        trap("stall", stall, &[(0.5, 4.0)], 3, &[AtLeast(0.5)], target(150, 2.6259678, 0.026)),
        trap("reversal", reversal, &[SIZE; 3], 3, one, target(150, 5.4394759, 0.054)),
        trap("icing", icing, &[SIZE; 2], 2, one, target(140, 3.1269605, 0.031)),
        trap("slip", slip, &[SIZE], 1, one, target(70, 2.3268268, 0.023)),
        Problem {
            deviations: tolerances(2, 0.02),
            ..trap("snap", snap, &[UNIT; 2], 0, &[AtMost(0.8)], target(100, 1.087646, 0.022))
        },
        Problem {
            printed: |y, _| y[1] = if y[1] > 0.0 { 1.0 } else { -1.0 },
            ..trap("go_no_go", clearance, &[UNIT; 2], 1, zero, target(130, 1.8017629, 0.036))
        },
        Problem {
            deviations: tolerances(3, 0.02),
            printed: |y, _| y[1] = if y[1] > 0.0 { f64::NAN } else { -1.0 },
            ..trap("no_mesh", bracket, &[UNIT; 3], 0, zero, target(150, 1.1566753, 0.023))
        },
        Problem {
            printed: |y, _| y[0] += 1e6 * f64::from(y[1] > 0.0),
            ..trap("surcharge", lever, &[SIZE; 3], 1, zero, target(100, 4.0111681, 0.04))
        },
        Problem {
            printed: |y, _| y[1] = y[1].max(0.0),
            ..trap("overstress", lever, &[SIZE; 3], 1, zero, target(100, 4.0111681, 0.04))
        },
        Problem {
            printed: |y, random| y.iter_mut().for_each(|y| *y += 0.01 * random.normal()),
            ..trap("scatter", clearance, &[UNIT; 2], 1, zero, target(200, 1.8017629, 0.018))
        },
        Problem {
            deviations: tolerances(2, 0.01),
            ..trap("pocket", pocket, &[UNIT; 2], 0, &[], target(80, 1.4330024, 0.014))
        },
        trap("gorge", gorge, &[(-3.0, 5.0); 2], 0, &[], target(80, 1.0, 0.01)),
    ]
}
