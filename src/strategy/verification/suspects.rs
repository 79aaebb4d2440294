//! Scenarios in which there is reason to expect the worst.

use super::design::{DesignCheck, SAME_SCENARIO};
use super::schedule::{has_limits, is_ending, usual_size};
use crate::history::CheckKind;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::robust::Thoroughness;
use crate::robust::{Criterion, Finding, Fitted, RobustModel, Scorer, Term, Verdict, WarmStart};
use crate::strategy::interface::Query;
use crate::surrogate::Prediction;
use crate::surrogate::VarianceKind;

/// An objective that may be worse by less than this, in model units, is known well enough.
const OBJECTIVE_RISK: f64 = 1e-3;
/// The same when the last calls are needed for the limits.
const TIGHT_OBJECTIVE_RISK: f64 = 0.3;
/// A scenario stands for the worst case if it is better by less than this share of the room left.
const NEAR_WORST: f64 = 0.1;
/// The longest step from a surprise; among many quantities a longer one leaves any peak.
const LONGEST_PROBE: f64 = 0.3;
/// A miss of this much, in model units, is followed up at once.
const LARGE_SURPRISE: f64 = 0.01;
/// Surprising scenarios that are tried first; each further one waits for some of the cover.
const LEAST_SURPRISES: usize = 2;
const COVERS_PER_SURPRISE: usize = 6;
const TOLERANCE: f64 = 1e-9;
/// Of many responses, the worst cases of this many are starts for the search of each.
const MOST_HINTS: usize = 128;
/// Scenarios that span less of an input's range leave no room for a peak beside a surprise.
const LEAST_PROBED_SPAN: f64 = 0.2;

/// A simulation this near a point speaks for it, if it kept this far from mattering, in model units.
const NEAR_POINT: f64 = 0.04;
const CLEAR_ROOM: f64 = 0.2;

impl DesignCheck<'_> {
    /// The next worst case, surprise or probe that is untried.
    pub(super) fn suspect(
        &self,
        fitted: &Fitted,
        verdict: &Verdict,
        tried: &[Vec<f64>],
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Option<Query> {
        let space = self.snapshot.space;
        let is_untried = |scenario: &Vec<f64>| {
            tried.iter().all(|other| separation(other, scenario) > SAME_SCENARIO)
        };
        let of = |scenarios: Vec<Vec<f64>>, kind| {
            scenarios.into_iter().map(move |scenario| (scenario, kind))
        };
        let surprising = self
            .surprises
            .points(self.least_surprise())
            .map(|point| space.nearest_scenario(self.design, point))
            .chain(fitted.surprising_scenarios(self.snapshot, self.design));
        let has_turn = self.count(CheckKind::Surprise)
            < LEAST_SURPRISES + self.count(CheckKind::Cover) / COVERS_PER_SURPRISE;
        let surprising = surprising
            .filter(|scenario| {
                has_turn && is_untried(scenario) && !self.is_cleared(fitted, verdict, scenario)
            })
            .collect();
        let [worst, risks] = self.worst_cases(fitted, verdict, tried, warm_start, random);
        // What the model cannot rule out would cost the design its verdict.
        if self.is_tight(fitted)
            && let Some(query) =
                risks.iter().find_map(|scenario| self.at(scenario, CheckKind::Worst))
        {
            return Some(query);
        }
        // One worst case comes first, since a tight budget may end there.
        let (first, worst) =
            worst.split_at(usize::from(self.count(CheckKind::Worst) == 0).min(worst.len()));
        let suspects = of(first.to_vec(), CheckKind::Worst)
            .chain(of(surprising, CheckKind::Surprise))
            .chain(of(worst.to_vec(), CheckKind::Worst))
            .chain(of(risks, CheckKind::Worst));
        suspects
            .chain(self.beside_surprises(fitted).map(|scenario| (scenario, CheckKind::Probe)))
            .find_map(|(scenario, kind)| self.at(&scenario, kind))
    }

    /// Whether the budget is ending, so that its last calls must go to the limits.
    fn is_tight(&self, fitted: &Fitted) -> bool {
        has_limits(fitted.robust_model(self.snapshot)) && is_ending(self.snapshot, fitted)
    }

    /// Whether a simulation of nearly this design, in nearly this scenario, was far from mattering.
    pub(super) fn is_cleared(&self, fitted: &Fitted, verdict: &Verdict, scenario: &[f64]) -> bool {
        let (point, level) =
            (self.snapshot.space.point(self.design, scenario), verdict.objective().loss);
        // The check of a design with limits has no calls to spare for its objective.
        let has_limits = fitted.criteria.iter().any(|criterion| criterion.is_constraint);
        let is_idle = |values: &[f64], criterion: &Criterion| {
            let response = criterion.governing(values);
            let mean = fitted.fit.surrogate.to_model_units(response, values[response]);
            let loss = criterion.loss(Prediction { mean, sd: 0.0 }).mean;
            if criterion.is_constraint {
                loss < -CLEAR_ROOM
            } else {
                loss < level - CLEAR_ROOM || has_limits
            }
        };
        let mut near = fitted
            .fit
            .simulations
            .iter()
            .filter(|run| separation(&run.point, &point) < NEAR_POINT)
            .peekable();
        !fitted.fit.has_border()
            && near.peek().is_some()
            && near.all(|run| {
                run.responses.as_ref().is_some_and(|values| {
                    fitted.criteria.iter().all(|criterion| is_idle(values, criterion))
                })
            })
    }

    /// Small surprises are mostly the model's own, and wait until the cover is well under way.
    fn least_surprise(&self) -> f64 {
        if 2 * self.all_covers() < usual_size(self.snapshot) { LARGE_SURPRISE } else { 0.0 }
    }

    /// The predicted worst cases that are untried, the tightest first; then the scenarios in which
    /// the model cannot rule out a broken limit or a worse objective.
    fn worst_cases(
        &self,
        fitted: &Fitted,
        verdict: &Verdict,
        tried: &[Vec<f64>],
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> [Vec<Vec<f64>>; 2] {
        let (history, options, level) =
            (self.snapshot.history, self.snapshot.options, verdict.objective().loss);
        let is_certain = self.snapshot.space.scenarios.dimension == 0;
        let objective_risk =
            if self.is_tight(fitted) { TIGHT_OBJECTIVE_RISK } else { OBJECTIVE_RISK };
        let mut findings: Vec<_> =
            verdict.findings.iter().filter(|f| is_certain || f.criterion.is_worst_case()).collect();
        let room = |criterion: Criterion, loss: f64| {
            if criterion.is_constraint { -loss } else { level + objective_risk - loss }
        };
        findings.sort_by(|a, b| room(a.criterion, a.loss).total_cmp(&room(b.criterion, b.loss)));
        // Many responses, or a rough one, must leave calls for the rest of the check.
        let has_turn = 2 * self.count(CheckKind::Worst) < self.size;
        let (pending, plain) = (history.pending(), fitted.robust_model(self.snapshot));
        let anticipated =
            (!pending.is_empty()).then(|| plain.surrogate.anticipating(&pending, options.threads));
        let mut scorer = Scorer::new(RobustModel {
            surrogate: anticipated.as_deref().unwrap_or(plain.surrogate),
            ..plain
        });
        let is_untried = |finding: &&&Finding| {
            let near =
                NEAR_WORST * room(finding.criterion, finding.loss).clamp(OBJECTIVE_RISK, 1.0);
            let mut loss = |scenario: &Vec<f64>| {
                scorer.loss(finding.criterion, self.design, scenario, VarianceKind::Ignored).mean
            };
            has_turn && tried.iter().all(|scenario| loss(scenario) < finding.loss - near)
        };
        let scenarios = findings.iter().filter(is_untried).map(|f| f.scenario.clone()).collect();
        let mut hints = fitted.with_surprises(self.snapshot, self.design, warm_start).scenarios;
        hints.extend(findings.iter().take(MOST_HINTS).map(|f| f.scenario.clone()));
        let mut risks = Vec::new();
        let may_fail =
            |c: &&Criterion| (is_certain || c.is_worst_case()) && (has_turn || c.is_constraint);
        for &criterion in fitted.criteria.iter().filter(may_fail) {
            let term = Term::bound(criterion, options.kappa, VarianceKind::Reducible);
            let (_, peak) = scorer
                .member_peaks(term, self.design, &hints, TOLERANCE, Thoroughness::Verdict, random)
                .swap_remove(0);
            risks.push((room(criterion, peak.value), peak.scenario));
        }
        risks.sort_by(|a, b| a.0.total_cmp(&b.0));
        [scenarios, risks.into_iter().filter(|risk| risk.0 < 0.0).map(|risk| risk.1).collect()]
    }

    /// A step each way from a surprise, which may have been the foot of a peak; unless some design
    /// has been simulated there.
    fn beside_surprises(&self, fitted: &Fitted) -> impl Iterator<Item = Vec<f64>> {
        let (space, design) = (self.snapshot.space, self.design);
        let size = space.scenarios.dimension;
        // Half the spacing of the cover, which is what a peak can hide in.
        let step = (usual_size(self.snapshot) as f64).powf(-1.0 / size as f64).min(LONGEST_PROBE);
        let has_turn = space.scenario_span(design) > LEAST_PROBED_SPAN
            && 3 * self.count(CheckKind::Probe) < self.size;
        let points = fitted
            .fit
            .simulations
            .iter()
            .map(|run| &run.point[..])
            .chain(self.snapshot.history.pending());
        let seen: Vec<Vec<f64>> = points
            .filter(|_| has_turn && self.surprises.points(self.least_surprise()).next().is_some())
            .map(|point| space.nearest_scenario(design, point))
            .collect();
        let around = move |point: &[f64]| {
            let centre = space.nearest_scenario(design, point);
            // At a corner, a surprise is more likely the far end of a slope.
            let count =
                if centre.iter().all(|z| z.abs() > 1.0 - SAME_SCENARIO) { 0 } else { 2 * size };
            (0..count).map(move |k| {
                let mut scenario = centre.clone();
                scenario[k / 2] += if k % 2 == 0 { step } else { -step };
                space.scenarios.project(&mut scenario);
                scenario
            })
        };
        self.surprises
            .points(self.least_surprise())
            .filter(move |_| has_turn)
            .flat_map(around)
            .filter(move |scenario| {
                seen.iter().all(|other| separation(other, scenario) > 0.6 * step)
            })
    }
}
