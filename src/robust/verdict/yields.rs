//! How many built designs meet their limits.

use super::finding::Estimate;
use crate::problem::{Measure, Quadrature};
use crate::robust::loss::{Criterion, RobustModel, Scorer, Term};
use crate::surrogate::VarianceKind;

impl RobustModel<'_> {
    /// The share of built designs that meet every constraint.
    pub fn yield_of(self, design: &[f64]) -> Estimate {
        let (nodes, mut scorer, mut scores) =
            (self.space.distribution.nodes(Quadrature::Fine), Scorer::new(self), Vec::new());
        let [low, value, high] = [3.0, 0.0, -3.0].map(|sds| {
            let mut passes = vec![true; nodes.len()];
            for criterion in self
                .criteria
                .iter()
                .filter(|criterion| criterion.is_constraint && !criterion.is_hidden)
            {
                let terms = [Term::bound(
                    Criterion { measure: Measure::Worst, ..*criterion },
                    sds,
                    VarianceKind::Systematic,
                )];
                scorer.score_many(
                    &terms,
                    nodes.iter().map(|node| (design, &node[..])),
                    &mut scores,
                );
                passes.iter_mut().zip(&scores).for_each(|(passes, &score)| *passes &= score <= 0.0);
            }
            passes.iter().filter(|&&passes| passes).count() as f64 / nodes.len() as f64
        });
        let sampling = if nodes.len() > 1 {
            (value * (1.0 - value) / nodes.len() as f64).sqrt().max(1.0 / nodes.len() as f64)
        } else {
            0.0
        };
        Estimate { value, error: sampling.hypot((high - value).max(value - low) / 3.0) }
    }
}
