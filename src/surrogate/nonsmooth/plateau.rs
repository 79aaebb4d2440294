//! Responses that a solver prints with a plateau, which no smooth model can follow.

use crate::problem::{ColumnIndex, Definition, Goal, Measure, Range, Sense};
use crate::surrogate::training::data::Data;

/// The fewest samples off a plateau that Kriging is fitted to.
const LEAST_SAMPLES: usize = 3;
/// A penalty lies this many times the spread of all other values beyond them.
const PENALTY_GAP: f64 = 30.0;
/// The members of an array that get a model of their own, each of which costs as much as a response.
const MOST_ALONE: usize = 64;

type Members = std::ops::Range<usize>;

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

/// Only a worst case can do without the values on a plateau.
fn may_have_one(definition: &Definition, response: usize) -> bool {
    let declared = definition.column(ColumnIndex(response));
    declared.measure == Measure::Worst
        && declared.simulation_error.is_none()
        && declared.formula.is_none()
}

fn of_constraint(definition: &Definition, data: &Data, response: usize) -> Option<Plateau> {
    let Goal::Constraint(limits) = definition.column(ColumnIndex(response)).goal else {
        return None;
    };
    [1.0, -1.0].into_iter().find_map(|sign| floor(data, response, limits, sign))
}

/// A group of responses, cut so that members with a plateau each have a model of their own. If those are many,
/// they are the ones that the newest samples put farthest beyond their limits.
pub fn cut_at_plateaus(definition: &Definition, data: &Data, members: Members) -> Vec<Members> {
    if members.len() == 1 || !may_have_one(definition, members.start) {
        return vec![members];
    }
    let limits = |r: usize| definition.column(ColumnIndex(r)).goal.limits();
    let ends = |ends: [f64; 2], &v: &f64| {
        [if v < ends[0] { v } else { ends[0] }, if v > ends[1] { v } else { ends[1] }]
    };
    let ends = data.values[members.clone()].iter().flatten().fold([f64::MAX, f64::MIN], ends);
    // Among thousands of printed values some are equal by chance, but not at the limit or the end of them all.
    let has_one = |&r: &usize| {
        let levels = [ends[0], ends[1], limits(r).lower, limits(r).upper];
        let is_level = |plateau: Plateau| matches!(plateau, Plateau::Censored { level, .. } | Plateau::PassOrFail { level, .. } if levels.contains(&level));
        data.values[r].iter().any(|value| levels.contains(value))
            && !data.is_constant(r)
            && of_constraint(definition, data, r).is_some_and(is_level)
    };
    let mut alone = Vec::from_iter(members.clone().filter(has_one));
    let lately = |r: usize| data.values[r].iter().rposition(|&value| !limits(r).contains(value));
    alone.sort_by_cached_key(|&r| std::cmp::Reverse(lately(r)));
    let mut cuts = Vec::from_iter(alone.into_iter().take(MOST_ALONE).flat_map(|r| [r, r + 1]));
    cuts.extend([members.start, members.end]);
    cuts.sort_unstable();
    cuts.dedup();
    cuts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// The plateau of a group of responses of a plain problem, if it has one. The members of an objective share a
/// penalty; a constraint has a plateau only in a group of its own.
pub fn plateau(definition: &Definition, data: &Data, members: Members) -> Option<Plateau> {
    if !may_have_one(definition, members.start) {
        return None;
    }
    let Goal::Objective(sense) = definition.column(ColumnIndex(members.start)).goal else {
        return (members.len() == 1).then(|| of_constraint(definition, data, members.start))?;
    };
    let breaks_a_limit = |sample: usize| {
        let mut all = definition.responses.iter().enumerate();
        all.any(|(r, other)| matches!(other.goal, Goal::Constraint(limits) if !limits.contains(data.values[r][sample])))
    };
    let peak = |sample: usize| data.values[data.governing(members.clone(), sample)][sample];
    let peaks = Vec::from_iter((0..data.points.len()).map(peak));
    penalty(&peaks, if sense == Sense::Minimize { 1.0 } else { -1.0 }, breaks_a_limit)
}
