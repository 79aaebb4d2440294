//! What every surrogate gives: means, standard errors and their gradients.

use crate::numeric::distribution::InputNoise;
use crate::numeric::vector::add_scaled;

/// Which standard error a prediction should carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarianceKind {
    /// None, which is much cheaper.
    Ignored,
    /// The part that more samples would remove.
    Reducible,
    /// That part and the roughness that no repeat has shown to be noise. Margins rest on this.
    Systematic,
    /// All that and the noise.
    Total,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Prediction {
    pub mean: f64,
    pub sd: f64,
}

/// What the mean and the standard error of a response count for in a sum.
#[derive(Clone, Copy)]
pub struct Weight {
    pub response: usize,
    pub per_mean: f64,
    pub per_sd: f64,
}

/// A sample that the others did not foretell.
#[derive(Clone, Debug)]
pub struct Outlier {
    pub point: Vec<f64>,
    /// Its value less their prediction, in standard errors.
    pub residual: f64,
}

pub trait Surrogate: Send + Sync {
    /// A reader with buffers of its own, for one thread.
    fn predictor(&self) -> Box<dyn Predictor + '_>;
    fn to_model_units(&self, response: usize, value: f64) -> f64;
    fn to_user_units(&self, response: usize, value: f64) -> f64;
    /// The standard error that is left at a sample, in model units.
    fn resolution(&self, response: usize) -> f64;
    /// The same means, with the standard errors that samples at these points will leave.
    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate>;

    fn outliers(&self, _response: usize) -> &[Outlier] {
        &[]
    }
}

pub trait Predictor {
    fn predict(
        &mut self,
        response: usize,
        point: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction;

    /// Writes the gradient of `per_mean * mean + per_sd * sd` for the last call of `predict`.
    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]);

    /// More that can be said if the response's mean is a weighted sum of its samples.
    fn linear(&mut self, _response: usize) -> Option<&mut dyn Linear> {
        None
    }

    /// Fills `predictions` for points laid end to end.
    fn predict_many(
        &mut self,
        response: usize,
        points: &[f64],
        variance_kind: VarianceKind,
        predictions: &mut [Prediction],
    ) {
        let size = points.len() / predictions.len().max(1);
        for (i, prediction) in predictions.iter_mut().enumerate() {
            *prediction = self.predict(response, &points[i * size..][..size], variance_kind);
        }
    }

    /// Fills `bounds`, member by member, with `mean + sds * sd` at each of the points. The members
    /// are of one group.
    fn member_bounds(
        &mut self,
        members: &[usize],
        points: &[f64],
        (sds, variance_kind): (f64, VarianceKind),
        bounds: &mut [f64],
    ) {
        let mut predictions = vec![Prediction::default(); bounds.len() / members.len()];
        for (&member, bounds) in members.iter().zip(bounds.chunks_mut(predictions.len())) {
            self.predict_many(member, points, variance_kind, &mut predictions);
            bounds.iter_mut().zip(&predictions).for_each(|(bound, p)| *bound = p.mean + sds * p.sd);
        }
    }

    /// The same for the means and the standard errors apart. The latter are left out if `sds` is empty.
    fn predict_members(
        &mut self,
        members: &[usize],
        points: &[f64],
        variance_kind: VarianceKind,
        (means, sds): (&mut [f64], &mut [f64]),
    ) {
        self.member_bounds(members, points, (0.0, VarianceKind::Ignored), means);
        if !sds.is_empty() {
            self.member_bounds(members, points, (1.0, variance_kind), sds);
            sds.iter_mut().zip(means).for_each(|(bound, mean)| *bound -= *mean);
        }
    }

    /// Writes the gradient at a point of a weighted sum over some members of one group.
    fn weighted_gradient(
        &mut self,
        weights: &[Weight],
        point: &[f64],
        variance_kind: VarianceKind,
        gradient: &mut [f64],
    ) {
        let mut part = gradient.to_vec();
        gradient.fill(0.0);
        for &Weight { response, per_mean, per_sd } in weights {
            self.predict(response, point, variance_kind);
            self.gradient(per_mean, per_sd, &mut part);
            add_scaled(gradient, 1.0, &part);
        }
    }
}

pub trait Linear {
    /// Each sample's weight in the mean of the last call of `predict`.
    fn weights(&mut self, weights: &mut Vec<f64>);

    /// Writes the gradient there of the weights' dot product with `values`, which it may overwrite.
    fn weights_gradient(&mut self, values: &mut Vec<f64>, gradient: &mut [f64]);

    /// Each sample's value less what the other samples predict for it, in model units.
    fn left_out(&mut self) -> Vec<f64>;

    /// The covariances of the errors at the points, by rows.
    fn covariances(&mut self, points: &[Vec<f64>]) -> Vec<Vec<f64>>;

    /// For each point, the gradient in it of its error's covariance with the weighted sum of the
    /// errors at all of them, those held still.
    fn covariance_gradients(&mut self, points: &[Vec<f64>], _weights: &[f64]) -> Vec<Vec<f64>> {
        points.iter().map(|point| vec![0.0; point.len()]).collect()
    }

    /// As `predict`, for the mean over noise in the point, if there is a closed form.
    fn average(
        &mut self,
        _point: &[f64],
        _blurs: &[InputNoise],
        _doubt: VarianceKind,
    ) -> Option<Prediction> {
        None
    }
}
