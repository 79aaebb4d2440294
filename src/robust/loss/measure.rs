//! Means, quantiles and tail means over the scenarios.
//!
//! Near a design, each is a weighted sum of the losses at fixed scenarios. Its standard error is
//! taken as the same sum of theirs, which is a bound however the model's errors are correlated.

use super::criterion::Criterion;
use super::model::RobustModel;
use super::predictor::LossPredictor;
use super::term::{Shape, Term};
use crate::numeric::vector::add_scaled;
use crate::problem::{Measure, Quadrature};
use crate::surrogate::{Prediction, VarianceKind};

/// The scenarios over which a measure's standard error is summed, for each `Quadrature`.
const ERROR_NODES: [usize; 3] = [4, 16, 128];
/// A share `p` of `n` evenly spread scenarios has a standard error of `EVENNESS * sqrt(p (1 - p) / n)`.
const EVENNESS: f64 = 0.5;

/// Writes weights whose sum with the losses is the measure, and which are also its slopes.
fn weigh(measure: Measure, losses: &[Prediction], order: &mut Vec<usize>, weights: &mut Vec<f64>) {
    let count = losses.len() as f64;
    weights.clear();
    weights.resize(losses.len(), 1.0 / count);
    match measure {
        Measure::Worst | Measure::Mean => {}
        Measure::MeanSd(deviations) => {
            let mean = losses.iter().map(|loss| loss.mean).sum::<f64>() / count;
            let sd =
                (losses.iter().map(|loss| (loss.mean - mean).powi(2)).sum::<f64>() / count).sqrt();
            weights.iter_mut().zip(losses).for_each(|(weight, loss)| {
                *weight *= 1.0 + deviations * (loss.mean - mean) / sd.max(1e-12)
            });
        }
        Measure::Quantile(level) | Measure::Cvar(level) => {
            order.clear();
            order.extend(0..losses.len());
            order.sort_unstable_by(|&a, &b| {
                losses[a].mean.total_cmp(&losses[b].mean).then(a.cmp(&b))
            });
            // A quantile is averaged over nearby ranks, which smooths it as the design moves.
            let reach = (0.15 * count * level.min(1.0 - level)).min(count.sqrt()).max(1.0);
            for (rank, &i) in order.iter().enumerate() {
                let past = rank as f64 + 0.5 - level * count;
                weights[i] = if matches!(measure, Measure::Cvar(_)) {
                    (past + 0.5).clamp(0.0, 1.0)
                } else {
                    (reach - past.abs()).max(0.0)
                };
            }
            let total: f64 = weights.iter().sum();
            weights.iter_mut().for_each(|weight| *weight /= total);
        }
    }
}

/// The buffers of a measure.
#[derive(Default)]
pub struct MeasureSum {
    losses: Vec<Prediction>,
    order: Vec<usize>,
    weights: Vec<f64>,
    /// Scenarios drawn in proportion to their weights' sizes, and the signed weight of each draw.
    pub error_nodes: Vec<(usize, f64)>,
    part: Vec<f64>,
}

impl MeasureSum {
    /// The measure of the predicted means at these scenarios. It also draws the nodes of its error.
    pub fn mean(
        &mut self,
        loss_predictor: &mut LossPredictor,
        criterion: Criterion,
        design: &[f64],
        nodes: &[Vec<f64>],
        error_nodes: usize,
    ) -> f64 {
        loss_predictor.losses(
            criterion,
            nodes.iter().map(|node| (design, &node[..])),
            VarianceKind::Ignored,
            &mut self.losses,
        );
        weigh(criterion.measure, &self.losses, &mut self.order, &mut self.weights);
        let each = self.weights.iter().map(|weight| weight.abs()).sum::<f64>() / error_nodes as f64;
        self.error_nodes.clear();
        let mut passed = 0.0;
        for (i, weight) in self.weights.iter().enumerate() {
            passed += weight.abs();
            // The steps are uneven, so that they cannot keep time with a pattern in the scenarios.
            let next = |drawn: usize| each * (drawn as f64 + (0.5 + 0.618 * drawn as f64).fract());
            while self.error_nodes.len() < error_nodes && passed > next(self.error_nodes.len()) {
                self.error_nodes.push((i, each.copysign(*weight)));
            }
        }
        self.weights.iter().zip(&self.losses).map(|(weight, loss)| weight * loss.mean).sum()
    }

    /// A term's measured loss. Adds the gradient in the design of the term's score, if one is given.
    pub fn measure(
        &mut self,
        loss_predictor: &mut LossPredictor,
        model: RobustModel,
        term: &Term,
        design: &[f64],
        gradient: Option<&mut [f64]>,
    ) -> Prediction {
        let (space, mut criterion) = (model.space, term.criterion);
        let nodes = space.distribution.nodes(model.quadrature);
        self.part.resize(design.len(), 0.0);
        if criterion.measure == Measure::Mean
            && let Some(loss) = loss_predictor.average(criterion, design, term.variance_kind)
        {
            if let Some(gradient) = gradient {
                let (_, per_loss, per_sd) = term.apply(loss);
                loss_predictor.differentiate(criterion, per_loss, per_sd);
                space.design_gradient(design, &nodes[0], &loss_predictor.gradient, &mut self.part);
                add_scaled(gradient, 1.0, &self.part);
            }
            return loss;
        }
        // A margin must also cover the finite number of scenarios.
        if let (
            Measure::Quantile(level) | Measure::Cvar(level),
            Shape::Bound(sds),
            Quadrature::Fine,
        ) = (&mut criterion.measure, term.shape, model.quadrature)
        {
            let count = nodes.len() as f64;
            *level = (*level + sds * EVENNESS * (*level * (1.0 - *level) / count).sqrt())
                .clamp(0.0, 1.0 - 0.5 / count);
        }
        let mut loss = Prediction {
            mean: self.mean(
                loss_predictor,
                criterion,
                design,
                nodes,
                ERROR_NODES[model.quadrature as usize],
            ),
            sd: 0.0,
        };
        // The weights of `mean + k sd` move with the design, but their sizes add up to `sqrt(1 + k^2)` at most.
        if let Measure::MeanSd(deviations) = criterion.measure {
            let (count, total) = (self.error_nodes.len(), deviations.hypot(1.0));
            self.error_nodes
                .iter_mut()
                .enumerate()
                .for_each(|(i, node)| *node = (i % nodes.len(), total / count as f64));
        }
        if term.variance_kind == VarianceKind::Ignored {
            self.error_nodes.clear();
        }
        loss.sd = self
            .error_nodes
            .iter()
            .map(|&(i, weight)| {
                weight.abs()
                    * loss_predictor.loss(criterion, design, &nodes[i], term.variance_kind).sd
            })
            .sum();
        if let Some(gradient) = gradient {
            let (_, per_loss, per_sd) = term.apply(loss);
            let means = self
                .weights
                .iter()
                .enumerate()
                .filter(|(_, weight)| **weight != 0.0)
                .map(|(i, weight)| (i, VarianceKind::Ignored, per_loss * weight, 0.0));
            for (i, variance_kind, per_loss, per_sd) in means.chain(
                self.error_nodes
                    .iter()
                    .map(|&(i, weight)| (i, term.variance_kind, 0.0, per_sd * weight.abs())),
            ) {
                loss_predictor.loss(criterion, design, &nodes[i], variance_kind);
                loss_predictor.differentiate(criterion, per_loss, per_sd);
                space.design_gradient(design, &nodes[i], &loss_predictor.gradient, &mut self.part);
                add_scaled(gradient, 1.0, &self.part);
            }
        }
        loss
    }
}
