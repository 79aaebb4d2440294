//! Kriging as a weighted sum of its samples: weights, covariances and averages.

use super::{Reader, mean_share};
use crate::numeric::distribution::InputNoise;
use crate::numeric::lanes::padded;
use crate::numeric::vector::{add_scaled, padded_dot};
use crate::surrogate::interface::{Linear, Prediction, VarianceKind};
use crate::surrogate::kriging::kernel::{Kernel, Row};
use crate::surrogate::kriging::model::Model;
use crate::surrogate::kriging::projection::Projection;

impl Linear for Reader<'_> {
    fn weights(&mut self, weights: &mut Vec<f64>) {
        let model = self.model();
        weights.clone_from(&self.row.covariances);
        model.factor.triangle.solve(weights);
        let share = mean_share(model, weights);
        add_scaled(weights, share, &model.solution.whitened_ones);
        model.factor.triangle.solve_transposed(weights);
        weights.truncate(model.kernel.axes.count);
    }

    fn weights_gradient(&mut self, values: &mut Vec<f64>, gradient: &mut [f64]) {
        let Model { kernel, factor, solution, .. } = self.model();
        values.resize(self.scratch.len(), 0.0);
        factor.triangle.solve(values);
        let mean = padded_dot(values, &solution.whitened_ones) / solution.mean_precision;
        add_scaled(values, -mean, &solution.whitened_ones);
        factor.triangle.solve_transposed(values);
        kernel.gradient(&self.row, values, 0.0, &mut self.scratch, gradient);
        self.row.pull_back(gradient);
    }

    fn left_out(&mut self) -> Vec<f64> {
        (0..self.model().points.len())
            .map(|sample| self.model().left_out(self.member, sample).0)
            .collect()
    }

    fn covariances(&mut self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let model = self.model();
        let mut block = Vec::new();
        for point in points {
            self.aim(point, false);
            block.extend_from_slice(&self.row.covariances);
        }
        model.factor.triangle.solve_many(&mut block);
        let whitened: Vec<(&[f64], f64)> =
            block.chunks(self.scratch.len()).map(|w| (w, mean_share(model, w))).collect();
        let among = Kernel::new(&model.kernel.settings, points);
        let mut prior = Row::new(&among.axes, 0);
        let row = |(i, (own, own_share)): (usize, &(&[f64], f64))| {
            prior.aim_at_sample(&among.axes, i);
            among.fill(&mut prior, false);
            prior.covariances[i] += model.factor.nugget;
            let left = |((other, share), k): (&(&[f64], f64), &f64)| {
                k - padded_dot(own, other) + own_share * share * model.solution.mean_precision
            };
            whitened
                .iter()
                .zip(&prior.covariances)
                .map(|pair| model.variances[self.member] * left(pair))
                .collect()
        };
        whitened.iter().enumerate().map(row).collect()
    }

    fn covariance_gradients(&mut self, points: &[Vec<f64>], weights: &[f64]) -> Vec<Vec<f64>> {
        let model = self.model();
        let mut sum = vec![0.0; self.scratch.len()];
        for (point, &weight) in points.iter().zip(weights) {
            self.aim(point, false);
            add_scaled(&mut sum, weight, &self.row.covariances);
        }
        model.factor.triangle.solve(&mut sum);
        let share = mean_share(model, &sum)
            + (weights.iter().sum::<f64>() - 1.0) / model.solution.mean_precision;
        add_scaled(&mut sum, share, &model.solution.whitened_ones);
        model.factor.triangle.solve_transposed(&mut sum);
        let among = Kernel::new(&model.kernel.settings, points);
        let (mut prior, mut weights) = (Row::new(&among.axes, 0), weights.to_vec());
        weights.resize(padded(points.len()), 0.0);
        let gradient = |point: &Vec<f64>| {
            let (mut before, mut explained) = (point.clone(), point.clone());
            prior.aim_at(&among, point);
            among.fill(&mut prior, true);
            among.gradient(&prior, &weights, 0.0, &mut weights.clone(), &mut before);
            self.aim(point, true);
            model.kernel.gradient(&self.row, &sum, 0.0, &mut self.scratch, &mut explained);
            self.row.pull_back(&mut before);
            self.row.pull_back(&mut explained);
            before
                .iter()
                .zip(explained)
                .map(|(before, explained)| model.variances[self.member] * (before - explained))
                .collect()
        };
        points.iter().map(gradient).collect()
    }

    fn average(
        &mut self,
        point: &[f64],
        input_noises: &[InputNoise],
        variance_kind: VarianceKind,
    ) -> Option<Prediction> {
        let kernel = &self.model().kernel;
        self.projections.resize_with(self.models.len(), || None);
        if self.projections[self.selected].is_none() {
            self.projections[self.selected] = Projection::new(kernel, input_noises);
        }
        let prior_variance =
            self.projections[self.selected].as_ref()?.fill(kernel, point, &mut self.row);
        self.forget_row();
        self.row.stretches.fill(1.0);
        self.was_average = true;
        // Noise averages out.
        Some(self.conclude(
            prior_variance,
            if variance_kind == VarianceKind::Ignored {
                variance_kind
            } else {
                VarianceKind::Reducible
            },
        ))
    }
}
