//! Responses that a solver prints with a plateau, which no smooth model can follow.

use crate::problem::{ColumnIndex, Definition, Goal, Measure, Range, Sense};
use crate::surrogate::training::data::Data;

/// The fewest samples off a plateau that Kriging is fitted to.
const LEAST_SAMPLES: usize = 3;
/// A penalty lies this many times the spread of all other values beyond them.
const PENALTY_GAP: f64 = 30.0;

/// In each, `sign` is 1 if larger values are the worse ones, and otherwise -1.
#[derive(Clone, Debug, PartialEq)]
pub enum Plateau {
    /// A constraint that is `level` wherever it holds, and tells little else.
    PassOrFail { level: f64, sign: f64 },
    /// A constraint that never gets better than `level`.
    Censored { level: f64, sign: f64 },
    /// A response that is replaced by a penalty in the samples marked. Unless they broke a limit,
    /// the penalty is all that says they are bad.
    Penalised { is_penalty: Vec<bool>, is_explained: bool },
}

fn floor(data: &Data, response: usize, limits: Range, sign: f64) -> Option<Plateau> {
    let values = &data.values[response];
    let level = sign * values.iter().map(|y| sign * y).fold(f64::MAX, f64::min);
    let limit = if sign > 0.0 { limits.upper } else { limits.lower };
    let mut others: Vec<f64> = values.iter().copied().filter(|&y| y != level).collect();
    // On the bounds, equal values are no sign of a plateau: the inputs that matter may be equal.
    let is_inside = |point: &Vec<f64>| point.iter().all(|&x| x > 0.0 && x < 1.0);
    let ties = data
        .points
        .iter()
        .zip(values)
        .filter(|(point, y)| **y == level && is_inside(point))
        .count();
    let all_fail = others.iter().all(|y| sign * (y - limit) > 0.0);
    let count = others.len();
    others.dedup();
    let is_two_valued = others.len() == 1 && count >= LEAST_SAMPLES;
    let is_plateau = level == limit || (count > 0 && (ties > 1 || is_two_valued));
    if !is_plateau || !limit.is_finite() || !limits.contains(level) {
        None
    } else if count >= LEAST_SAMPLES && !is_two_valued {
        Some(Plateau::Censored { level, sign })
    } else {
        all_fail.then_some(Plateau::PassOrFail { level, sign })
    }
}

fn penalty(values: &[f64], sign: f64, breaks_a_limit: impl Fn(usize) -> bool) -> Option<Plateau> {
    let mut sorted: Vec<f64> = values.iter().map(|y| sign * y).collect();
    sorted.sort_by(f64::total_cmp);
    let is_gap = |&i: &usize| {
        sorted[i - 1] > sorted[0]
            && sorted[i] - sorted[i - 1] > PENALTY_GAP * (sorted[i - 1] - sorted[0])
    };
    let first = (LEAST_SAMPLES..sorted.len()).rfind(is_gap)?;
    let is_penalty: Vec<bool> = values.iter().map(|y| sign * y >= sorted[first]).collect();
    let is_explained = (0..values.len()).all(|i| !is_penalty[i] || breaks_a_limit(i));
    let is_flag = sorted.len() - first > 1 && sorted.last() == Some(&sorted[first]);
    (is_explained || is_flag).then_some(Plateau::Penalised { is_penalty, is_explained })
}

/// The plateau of a response of a plain problem, if it has one. Only a worst case can do without
/// the values on it.
pub fn plateau(definition: &Definition, data: &Data, response: usize) -> Option<Plateau> {
    let declared = definition.column(ColumnIndex(response));
    if declared.measure != Measure::Worst
        || !declared.simulation_error.is_none()
        || declared.formula.is_some()
        || data.requirements(response).is_follower
        || data.requirements(response + 1).is_follower
    {
        return None;
    }
    let breaks_another = |sample: usize| {
        let mut others = definition.responses.iter().enumerate().filter(|&(r, _)| r != response);
        others.any(|(r, other)| matches!(other.goal, Goal::Constraint(limits) if !limits.contains(data.values[r][sample])))
    };
    let values = &data.values[response];
    match declared.goal {
        Goal::Objective(sense) => {
            penalty(values, if sense == Sense::Minimize { 1.0 } else { -1.0 }, breaks_another)
        }
        Goal::Constraint(limits) => {
            [1.0, -1.0].into_iter().find_map(|sign| floor(data, response, limits, sign))
        }
    }
}
