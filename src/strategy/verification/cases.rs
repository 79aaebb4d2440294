//! Load cases, of which one says little about another.

use super::design::DesignCheck;
use crate::history::CheckKind;
use crate::robust::{Finding, Fitted, Scorer, Term, Verdict};
use crate::strategy::interface::Query;
use crate::surrogate::VarianceKind;

const TOLERANCE: f64 = 1e-6;

impl DesignCheck<'_> {
    /// The worst case of a label in which the design is untried; the one that comes nearest to a limit first.
    pub(super) fn untried_case(
        &self,
        fitted: &Fitted,
        verdict: &Verdict,
        tried: &[Vec<f64>],
    ) -> Option<Query> {
        let (mut scorer, mut ranked) =
            (Scorer::new(fitted.robust_model(self.snapshot)), Vec::new());
        let labels = self.snapshot.space.scenarios.labels();
        for (i, label) in
            labels.filter(|&(i, label)| tried.iter().all(|scenario| scenario[i] != label))
        {
            for Finding { criterion, scenario, .. } in &verdict.findings {
                let (term, mut scenario) = (
                    Term::bound(*criterion, self.snapshot.options.kappa, VarianceKind::Reducible),
                    scenario.clone(),
                );
                scenario[i] = label;
                let risk = scorer.climb(&[term], self.design, &mut scenario, TOLERANCE);
                ranked.push((criterion.is_constraint, risk, scenario));
            }
        }
        ranked.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        ranked.iter().find_map(|(_, _, scenario)| self.at(scenario, CheckKind::Worst))
    }

    /// Where the scenarios are few, any that is untried.
    pub(super) fn untried_scenario(&self) -> Option<Query> {
        let set = &self.snapshot.space.scenarios;
        let count = set
            .point_count()
            .filter(|_| set.dimension > 0)?
            .min(self.snapshot.history.requests + 1);
        (0..count).find_map(|number| self.at(&set.numbered_point(number), CheckKind::Cover))
    }
}
