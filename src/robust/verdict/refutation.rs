//! The one rule by which a simulation refutes a design, for every method.

use crate::problem::{ColumnIndex, Definition, Goal, Measure};
use crate::robust::loss::EQUALITY_TOLERANCE;

/// Known noise excuses this many standard deviations, which a thousand runs rarely exceed.
pub const NOISE_REACH: f64 = 4.0;

/// The standard deviations of a response, in the user's units.
pub struct Deviations {
    /// Between repeated runs.
    pub noise: f64,
    /// Over all samples.
    pub spread: f64,
}

/// Whether a simulation in one of a design's own scenarios refutes the design: it failed, and has no
/// `values`, or it broke a limit by more than noise explains. One scenario says nothing of a mean or
/// a quantile, unless there is no other.
pub fn refutes(
    definition: &Definition,
    is_uncertain: bool,
    values: Option<&[f64]>,
    deviations: impl Fn(ColumnIndex) -> Deviations,
) -> bool {
    let Some(values) = values else { return true };
    definition.responses.indexed().zip(values).any(|((index, response), &value)| {
        let Goal::Constraint(limits) = response.goal else { return false };
        if limits.contains(value) || (is_uncertain && response.measure != Measure::Worst) {
            return false;
        }
        let Deviations { noise, spread } = deviations(index.column());
        let tolerance = if limits.is_fixed() { EQUALITY_TOLERANCE * spread } else { 0.0 };
        limits.excess(value) > NOISE_REACH * noise + tolerance
    })
}

#[test]
fn a_failure_refutes_and_so_does_an_excess_that_noise_does_not_explain() {
    let mut definition = Definition::default();
    definition.add_constraint("stress", 1.0, 2.0).unwrap();
    let refuted = |definition: &Definition, value: Option<f64>, noise: f64| {
        let values = value.as_ref().map(std::slice::from_ref);
        refutes(definition, true, values, |_| Deviations { noise, spread: 1.0 })
    };
    let cases = [(2.0, 0.0, false), (2.0 + 1e-12, 0.0, true), (2.3, 0.1, false), (0.5, 0.1, true)];
    for (value, noise, expected) in cases {
        assert_eq!(refuted(&definition, Some(value), noise), expected, "{value} {noise}");
    }
    definition.set_measure("stress", "mean", 0.0).unwrap();
    assert!(!refuted(&definition, Some(3.0), 0.0) && refuted(&definition, None, 0.1));
}
