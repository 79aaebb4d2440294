//! Three classic problems of robust design, with budgets and tolerances chosen here.

use super::{independent_errors, target};
use crate::problem::{Limit, Problem};

pub fn problems() -> Vec<Problem> {
    let absorber_design = [(0.05, 1.0), (0.5, 2.0)];
    vec![
        Problem {
            environment: vec![(0.05, 2.5)],
            ..Problem::new("absorber", absorber, &absorber_design, target(150, 2.6225197, 0.026))
        },
        Problem {
            deviations: independent_errors(&[0.5; 5]),
            ..Problem::new("cliff", cliff, &[(0.0, 5.0); 5], target(200, 2.8906211, 0.029))
        },
        Problem {
            environment: vec![(34e3, 46e3), (2.465e7, 3.335e7), (200.0, 800.0), (700.0, 1300.0)],
            limits: vec![Limit::AtMost(0.0); 2],
            ..Problem::new(
                "cantilever",
                cantilever,
                &[(1.0, 4.0); 2],
                target(100, 10.910904, 0.011),
            )
        },
    ]
}

/// The amplitude of a forced mass that carries a tuned absorber, over its static deflection.
fn absorber(x: &[f64], e: &[f64]) -> Vec<f64> {
    const MASS_RATIO: f64 = 0.1;
    const MAIN_DAMPING: f64 = 0.1;
    let (damping, tuning, forcing) = (x[0], x[1], e[0]);
    let detuning = forcing / tuning;
    // Dynamic stiffnesses, as real and imaginary parts.
    let main = (1.0 - forcing.powi(2), 2.0 * MAIN_DAMPING * forcing);
    let added = (1.0 - detuning.powi(2), 2.0 * damping * detuning);
    let inertia = MASS_RATIO * forcing.powi(2);
    let real = main.0 * added.0 - main.1 * added.1 - inertia;
    let imaginary = main.0 * added.1 + main.1 * added.0 - inertia * added.1;
    vec![added.0.hypot(added.1) / real.hypot(imaginary)]
}

fn cliff(x: &[f64], _: &[f64]) -> Vec<f64> {
    vec![x.iter().map(|x| 10.0 / (1.0 + 0.3 * (6.0 * x).exp()) + 0.2 * x * x).sum()]
}

/// Section area, then stress and tip deflection relative to their limits, in inches and pounds.
fn cantilever(x: &[f64], e: &[f64]) -> Vec<f64> {
    const LENGTH: f64 = 100.0;
    const ALLOWED_DEFLECTION: f64 = 2.2535;
    let (width, depth) = (x[0], x[1]);
    let (strength, modulus, sideways, downwards) = (e[0], e[1], e[2], e[3]);
    let area = width * depth;
    let stress = 6.0 * LENGTH / area * (downwards / depth + sideways / width);
    let deflection = 4.0 * LENGTH.powi(3) / (modulus * area)
        * f64::hypot(downwards / depth.powi(2), sideways / width.powi(2));
    vec![area, stress / strength - 1.0, deflection / ALLOWED_DEFLECTION - 1.0]
}
