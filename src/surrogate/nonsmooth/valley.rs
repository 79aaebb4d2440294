//! A second model for the floor of a deep valley.
//!
//! Rounding limits Kriging to about seven digits of a response's range. Where the objective spans
//! many more decades than that leaves for its optimum, the best samples get a model of their own.

use crate::surrogate::interface::{Prediction, Predictor, Surrogate, VarianceKind};
use crate::surrogate::kriging::{Family, Kriging, Tuning};
use crate::surrogate::training::data::Data;
use std::sync::Arc;

/// The floor is this share of the range, which gains three digits.
const DEPTH: f64 = 1e-3;
/// It is looked for if the best value is less than this share of the range.
const SMALL_VALUE: f64 = 1e-4;
/// Samples on the floor, for each input and one more, before they make a model.
const SAMPLES_PER_INPUT: usize = 3;

#[derive(Clone)]
pub struct Valley {
    whole: Arc<dyn Surrogate>,
    response: usize,
    floor: Arc<dyn Surrogate>,
    /// From the model units of `whole` to those of `floor`, in which this surrogate works.
    zero: f64,
    unit: f64,
    /// `floor` is used where `sign` times the mean of `whole` is below this, if it is surer.
    rim: f64,
    sign: f64,
}

impl Valley {
    /// Larger values are the worse ones if `sign` is 1. `None` if there is no such floor, or a warp already resolves it.
    pub fn fit(
        data: &Data,
        whole: &Arc<dyn Surrogate>,
        response: usize,
        sign: f64,
        family: Family,
        tuning: &mut Tuning,
    ) -> Option<Self> {
        let losses = || data.values[response].iter().map(|y| sign * y);
        let (best, worst) = (losses().fold(f64::MAX, f64::min), losses().fold(f64::MIN, f64::max));
        let level = |share: f64| sign * (best + share * (worst - best));
        let [low, middle, high] =
            [0.0, 0.5, 1.0].map(|share| whole.to_model_units(response, level(share)));
        let is_linear = (low + high - 2.0 * middle).abs() < 1e-9;
        let mut own =
            data.select(response, |i| sign * data.values[response][i] < sign * level(DEPTH));
        if !is_linear
            || best.abs() > SMALL_VALUE * (worst - best)
            || own.points.len() < SAMPLES_PER_INPUT * (data.points[0].len() + 1)
        {
            return None;
        }
        (own.requirements[0].is_unwarped, own.requirements[0].may_be_local) = (true, false);
        let floor = Kriging::fit(&own, family, std::slice::from_mut(tuning), 1);
        let [zero, one] =
            [0.0, 1.0].map(|value| floor.to_model_units(0, whole.to_user_units(response, value)));
        let rim = sign * floor.to_model_units(0, level(0.5 * DEPTH));
        let is_flat = own.values[0].iter().all(|&y| y == own.values[0][0]);
        (!is_flat).then(|| Self {
            whole: whole.clone(),
            response,
            floor: Arc::new(floor),
            zero,
            unit: one - zero,
            rim,
            sign,
        })
    }
}

impl Surrogate for Valley {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader {
            valley: self,
            whole: self.whole.predictor(),
            floor: self.floor.predictor(),
            is_on_floor: false,
        })
    }

    fn to_model_units(&self, _: usize, value: f64) -> f64 {
        self.floor.to_model_units(0, value)
    }

    fn to_user_units(&self, _: usize, value: f64) -> f64 {
        self.floor.to_user_units(0, value)
    }

    fn resolution(&self, _: usize) -> f64 {
        self.floor.resolution(0)
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let [whole, floor] =
            [&self.whole, &self.floor].map(|model| model.anticipating(points, threads).into());
        Box::new(Self { whole, floor, ..*self })
    }
}

struct Reader<'a> {
    valley: &'a Valley,
    whole: Box<dyn Predictor + 'a>,
    floor: Box<dyn Predictor + 'a>,
    is_on_floor: bool,
}

impl Predictor for Reader<'_> {
    fn predict(&mut self, _: usize, point: &[f64], variance_kind: VarianceKind) -> Prediction {
        let Valley { response, zero, unit, rim, sign, .. } = *self.valley;
        // The choice must be the same for every kind of variance.
        let Prediction { mean, sd } = self.whole.predict(response, point, VarianceKind::Total);
        self.is_on_floor = sign * (zero + unit * mean) < rim
            && self.floor.predict(0, point, VarianceKind::Total).sd < unit * sd;
        if self.is_on_floor {
            return self.floor.predict(0, point, variance_kind);
        }
        let Prediction { mean, sd } = self.whole.predict(response, point, variance_kind);
        Prediction { mean: zero + unit * mean, sd: unit * sd }
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let (predictor, unit) = if self.is_on_floor {
            (&mut self.floor, 1.0)
        } else {
            (&mut self.whole, self.valley.unit)
        };
        predictor.gradient(unit * per_mean, unit * per_sd, gradient);
    }
}
