//! A payload dropped on a spring, with a hard stop at the end of its travel.
//!
//! A stiff spring jolts the lightest payload; a soft one lets the heaviest hit the stop.

use crate::problem::{Deviation, Problem};
use crate::suites::target;

const GRAVITY: f64 = 9.81;
const DROP_HEIGHT: f64 = 0.5;
const TRAVEL: f64 = 0.06;
const STOP_STIFFNESS: f64 = 400e3;

pub fn problem() -> Problem {
    let stiffness_kn_per_m = (4.0, 40.0);
    let mass_kg = (2.0, 5.0);
    Problem {
        environment: vec![mass_kg],
        deviations: vec![Deviation::Relative(vec![0.08])],
        ..Problem::new("bump_stop", shock, &[stiffness_kn_per_m], target(60, 30.284656, 0.3))
    }
}

/// The peak force on the payload over its weight, from the balance of energy.
fn shock(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (stiffness, weight) = (1e3 * x[0], GRAVITY * e[0]);
    let energy_at_stop = weight * (DROP_HEIGHT + TRAVEL) - 0.5 * stiffness * TRAVEL.powi(2);
    let (first_force, rate, energy) = if energy_at_stop > 0.0 {
        (stiffness * TRAVEL, stiffness + STOP_STIFFNESS, energy_at_stop)
    } else {
        (0.0, stiffness, weight * DROP_HEIGHT)
    };
    vec![1.0 + ((first_force - weight).powi(2) + 2.0 * rate * energy).sqrt() / weight]
}
