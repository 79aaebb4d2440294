//! Problems in which little of the box works, each with a start that does. The optima are by brute
//! force, and the tolerances 2% of them.

use super::target;
use crate::problem::Limit::AtMost;
use crate::problem::{Deviation, Problem, Stock};
use crate::random::Random;

/// The solver fails wherever the last response is positive, and otherwise says nothing of it.
fn hides_the_last(responses: &mut [f64], _: &mut Random) {
    let last = responses.len() - 1;
    if responses[last] > 0.0 { responses.fill(f64::NAN) } else { responses[last] = -1.0 }
}

fn relative_tolerances(count: usize, share: f64) -> Vec<Deviation> {
    (0..count).map(|design| Deviation::RelativeTolerance { design, share }).collect()
}

/// A continuation that converges only in a curved tube, which holds 2% of the box.
fn tube(x: &[f64], _: &[f64]) -> Vec<f64> {
    let (radius, angle) = (x[0].hypot(x[1]), x[1].atan2(x[0]));
    let (across, up) = (radius - 0.7, x[2] - 0.3 - 0.3 * angle.sin());
    let loss =
        (1.8 * (angle - 1.05)).cosh() + 6.0 * across.hypot(up).powi(2) + 0.3 * (4.0 * x[3]).cos();
    vec![loss, across.hypot(up) - 0.08]
}

/// A frequency doubler, which needs its phases matched. The mode solver is lost a little farther out.
fn doubler(x: &[f64], e: &[f64]) -> Vec<f64> {
    let mismatch = (x[0] * x[1].sqrt() / x[2]).ln() + 0.3 * (x[3] - x[4]).tanh() + 0.02 * e[0];
    let area = x[0] * x[1] + 0.4 / (x[0] * x[1]);
    let gain = x[3].ln_1p() * (-0.3 * x[3] * x[4] - 0.2 / x[4] - 0.1 * x[2]).exp() / area;
    vec![1.0 / gain, mismatch.abs(), mismatch.abs() - 0.25]
}

/// A tapered pile of 14 segments in a current. The mesher fails at a step of more than 30%.
fn pile(x: &[f64], e: &[f64]) -> Vec<f64> {
    let arm = |k: usize| (x.len() - k) as f64 / x.len() as f64;
    let drag = |k: usize| (k..x.len()).map(|j| x[j].sqrt() * (arm(k) - arm(j) + 0.04)).sum::<f64>();
    let sway: f64 = (0..x.len()).map(|k| e[0] * drag(k) * arm(k) / x[k].powi(3)).sum();
    let step = x.windows(2).map(|pair| (pair[0] / pair[1]).ln().abs()).fold(0.0, f64::max);
    vec![x.iter().map(|size| size.powf(1.8)).sum(), sway, step - 0.26]
}

/// Three resonators that must cover a band. The solver prints only the worst frequency.
fn triplet(x: &[f64], _: &[f64]) -> Vec<f64> {
    let leak = |frequency: f64| {
        let absorbed =
            |k: usize| x[k + 3] / (1.0 + ((frequency / x[k]).ln() / (0.25 * x[k + 3])).powi(2));
        (-4.0 * (0..3).map(absorbed).sum::<f64>()).exp()
    };
    let worst = (0..=24).map(|k| leak(0.8 + 0.02 * f64::from(k))).fold(0.0, f64::max);
    vec![x[3..].iter().sum(), worst]
}

/// A gear pair from stock modules and three steels. The contact solver needs the teeth to mesh.
fn gear_mesh(x: &[f64], e: &[f64]) -> Vec<f64> {
    let [module, steel, teeth, width, shift] = x[..] else { unreachable!("five variables") };
    let (strength, price) = [(1.0, 1.0), (1.35, 1.2), (1.6, 1.7)][steel as usize - 1];
    let stress =
        900.0 * e[0] / (strength * module.powi(2) * teeth * width.powf(0.8) * (1.0 + 0.4 * shift));
    let backlash = (module * teeth * (1.0 + 0.1 * shift) / 60.0).ln().abs();
    vec![
        price * width * (1.0 + 0.3 * shift.powi(2) + 0.25 * module.powf(1.5)),
        stress,
        backlash - 0.08,
    ]
}

pub fn problems() -> Vec<Problem> {
    vec![
        Problem {
            deviations: (0..3)
                .map(|design| Deviation::Tolerance { design, below: 0.004, above: 0.004 })
                .collect(),
            limits: vec![AtMost(0.0)],
            printed: hides_the_last,
            start: vec![0.68, 0.17, 0.37, 0.3],
            ..Problem::new("tube", tube, &[(0.0, 1.0); 4], target(120, 0.700297845, 0.014))
        },
        Problem {
            environment: vec![(-1.0, 1.0)],
            deviations: relative_tolerances(3, 0.01),
            limits: vec![AtMost(0.1), AtMost(0.0)],
            printed: hides_the_last,
            start: vec![1.5, 1.0, 1.5, 1.0, 1.0],
            ..Problem::new("doubler", doubler, &[(0.2, 4.0); 5], target(180, 2.192368567, 0.044))
        },
        Problem {
            environment: vec![(0.7, 1.2)],
            limits: vec![AtMost(6.0), AtMost(0.0)],
            printed: hides_the_last,
            start: vec![2.6; 14],
            ..Problem::new("pile", pile, &[(0.4, 3.0); 14], target(225, 26.167916753, 0.52))
        },
        Problem {
            deviations: relative_tolerances(3, 0.01),
            limits: vec![AtMost(0.25)],
            start: vec![0.85, 1.0, 1.2, 0.5, 0.5, 0.5],
            ..Problem::new(
                "triplet",
                triplet,
                &[(0.3, 3.0), (0.3, 3.0), (0.3, 3.0), (0.05, 0.6), (0.05, 0.6), (0.05, 0.6)],
                target(240, 0.99976465, 0.02),
            )
        },
        Problem {
            environment: vec![(0.8, 1.3)],
            stock: vec![
                (0, Stock::Values(vec![1.5, 2.0, 2.5, 3.0, 4.0, 5.0])),
                (1, Stock::Choice(3)),
            ],
            limits: vec![AtMost(1.0), AtMost(0.0)],
            printed: hides_the_last,
            start: vec![3.0, 1.0, 20.0, 20.0, 0.0],
            ..Problem::new(
                "gear_mesh",
                gear_mesh,
                &[(1.5, 5.0), (1.0, 3.0), (12.0, 60.0), (2.0, 30.0), (-0.5, 0.8)],
                target(120, 12.687706325, 0.25),
            )
        },
    ]
}
