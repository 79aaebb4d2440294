//! Means, standard errors and their gradients.
//!
//! With covariances `k` to the samples, the mean is `mu + k' inverse(K) (y - mu)` and the variance
//! `sigma^2 (k(x, x) - k' inverse(K) k + (1 - 1' inverse(K) k)^2 / (1' inverse(K) 1))`
//! (Sacks, Welch, Mitchell and Wynn 1989).

use super::kernel::{Kernel, Row};
use super::model::Model;
use super::projection::Projection;
use crate::numeric::lanes::padded;
use crate::numeric::law::Blur;
use crate::numeric::vector::{add_scaled, padded_dot};
use crate::surrogate::{Doubt, Linear, Prediction, Predictor};

/// Points whose triangular solves share one matrix product.
const BLOCK: usize = 96;
/// The share of the nugget below which the computed variance is mostly rounding.
const ROUNDING_SHARE: f64 = 0.05;

pub struct Reader<'a> {
    models: &'a [Model],
    /// All models have the same samples, so one row serves them all.
    row: Row,
    projections: Vec<Option<Projection>>,
    was_average: bool,
    last: (usize, Prediction),
    /// `inverse(L) k` at the last point.
    whitened: Vec<f64>,
    weights: Vec<f64>,
    scratch: Vec<f64>,
    block: Vec<f64>,
}

impl<'a> Reader<'a> {
    pub fn new(models: &'a [Model]) -> Self {
        let longest = models.iter().map(|model| padded(model.kernel.axes.count)).max().unwrap_or(0);
        Self {
            models,
            row: Row::new(&models[0].kernel.axes, 0),
            projections: Vec::new(),
            was_average: false,
            last: (0, Prediction::default()),
            whitened: Vec::with_capacity(longest),
            weights: Vec::with_capacity(longest),
            scratch: vec![0.0; longest],
            block: Vec::new(),
        }
    }
}

fn aim(model: &Model, row: &mut Row, point: &[f64], with_slopes: bool) {
    row.aim_at(point);
    model.kernel.fill(row, with_slopes);
    row.covariances[model.kernel.axes.count..].fill(0.0);
}

/// Fills the row for a point and returns the mean there.
fn mean_at(model: &Model, row: &mut Row, point: &[f64]) -> f64 {
    aim(model, row, point, false);
    model.solution.mean + padded_dot(&row.covariances, &model.solution.weights)
}

/// `(1 - 1' inverse(K) k) / (1' inverse(K) 1)`.
fn mean_share(model: &Model, whitened: &[f64]) -> f64 {
    (1.0 - padded_dot(&model.solution.whitened_ones, whitened)) / model.solution.mean_precision
}

fn standard_error(model: &Model, prior_variance: f64, whitened: &[f64], doubt: Doubt) -> f64 {
    let for_mean = mean_share(model, whitened).powi(2) * model.solution.mean_precision;
    let left = (prior_variance - padded_dot(whitened, whitened) + for_mean).max(0.0);
    let floor = if doubt == Doubt::Total {
        model.nugget
    } else {
        ROUNDING_SHARE * model.kernel.rounding() * prior_variance
    };
    (model.variance * (left + floor)).sqrt()
}

impl Reader<'_> {
    /// The prediction for the row, which has its slopes.
    fn conclude(&mut self, response: usize, prior_variance: f64, doubt: Doubt) -> Prediction {
        let model = &self.models[response];
        let mean = model.solution.mean + padded_dot(&self.row.covariances, &model.solution.weights);
        let mut prediction = Prediction { mean, sd: 0.0 };
        if doubt != Doubt::Ignored {
            self.whitened.clone_from(&self.row.covariances);
            model.factor.solve(&mut self.whitened);
            prediction.sd = standard_error(model, prior_variance, &self.whitened, doubt);
        }
        self.last = (response, prediction);
        prediction
    }
}

impl Linear for Reader<'_> {
    fn weights(&mut self, weights: &mut Vec<f64>) {
        let model = &self.models[self.last.0];
        weights.clone_from(&self.row.covariances);
        model.factor.solve(weights);
        let share = mean_share(model, weights);
        add_scaled(weights, share, &model.solution.whitened_ones);
        model.factor.solve_transposed(weights);
        weights.truncate(model.kernel.axes.count);
    }

    fn weights_gradient(&mut self, values: &mut Vec<f64>, gradient: &mut [f64]) {
        let Model { kernel, factor, solution, .. } = &self.models[self.last.0];
        values.resize(self.scratch.len(), 0.0);
        factor.solve(values);
        let mean = padded_dot(values, &solution.whitened_ones) / solution.mean_precision;
        add_scaled(values, -mean, &solution.whitened_ones);
        factor.solve_transposed(values);
        kernel.gradient(&self.row, values, 0.0, &mut self.scratch, gradient);
    }

    /// Dubrule (1983): a sample's weight over its diagonal entry of the bordered inverse.
    fn left_out(&mut self, response: usize) -> Vec<f64> {
        let Model { kernel, factor, solution, .. } = &self.models[response];
        let residual = |i: usize| {
            self.scratch.fill(0.0);
            self.scratch[i] = 1.0;
            factor.solve(&mut self.scratch);
            let for_mean = padded_dot(&self.scratch, &solution.whitened_ones).powi(2)
                / solution.mean_precision;
            solution.weights[i]
                / (padded_dot(&self.scratch, &self.scratch) - for_mean).max(f64::MIN_POSITIVE)
        };
        (0..kernel.axes.count).map(residual).collect()
    }

    fn covariances(&mut self, response: usize, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let model = &self.models[response];
        let mut block = Vec::new();
        for point in points {
            aim(model, &mut self.row, point, false);
            block.extend_from_slice(&self.row.covariances);
        }
        model.factor.solve_many(&mut block);
        let whitened: Vec<(&[f64], f64)> =
            block.chunks(self.scratch.len()).map(|w| (w, mean_share(model, w))).collect();
        let among = Kernel::new(&model.kernel.settings, points);
        let mut prior = Row::new(&among.axes, 0);
        let row = |(i, (own, own_share)): (usize, &(&[f64], f64))| {
            prior.aim_at_sample(&among.axes, i);
            among.fill(&mut prior, false);
            prior.covariances[i] += model.nugget;
            let left = |((other, share), k): (&(&[f64], f64), &f64)| {
                k - padded_dot(own, other) + own_share * share * model.solution.mean_precision
            };
            whitened
                .iter()
                .zip(&prior.covariances)
                .map(|pair| model.variance * left(pair))
                .collect()
        };
        whitened.iter().enumerate().map(row).collect()
    }

    fn covariance_gradients(
        &mut self,
        response: usize,
        points: &[Vec<f64>],
        weights: &[f64],
    ) -> Vec<Vec<f64>> {
        let model = &self.models[response];
        let mut sum = vec![0.0; self.scratch.len()];
        for (point, &weight) in points.iter().zip(weights) {
            aim(model, &mut self.row, point, false);
            add_scaled(&mut sum, weight, &self.row.covariances);
        }
        model.factor.solve(&mut sum);
        let share = mean_share(model, &sum)
            + (weights.iter().sum::<f64>() - 1.0) / model.solution.mean_precision;
        add_scaled(&mut sum, share, &model.solution.whitened_ones);
        model.factor.solve_transposed(&mut sum);
        let among = Kernel::new(&model.kernel.settings, points);
        let (mut prior, mut weights) = (Row::new(&among.axes, 0), weights.to_vec());
        weights.resize(padded(points.len()), 0.0);
        let gradient = |point: &Vec<f64>| {
            let (mut before, mut explained) = (point.clone(), point.clone());
            prior.aim_at(point);
            among.fill(&mut prior, true);
            among.gradient(&prior, &weights, 0.0, &mut weights.clone(), &mut before);
            aim(model, &mut self.row, point, true);
            model.kernel.gradient(&self.row, &sum, 0.0, &mut self.scratch, &mut explained);
            before
                .iter()
                .zip(explained)
                .map(|(before, explained)| model.variance * (before - explained))
                .collect()
        };
        points.iter().map(gradient).collect()
    }

    fn average(
        &mut self,
        response: usize,
        point: &[f64],
        blurs: &[Blur],
        doubt: Doubt,
    ) -> Option<Prediction> {
        let kernel = &self.models[response].kernel;
        self.projections.resize_with(self.models.len(), || None);
        if self.projections[response].is_none() {
            self.projections[response] = Projection::new(kernel, blurs);
        }
        let prior_variance =
            self.projections[response].as_ref()?.fill(kernel, point, &mut self.row);
        self.was_average = true;
        // Noise averages out.
        Some(self.conclude(
            response,
            prior_variance,
            if doubt == Doubt::Total { Doubt::Reducible } else { doubt },
        ))
    }
}

impl Predictor for Reader<'_> {
    fn predict(&mut self, response: usize, point: &[f64], doubt: Doubt) -> Prediction {
        let model = &self.models[response];
        aim(model, &mut self.row, point, true);
        self.was_average = false;
        self.conclude(response, model.kernel.variance(&self.row), doubt)
    }

    fn linear(&mut self, _: usize) -> Option<&mut dyn Linear> {
        Some(self)
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let (response, Prediction { sd, .. }) = self.last;
        let (model, weights) = (&self.models[response], &mut self.weights);
        let per_variance = if sd > 0.0 { 0.5 * per_sd * model.variance / sd } else { 0.0 };
        weights.clear();
        weights.resize(model.solution.weights.len(), 0.0);
        if per_variance != 0.0 {
            let share = mean_share(model, &self.whitened);
            add_scaled(weights, -2.0 * per_variance, &self.whitened);
            add_scaled(weights, -2.0 * per_variance * share, &model.solution.whitened_ones);
            model.factor.solve_transposed(weights);
        }
        add_scaled(weights, per_mean, &model.solution.weights);
        let scratch = &mut self.scratch[..weights.len()];
        model.kernel.gradient(&self.row, weights, per_variance, scratch, gradient);
        if let Some(Some(projection)) = self.projections.get(response).filter(|_| self.was_average)
        {
            projection.add_gradient(&model.kernel, &self.row, per_variance, gradient);
        }
    }

    fn predict_many(
        &mut self,
        response: usize,
        points: &[f64],
        doubt: Doubt,
        predictions: &mut [Prediction],
    ) {
        let (model, row) = (&self.models[response], &mut self.row);
        let (dimension, stride) = (model.kernel.axes.dimension, row.covariances.len());
        for (block, predictions) in predictions.chunks_mut(BLOCK).enumerate() {
            let mut prior_variances = [0.0; BLOCK];
            self.block.clear();
            for (i, prediction) in predictions.iter_mut().enumerate() {
                let point = &points[(block * BLOCK + i) * dimension..][..dimension];
                *prediction = Prediction { mean: mean_at(model, row, point), sd: 0.0 };
                if doubt != Doubt::Ignored {
                    prior_variances[i] = model.kernel.variance(row);
                    self.block.extend_from_slice(&row.covariances);
                }
            }
            if doubt != Doubt::Ignored {
                model.factor.solve_many(&mut self.block);
                for (i, whitened) in self.block.chunks(stride).enumerate() {
                    predictions[i].sd = standard_error(model, prior_variances[i], whitened, doubt);
                }
            }
        }
    }
}
