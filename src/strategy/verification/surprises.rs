//! Results that the model was sure would be otherwise.
//!
//! Once fitted to such a result, a model often explains it away. So what it expected is noted when
//! the request is made.

use crate::history::Simulation;
use crate::numeric::vector::position_of_largest;
use crate::numeric::vector::separation;
use crate::robust::Criterion;
use crate::robust::Fitted;
use crate::surrogate::VarianceKind;
use serde::{Deserialize, Serialize};

/// A result this many standard errors out is a surprise...
const SURPRISE_SDS: f64 = 4.0;
/// ...if it is out by this much in model units, which the last digits of a solver are not.
const LEAST_MISS: f64 = 1e-4;
/// With a larger standard error, the model was still learning the overall shape.
const LARGEST_SD: f64 = 0.03;
/// More than the requests that are open at a time, as a rule.
const MOST_EXPECTED: usize = 256;
/// The largest surprises, which are followed up.
const MOST_KEPT: usize = 3;

/// In the user's units.
#[derive(Clone, Serialize, Deserialize)]
struct Expected {
    point: Vec<f64>,
    ranges: Vec<Range>,
}

/// Of a criterion; for an array, of its worst member.
#[derive(Clone, Serialize, Deserialize)]
struct Range {
    criterion: Criterion,
    lower: f64,
    upper: f64,
    is_sure: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Surprises {
    expected: Vec<Expected>,
    /// Those on a bad side, each with its size in model units; the largest first.
    bad: Vec<(f64, Vec<f64>)>,
}

impl Surprises {
    /// Those that missed by at least this much, in model units.
    pub fn points(&self, least: f64) -> impl Iterator<Item = &[f64]> {
        self.bad.iter().filter(move |(miss, _)| *miss >= least).map(|(_, point)| &point[..])
    }

    pub fn expect(&mut self, fitted: &Fitted, point: &[f64]) {
        let (surrogate, mut predictor) = (&fitted.fit.surrogate, fitted.fit.surrogate.predictor());
        let range = |&criterion: &Criterion| {
            let (members, sign) =
                (Vec::from_iter(criterion.responses()), criterion.factor.signum());
            let mut bounds = vec![0.0; members.len()];
            if criterion.is_array() {
                predictor.member_bounds(
                    &members,
                    point,
                    (sign * SURPRISE_SDS, VarianceKind::Total),
                    &mut bounds,
                );
            }
            let response = members[position_of_largest(bounds.iter().map(|bound| sign * bound))];
            let prediction = predictor.predict(response, point, VarianceKind::Total);
            let reach = LEAST_MISS.max(SURPRISE_SDS * prediction.sd);
            let [lower, upper] = [-reach, reach]
                .map(|reach| surrogate.to_user_units(response, prediction.mean + reach));
            Range {
                criterion,
                lower,
                upper,
                is_sure: prediction.sd < LARGEST_SD && fitted.fit.plateaus[response].is_none(),
            }
        };
        self.expected.insert(
            0,
            Expected {
                point: point.to_vec(),
                ranges: fitted
                    .criteria
                    .iter()
                    .filter(|criterion| !criterion.is_hidden)
                    .map(range)
                    .collect(),
            },
        );
        self.expected.truncate(MOST_EXPECTED);
    }

    /// Takes in the results that have come, and says whether any was a surprise.
    pub fn update(&mut self, fitted: &Fitted) -> bool {
        let mut is_surprised = false;
        self.expected.retain(|Expected { point, ranges }| {
            let Some(run) = fitted
                .fit
                .simulations
                .iter()
                .rev()
                .flat_map(Simulation::readings)
                .find(|run| separation(&run.point, point) < 1e-9)
            else {
                return true;
            };
            let Some(values) = &run.responses else {
                is_surprised = true;
                return false;
            };
            let value = |range: &Range| values[range.criterion.governing(values)];
            is_surprised |=
                ranges.iter().any(|range| !(range.lower..=range.upper).contains(&value(range)));
            let misses = ranges
                .iter()
                .filter(|range| range.criterion.is_worst_case() && range.is_sure)
                .map(|range| {
                    let Criterion { response, factor, .. } = range.criterion;
                    let in_model = |y| fitted.fit.surrogate.to_model_units(response, y);
                    factor
                        * (in_model(value(range))
                            - in_model(if factor > 0.0 { range.upper } else { range.lower }))
                });
            self.bad.extend(
                misses
                    .reduce(f64::max)
                    .filter(|&miss| miss > 0.0)
                    .map(|miss| (miss, point.clone())),
            );
            false
        });
        self.bad.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.bad.truncate(MOST_KEPT);
        is_surprised
    }
}
