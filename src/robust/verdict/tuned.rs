//! Verdicts on a design whose units are tuned.

use super::finding::{COVERAGE, Estimate, Finding, Verdict};
use super::judge::Judge;
use crate::numeric::random::Random;
use crate::robust::loss::{Criterion, Heeded, RobustModel, Scorer, Tuned};
use crate::surrogate::VarianceKind;

impl RobustModel<'_> {
    /// The settings of a unit up to a stage, as coordinates of a point; and whether the unit is then expected to
    /// keep the limits that they act on, with their margins.
    pub fn settings(self, stage: usize, design: &[f64], scenario: &[f64]) -> (Vec<f64>, bool) {
        let tuner = Scorer::new(self).loss_predictor.tuner;
        tuner.map_or((Vec::new(), true), |mut tuner| tuner.choice(stage, design, scenario))
    }
}

impl Judge<'_> {
    /// The verdict with each tuned limit as it is at the chosen settings. Whether the design is feasible is decided
    /// at the safest ones, and stays as it was.
    pub fn as_tuned(self, mut verdict: Verdict, random: &mut Random) -> Verdict {
        let is_deciding =
            |own: &Finding| own.criterion.tuned == Tuned::Safest && own.criterion.is_worst_case();
        let deciding = Vec::from_iter(verdict.findings.extract_if(.., |own| is_deciding(own)));
        let Some(worst) = deciding.iter().max_by(|a, b| a.loss_bound.total_cmp(&b.loss_bound))
        else {
            return verdict;
        };
        let Heeded { objectives, limits, .. } = self.model().heeded;
        // Where a unit has no setting within the limits, the optimum of the objective has a penalty in it.
        let objectives =
            objectives.iter().filter(|own| own.is_worst_case() && worst.loss_bound > 0.0);
        let limits = limits.iter().filter(|own| own.is_worst_case());
        let criteria = Vec::from_iter(
            objectives.chain(limits).map(|&own| Criterion { tuned: Tuned::Chosen, ..own }),
        );
        let hints = Vec::from_iter(
            deciding.iter().chain(&verdict.findings).map(|own| own.scenario.clone()),
        );
        let model = RobustModel { criteria: &criteria, ..self.model() };
        let (mut scorer, mut shown) =
            (Scorer::new(model), model.screen(&verdict.design, &hints, random).findings);
        for Finding { criterion, estimate, scenario, loss, loss_bound, .. } in &mut shown {
            let sd =
                scorer.loss(*criterion, &verdict.design, scenario, VarianceKind::Systematic).sd;
            let ends =
                [-COVERAGE, COVERAGE].map(|sds| model.response_at(*criterion, *loss + sds * sd));
            *estimate = Estimate::between(
                model.surrogate,
                criterion.response,
                model.response_at(*criterion, *loss),
                ends,
            );
            *loss_bound += sd * if criterion.is_constraint { criterion.margin } else { COVERAGE };
        }
        if !criteria[0].is_constraint {
            verdict.findings.retain(|own| own.criterion.is_constraint);
            verdict.findings.splice(0..0, shown.extract_if(.., |own| !own.criterion.is_constraint));
        }
        shown.sort_by(|a, b| b.loss_bound.total_cmp(&a.loss_bound));
        let most = worst.loss_bound.max(0.0);
        shown.iter_mut().for_each(|own| {
            (own.loss, own.loss_bound) = (own.loss.min(most), own.loss_bound.min(most))
        });
        if worst.loss_bound > 0.0 {
            let place =
                shown.iter().position(|own| !own.criterion.is_hidden || worst.criterion.is_hidden);
            let first = &mut shown[place.unwrap_or(0)];
            (first.loss, first.loss_bound) = (worst.loss, worst.loss_bound);
        }
        verdict.findings.extend(shown);
        verdict
    }
}
