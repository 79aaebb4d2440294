//! How far results have come out from what the model forecast. That finds surprises, and calibrates
//! the margin.
//!
//! Once fitted to a result, a model often explains it away. So its forecast is noted with the request.

use crate::history::{Simulation, is_same_point};
use crate::numeric::vector::{median, position_of_largest};
use crate::robust::loss::{Criterion, MemberLimits};
use crate::surrogate::{Fit, VarianceKind};
use serde::{Deserialize, Serialize};

/// A result is a surprise if it misses its forecast by this many standard errors.
const SURPRISE_SDS: f64 = 4.0;
/// No forecast is taken to be surer than this, in model units, so a solver's last digits surprise nobody.
const LEAST_SD: f64 = 2.5e-5;
/// A forecast with a larger standard error is of a model that is still learning the overall shape.
const LARGEST_SD: f64 = 0.03;
/// A change of a loss by less than this, in model units, can hardly move the optimum.
pub const SMALL_GAIN: f64 = 1e-3;
/// A smaller surprise, in model units, is mostly the model's own error and no feature that it has missed.
pub const LARGE_SURPRISE: f64 = 0.01;
/// More than the requests that are open at a time, as a rule.
const MOST_OPEN: usize = 256;
/// The largest surprises, which a check follows up.
const MOST_SURPRISES: usize = 3;
/// The newest results that calibrate the margin; the errors of older ones were another model's.
const CALIBRATING_RESULTS: usize = 12;
/// The median of `|z|` for a standard normal `z`.
const NORMAL_MEDIAN: f64 = 0.6745;
/// A margin that is widened by more than this often leaves no design that has it.
const LARGEST_CALIBRATION: f64 = 2.0;

/// The forecast of one criterion, in the user's units; for an array, of its worst member.
#[derive(Clone, Serialize, Deserialize)]
struct Forecast {
    criterion: Criterion,
    mean: f64,
    /// The values that are `SURPRISE_SDS` better and worse.
    ends: [f64; 2],
    is_sure: bool,
}

#[derive(Clone, Serialize, Deserialize)]
struct OpenRequest {
    point: Vec<f64>,
    is_near_incumbent: bool,
    forecasts: Vec<Forecast>,
}

/// A result that was much worse than a model had been sure of.
#[derive(Clone, Serialize, Deserialize)]
pub struct Surprise {
    pub point: Vec<f64>,
    /// By how much it passed the worse end of its forecast, in model units.
    pub excess: f64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Forecasts {
    open: Vec<OpenRequest>,
    /// For the newest results near the incumbent: each constraint, and its miss in standard errors.
    scores: Vec<Vec<(Criterion, f64)>>,
    /// The largest first.
    pub surprises: Vec<Surprise>,
    /// Whether one of the results that came last was a failure, or a surprise that could move the optimum.
    #[serde(skip)]
    pub is_surprised: bool,
}

impl Forecast {
    fn new(fit: &Fit, limits: &MemberLimits, criterion: Criterion, point: &[f64]) -> Self {
        let (members, mut predictor) =
            (Vec::from_iter(criterion.responses()), fit.surrogate.predictor());
        let (sign, mut bounds) = (criterion.factor.signum(), vec![0.0; members.len()]);
        if criterion.is_array() {
            let bound = (sign * SURPRISE_SDS, VarianceKind::Total);
            predictor.member_bounds(&members, point, bound, &mut bounds);
        }
        let losses = members
            .iter()
            .zip(bounds)
            .map(|(&r, bound)| sign * bound - limits.shift(&criterion, r));
        let response = members[position_of_largest(losses)];
        // The values of members with different limits cannot stand in for each other.
        let criterion =
            if limits.has(&criterion) { criterion.of_member(response) } else { criterion };
        let prediction = predictor.predict(response, point, VarianceKind::Total);
        let reach = sign * SURPRISE_SDS * prediction.sd.max(LEAST_SD);
        let at = |shift: f64| fit.surrogate.to_user_units(response, prediction.mean + shift);
        let is_sure = prediction.sd < LARGEST_SD && fit.plateaus[response].is_none();
        Self { criterion, mean: at(0.0), ends: [at(-reach), at(reach)], is_sure }
    }

    /// The miss of a result in standard errors, positive if it was worse.
    fn score(&self, value: f64) -> f64 {
        let miss = self.criterion.factor.signum() * (value - self.mean);
        let reach = (self.ends[usize::from(miss > 0.0)] - self.mean).abs();
        SURPRISE_SDS * miss / reach.max(f64::MIN_POSITIVE)
    }
}

impl Forecasts {
    /// Notes what the model expects of a request.
    pub fn add(
        &mut self,
        fit: &Fit,
        (criteria, limits): (&[Criterion], &MemberLimits),
        point: &[f64],
        is_near_incumbent: bool,
    ) {
        let declared = criteria.iter().filter(|criterion| !criterion.is_hidden);
        let forecasts =
            declared.map(|&criterion| Forecast::new(fit, limits, criterion, point)).collect();
        self.open.insert(0, OpenRequest { point: point.to_vec(), is_near_incumbent, forecasts });
        self.open.truncate(MOST_OPEN);
    }

    /// The record with the results that have come since.
    pub fn compared(&self, fit: &Fit) -> Self {
        let mut record = Self { open: Vec::new(), is_surprised: false, ..self.clone() };
        for request in self.open.iter().rev() {
            let mut runs = fit.simulations.iter().rev().flat_map(Simulation::readings);
            match runs.find(|run| is_same_point(&run.point, &request.point)) {
                Some(Simulation { responses: Some(values), .. }) => {
                    record.take(fit, request, values)
                }
                Some(_) => record.is_surprised = true,
                None => record.open.insert(0, request.clone()),
            }
        }
        record.surprises.sort_by(|a, b| b.excess.total_cmp(&a.excess));
        record.surprises.truncate(MOST_SURPRISES);
        record.scores.truncate(CALIBRATING_RESULTS);
        record
    }

    fn take(&mut self, fit: &Fit, request: &OpenRequest, values: &[f64]) {
        let (mut scores, mut excess) = (Vec::new(), 0.0_f64);
        for forecast @ &Forecast { criterion, ends: [_, worse], is_sure, .. } in &request.forecasts
        {
            let value = values[criterion.governing(values)];
            let score = forecast.score(value);
            let loss = |value| criterion.loss_of(&*fit.surrogate, value);
            self.is_surprised |= score.abs() > SURPRISE_SDS
                && (loss(value) - loss(forecast.mean)).abs() > SMALL_GAIN;
            scores.extend(criterion.is_constraint.then_some((criterion, score)));
            if is_sure && criterion.is_worst_case() {
                excess = excess.max(loss(value) - loss(worse));
            }
        }
        self.surprises
            .extend((excess > 0.0).then(|| Surprise { point: request.point.clone(), excess }));
        if request.is_near_incumbent {
            self.scores.insert(0, scores);
        }
    }

    pub fn has_large_surprise(&self) -> bool {
        self.surprises.iter().any(|surprise| surprise.excess >= LARGE_SURPRISE)
    }

    /// How many times too small a constraint's standard errors have lately been, and at least 1:
    /// `median |miss / standard error| / 0.6745`. A mean square would let one narrow peak, where the
    /// model is already unsure, widen the margin everywhere.
    pub fn calibration(&self, criterion: &Criterion) -> f64 {
        let is_own = |(own, _): &&(Criterion, f64)| own.covers(criterion) || criterion.covers(own);
        let own = self.scores.iter().filter_map(|scores| scores.iter().find(is_own));
        (median(own.map(|(_, score)| score.abs())) / NORMAL_MEDIAN).clamp(1.0, LARGEST_CALIBRATION)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMIT: Criterion = Criterion { is_constraint: true, ..Criterion::extreme(1, -1.0) };

    #[test]
    fn a_miss_is_scored_by_the_reach_of_the_forecast_on_its_own_side() {
        let forecast = Forecast { criterion: LIMIT, mean: 10.0, ends: [18.0, 6.0], is_sure: true };
        assert_eq!([4.0, 10.0, 14.0].map(|value| forecast.score(value)), [6.0, 0.0, -2.0]);
    }

    #[test]
    fn steady_misses_widen_the_margin_and_a_single_one_does_not() {
        let calibration = |criterion: Criterion, scores: &[f64]| {
            let scores = scores.iter().map(|&score| vec![(LIMIT, score)]).collect();
            Forecasts { scores, ..Forecasts::default() }.calibration(&criterion)
        };
        assert_eq!(calibration(LIMIT, &[]), 1.0);
        assert_eq!(calibration(LIMIT, &[0.2, 90.0, -0.5]), 1.0);
        assert_eq!(calibration(LIMIT, &[0.2, 90.0, -1.5 * NORMAL_MEDIAN]), 1.5);
        assert_eq!(calibration(LIMIT, &[50.0, 90.0]), LARGEST_CALIBRATION);
        assert_eq!(calibration(Criterion { response: 2, ..LIMIT }, &[50.0, 90.0]), 1.0);
    }
}
