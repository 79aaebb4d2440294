//! Three thin films that keep silicon from reflecting over a band of wavelengths.
//!
//! Each film's effect repeats with its thickness, which gives many local optima.

use std::f64::consts::TAU;

use crate::problem::{Deviation, Limit, Problem};
use crate::suites::target;

/// Refractive indices from the air side inwards.
const FILMS: [f64; 3] = [1.38, 2.1, 2.7];
const SUBSTRATE: f64 = 3.9;

pub fn problem() -> Problem {
    let thickness_nm = (20.0, 260.0);
    let wavelength_nm = (450.0, 850.0);
    Problem {
        environment: vec![wavelength_nm],
        // One monitor measures the growth of all three films.
        deviations: vec![Deviation::Relative(vec![0.04; 3])],
        // A thicker stack would peel.
        linear_limits: vec![(vec![1.0; 3], Limit::AtMost(520.0))],
        ..Problem::new("coating", reflectance, &[thickness_nm; 3], target(160, 1.0833312, 0.011))
    }
}

/// In per cent at normal incidence, by the characteristic matrix of each film.
fn reflectance(x: &[f64], e: &[f64]) -> Vec<f64> {
    // Fields as real and imaginary parts, carried outwards from the substrate.
    let (mut electric, mut magnetic) = ((1.0, 0.0), (SUBSTRATE, 0.0));
    for (index, thickness) in FILMS.iter().zip(x).rev() {
        let (sin, cos) = (TAU * index * thickness / e[0]).sin_cos();
        let mix = |own: (f64, f64), other: (f64, f64), factor: f64| {
            (cos * own.0 - factor * sin * other.1, cos * own.1 + factor * sin * other.0)
        };
        (electric, magnetic) =
            (mix(electric, magnetic, 1.0 / index), mix(magnetic, electric, *index));
    }
    let reflected = f64::hypot(electric.0 - magnetic.0, electric.1 - magnetic.1);
    let incident = f64::hypot(electric.0 + magnetic.0, electric.1 + magnetic.1);
    vec![100.0 * (reflected / incident).powi(2)]
}
