//! The scenarios in which the model gives reason to expect the worst of a design.

use super::design::is_among;
use crate::numeric::random::Random;
use crate::problem::Measure;
use crate::robust::{
    COVERAGE, Criterion, Finding, PEAK_TOLERANCE, RobustModel, SMALL_GAIN, Scorer, Term,
    Thoroughness, Verdict,
};
use crate::surrogate::VarianceKind;

/// A scenario stands for the worst case if it is better by less than this share of the room left.
const NEAR_WORST: f64 = 0.1;
/// Of many responses, the worst cases of this many are starts for the search of each.
const MOST_HINTS: usize = 128;
/// The error, in model units, that a small slope which the model has wrong leaves where it claims less.
pub const UNMODELLED_ERROR: f64 = 1e-3;

/// The design point of a limit that is within this many standard errors is simulated before all else.
const NEAR_LIMIT_SDS: f64 = 30.0;

pub struct Suspects<'a> {
    scorer: Scorer<'a>,
    verdict: &'a Verdict,
    tried: &'a [Vec<f64>],
    /// The findings that one simulation could refute, the one with least room first.
    findings: Vec<&'a Finding>,
}

/// How much larger a loss could be before it broke its limit, or spoilt the objective.
fn room(verdict: &Verdict, criterion: Criterion, loss: f64) -> f64 {
    if criterion.is_constraint { -loss } else { verdict.objective().loss + SMALL_GAIN - loss }
}

fn is_refutable(model: RobustModel, criterion: &Criterion) -> bool {
    // Beside a quantity without bounds, a worst case is of a formula in the inputs, which is exact.
    (criterion.is_worst_case() && !model.space.distribution.is_unbounded())
        || model.space.scenarios.dimension == 0
}

/// The loss with its margin, or for the objective with as many errors as its reported value allows for.
fn bound(criterion: Criterion) -> Term {
    let sds = if criterion.is_constraint { criterion.margin } else { COVERAGE };
    Term::bound(criterion, sds, VarianceKind::Reducible)
}

impl<'a> Suspects<'a> {
    pub fn new(model: RobustModel<'a>, verdict: &'a Verdict, tried: &'a [Vec<f64>]) -> Self {
        let mut findings = Vec::from_iter(
            verdict.findings.iter().filter(|own| is_refutable(model, &own.criterion)),
        );
        let room = |own: &Finding| room(verdict, own.criterion, own.loss);
        findings.sort_by(|a, b| room(a).total_cmp(&room(b)));
        Self { scorer: Scorer::new(model), verdict, tried, findings }
    }

    /// Each scenario with the least error, in standard errors, that would break a limit there; the
    /// least first. For errors of any distribution, that is the order of the chances to refute the design.
    /// A design without limits is ranked by its objective, and the errors given are infinite.
    pub fn ranked(&mut self, scenarios: Vec<Vec<f64>>, least_sd: f64) -> Vec<(f64, Vec<f64>)> {
        let (model, verdict) = (self.scorer.model, self.verdict);
        let mut least_error = |scenario: &[f64], is_constraint: bool| {
            let criteria = model
                .criteria
                .iter()
                .filter(|own| own.is_constraint == is_constraint && is_refutable(model, own));
            let errors = criteria.map(|&criterion| {
                let criterion = criterion.in_one_scenario();
                let loss =
                    self.scorer.loss(criterion, &verdict.design, scenario, VarianceKind::Reducible);
                room(verdict, criterion, loss.mean) / loss.sd.hypot(least_sd)
            });
            errors.fold(f64::INFINITY, f64::min)
        };
        let mut ranked = Vec::from_iter(scenarios.into_iter().map(|scenario| {
            let of_limits = least_error(&scenario, true);
            let rank =
                if of_limits < f64::INFINITY { of_limits } else { least_error(&scenario, false) };
            (rank, (of_limits, scenario))
        }));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.into_iter().map(|(_, own)| own).collect()
    }

    /// The worst scenarios of the load cases in which the design is untried, since one load case says
    /// little about another. The one that comes nearest to a limit is first.
    pub fn untried_cases(&mut self) -> Vec<Vec<f64>> {
        let labels = self.scorer.model.space.scenarios.labels();
        let mut ranked = Vec::new();
        for (i, label) in labels.filter(|&(i, label)| self.tried.iter().all(|own| own[i] != label))
        {
            for Finding { criterion, scenario, .. } in &self.verdict.findings {
                let mut scenario = scenario.clone();
                if self.scorer.model.space.distribution.is_unbounded() && criterion.is_worst_case()
                {
                    continue;
                }
                scenario[i] = label;
                let risk = self.scorer.climb(
                    &[bound(*criterion)],
                    &self.verdict.design,
                    &mut scenario,
                    PEAK_TOLERANCE,
                );
                ranked.push((criterion.is_constraint, risk, scenario));
            }
        }
        ranked.sort_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        ranked.into_iter().map(|(_, _, scenario)| scenario).collect()
    }

    /// The predicted worst cases that no tried scenario stands for, the one with least room first.
    pub fn untried_worst_cases(&mut self) -> Vec<Vec<f64>> {
        let is_untried = |&&&Finding { criterion, loss, .. }: &&&Finding| {
            let near = NEAR_WORST * room(self.verdict, criterion, loss).clamp(SMALL_GAIN, 1.0);
            self.tried.iter().all(|scenario| {
                self.scorer
                    .loss(criterion, &self.verdict.design, scenario, VarianceKind::Ignored)
                    .mean
                    < loss - near
            })
        };
        self.findings.iter().filter(is_untried).map(|own| own.scenario.clone()).collect()
    }

    /// The scenarios on which the design's reliabilities and nominal values rest: each design point that
    /// is untried, and then the point of a limit surface that would tell most.
    pub fn on_limit_surfaces(&mut self, random: &mut Random) -> Vec<Vec<f64>> {
        let (model, design) = (self.scorer.model, &self.verdict.design);
        let (mut peaks, mut doubtful) = (Vec::new(), Vec::new());
        for Finding { criterion, loss, .. } in &self.verdict.findings {
            let kind = VarianceKind::Reducible;
            if criterion.measure == Measure::Nominal
                && self.scorer.loss(*criterion, design, &[], kind).sd > 0.0
            {
                peaks.push((
                    if criterion.is_constraint { 0.0 } else { f64::MAX },
                    model.space.intended(),
                ));
            } else if criterion.joint.is_some() && !criterion.is_worst_case() {
                let sd = self.scorer.loss(*criterion, design, &[], kind).sd.hypot(UNMODELLED_ERROR);
                let room = if criterion.is_constraint { -loss / sd } else { 0.0 };
                peaks.push((room, self.scorer.design_points(*criterion, design).swap_remove(0).1));
                doubtful.push((room, *criterion));
            }
        }
        peaks.retain(|(_, peak)| !is_among(peak, self.tried));
        peaks.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (near, far): (Vec<_>, Vec<_>) =
            peaks.into_iter().partition(|own| own.0 < NEAR_LIMIT_SDS);
        let nearest =
            doubtful.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| near.is_empty());
        let surface =
            nearest.into_iter().flat_map(|(_, own)| model.surface_points(own, design, random));
        let peaks = |own: Vec<(f64, Vec<f64>)>| own.into_iter().map(|own| own.1);
        // A design point that is far from its limit has every third turn.
        let (early, late) =
            if self.tried.len() % 3 == 2 { (far, Vec::new()) } else { (Vec::new(), far) };
        peaks(near)
            .chain(peaks(early))
            .chain(surface.filter_map(|own| own.scenario))
            .chain(peaks(late))
            .collect()
    }

    /// The scenarios in which the model cannot rule out a broken limit, or else a worse objective.
    pub fn doubtful(
        &mut self,
        of_limits: bool,
        hints: &[Vec<f64>],
        random: &mut Random,
    ) -> Vec<Vec<f64>> {
        let (model, verdict) = (self.scorer.model, self.verdict);
        let worst = self.findings.iter().take(MOST_HINTS).map(|own| &own.scenario);
        let hints = Vec::from_iter(hints.iter().chain(worst).cloned());
        let doubt = |&criterion: &Criterion| {
            let peaks = self.scorer.member_peaks(
                bound(criterion),
                &verdict.design,
                &hints,
                PEAK_TOLERANCE,
                Thoroughness::Verdict,
                random,
            );
            let (_, peak) = peaks.into_iter().next()?;
            (room(verdict, criterion, peak.value) < 0.0).then_some(peak.scenario)
        };
        let criteria = model
            .criteria
            .iter()
            .filter(|own| own.is_constraint == of_limits && is_refutable(model, own));
        criteria.filter_map(doubt).collect()
    }
}
