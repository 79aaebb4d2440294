//! Kriging on more than the simulator's values: on their slopes, or on a coarse model's values too.

mod calibration;
mod coarse;
mod coarse_covariance;
mod discrepancy;
mod process;
mod reader;
mod relation;
mod slope_covariance;
mod slope_likelihood;
mod slopes;
#[cfg(test)]
mod tests;

use super::group::Group;
use super::model::Model;
use super::selection::Tuning;
use crate::numeric::vector::median;
pub use process::{Enhancement, Process};
use serde::{Deserialize, Serialize};
use slopes::SlopeTuning;

/// Leaving samples out tells two models apart once there are this many for each input.
const SAMPLES_PER_INPUT: usize = 2;
/// The plain model is kept if its errors are this much smaller.
const PLAIN_ADVANTAGE: f64 = 1.5;
/// Errors below this, in model units, are as good as none.
const NEGLIGIBLE: f64 = 1e-6;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct JointTuning {
    slopes: SlopeTuning,
    coarse: Tuning,
}

/// Whether the plain model foretells the newer half of the samples much better, and all of them about
/// as well. The newer ones crowd together, and alone would favour a model that is wild elsewhere.
fn is_beaten(joint: &Process, plain: &Model, group: &Group) -> bool {
    let count = group.data.points.len();
    if count <= SAMPLES_PER_INPUT * (group.data.points[0].len() + 1) {
        return false;
    }
    let misses_of = |sample: usize| {
        let (member, units) = (group.governing[sample], &joint.units);
        let value = group.columns[member][sample];
        let foretold =
            plain.units.to_user(plain.units.to_model(value) - plain.left_out(member, sample).0);
        [joint.left_out(member, sample).0, units.to_model(value) - units.to_model(foretold)]
            .map(|miss| miss.abs() + NEGLIGIBLE)
    };
    let misses = Vec::from_iter((0..count).map(misses_of));
    let total = |model: usize| misses.iter().map(|own| own[model]).sum::<f64>();
    median(misses[count / 2..].iter().map(|[joint, plain]| joint / plain)) > PLAIN_ADVANTAGE
        && total(1) < PLAIN_ADVANTAGE * total(0)
}

/// `None` if there is nothing that helps.
pub(super) fn fit(group: &Group, plain: &Model, tuning: &mut JointTuning) -> Option<Process> {
    // The allowance for a simulation error is worked out for values alone.
    let is_constant =
        (0..group.columns.len()).all(|member| group.data.is_constant(group.first + member));
    if group.requirements().least_noise > 0.0 || is_constant {
        return None;
    }
    let joint = match &group.data.coarse {
        Some(data) => coarse::fit(group, data, &mut tuning.coarse),
        None => slopes::fit(group, &mut tuning.slopes),
    };
    joint.filter(|joint| !is_beaten(joint, plain, group))
}
