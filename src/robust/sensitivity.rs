//! How the responses of a design vary over its units, and which uncertain quantities cause that.

use super::loss::{Criterion, RobustModel, Scorer, Term};
use crate::numeric::normal;
use crate::numeric::random::Random;
use crate::numeric::sampling::even_shares;
use crate::surrogate::VarianceKind;

/// However dear a prediction is, fewer pairs of units would not even rank the quantities.
const LEAST_PAIRS: usize = 128;
/// A tuned unit costs a search for its settings, so there are this many times fewer of them.
const TUNING_COST: usize = 8;
/// A response whose standard deviation is under this share of its size varies only by rounding.
const ROUNDING: f64 = 1e-12;

/// The shares of a response's variance that a quantity causes alone, and together with all others.
#[derive(Clone, Copy, Default)]
pub struct SobolIndices {
    pub first_order: f64,
    pub total: f64,
}

impl RobustModel<'_> {
    /// The predicted values of some members of one group in each scenario, member by member and in the user's
    /// units. A tuned unit is at its chosen settings.
    pub fn values_in(
        self,
        members: &[usize],
        design: &[f64],
        scenarios: &[Vec<f64>],
    ) -> Vec<Vec<f64>> {
        let (criterion, mut losses) = (Criterion::extreme(members[0], 1.0), Vec::new());
        let term = Term::bound(criterion, 0.0, VarianceKind::Ignored);
        let pairs = scenarios.iter().map(|scenario| (design, &scenario[..]));
        Scorer::new(Self { bands: &[], ..self }).loss_predictor.part_bounds(
            &term,
            members,
            pairs,
            &mut losses,
        );
        let in_user_units = |(&member, losses): (&usize, &[f64])| {
            let value = |&loss: &f64| {
                self.surrogate
                    .to_user_units(member, self.response_at(criterion.of_member(member), loss))
            };
            losses.iter().map(value).collect()
        };
        members.iter().zip(losses.chunks(scenarios.len())).map(in_user_units).collect()
    }

    /// Those of each coordinate of a scenario, from up to so many pairs of units `a` and `b`. With `c` the unit
    /// that has one quantity from `b` and the rest from `a` (Saltelli et al. 2010):
    ///
    /// `first_order = mean(f_b (f_c - f_a)) / var f`, and `total = mean((f_c - f_a)^2) / (2 var f)`.
    ///
    /// Quantities that are not independent are taken from `b` together, and each has the indices of that group.
    pub fn sobol_indices(self, response: usize, design: &[f64], pairs: usize) -> Vec<SobolIndices> {
        let distribution = &self.space.distribution;
        let count =
            self.allowance(pairs) / if self.space.tunings.is_empty() { 1 } else { TUNING_COST };
        let (count, groups) = (count.max(LEAST_PAIRS), distribution.groups());
        let mut scores = even_shares(count, 2 * groups.len(), &mut Random::new(0, 0));
        scores.iter_mut().flatten().for_each(|own| *own = normal::quantile(*own));
        let values = |is_from_b: &dyn Fn(usize) -> bool| {
            let scenario = |i: usize| {
                let score =
                    |(k, &group): (usize, &usize)| scores[2 * k + usize::from(is_from_b(group))][i];
                distribution
                    .scenario_of(&Vec::from_iter(groups.iter().enumerate().map(score)), design)
            };
            self.values_in(&[response], design, &Vec::from_iter((0..count).map(scenario)))
                .swap_remove(0)
        };
        let (a, b) = (values(&|_| false), values(&|_| true));
        let mean = a.iter().chain(&b).sum::<f64>() / (2 * count) as f64;
        let variance =
            a.iter().chain(&b).map(|own| (own - mean).powi(2)).sum::<f64>() / (2 * count) as f64;
        let mut indices = vec![SobolIndices::default(); self.space.scenarios.dimension];
        for k in (0..indices.len()).filter(|_| variance.sqrt() > ROUNDING * mean.abs()) {
            indices[k] = if groups[k] < k {
                indices[groups[k]]
            } else {
                let c = values(&|group| group == k);
                let share = |term: &dyn Fn(usize) -> f64| {
                    (0..count).map(term).sum::<f64>() / count as f64 / variance
                };
                let total = share(&|i| 0.5 * (c[i] - a[i]).powi(2)).min(1.0);
                SobolIndices {
                    first_order: share(&|i| (b[i] - mean) * (c[i] - a[i])).min(total).max(0.0),
                    total,
                }
            };
        }
        indices
    }
}
