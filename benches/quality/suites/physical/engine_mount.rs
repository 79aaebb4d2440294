//! An engine on rubber mounts, on a raft, on more mounts.
//!
//! The engine runs through both resonances, and mounts soft enough to isolate it let it sag.

use std::f64::consts::TAU;

use crate::problem::{Deviation, Limit, Problem};
use crate::suites::target;

const GRAVITY: f64 = 9.81;
const ENGINE_MASS: f64 = 200.0;
const LOSS_FACTOR: f64 = 0.15;
/// Eccentric mass times its radius, in kg m.
const UNBALANCE: f64 = 0.01;

pub fn problem() -> Problem {
    let (upper_kn_per_m, lower_kn_per_m, raft_kg) =
        ((300.0, 2000.0), (300.0, 2000.0), (60.0, 300.0));
    let speed_hz = (5.0, 45.0);
    let sag_mm = Limit::AtMost(8.0);
    let design = [upper_kn_per_m, lower_kn_per_m, raft_kg];
    Problem {
        environment: vec![speed_hz],
        // All the mounts come from one batch of rubber.
        deviations: vec![Deviation::Relative(vec![0.1, 0.1, 0.0])],
        limits: vec![sag_mm],
        ..Problem::new("engine_mount", force_and_sag, &design, target(160, 108.2114, 1.1))
    }
}

/// The amplitude of the force on the floor in N, and the engine's static sag.
fn force_and_sag(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (upper, lower, raft) = (1e3 * x[0], 1e3 * x[1], x[2]);
    let omega_squared = (TAU * e[0]).powi(2);

    // With c = 1 + i LOSS_FACTOR, the transmissibility is |c^2 / (c^2 - b c + a)|.
    let compliance = ENGINE_MASS / upper + (ENGINE_MASS + raft) / lower;
    let b = omega_squared * compliance;
    let a = omega_squared.powi(2) * ENGINE_MASS * raft / (upper * lower);
    let denominator = f64::hypot(1.0 - LOSS_FACTOR.powi(2) - b + a, LOSS_FACTOR * (2.0 - b));
    let transmissibility = (1.0 + LOSS_FACTOR.powi(2)) / denominator;

    vec![UNBALANCE * omega_squared * transmissibility, 1e3 * GRAVITY * compliance]
}
