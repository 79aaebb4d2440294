//! Where the simulator fails, as two more responses that must stay below zero.
//!
//! With `s` and `f` the distances to the nearest success and the nearest failure, the first is
//! `s - f + STANDOFF` in a metric learnt from the samples, and its zero is the likely border. The
//! second is `STANDOFF - f` in plain distance, whose slope leads a search to any failure in reach.

mod metric;

use crate::numeric::vector::{position_of_largest, squared_distance};
use crate::surrogate::interface::{Linear, Prediction, Predictor, Surrogate, VarianceKind};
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

struct Map {
    metric: Metric,
    successes: Vec<Vec<f64>>,
    failures: Vec<Vec<f64>>,
    plain_failures: Vec<Vec<f64>>,
}

/// A surrogate with the two responses added after its own.
pub struct HiddenConstraint {
    inner: Arc<dyn Surrogate>,
    first: usize,
    map: Arc<Map>,
}

impl HiddenConstraint {
    pub const RESPONSES: usize = 2;

    pub fn new(
        inner: Arc<dyn Surrogate>,
        responses: usize,
        successes: &[Vec<f64>],
        failures: &[Vec<f64>],
    ) -> Self {
        let metric = Metric::learn(successes, failures);
        let images = |points: &[Vec<f64>]| points.iter().map(|point| metric.image(point)).collect();
        let map = Map {
            successes: images(successes),
            failures: images(failures),
            plain_failures: failures.to_vec(),
            metric,
        };
        Self { inner, first: responses, map: Arc::new(map) }
    }
}

impl Surrogate for HiddenConstraint {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader {
            constrained: self,
            inner: self.inner.predictor(),
            last: None,
            image: Vec::new(),
            slopes: Default::default(),
            per_distance: Default::default(),
        })
    }

    fn to_model_units(&self, response: usize, value: f64) -> f64 {
        if response < self.first { self.inner.to_model_units(response, value) } else { value }
    }

    fn to_user_units(&self, response: usize, value: f64) -> f64 {
        if response < self.first { self.inner.to_user_units(response, value) } else { value }
    }

    fn resolution(&self, response: usize) -> f64 {
        if response < self.first { self.inner.resolution(response) } else { 0.01 * STANDOFF }
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        Box::new(Self {
            inner: self.inner.anticipating(points, threads).into(),
            first: self.first,
            map: self.map.clone(),
        })
    }
}

struct Reader<'a> {
    constrained: &'a HiddenConstraint,
    inner: Box<dyn Predictor + 'a>,
    /// Whether the last prediction was of the border, if it was of either added response.
    last: Option<bool>,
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
    fn predict(
        &mut self,
        response: usize,
        point: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        let (map, [to_success, to_failure]) = (&self.constrained.map, &mut self.slopes);
        self.last = response.checked_sub(self.constrained.first).map(|added| added == 0);
        let (success, failure) = match self.last {
            None => return self.inner.predict(response, point, variance_kind),
            Some(true) => {
                map.metric.write_image(point, &mut self.image);
                (
                    nearest(&self.image, &map.successes, to_success),
                    nearest(&self.image, &map.failures, to_failure),
                )
            }
            Some(false) => (0.0, nearest(point, &map.plain_failures, to_failure)),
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
        match self.last {
            None => self.inner.gradient(per_mean, per_sd, gradient),
            Some(true) => {
                for ((slope, s), f) in self.image.iter_mut().zip(to_success).zip(to_failure) {
                    let [mean, sd] = self.per_distance.map(|per| per[0] * s + per[1] * f);
                    *slope = SCALE * (per_mean * mean + per_sd * sd);
                }
                self.constrained.map.metric.pull_back(&self.image, gradient);
            }
            Some(false) => gradient
                .iter_mut()
                .zip(to_failure)
                .for_each(|(slope, f)| *slope = -SCALE * per_mean * f),
        }
    }

    fn linear(&mut self, response: usize) -> Option<&mut dyn Linear> {
        self.last = self.last.filter(|_| response >= self.constrained.first);
        self.inner.linear(response).filter(|_| response < self.constrained.first)
    }

    fn predict_many(
        &mut self,
        response: usize,
        points: &[f64],
        variance_kind: VarianceKind,
        predictions: &mut [Prediction],
    ) {
        if response < self.constrained.first {
            return self.inner.predict_many(response, points, variance_kind, predictions);
        }
        crate::surrogate::interface::predict_each(
            self,
            response,
            points,
            variance_kind,
            predictions,
        );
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
        let constrained = HiddenConstraint::new(inner, 1, &data.points, &failures);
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
