//! The strongest aluminium tube of limited mass, in compression.
//!
//! A slender tube bows, a thin one crumples, and a stocky one yields. Units are N and mm.

use std::f64::consts::PI;

use crate::problem::{Deviation, Limit, Problem};
use crate::suites::target;

const LENGTH: f64 = 2500.0;
const MODULUS: f64 = 70e3;
const DENSITY: f64 = 2.7e-6;
/// A shell crumples without warning.
const SHELL_SAFETY_FACTOR: f64 = 2.5;
/// The share of the yield stress that is left beside the end welds.
const WELD_EFFICIENCY: f64 = 0.6;

pub fn problem() -> Problem {
    let (diameter, wall) = ((40.0, 160.0), (0.4, 2.5));
    let (crookedness, yield_stress) = ((0.5, 3.0), (240.0, 300.0));
    let mass_kg = Limit::AtMost(1.6);
    Problem {
        environment: vec![crookedness, yield_stress],
        deviations: vec![
            Deviation::Tolerance { design: 0, below: 0.2, above: 0.6 },
            Deviation::Tolerance { design: 1, below: 0.08, above: 0.03 },
        ],
        maximize: true,
        limits: vec![mass_kg],
        ..Problem::new("strut", capacity_and_mass, &[diameter, wall], target(140, 25.126532, 0.25))
    }
}

/// The failure load in kN, and the mass.
fn capacity_and_mass(x: &[f64], e: &[f64]) -> Vec<f64> {
    let (radius, wall, crookedness, yield_stress) = (0.5 * x[0], x[1], e[0], e[1]);
    let area = 2.0 * PI * radius * wall;

    // The Perry formula: the mean stress at which the bowed tube first yields.
    let euler = 0.5 * MODULUS * (PI * radius / LENGTH).powi(2);
    let middle = 0.5 * (yield_stress + (1.0 + 2.0 * crookedness / radius) * euler);
    let bowing = middle - (middle.powi(2) - yield_stress * euler).sqrt();

    // Classical shell buckling, knocked down for dents.
    let knockdown = 1.0 - 0.901 * (1.0 - (-(radius / wall).sqrt() / 16.0).exp());
    let crumpling = knockdown / SHELL_SAFETY_FACTOR * 0.605 * MODULUS * wall / radius;

    let weld_yield = WELD_EFFICIENCY * yield_stress;
    vec![1e-3 * area * bowing.min(crumpling).min(weld_yield), DENSITY * area * LENGTH]
}
