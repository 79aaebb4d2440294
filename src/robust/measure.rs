//! Means, quantiles and tail means over the scenarios.
//!
//! Near a design, each is a weighted sum of the losses at fixed scenarios. Its standard error is
//! taken as the same sum of theirs, which is a bound however the model's errors are correlated.

use super::model::Landscape;
use super::reading::Reading;
use super::side::Side;
use super::term::{Shape, Term};
use crate::numeric::vector::add_scaled;
use crate::problem::{Grain, Measure};
use crate::surrogate::{Doubt, Prediction};

/// Scenarios that stand for all in the standard error, at each grain.
const WITNESSES: [usize; 3] = [4, 16, 128];
/// The error of a share of evenly spread scenarios, beside that of as many random ones.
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
pub struct Summary {
    losses: Vec<Prediction>,
    order: Vec<usize>,
    weights: Vec<f64>,
    /// Scenarios drawn in proportion to their weights' sizes, and the signed weight of each draw.
    pub witnesses: Vec<(usize, f64)>,
    part: Vec<f64>,
}

impl Summary {
    /// The measure of the predicted means at these scenarios. It also draws the witnesses.
    pub fn mean(
        &mut self,
        reading: &mut Reading,
        side: Side,
        design: &[f64],
        nodes: &[Vec<f64>],
        witnesses: usize,
    ) -> f64 {
        reading.losses(
            side,
            nodes.iter().map(|node| (design, &node[..])),
            Doubt::Ignored,
            &mut self.losses,
        );
        weigh(side.measure, &self.losses, &mut self.order, &mut self.weights);
        let each = self.weights.iter().map(|weight| weight.abs()).sum::<f64>() / witnesses as f64;
        self.witnesses.clear();
        let mut passed = 0.0;
        for (i, weight) in self.weights.iter().enumerate() {
            passed += weight.abs();
            // Uneven steps, so that they fall in with no pattern of the scenarios.
            let next = |drawn: usize| each * (drawn as f64 + (0.5 + 0.618 * drawn as f64).fract());
            while self.witnesses.len() < witnesses && passed > next(self.witnesses.len()) {
                self.witnesses.push((i, each.copysign(*weight)));
            }
        }
        self.weights.iter().zip(&self.losses).map(|(weight, loss)| weight * loss.mean).sum()
    }

    /// A term's measured loss. Adds the gradient in the design of the term's score, if one is given.
    pub fn measure(
        &mut self,
        reading: &mut Reading,
        landscape: Landscape,
        term: &Term,
        design: &[f64],
        gradient: Option<&mut [f64]>,
    ) -> Prediction {
        let (space, mut side) = (landscape.space, term.side);
        let nodes = space.scatter.nodes(landscape.grain);
        self.part.resize(design.len(), 0.0);
        if side.measure == Measure::Mean
            && let Some(loss) = reading.average(side, design, term.doubt)
        {
            if let Some(gradient) = gradient {
                let (_, per_loss, per_sd) = term.apply(loss);
                reading.differentiate(side, per_loss, per_sd);
                space.design_gradient(&nodes[0], &reading.gradient, &mut self.part);
                add_scaled(gradient, 1.0, &self.part);
            }
            return loss;
        }
        // A margin must also cover the finite number of scenarios.
        if let (
            Measure::Quantile(level) | Measure::Cvar(level),
            Shape::Bound(caution),
            Grain::Fine,
        ) = (&mut side.measure, term.shape, landscape.grain)
        {
            let count = nodes.len() as f64;
            *level = (*level + caution * EVENNESS * (*level * (1.0 - *level) / count).sqrt())
                .clamp(0.0, 1.0 - 0.5 / count);
        }
        let mut loss = Prediction {
            mean: self.mean(reading, side, design, nodes, WITNESSES[landscape.grain as usize]),
            sd: 0.0,
        };
        // These weights move with the design, but their sizes never add up to more than this.
        if let Measure::MeanSd(deviations) = side.measure {
            let (count, total) = (self.witnesses.len(), deviations.hypot(1.0));
            self.witnesses
                .iter_mut()
                .enumerate()
                .for_each(|(i, witness)| *witness = (i % nodes.len(), total / count as f64));
        }
        if term.doubt == Doubt::Ignored {
            self.witnesses.clear();
        }
        loss.sd = self
            .witnesses
            .iter()
            .map(|&(i, weight)| weight.abs() * reading.loss(side, design, &nodes[i], term.doubt).sd)
            .sum();
        if let Some(gradient) = gradient {
            let (_, per_loss, per_sd) = term.apply(loss);
            let means = self
                .weights
                .iter()
                .enumerate()
                .filter(|(_, weight)| **weight != 0.0)
                .map(|(i, weight)| (i, Doubt::Ignored, per_loss * weight, 0.0));
            for (i, doubt, per_loss, per_sd) in means.chain(
                self.witnesses
                    .iter()
                    .map(|&(i, weight)| (i, term.doubt, 0.0, per_sd * weight.abs())),
            ) {
                reading.loss(side, design, &nodes[i], doubt);
                reading.differentiate(side, per_loss, per_sd);
                space.design_gradient(&nodes[i], &reading.gradient, &mut self.part);
                add_scaled(gradient, 1.0, &self.part);
            }
        }
        loss
    }
}
