//! The responses that share a kernel, and the few of them on which it is tuned.

use std::ops::Range;

use crate::numeric::vector::median;
use crate::problem;
use crate::surrogate::training::data::{Data, Requirements};
use crate::surrogate::warp::Units;

/// The members that a kernel is tuned on: some that matter now, and some that must not be so
/// ill fitted that they seem to. Each costs two triangular solves in every likelihood.
const MOST_GOVERNING: usize = 6;
const EVENLY_SPACED: usize = 4;
/// Each input beyond these adds up to two members that are near their limit. An input that no tuned
/// member depends on seems idle, and the members that do depend on it then get vast standard errors.
const FEW_INPUTS: usize = 12;
/// Near is within this share of a member's range over the samples, in one of the `NEWEST`.
const NEAR: f64 = 0.03;
const NEWEST: usize = 8;

/// A member that varies by less than this share of the most that any does may hold only rounding.
const ROUNDING: f64 = 1e-7;

fn extremes(values: &[f64]) -> (f64, f64) {
    let widen = |(least, most): (f64, f64), &v: &f64| {
        (if v < least { v } else { least }, if v > most { v } else { most })
    };
    values.iter().fold((f64::MAX, f64::MIN), widen)
}

/// How far a member has lately been from a loss, as a share of its range.
fn room(values: &[f64], limits: problem::Range, loss: f64) -> f64 {
    let (least, most) = extremes(values);
    let newest = values.iter().rev().take(NEWEST).map(|&value| limits.excess(value));
    (loss - newest.fold(f64::MIN, f64::max)) / (most - least)
}

pub struct Group<'a> {
    pub data: &'a Data,
    pub first: usize,
    /// The values of each member.
    pub columns: &'a [Vec<f64>],
    /// The member that is worst in each sample.
    pub governing: Vec<usize>,
    /// The members that govern the newest samples, and a few others.
    pub tuned: Vec<usize>,
    /// The values that set the model units: theirs, and the extremes of all.
    pub reference: Vec<f64>,
    /// Members with values in this range are not the worst, as a rule.
    pub idle: problem::Range,
}

impl<'a> Group<'a> {
    pub fn new(data: &'a Data, members: Range<usize>) -> Self {
        let (first, columns) = (members.start, &data.values[members]);
        let (count, limits) =
            (data.points.len(), |member: usize| data.requirements(first + member).limits);
        let (mut worst, mut governing) = (vec![f64::NEG_INFINITY; count], vec![0; count]);
        // A constant says nothing of the kernel, nor does the rounding of a member that is zero in truth.
        let ends = Vec::from_iter(columns.iter().map(|values| extremes(values)));
        let spread = |(least, most): &(f64, f64)| 0.5 * most - 0.5 * least;
        let least_spread = ROUNDING * ends.iter().map(spread).fold(0.0, f64::max);
        let varying =
            Vec::from_iter((0..columns.len()).filter(|&m| spread(&ends[m]) > least_spread));
        for &member in &varying {
            let limits = limits(member);
            for (sample, &value) in columns[member].iter().enumerate() {
                if limits.excess(value) > worst[sample] {
                    (worst[sample], governing[sample]) = (limits.excess(value), member);
                }
            }
        }
        let mut tuned = Vec::new();
        for &member in governing.iter().rev() {
            if tuned.len() < MOST_GOVERNING && !tuned.contains(&member) {
                tuned.push(member);
            }
        }
        for k in 0..EVENLY_SPACED {
            let member = varying.get((2 * k + 1) * varying.len() / (2 * EVENLY_SPACED));
            tuned.extend(member.filter(|member| !tuned.contains(member)));
        }
        let is_constraint = !data.requirements(first).is_objective;
        let usual = median(worst.iter().copied()).min(if is_constraint { 0.0 } else { f64::MAX });
        let further = 2 * data.points.first().map_or(0, Vec::len).saturating_sub(FEW_INPUTS);
        if further > 0 {
            let others = varying.iter().filter(|member| !tuned.contains(member));
            let rooms =
                others.map(|&member| (room(&columns[member], limits(member), usual), member));
            let mut near = Vec::from_iter(rooms.filter(|own| own.0 < NEAR));
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            tuned.extend(near.into_iter().take(further).map(|(_, member)| member));
        }
        let mut reference: Vec<f64> = tuned.iter().flat_map(|&m| &columns[m]).copied().collect();
        if columns.len() > 1 {
            let (least, most) =
                extremes(&Vec::from_iter(ends.iter().flat_map(|own| [own.0, own.1])));
            reference.extend([least, most]);
        }
        let idle = if varying.len() > 1 {
            let lower = varying.iter().map(|&m| limits(m).lower).fold(f64::NEG_INFINITY, f64::max);
            let upper = varying.iter().map(|&m| limits(m).upper).fold(f64::INFINITY, f64::min);
            let finite =
                |limit: f64| if limit.abs() == f64::MAX { limit * f64::INFINITY } else { limit };
            problem::Range { lower: finite(lower) - usual, upper: finite(upper) + usual }
        } else {
            problem::Range { lower: f64::INFINITY, upper: f64::NEG_INFINITY }
        };
        Self { data, first, columns, governing, tuned, reference, idle }
    }

    pub fn requirements(&self) -> Requirements {
        self.data.requirements(self.first)
    }

    /// The variance of the declared noise, in model units that have no warp.
    pub fn declared_variance(&self, units: &Units) -> f64 {
        self.requirements().noise.map_or(0.0, |sd| (sd * units.linear_slope()).powi(2))
    }

    /// Whether all values have one sign, and can meet their limits with that sign.
    pub fn has_logarithm(&self) -> bool {
        const SMALLEST: f64 = 1e-290;
        let suits = |sign: f64| {
            let allows = |member: usize| {
                let Requirements { limits, is_objective, .. } =
                    self.data.requirements(self.first + member);
                is_objective || sign * if sign > 0.0 { limits.upper } else { limits.lower } > 0.0
            };
            self.reference.iter().all(|value| sign * value > SMALLEST)
                && (0..self.columns.len()).all(allows)
        };
        suits(1.0) || suits(-1.0)
    }

    /// The points and the tuned columns at `count` of the samples: the newest, which lie where the
    /// search is, and an even share of the rest.
    pub fn thinned(&self, count: usize) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
        let total = self.data.points.len();
        let (newest, count) = (count.min(total) / 4, count.min(total));
        let older = (0..count - newest).map(|i| i * (total - newest) / (count - newest));
        let kept: Vec<usize> = older.chain(total - newest..total).collect();
        let column = |&member: &usize| kept.iter().map(|&i| self.columns[member][i]).collect();
        (
            kept.iter().map(|&i| self.data.points[i].clone()).collect(),
            self.tuned.iter().map(column).collect(),
        )
    }
}
