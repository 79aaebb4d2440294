//! The sampling of a measure, and the reliability index at which its tail is read.

use super::losses::DesignLosses;
use super::sampling::Sampling;
use crate::numeric::tail::reliability_index;
use crate::problem::{Measure, Quadrature};

/// For each `Quadrature`, how far each way in `beta` a quantile is averaged: over some 25 scenarios in a
/// search, and over 250 in an answer.
const REACHES: [f64; 4] = [0.5, 0.3, 0.05, 0.15];
/// Among so few scenarios, an average would mix cases that have nothing to do with each other.
const FEW_SCENARIOS: usize = 64;
/// The search for the index of a design starts at a yield of 90%.
pub const FIRST_BETA: f64 = 1.3;
/// Below a yield of 7% too few units pass to show the way, and the loss of the best of them does.
const LEAST_BETA: f64 = -1.5;
/// Scenarios that are aimed at one index serve for those within this of it.
const SERVED: f64 = 0.6;
/// Beyond this from their own index, they tell only that it is farther.
const LONGEST_STEP: f64 = 1.5;
/// The most standard errors of a lower bound.
const MOST_SDS: f64 = 6.0;
const MOST_STEPS: usize = 7;

impl<'a> DesignLosses<'_, 'a> {
    /// The least and the largest index that a yield can be read at.
    pub fn beta_bounds(&self) -> (f64, f64) {
        let distribution = &self.space.distribution;
        if distribution.is_smooth() {
            return (LEAST_BETA, distribution.reach);
        }
        let rarest = 0.5 / distribution.nodes(self.quadrature).len() as f64;
        (LEAST_BETA, reliability_index(rarest))
    }

    /// How far each way a measure's quantile is averaged at an index. An answer never gains by that: where
    /// single cases have probabilities of their own, an average could hide one that fails.
    pub fn reach(&self, sampling: &Sampling, measure: Measure, beta: f64) -> f64 {
        let (distribution, reach) = (&self.space.distribution, REACHES[self.quadrature as usize]);
        let (is_fine, tail) = (self.quadrature == Quadrature::Fine, &sampling.tail);
        let is_exact = measure != Measure::Yield
            && distribution.has_atoms()
            && (((is_fine || sampling.weights.len() <= FEW_SCENARIOS)
                && distribution.is_exhaustive(self.quadrature))
                || (is_fine && tail.quantile(beta) > tail.smooth_quantile(beta, reach)));
        if is_exact { 0.0 } else { reach }
    }

    /// The scenarios of a measure with their losses, and its index: the measure's own, or for a yield
    /// the one at which the largest loss is zero. Those that are `known` are kept if they suit.
    pub fn sampled(
        &mut self,
        measure: Measure,
        known: Option<Sampling<'a>>,
    ) -> (Sampling<'a>, f64) {
        let first = match (measure.beta(), &known) {
            (Some(beta), _) => beta,
            (None, _) if measure != Measure::Yield => 0.0,
            (None, Some(known)) => known.beta,
            (None, None) if matches!(self.quadrature, Quadrature::Coarse | Quadrature::Usual) => {
                FIRST_BETA
            }
            (None, None) => {
                let own = std::mem::replace(&mut self.quadrature, Quadrature::Usual);
                let (_, beta) = self.sampled(measure, None);
                self.quadrature = own;
                beta
            }
        };
        let mut sampling =
            known.filter(|own| own.suits(self)).unwrap_or_else(|| Sampling::new(self, first, None));
        let reach = REACHES[self.quadrature as usize];
        // A margin for the error of the sampling reads a little lower, and a yield may have fallen.
        let below =
            reach + if measure == Measure::Yield { SERVED } else { sampling.error * MOST_SDS };
        sampling.read(
            self,
            (measure.beta().is_some() || measure == Measure::Yield)
                .then_some(sampling.beta - below),
        );
        if measure != Measure::Yield || self.quadrature == Quadrature::Coarse {
            return (sampling, first);
        }
        let bounds = self.beta_bounds();
        for _ in 0..MOST_STEPS {
            let step = sampling.tail.crossing(reach, bounds) - sampling.beta;
            if step.abs() <= SERVED {
                break;
            }
            sampling =
                Sampling::new(self, sampling.beta + step.clamp(-LONGEST_STEP, LONGEST_STEP), None);
            sampling.read(self, Some(sampling.beta - below));
        }
        let beta = sampling.tail.crossing(reach, bounds);
        (sampling, beta)
    }
}
