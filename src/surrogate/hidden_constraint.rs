//! Where the simulator fails, or a check is failed, as two responses that must stay below zero.
//!
//! With `s` and `f` the distances to the nearest success and the nearest failure, the first is
//! `s - f + STANDOFF` in a metric learnt from the samples, and its zero is the likely border. The
//! second is `STANDOFF - f` in plain distance, whose slope leads a search to any failure in reach.

mod metric;

use crate::numeric::vector::{add_scaled, position_of_largest, squared_distance};
use crate::surrogate::interface::{
    Linear, Prediction, Predictor, Surrogate, VarianceKind, predict_each,
};
use crate::surrogate::separate::{Output, Route, Separate};
use metric::Metric;
use std::sync::Arc;

/// The distance kept from a known failure, so that bisection ends on the side that simulates.
const STANDOFF: f64 = 2e-3;
/// Over this distance past the border, `s` is added again: `s - f` alone is flat behind a failure.
const RAMP: f64 = 0.01;
/// Makes distances comparable with responses in model units.
const SCALE: f64 = 4.0;
/// The standard error of the border, as a share of the distance to the nearest sample.
const BORDER_SD: f64 = 0.2;
const LEAST_SD: f64 = 1e-9;

#[derive(Clone)]
pub struct HiddenConstraint {
    metric: Metric,
    successes: Vec<Vec<f64>>,
    failures: Vec<Vec<f64>>,
    plain_failures: Vec<Vec<f64>>,
}

impl HiddenConstraint {
    pub const RESPONSES: usize = 2;

    /// There must be a success.
    pub fn new(successes: &[Vec<f64>], failures: &[Vec<f64>]) -> Self {
        let metric = Metric::learn(successes, failures);
        let images = |points: &[Vec<f64>]| points.iter().map(|point| metric.image(point)).collect();
        Self {
            successes: images(successes),
            failures: images(failures),
            plain_failures: failures.to_vec(),
            metric,
        }
    }

    /// A surrogate of this many responses, followed by these two.
    pub fn after(self, surrogate: Arc<dyn Surrogate>, responses: usize) -> Separate {
        let routes = |model, count| {
            (0..count).map(move |response| Route { model, response, output: Output::Whole })
        };
        Separate {
            routes: routes(0, responses).chain(routes(1, Self::RESPONSES)).collect(),
            models: vec![surrogate, Arc::new(self)],
        }
    }
}

impl Surrogate for HiddenConstraint {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader {
            map: self,
            is_border: false,
            image: Vec::new(),
            slopes: Default::default(),
            per_distance: Default::default(),
        })
    }

    fn to_model_units(&self, _: usize, value: f64) -> f64 {
        value
    }

    fn to_user_units(&self, _: usize, value: f64) -> f64 {
        value
    }

    fn resolution(&self, _: usize) -> f64 {
        0.01 * STANDOFF
    }

    fn anticipating(&self, _: &[&[f64]], _: usize) -> Box<dyn Surrogate> {
        Box::new(self.clone())
    }
}

struct Reader<'a> {
    map: &'a HiddenConstraint,
    /// Whether the last prediction was of the first response.
    is_border: bool,
    image: Vec<f64>,
    /// The gradients of the distances to the nearest success and the nearest failure.
    slopes: [Vec<f64>; 2],
    /// The slopes in those two distances of the mean, and of the standard error.
    per_distance: [[f64; 2]; 2],
}

fn nearest(point: &[f64], others: &[Vec<f64>], gradient: &mut Vec<f64>) -> f64 {
    let other =
        &others[position_of_largest(others.iter().map(|other| -squared_distance(point, other)))];
    let distance = squared_distance(point, other).sqrt();
    gradient.clear();
    gradient
        .extend(point.iter().zip(other).map(|(a, b)| (a - b) / distance.max(f64::MIN_POSITIVE)));
    distance
}

impl Predictor for Reader<'_> {
    fn predict(&mut self, response: usize, point: &[f64], _: VarianceKind) -> Prediction {
        let (map, [to_success, to_failure]) = (self.map, &mut self.slopes);
        if map.failures.is_empty() {
            return Prediction { mean: -SCALE, sd: LEAST_SD };
        }
        self.is_border = response == 0;
        let (success, failure) = if self.is_border {
            map.metric.write_image(point, &mut self.image);
            (
                nearest(&self.image, &map.successes, to_success),
                nearest(&self.image, &map.failures, to_failure),
            )
        } else {
            (0.0, nearest(point, &map.plain_failures, to_failure))
        };
        let excess = success - failure + STANDOFF;
        let depth = excess.max(0.0) / (excess.max(0.0) + RAMP);
        let per_excess =
            1.0 + if excess > 0.0 { success * (1.0 - depth) / (excess + RAMP) } else { 0.0 };
        self.per_distance = [
            [per_excess + depth, -per_excess],
            if success < failure { [BORDER_SD, 0.0] } else { [0.0, BORDER_SD] },
        ];
        Prediction {
            mean: SCALE * (excess + depth * success),
            sd: SCALE * BORDER_SD * success.min(failure) + LEAST_SD,
        }
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let [to_success, to_failure] = &self.slopes;
        gradient.fill(0.0);
        if !self.is_border {
            return add_scaled(gradient, -SCALE * per_mean, to_failure);
        }
        for ((slope, s), f) in self.image.iter_mut().zip(to_success).zip(to_failure) {
            let [mean, sd] = self.per_distance.map(|per| per[0] * s + per[1] * f);
            *slope = SCALE * (per_mean * mean + per_sd * sd);
        }
        self.map.metric.pull_back(&self.image, gradient);
    }

    fn linear(&mut self, _: usize) -> Option<&mut dyn Linear> {
        None
    }

    fn predict_many(
        &mut self,
        response: usize,
        points: &[f64],
        variance_kind: VarianceKind,
        predictions: &mut [Prediction],
    ) {
        predict_each(self, response, points, variance_kind, predictions);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::finite_difference::assert_gradient;
    use crate::numeric::random::Random;
    use crate::numeric::sampling::latin_hypercube;
    use crate::surrogate::data::Data;
    use crate::surrogate::kriging::{Family, Kriging};

    #[test]
    fn a_slanted_border_is_learnt_and_gradients_match() {
        let fails = |x: &Vec<f64>| x[0] + x[1] > 1.2;
        let (failures, points): (Vec<_>, Vec<_>) =
            latin_hypercube(50, 4, &mut Random::new(1, 0)).into_iter().partition(fails);
        let data =
            Data { values: vec![points.iter().map(|x| x[0]).collect()], points, ..Data::default() };
        let inner = Arc::new(Kriging::fit(&data, Family::Ordinary, &mut Vec::new(), 1));
        let constrained = HiddenConstraint::new(&data.points, &failures).after(inner, 1);
        let (mut reader, mut gradient) = (constrained.predictor(), [0.0; 4]);
        let tests = latin_hypercube(200, 4, &mut Random::new(2, 0));
        let right = tests
            .iter()
            .filter(|x| (reader.predict(1, x, VarianceKind::Total).mean > 0.0) == fails(x));
        assert!(right.count() >= 185);
        for (response, point) in
            [1, 2].into_iter().flat_map(|r| tests[..9].iter().map(move |x| (r, x)))
        {
            reader.predict(response, point, VarianceKind::Total);
            reader.gradient(1.0, 2.0, &mut gradient);
            let bound = |p: Prediction| p.mean + 2.0 * p.sd;
            assert_gradient(
                |x| bound(reader.predict(response, x, VarianceKind::Total)),
                point,
                &gradient,
            );
        }
    }
}
