//! A measure of every member of an array at once, roughly: `mean + k sd` over a few scenarios. The
//! members share those and their standard errors, so all are one matrix product.

use super::predictor::LossPredictor;
use super::term::Term;
use crate::numeric::normal::{density, precise_cdf};
use crate::numeric::vector::position_of_largest;
use crate::problem::{Measure, Quadrature, Space};

/// The `k` at which `mean + k sd` is the measure of a normal loss.
pub fn deviations(measure: Measure) -> f64 {
    match (measure, measure.beta()) {
        (Measure::MeanSd(deviations), _) => deviations,
        (Measure::Cvar(_), Some(beta)) => density(beta) / precise_cdf(-beta),
        (_, beta) => beta.unwrap_or(0.0),
    }
}

/// `mean + k sd` of equally likely values.
pub fn estimate(values: impl ExactSizeIterator<Item = f64> + Clone, deviations: f64) -> f64 {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    mean + deviations * (values.map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt()
}

/// The scenarios that a measure is estimated from.
pub fn rough_scenarios(space: &Space, measure: Measure, design: &[f64]) -> Vec<Vec<f64>> {
    let (distribution, nodes) = (&space.distribution, space.distribution.nodes(Quadrature::Coarse));
    if measure == Measure::Nominal {
        vec![space.intended()]
    } else if distribution.depends_on_design() {
        let scores = distribution.cloud(nodes.len().ilog2() as usize);
        scores.iter().map(|own| distribution.scenario_of(own, design)).collect()
    } else {
        nodes.to_vec()
    }
}

impl LossPredictor<'_> {
    /// The standard deviation of one member's score over the scenarios of its measure.
    pub fn rough_sd(&mut self, term: &Term, design: &[f64]) -> f64 {
        let scenarios = rough_scenarios(self.model.space, term.criterion.measure, design);
        let (pairs, mut scores) = (scenarios.iter().map(|own| (design, &own[..])), Vec::new());
        self.member_bounds(term, &[term.criterion.response], pairs, &mut scores);
        estimate(scores.iter().copied(), 1.0) - estimate(scores.iter().copied(), 0.0)
    }

    /// The term of the member whose measure seems the largest.
    pub fn leading_member(&mut self, term: &Term, design: &[f64]) -> Term {
        let (measure, members) = (term.criterion.measure, self.model.members(term.criterion));
        let (scenarios, mut bounds) =
            (rough_scenarios(self.model.space, measure, design), Vec::new());
        let pairs = scenarios.iter().map(|own| (design, &own[..]));
        self.member_bounds(term, members, pairs, &mut bounds);
        let of = |own: &[f64]| estimate(own.iter().copied(), deviations(measure));
        term.of_member(members[position_of_largest(bounds.chunks(scenarios.len()).map(of))])
    }
}
