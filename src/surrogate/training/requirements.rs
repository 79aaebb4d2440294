//! What the definition and the options ask of each model.

use super::data::{Data, Requirements};
use crate::history::Snapshot;
use crate::numeric::vector::median;
use crate::problem::{ColumnIndex, Goal, Measure, Range, ScaleChoice, Sense};

/// The share of a declared simulation error that a model does not try to follow.
const SMOOTHING: f64 = 0.1;
/// Among outputs, the members that are farthest from zero matter most to a formula, as a rule.
const LARGEST_MAGNITUDE: Range = Range { lower: -f64::MIN_POSITIVE, upper: f64::MIN_POSITIVE };
/// For a member without limits, among some that have them.
const NEVER_EXCEEDED: Range = Range { lower: f64::MIN, upper: f64::MAX };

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

/// The `groups` are those of the responses.
pub fn requirements(
    snapshot: Snapshot,
    component: usize,
    data: &Data,
    groups: &[std::ops::Range<usize>],
) -> Vec<Requirements> {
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
    let goal = |column: usize| definition.column(ColumnIndex(column)).goal;
    let of = |members: std::ops::Range<usize>| {
        let has_limits = !members.clone().all(|c| goal(c).is_unlimited());
        let (response, values) =
            (definition.column(ColumnIndex(members.start)), &data.values[members.clone()]);
        let (measure, error, array) = (
            response.measure,
            response.simulation_error,
            definition.array_of(ColumnIndex(members.start)),
        );
        let (is_objective, noise) = (
            matches!(response.goal, Goal::Objective(_)),
            members
                .clone()
                .filter(|_| !snapshot.options.noises.is_empty())
                .filter_map(noise)
                .reduce(f64::max),
        );
        // Members of an objective are compared, which takes one warp for all of them, or none.
        let is_compared =
            is_objective && array.is_some_and(|array| array.members.columns() != members);
        let size = if error.relative > 0.0 {
            median(values.iter().flatten().map(|y| y.abs()))
        } else {
            0.0
        };
        let declared = definition.array_around(ColumnIndex(members.start));
        let is_output = members.start >= definition.responses.len();
        let may_jump = measure == Measure::Worst
            && error.is_none()
            && !is_compared
            && !is_output
            && response.formula.is_none();
        let first = Requirements {
            noise,
            is_objective,
            is_follower: false,
            is_formula: response.formula.is_some(),
            limits: response.goal.limits(),
            worse_sign: None,
            may_be_local: measure == Measure::Worst && snapshot.history.has_checked,
            is_logarithmic: response.scale == ScaleChoice::Log,
            is_unwarped: is_compared
                || response.scale == ScaleChoice::Linear
                || noise.is_some_and(|sd| sd > 0.0)
                || members
                    .clone()
                    .any(|c| matches!(goal(c), Goal::Constraint(limits) if limits.is_fixed()))
                || declared.as_ref().is_some_and(|own| own.1.len() < members.len())
                || !error.is_none()
                || !measure.is_ordinal(),
            is_averaged: measure == Measure::Mean,
            least_noise: SMOOTHING * (error.absolute + error.relative * size),
        };
        members.clone().map(move |c| Requirements {
            is_follower: c > members.start,
            limits: match goal(c) {
                _ if is_output && members.len() > 1 => LARGEST_MAGNITUDE,
                own if own.is_unlimited() && has_limits => NEVER_EXCEEDED,
                own => own.limits(),
            },
            worse_sign: may_jump.then(|| worse_sign(goal(c), &data.values[c])),
            ..first
        })
    };
    groups.iter().cloned().chain(snapshot.output_groups()).flat_map(of).collect()
}
