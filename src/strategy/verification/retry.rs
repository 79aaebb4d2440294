//! Telling a passing fault from a region in which the simulator fails.

use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::numeric::vector::{separation, squared_distance};
use crate::strategy::interface::Query;
use crate::strategy::routing::query::{is_in_reach, query_at};
use crate::surrogate::{Fit, SAME_PLACE, TrainingSet, is_same_place};

/// How far from a failure its second try lies, as a share of the way to the nearest success.
const RETRY_SHARE: f64 = 0.25;
/// The longest such step in any coordinate, so that both tries count as the same place.
const RETRY_STEP: f64 = 0.5 * SAME_PLACE;

/// A shorter step, such as grids leave, would be a repeat.
const LEAST_RETRY_STEP: f64 = 1e-10;

/// A second try beside a lone failure of any component, which may have been a passing fault.
pub fn retry(snapshot: Snapshot, fit: &Fit, random: &mut Random) -> Option<Query> {
    snapshot.definition.component_indices().filter(|&c| snapshot.can_afford(c)).find_map(|c| {
        let reached = |point: Vec<f64>| {
            let part = snapshot.space.part(c);
            let point = part.nearest_allowed(&point).filter(|_| part.has_stock()).unwrap_or(point);
            is_in_reach(snapshot, c, &point).then_some(point)
        };
        let point = second_point(&fit.training[c], &snapshot.history.taken(c), reached)?;
        Some(query_at(snapshot, c, &point, random))
    })
}

/// Where to try again. `None` once second
/// tries have mostly failed too, since failures are then to be believed. `reached` gives the nearest
/// point that may be asked for.
fn second_point(
    training: &TrainingSet,
    taken: &[&[f64]],
    reached: impl Fn(Vec<f64>) -> Option<Vec<f64>>,
) -> Option<Vec<f64>> {
    let tries =
        |failure: &Vec<f64>| taken.iter().filter(|point| is_same_place(point, failure)).count();
    let twins = |failure: &&Vec<f64>| {
        training.failures.iter().filter(|other| is_same_place(other, failure)).count() > 1
    };
    if training.failures.iter().filter(twins).count() / 2 > training.dismissed + 1 {
        return None;
    }
    training.failures.iter().rev().filter(|failure| tries(failure) == 1).find_map(|failure| {
        let distance = |point: &&Vec<f64>| squared_distance(point, failure);
        let success =
            training.data.points.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let is_lone =
            training.failures.iter().filter(|other| distance(other) < distance(&success)).count()
                == 1;
        let share = RETRY_SHARE.min(RETRY_STEP / separation(success, failure));
        let point: Vec<f64> =
            failure.iter().zip(success).map(|(f, s)| f + share * (s - f)).collect();
        let is_twin = |point: &Vec<f64>| {
            separation(point, failure) > LEAST_RETRY_STEP && is_same_place(point, failure)
        };
        (is_lone || training.dismissed > 0).then(|| reached(point).filter(is_twin))?
    })
}
