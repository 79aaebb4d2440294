//! Means, standard errors and their gradients.
//!
//! With covariances `k` to the samples, the mean is `mu + k' inverse(K) (y - mu)` and the variance
//! `sigma^2 (k(x, x) - k' inverse(K) k + (1 - 1' inverse(K) k)^2 / (1' inverse(K) 1))`
//! (Sacks, Welch, Mitchell and Wynn 1989).

mod linear;
mod members;

use super::kernel::Row;
use super::model::Model;
use super::projection::Projection;
use super::solution::Solution;
use crate::numeric::lanes::padded;
use crate::numeric::vector::{add_scaled, padded_dot};
use crate::surrogate::interface::{Linear, Prediction, Predictor, VarianceKind, Weight};

/// Points whose triangular solves share one matrix product.
const BLOCK: usize = 96;
/// The share of the nugget below which the computed variance is mostly rounding.
const ROUNDING_SHARE: f64 = 0.05;

#[derive(Default)]
struct Filled {
    /// Empty if the row is of no single point.
    point: Vec<f64>,
    has_slopes: bool,
    is_whitened: bool,
    /// The slopes of the variance in the covariances; empty until they are needed.
    variance_slopes: Vec<f64>,
}

/// What all the members of a model share at some points.
#[derive(Default)]
struct Batch {
    /// The model and the kind of standard error; `None` before the first use.
    key: Option<(usize, VarianceKind)>,
    points: Vec<f64>,
    covariances: Vec<f64>,
    /// For a process variance of one.
    unit_sds: Vec<f64>,
    gathered: Vec<f64>,
}

pub struct Reader<'a> {
    models: &'a [Model],
    /// All models have the same samples, so one row serves them all.
    row: Row,
    /// What has been worked out for the row's point, which the next member may share.
    filled: Filled,
    /// The model whose factors the row holds, and the member of it that was last asked for.
    selected: usize,
    member: usize,
    projections: Vec<Option<Projection>>,
    was_average: bool,
    last: Prediction,
    /// `inverse(L) k` at the last point.
    whitened: Vec<f64>,
    weights: Vec<f64>,
    scratch: Vec<f64>,
    block: Vec<f64>,
    batch: Batch,
    /// The calibration's factor at the last point, and its buffer.
    factor: f64,
    distances: Vec<f64>,
}

impl<'a> Reader<'a> {
    pub fn new(models: &'a [Model]) -> Self {
        let longest = models.iter().map(|model| padded(model.kernel.axes.count)).max().unwrap_or(0);
        let mut row = Row::new(&models[0].kernel.axes, 0);
        row.restart_factors();
        Self {
            models,
            row,
            filled: Filled::default(),
            selected: 0,
            member: 0,
            projections: Vec::new(),
            was_average: false,
            last: Prediction::default(),
            whitened: Vec::with_capacity(longest),
            weights: Vec::with_capacity(longest),
            scratch: vec![0.0; longest],
            block: Vec::new(),
            batch: Default::default(),
            factor: 1.0,
            distances: Vec::new(),
        }
    }
}

/// The mean at the point that a row is filled for.
fn mean(model: &Model, member: usize, row: &Row) -> f64 {
    model.solution.means[member] + padded_dot(&row.covariances, model.solution.weights(member))
}

/// The model of a response, and which of its members that is.
pub fn locate(models: &[Model], response: usize) -> (usize, usize) {
    let index = models.partition_point(|model| model.first <= response) - 1;
    (index, response - models[index].first)
}

/// `(1 - 1' inverse(K) k) / (1' inverse(K) 1)`.
fn mean_share(model: &Model, whitened: &[f64]) -> f64 {
    (1.0 - padded_dot(&model.solution.whitened_ones, whitened)) / model.solution.mean_precision
}

fn local_factor(model: &Model, row: &Row, scratch: &mut Vec<f64>) -> f64 {
    model
        .calibration
        .as_ref()
        .map_or(1.0, |calibration| calibration.factor(&model.kernel, row, scratch))
}

/// As a share of the process variance.
fn variance(
    model: &Model,
    prior_variance: f64,
    whitened: &[f64],
    variance_kind: VarianceKind,
) -> f64 {
    let for_mean = mean_share(model, whitened).powi(2) * model.solution.mean_precision;
    let left = (prior_variance - padded_dot(whitened, whitened) + for_mean).max(0.0);
    let rounding = ROUNDING_SHARE * model.kernel.rounding() * prior_variance;
    let floor = match variance_kind {
        VarianceKind::Ignored | VarianceKind::Reducible => rounding,
        VarianceKind::Systematic => model.roughness.max(rounding),
        VarianceKind::Total => model.roughness.max(model.factor.nugget),
    };
    left + floor
}

impl<'a> Reader<'a> {
    fn select(&mut self, response: usize) -> &'a Model {
        let (index, member) = locate(self.models, response);
        if index != self.selected {
            self.forget_row();
        }
        (self.selected, self.member) = (index, member);
        self.model()
    }

    fn model(&self) -> &'a Model {
        &self.models[self.selected]
    }

    fn forget_row(&mut self) {
        self.row.restart_factors();
        self.filled.point.clear();
        self.filled.is_whitened = false;
    }

    fn aim(&mut self, point: &[f64], with_slopes: bool) {
        let (kernel, filled) = (&self.model().kernel, &mut self.filled);
        if filled.point != point || point.is_empty() {
            point.clone_into(&mut filled.point);
            filled.is_whitened = false;
        } else if filled.has_slopes || !with_slopes {
            return;
        }
        filled.has_slopes = with_slopes;
        self.row.aim_at(kernel, point);
        kernel.fill(&mut self.row, with_slopes);
        self.row.covariances[kernel.axes.count..].fill(0.0);
    }

    fn whiten(&mut self) {
        if !std::mem::replace(&mut self.filled.is_whitened, true) {
            self.whitened.clone_from(&self.row.covariances);
            self.model().factor.triangle.solve(&mut self.whitened);
            self.factor = local_factor(self.model(), &self.row, &mut self.distances);
            self.filled.variance_slopes.clear();
        }
    }

    /// The prediction for the row, which has its slopes.
    fn conclude(&mut self, prior_variance: f64, variance_kind: VarianceKind) -> Prediction {
        let model = self.model();
        self.last = Prediction { mean: mean(model, self.member, &self.row), sd: 0.0 };
        if variance_kind != VarianceKind::Ignored {
            self.whiten();
            self.last.sd = (self.factor
                * model.variances[self.member]
                * variance(model, prior_variance, &self.whitened, variance_kind))
            .sqrt();
        }
        self.last
    }

    /// Writes the gradient of a weighted sum at the point of the last prediction.
    fn differentiate(&mut self, sum: &[Weight], gradient: &mut [f64]) {
        let (sd, model, weights) = (self.last.sd, self.model(), &mut self.weights);
        // The standard errors of the members are multiples of that of the last prediction.
        let ratio = |own: &Weight| {
            (model.variances[own.response - model.first] / model.variances[self.member]).sqrt()
        };
        let per_sd: f64 = sum.iter().map(|own| own.per_sd * ratio(own)).sum();
        let per_variance = if sd > 0.0 {
            0.5 * per_sd * self.factor * model.variances[self.member] / sd
        } else {
            0.0
        };
        weights.clear();
        weights.resize(model.solution.stride(), 0.0);
        if per_variance != 0.0 {
            let slopes = &mut self.filled.variance_slopes;
            if slopes.is_empty() {
                slopes.extend(self.whitened.iter().map(|w| -2.0 * w));
                let share = mean_share(model, &self.whitened);
                add_scaled(slopes, -2.0 * share, &model.solution.whitened_ones);
                model.factor.triangle.solve_transposed(slopes);
            }
            add_scaled(weights, per_variance, slopes);
        }
        for own in sum {
            add_scaled(weights, own.per_mean, model.solution.weights(own.response - model.first));
        }
        let scratch = &mut self.scratch[..weights.len()];
        model.kernel.gradient(&self.row, weights, per_variance, scratch, gradient);
        if let Some(calibration) = model.calibration.as_ref().filter(|_| per_variance != 0.0) {
            calibration.add_gradient(
                &model.kernel,
                &self.row,
                0.5 * per_sd * sd,
                &mut self.distances,
                gradient,
            );
        }
        if let Some(Some(projection)) =
            self.projections.get(self.selected).filter(|_| self.was_average)
        {
            projection.add_gradient(&model.kernel, &self.row, per_variance, gradient);
        }
        self.row.pull_back(gradient);
    }

    /// Fills the block with the covariances of these points, and shows it to `use_block`. Then writes
    /// the standard error of each for a process variance of one.
    fn read_block(
        &mut self,
        points: &[f64],
        variance_kind: VarianceKind,
        sds: &mut [f64],
        use_block: impl FnOnce(&[f64]),
    ) {
        let model = self.model();
        let (dimension, mut prior_variances) = (model.kernel.axes.dimension, [0.0; BLOCK]);
        let has_sd = variance_kind != VarianceKind::Ignored;
        self.block.clear();
        for (i, sd) in sds.iter_mut().enumerate() {
            self.aim(&points[i * dimension..][..dimension], false);
            let row = &self.row;
            self.block.extend_from_slice(&row.covariances);
            prior_variances[i] = model.kernel.variance(row);
            *sd = if has_sd { local_factor(model, row, &mut self.distances) } else { 0.0 };
        }
        use_block(&self.block);
        if has_sd {
            if sds.len() == 1 {
                self.whiten();
                self.block.copy_from_slice(&self.whitened);
            } else {
                model.factor.triangle.solve_many(&mut self.block);
            }
            for (i, whitened) in self.block.chunks(self.row.covariances.len()).enumerate() {
                sds[i] =
                    (sds[i] * variance(model, prior_variances[i], whitened, variance_kind)).sqrt();
            }
        }
    }
}

impl Predictor for Reader<'_> {
    fn predict(
        &mut self,
        response: usize,
        point: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        let model = self.select(response);
        self.aim(point, true);
        self.was_average = false;
        self.conclude(model.kernel.variance(&self.row), variance_kind)
    }

    fn linear(&mut self, response: usize) -> Option<&mut dyn Linear> {
        self.select(response);
        Some(self)
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let response = self.model().first + self.member;
        self.differentiate(&[Weight { response, per_mean, per_sd }], gradient);
    }

    fn weighted_gradient(
        &mut self,
        weights: &[Weight],
        point: &[f64],
        variance_kind: VarianceKind,
        gradient: &mut [f64],
    ) {
        self.predict(weights[0].response, point, variance_kind);
        self.differentiate(weights, gradient);
    }

    fn predict_members(
        &mut self,
        members: &[usize],
        points: &[f64],
        variance_kind: VarianceKind,
        (means, sds): (&mut [f64], &mut [f64]),
    ) {
        // One member at one point is often followed by a gradient there, which needs the row's slopes.
        if means.len() == 1 {
            self.select(members[0]);
            self.aim(points, true);
        }
        self.write_bounds(members, points, (0.0, variance_kind), means);
        self.write_sds(members, sds);
    }

    fn predict_many(
        &mut self,
        response: usize,
        points: &[f64],
        variance_kind: VarianceKind,
        predictions: &mut [Prediction],
    ) {
        let (model, member) = (self.select(response), self.member);
        let (Solution { means, .. }, weights) = (&model.solution, model.solution.weights(member));
        for (block, predictions) in predictions.chunks_mut(BLOCK).enumerate() {
            let (points, sds) = (
                &points[block * BLOCK * model.kernel.axes.dimension..],
                &mut [0.0; BLOCK][..predictions.len()],
            );
            self.read_block(points, variance_kind, sds, |block| {
                for (prediction, covariances) in
                    predictions.iter_mut().zip(block.chunks(weights.len()))
                {
                    prediction.mean = means[member] + padded_dot(covariances, weights);
                }
            });
            let scale = model.variances[member].sqrt();
            predictions
                .iter_mut()
                .zip(sds)
                .for_each(|(prediction, sd)| prediction.sd = scale * *sd);
        }
    }

    fn member_bounds(
        &mut self,
        members: &[usize],
        points: &[f64],
        margin: (f64, VarianceKind),
        bounds: &mut [f64],
    ) {
        self.write_bounds(members, points, margin, bounds);
    }
}
