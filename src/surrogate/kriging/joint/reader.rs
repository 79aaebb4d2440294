//! The predictions of a joint process.

use super::process::{Process, Rows};
use crate::numeric::lanes::padded;
use crate::numeric::vector::{add_scaled, padded_dot};
use crate::surrogate::interface::{
    Linear, Outlier, Prediction, Predictor, Surrogate, VarianceKind,
};

/// The share of the prior variance below which the computed one is mostly rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

struct Reader<'a> {
    process: &'a Process,
    rows: Box<dyn Rows + 'a>,
    member: usize,
    /// The covariances `k` at the last point, and `inverse(L) k`.
    row: Vec<f64>,
    whitened: Vec<f64>,
    weights: Vec<f64>,
    sd: f64,
}

impl<'a> Reader<'a> {
    fn new(process: &'a Process) -> Self {
        let row = vec![0.0; process.solution.stride()];
        Self {
            process,
            rows: process.covariance.rows(),
            member: 0,
            whitened: row.clone(),
            weights: row.clone(),
            row,
            sd: 0.0,
        }
    }

    fn whiten(&mut self) {
        self.whitened.copy_from_slice(&self.row);
        self.process.factor.solve(&mut self.whitened);
    }

    /// Aims at a point, and returns its standard error for a process variance of one.
    fn aim(&mut self, point: &[f64], variance_kind: VarianceKind) -> f64 {
        let (process, prior) = (self.process, self.rows.fill(point, &mut self.row));
        let floor = match variance_kind {
            VarianceKind::Ignored => return 0.0,
            VarianceKind::Reducible => 0.0,
            VarianceKind::Systematic => process.roughness,
            VarianceKind::Total => process.roughness.max(process.nugget),
        };
        self.whiten();
        ((prior - process.explained(&self.whitened, &self.whitened)).max(0.0)
            + floor.max(ROUNDING * prior))
        .sqrt()
    }

    fn mean(&self, member: usize) -> f64 {
        let solution = &self.process.solution;
        solution.means[member] + padded_dot(&self.row, solution.weights(member))
    }

    /// Makes `weights` this many times each observation's weight in the mean.
    fn weigh(&mut self, times: f64) {
        let (process, weights) = (self.process, &mut self.weights);
        weights.fill(0.0);
        if times != 0.0 {
            add_scaled(weights, times, &self.whitened);
            add_scaled(
                weights,
                times * process.mean_share(&self.whitened),
                &process.solution.whitened_ones,
            );
            process.factor.solve_transposed(weights);
        }
    }
}

impl Predictor for Reader<'_> {
    fn predict(&mut self, member: usize, point: &[f64], variance_kind: VarianceKind) -> Prediction {
        (self.member, self.sd) =
            (member, self.aim(point, variance_kind) * self.process.variances[member].sqrt());
        Prediction { mean: self.mean(member), sd: self.sd }
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let process = self.process;
        let per_variance = if self.sd > 0.0 {
            0.5 * per_sd * process.variances[self.member] / self.sd
        } else {
            0.0
        };
        self.weigh(-2.0 * per_variance);
        add_scaled(&mut self.weights, per_mean, process.solution.weights(self.member));
        self.rows.gradient(&self.weights, per_variance, gradient);
    }

    fn linear(&mut self, member: usize) -> Option<&mut dyn Linear> {
        self.member = member;
        Some(self)
    }

    fn member_bounds(
        &mut self,
        members: &[usize],
        points: &[f64],
        (sds, variance_kind): (f64, VarianceKind),
        bounds: &mut [f64],
    ) {
        let count = bounds.len() / members.len();
        let size = points.len() / count.max(1);
        for i in 0..count {
            let margin = sds * self.aim(&points[i * size..][..size], variance_kind);
            for (k, &member) in members.iter().enumerate() {
                bounds[k * count + i] =
                    self.mean(member) + margin * self.process.variances[member].sqrt();
            }
        }
    }
}

impl Linear for Reader<'_> {
    fn weights(&mut self, weights: &mut Vec<f64>) {
        self.whiten();
        self.weigh(1.0);
        *weights =
            self.process.samples.iter().map(|(_, rows, _)| self.weights[rows.start]).collect();
    }

    fn weights_gradient(&mut self, values: &mut Vec<f64>, gradient: &mut [f64]) {
        let (Process { factor, solution, samples, .. }, weights) =
            (self.process, &mut self.weights);
        weights.fill(0.0);
        samples.iter().zip(values).for_each(|((_, rows, _), value)| weights[rows.start] = *value);
        factor.solve(weights);
        let mean = padded_dot(weights, &solution.whitened_ones) / solution.mean_precision;
        add_scaled(weights, -mean, &solution.whitened_ones);
        factor.solve_transposed(weights);
        self.rows.gradient(weights, 0.0, gradient);
    }

    fn left_out(&mut self) -> Vec<f64> {
        (0..self.process.samples.len())
            .map(|sample| self.process.left_out(self.member, sample).0)
            .collect()
    }

    fn covariances(&mut self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let (process, known) = (self.process, self.process.is_value.len());
        let among =
            process.covariance.with_values_at(&Vec::from_iter(points.iter().map(Vec::as_slice)));
        let (mut rows, mut row) = (among.rows(), vec![0.0; padded(known + points.len())]);
        let mut read = |point: &Vec<f64>| {
            rows.fill(point, &mut row);
            self.row[..known].copy_from_slice(&row[..known]);
            self.whiten();
            (self.whitened.clone(), row[known..][..points.len()].to_vec())
        };
        let (whitened, mut covariances): (Vec<_>, Vec<_>) = points.iter().map(&mut read).unzip();
        for (i, row) in covariances.iter_mut().enumerate() {
            row[i] += process.nugget;
            for (entry, other) in row.iter_mut().zip(&whitened) {
                *entry = process.variances[self.member]
                    * (*entry - process.explained(&whitened[i], other));
            }
        }
        covariances
    }

    fn covariance_gradients(&mut self, points: &[Vec<f64>], weights: &[f64]) -> Vec<Vec<f64>> {
        let (process, known) = (self.process, self.process.is_value.len());
        let mut all = vec![0.0; padded(known + points.len())];
        all[known..][..points.len()].copy_from_slice(weights);
        for (point, &weight) in points.iter().zip(weights) {
            self.aim(point, VarianceKind::Reducible);
            self.weigh(-weight);
            add_scaled(&mut all[..known], 1.0, &self.weights[..known]);
        }
        all.iter_mut().for_each(|weight| *weight *= process.variances[self.member]);
        let among =
            process.covariance.with_values_at(&Vec::from_iter(points.iter().map(Vec::as_slice)));
        let (mut rows, mut row) = (among.rows(), all.clone());
        let gradient = |point: &Vec<f64>| {
            let mut gradient = point.clone();
            rows.fill(point, &mut row);
            rows.gradient(&all, 0.0, &mut gradient);
            gradient
        };
        points.iter().map(gradient).collect()
    }
}

impl Surrogate for Process {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader::new(self))
    }

    fn to_model_units(&self, _: usize, value: f64) -> f64 {
        self.units.to_model(value)
    }

    fn to_user_units(&self, _: usize, value: f64) -> f64 {
        self.units.to_user(value)
    }

    fn resolution(&self, member: usize) -> f64 {
        (self.variances[member] * self.nugget).sqrt()
    }

    fn anticipating(&self, points: &[&[f64]], _: usize) -> Box<dyn Surrogate> {
        Box::new(
            self.extended(points).or_else(|| self.extended(&[])).expect("no point adds nothing"),
        )
    }

    fn outliers(&self, _: usize) -> &[Outlier] {
        self.outlying_samples()
    }
}

impl Process {
    /// The values, slopes and coarse samples that a prediction weighs, which set its cost.
    pub fn observations(&self) -> usize {
        self.is_value.len()
    }

    /// The share of the variance at a point that a coarse simulation there would remove.
    pub fn coarse_share(&self, point: &[f64]) -> f64 {
        let (mut fine, mut coarse) = (Reader::new(self), Reader::new(self));
        let Some((prior, nugget)) = coarse.rows.fill_coarse(point, &mut coarse.row) else {
            return 0.0;
        };
        let variance = fine.aim(point, VarianceKind::Reducible).powi(2);
        coarse.whiten();
        let shared = prior - self.explained(&fine.whitened, &coarse.whitened);
        let own = (prior - self.explained(&coarse.whitened, &coarse.whitened)).max(0.0);
        (shared * shared / ((own + nugget) * variance)).min(1.0)
    }
}
