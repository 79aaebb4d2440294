//! Near a design, every measure is a weighted sum of the losses in fixed scenarios.
//!
//! A quantile with a margin is the quantile of `mean + sds * sd`, scenario by scenario, so it allows for a
//! mode that the model cannot rule out. The standard error of any other measure is taken as the same sum
//! of theirs, which is a bound however the model's errors are correlated.

use super::losses::{DesignLosses, resampled};
use super::sampling::{Reading, Sampling};
use crate::numeric::normal::precise_cdf;
use crate::problem::{Measure, Quadrature};
use crate::robust::loss::term::Term;
use crate::surrogate::{Prediction, UNITS_PER_BETA, VarianceKind};

/// The scenarios over which a mean's standard error is summed, for each `Quadrature`.
const ERROR_NODES: [usize; 4] = [4, 16, 128, 96];
/// Beyond the indices that can be read, a yield goes on as if the loss rose by this for each score.
pub const OUTER_SLOPE: f64 = 0.2;
const LEAST_SLOPE: f64 = 1e-6;

/// Each scenario with a weight, such that the weighted sum of the losses is a mean or a tail mean. The
/// weights are also the slopes of that.
pub fn mean_weights(measure: Measure, sampling: &Sampling, beta: f64) -> Vec<(usize, f64)> {
    let losses =
        || sampling.readings.iter().map(|own| own.loss).zip(sampling.weights.iter().copied());
    match measure {
        Measure::Cvar(_) => sampling.tail.largest(precise_cdf(-beta)).collect(),
        Measure::MeanSd(deviations) => {
            let mean: f64 = losses().map(|(loss, weight)| weight * loss).sum();
            let sd =
                losses().map(|(loss, weight)| weight * (loss - mean).powi(2)).sum::<f64>().sqrt();
            losses()
                .map(|(loss, weight)| weight * (1.0 + deviations * (loss - mean) / sd.max(1e-12)))
                .enumerate()
                .collect()
        }
        _ => sampling.weights.iter().copied().enumerate().collect(),
    }
}

impl DesignLosses<'_, '_> {
    /// The loss of a reading without any standard errors added, and its calibrated standard error.
    pub fn predicted(
        &mut self,
        sampling: &Sampling,
        node: usize,
        variance_kind: VarianceKind,
    ) -> Prediction {
        let (Reading { part, member, .. }, scenario) =
            (sampling.readings[node], sampling.scenario(self, node));
        let loss = self.predictor.loss(
            self.term(part, member).criterion,
            self.design,
            &scenario,
            variance_kind,
        );
        Prediction { sd: self.error_factor(part) * loss.sd, ..loss }
    }

    /// Adds the gradient in the design of `per_loss * loss + per_sd * sd` for the reading that was last predicted.
    fn add_gradient(
        &mut self,
        sampling: &Sampling,
        node: usize,
        (per_loss, per_sd): (f64, f64),
        gradient: &mut [f64],
    ) {
        let (Reading { part, member, .. }, scenario) =
            (sampling.readings[node], sampling.scenario(self, node));
        self.predictor.differentiate(
            self.term(part, member).criterion,
            per_loss,
            self.error_factor(part) * per_sd,
        );
        self.predictor.add_design_gradient(self.design, &scenario, gradient);
        if let Some(scores) = sampling.scores.get(node) {
            let mut in_scenario = vec![0.0; scenario.len()];
            self.predictor.add_scenario_gradient(self.design, &scenario, &mut in_scenario);
            self.space.distribution.add_design_gradient(
                scores,
                self.design,
                &in_scenario,
                gradient,
            );
        }
    }

    /// A mean or a tail mean. Adds the gradient of the term's score, if one is given.
    pub fn mean(
        &mut self,
        sampling: &Sampling,
        term: &Term,
        beta: f64,
        gradient: Option<&mut [f64]>,
    ) -> Prediction {
        let (measure, kind) = (term.criterion.measure, term.variance_kind);
        let weights = mean_weights(measure, sampling, beta);
        let count =
            if kind == VarianceKind::Ignored { 0 } else { ERROR_NODES[self.quadrature as usize] };
        let error_nodes = match measure {
            // The weights of `mean + k sd` move with the design, but their sizes add up to `sqrt(1 + k^2)` at most.
            Measure::MeanSd(k) => {
                (0..count).map(|i| (i % weights.len(), k.hypot(1.0) / count as f64)).collect()
            }
            _ => resampled(&weights, count),
        };
        let loss = Prediction {
            mean: weights.iter().map(|&(i, weight)| weight * sampling.readings[i].loss).sum(),
            sd: error_nodes
                .iter()
                .map(|&(i, weight)| weight * self.predicted(sampling, i, kind).sd)
                .sum(),
        };
        if let Some(gradient) = gradient {
            let (_, per_loss, per_sd) = term.apply(loss);
            let means = weights
                .iter()
                .map(|&(i, weight)| (i, VarianceKind::Ignored, (per_loss * weight, 0.0)));
            for (i, kind, slopes) in means
                .chain(error_nodes.iter().map(|&(i, weight)| (i, kind, (0.0, per_sd * weight))))
            {
                self.predicted(sampling, i, kind);
                self.add_gradient(sampling, i, slopes, gradient);
            }
        }
        loss
    }

    /// A quantile, or for a yield `-UNITS_PER_BETA * beta`, of readings that have so many standard errors added.
    /// Adds the gradient of the term's score, if one is given.
    pub fn quantile(
        &mut self,
        sampling: &Sampling,
        (term, sds): (&Term, f64),
        beta: f64,
        gradient: Option<&mut [f64]>,
    ) -> Prediction {
        let (measure, kind, tail) = (term.criterion.measure, term.variance_kind, &sampling.tail);
        let (reach, (least, most)) = (self.reach(sampling, measure, beta), self.beta_bounds());
        // Where the quantile `Q` is zero, `d beta = -dQ / (its slope in beta)`.
        let is_inside = least < beta && beta < most && self.quadrature != Quadrature::Coarse;
        let (base, factor) = match measure {
            Measure::Yield if is_inside => {
                (-UNITS_PER_BETA * beta, UNITS_PER_BETA / tail.slope(beta, reach).max(LEAST_SLOPE))
            }
            Measure::Yield => (-UNITS_PER_BETA * beta, UNITS_PER_BETA / OUTER_SLOPE),
            _ => (0.0, 1.0),
        };
        let bound = base + factor * tail.smooth_quantile(beta, reach);
        // A term with standard errors in it needs only their sum with the mean.
        let needs_sd = kind != VarianceKind::Ignored && sds == 0.0;
        let window = tail.window(beta, reach).filter(|_| needs_sd);
        let sd =
            window.map(|(i, weight)| factor * weight * self.predicted(sampling, i, kind).sd).sum();
        let loss = Prediction { mean: bound, sd };
        if let Some(gradient) = gradient {
            let (_, per_loss, per_sd) = term.apply(loss);
            for (i, weight) in tail.window(beta, reach) {
                self.predicted(sampling, i, kind);
                self.add_gradient(
                    sampling,
                    i,
                    (factor * weight * per_loss, factor * weight * per_sd),
                    gradient,
                );
            }
        }
        loss
    }
}
