//! Sobol indices against their closed forms.

use super::*;
use std::f64::consts::PI;

/// A study of a fixed design, with samples on a lattice in the ranges of its conditions.
fn sampled(
    ranges: &[(f64, f64)],
    count: usize,
    describe: fn(&mut Study),
    function: fn(&[f64]) -> f64,
) -> Study {
    let mut study = Study::new();
    study.add_design("fixed", 1.0, 1.0).unwrap();
    for (&(lower, upper), name) in ranges.iter().zip(["a", "b", "c"]) {
        study.add_environment(name, lower, upper).unwrap();
    }
    study.add_objective("y", Sense::Minimize).unwrap();
    describe(&mut study);
    for k in 1..=count {
        let value = |(&(lower, upper), root): (&(f64, f64), f64)| {
            lower + (upper - lower) * (k as f64 * root.sqrt()).fract()
        };
        let point = Vec::from_iter(ranges.iter().zip([2.0, 3.0, 5.0]).map(value));
        study.add_sample(&[&[1.0], &point[..]].concat(), &[function(&point)]).unwrap();
    }
    study
}

#[track_caller]
fn assert_indices(study: &mut Study, wanted: &[(f64, f64)], tolerance: f64) {
    let found = study.sensitivities(&[1.0], "y").unwrap();
    let is_near =
        |(a, b): (&(f64, f64), &(f64, f64))| (a.0 - b.0).abs().max((a.1 - b.1).abs()) <= tolerance;
    assert!(found.len() == wanted.len() && found.iter().zip(wanted).all(is_near), "{found:?}");
}

#[test]
fn those_of_ishigamis_function_come_from_250_samples() {
    let ishigami = |x: &[f64]| x[0].sin() * (1.0 + 0.1 * x[2].powi(4)) + 7.0 * x[1].sin().powi(2);
    let mut study = sampled(&[(-PI, PI); 3], 250, |_| {}, ishigami);
    assert_indices(&mut study, &[(0.3139, 0.5576), (0.4424, 0.4424), (0.0, 0.2437)], 0.03);
}

/// In logarithms the two would have no interaction.
#[test]
fn they_are_of_the_response_in_the_users_units() {
    let describe = |study: &mut Study| study.set_scale("y", "log").unwrap();
    let mut study = sampled(&[(0.0, 4.0); 2], 30, describe, |x| (x[0] + x[1]).exp());
    let (mean, square) = (4_f64.exp_m1() / 4.0, 8_f64.exp_m1() / 8.0);
    let alone = mean * mean / (square + mean * mean);
    assert_indices(&mut study, &[(alone, 1.0 - alone); 2], 0.02);
}

#[test]
fn correlated_quantities_have_the_indices_of_their_group() {
    let describe = |study: &mut Study| {
        for name in ["a", "b", "c"] {
            study.set_normal(name, 0.0, 1.0).unwrap();
        }
        study.set_correlation("a", "c", 0.5).unwrap();
    };
    let mut study = sampled(&[(-5.0, 5.0); 3], 20, describe, |x| x[0] + x[1] + x[2]);
    assert_indices(&mut study, &[(0.75, 0.75), (0.25, 0.25), (0.75, 0.75)], 0.01);
    assert!(study.sensitivities(&[1.0], "z").unwrap_err().to_string().contains("\"z\""));
}
