//! Where the simulator fails, or a check is failed, as two responses that must stay below zero.
//!
//! With `s` and `f` the distances to the nearest success and the nearest failure, the first is
//! `s - f + STANDOFF` in a metric learnt from the samples, and its zero is the likely border. The
//! second is `STANDOFF - f` in plain distance, whose slope leads a search to any failure in reach.

use super::border::{Border, Distances, nearest};
use crate::numeric::vector::add_scaled;
use crate::surrogate::interface::{Prediction, Predictor, Surrogate, VarianceKind};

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
    border: Border,
    failures: Vec<Vec<f64>>,
}

impl HiddenConstraint {
    pub const RESPONSES: usize = 2;

    /// There must be a success.
    pub fn new(successes: &[Vec<f64>], failures: &[Vec<f64>]) -> Self {
        Self { border: Border::new(successes, failures), failures: failures.to_vec() }
    }
}

impl Surrogate for HiddenConstraint {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader {
            map: self,
            is_border: false,
            distances: Distances::default(),
            to_failure: Vec::new(),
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
    distances: Distances,
    /// The gradient of the plain distance to the nearest failure.
    to_failure: Vec<f64>,
    /// The slopes in the two distances of the mean, and of the standard error.
    per_distance: [[f64; 2]; 2],
}

impl Predictor for Reader<'_> {
    fn predict(&mut self, response: usize, point: &[f64], _: VarianceKind) -> Prediction {
        let map = self.map;
        if map.failures.is_empty() {
            return Prediction { mean: -SCALE, sd: LEAST_SD };
        }
        self.is_border = response == 0;
        let [success, failure] = if self.is_border {
            map.border.distances(point, &mut self.distances)
        } else {
            [0.0, nearest(point, &map.failures, &mut self.to_failure).1]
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
        gradient.fill(0.0);
        if !self.is_border {
            return add_scaled(gradient, -SCALE * per_mean, &self.to_failure);
        }
        let [mean, sd] = self.per_distance;
        let weights = [0, 1].map(|kind| SCALE * (per_mean * mean[kind] + per_sd * sd[kind]));
        self.map.border.gradient(&mut self.distances, weights, gradient);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::finite_difference::assert_gradient;
    use crate::numeric::random::Random;
    use crate::numeric::sampling::latin_hypercube;

    #[test]
    fn a_slanted_border_is_learnt_and_gradients_match() {
        let fails = |x: &Vec<f64>| x[0] + x[1] > 1.2;
        let (failures, points): (Vec<_>, Vec<_>) =
            latin_hypercube(50, 4, &mut Random::new(1, 0)).into_iter().partition(fails);
        let constrained = HiddenConstraint::new(&points, &failures);
        let (mut reader, mut gradient) = (constrained.predictor(), [0.0; 4]);
        let tests = latin_hypercube(200, 4, &mut Random::new(2, 0));
        let right = tests
            .iter()
            .filter(|x| (reader.predict(0, x, VarianceKind::Total).mean > 0.0) == fails(x));
        assert!(right.count() >= 185);
        for (response, point) in
            [0, 1].into_iter().flat_map(|r| tests[..9].iter().map(move |x| (r, x)))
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
