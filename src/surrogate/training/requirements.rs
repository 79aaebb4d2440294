//! What the definition and the options ask of each model.

use super::data::{Data, Requirements};
use crate::history::Snapshot;
use crate::numeric::vector::median;
use crate::problem::{ColumnIndex, Goal, Measure, ScaleChoice, Sense};

/// The share of a declared simulation error that a model does not try to follow.
const SMOOTHING: f64 = 0.1;

/// Of two limits, the one that the samples come nearer to decides.
fn worse_sign(goal: Goal, values: &[f64]) -> f64 {
    let is_up = match goal {
        Goal::Objective(sense) => sense == Sense::Minimize,
        Goal::Constraint(limits) => {
            let least_room = |room: &dyn Fn(f64) -> f64| {
                values.iter().map(|&y| room(y)).fold(f64::INFINITY, f64::min)
            };
            least_room(&|y| limits.upper - y) <= least_room(&|y| y - limits.lower)
        }
    };
    if is_up { 1.0 } else { -1.0 }
}

pub fn requirements(snapshot: Snapshot, component: usize, data: &Data) -> Vec<Requirements> {
    let noise = |output: usize| snapshot.declared_noise(component, output);
    if snapshot.definition.is_system() {
        let of = |output| Requirements {
            is_unwarped: true,
            noise: noise(output),
            ..Requirements::default()
        };
        return (0..data.values.len()).map(of).collect();
    }
    let definition = snapshot.definition;
    let of = |members: std::ops::Range<usize>| {
        let (response, values) =
            (definition.column(ColumnIndex(members.start)), &data.values[members.clone()]);
        let (measure, error, array) = (
            response.measure,
            response.simulation_error,
            definition.array_of(ColumnIndex(members.start)),
        );
        let (is_objective, noise) = (
            matches!(response.goal, Goal::Objective(_)),
            members.clone().filter_map(noise).reduce(f64::max),
        );
        // Members of an objective are compared, which takes one warp for all of them, or none.
        let is_compared =
            is_objective && array.is_some_and(|array| array.members.columns() != members);
        let size = if error.relative > 0.0 {
            median(values.iter().flatten().map(|y| y.abs()))
        } else {
            0.0
        };
        let first = Requirements {
            noise,
            is_objective,
            is_follower: false,
            is_formula: response.formula.is_some(),
            limits: response.goal.limits(),
            worse_sign: (measure == Measure::Worst
                && error.is_none()
                && members.len() == 1
                && !is_compared
                && members.start < definition.responses.len())
            .then(|| worse_sign(response.goal, &values[0])),
            may_be_local: measure == Measure::Worst && snapshot.history.has_checked,
            is_logarithmic: response.scale == ScaleChoice::Log,
            is_unwarped: is_compared
                || response.scale == ScaleChoice::Linear
                || noise.is_some_and(|sd| sd > 0.0)
                || matches!(response.goal, Goal::Constraint(limits) if limits.is_fixed())
                || !error.is_none()
                || !measure.is_ordinal(),
            is_averaged: measure == Measure::Mean,
            least_noise: SMOOTHING * (error.absolute + error.relative * size),
        };
        (0..members.len()).map(move |member| Requirements { is_follower: member > 0, ..first })
    };
    let outputs = (definition.responses.len()..definition.column_count()).map(|c| c..c + 1);
    snapshot.groups().chain(outputs).flat_map(of).collect()
}
