//! What the user is told about a design.

use crate::numeric::random::Random;
use crate::problem::{Measure, Quadrature};
use crate::robust::loss::criterion::Criterion;
use crate::robust::loss::model::RobustModel;
use crate::robust::loss::scorer::Scorer;
use crate::robust::loss::term::Term;
use crate::robust::minimax::descent::Descent;
use crate::robust::minimax::search::SearchSettings;
use crate::robust::minimax::warm_start::WarmStart;
use crate::surrogate::{Prediction, Surrogate, VarianceKind};

/// A value in the user's units, with its standard error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The best guess.
    pub value: f64,
    /// The truth is expected within three of these.
    pub error: f64,
}

/// Errors are a third of the way to the bound at this many, which is where they are relied on.
pub(in crate::robust) const COVERAGE: f64 = 3.0;
/// Answers are searched for this much harder than samples.
const EFFORT: f64 = 3.0;
/// The search keeps this many standard errors, and this much loss, more than the margin asks for,
/// so that its own imprecision cannot cost the claim of feasibility.
const SPARE_SDS: f64 = 0.25;
const SPARE_LOSS: f64 = 2e-8;
const MOST_HINTS: usize = 48;
const TOLERANCE: f64 = 1e-13;

impl Estimate {
    /// From a response's value and the farthest it may be either way, all in model units.
    pub(in crate::robust) fn between(
        surrogate: &dyn Surrogate,
        response: usize,
        value: f64,
        ends: [f64; 2],
    ) -> Self {
        let value = surrogate.to_user_units(response, value);
        let [a, b] = ends.map(|end| {
            (surrogate.to_user_units(response, end) / COVERAGE - value / COVERAGE).abs()
        });
        Self { value, error: a.max(b) }
    }

    pub(crate) fn of(
        surrogate: &dyn Surrogate,
        response: usize,
        Prediction { mean, sd }: Prediction,
    ) -> Self {
        Self::between(surrogate, response, mean, [mean - COVERAGE * sd, mean + COVERAGE * sd])
    }
}

/// One criterion of a design, at its worst.
#[derive(Clone, Debug)]
pub struct Finding {
    pub criterion: Criterion,
    pub estimate: Estimate,
    pub scenario: Vec<f64>,
    /// The loss without the margin, and with it.
    pub loss: f64,
    pub loss_bound: f64,
}

impl Finding {
    fn severity(&self) -> f64 {
        if self.criterion.is_constraint { self.loss_bound } else { self.loss }
    }

    /// Whether it is a limit with no more room than twice its margin, and a hundredth of the response's spread.
    pub fn binds(&self) -> bool {
        const NEAR: f64 = 0.01;
        self.criterion.is_constraint && 2.0 * self.loss_bound - self.loss > -NEAR
    }

    /// The standard error of an objective's loss.
    pub fn loss_error(&self) -> f64 {
        (self.loss_bound - self.loss) / COVERAGE
    }
}

#[derive(Clone, Debug)]
pub struct Verdict {
    pub design: Vec<f64>,
    /// Of an array, only those of the members that could decide.
    pub findings: Vec<Finding>,
    /// Simulations within the design's own scenarios, and whether one failed or broke a limit.
    pub simulations: usize,
    pub is_refuted: bool,
    /// How many of them were at corners.
    pub corners: usize,
    /// Whether it has only a few scenarios, or just one, and they cover all.
    pub is_complete: bool,
}

impl Verdict {
    /// Of some responses with one goal, the finding that governs: the largest objective, or the
    /// constraint that is nearest its limit, or farthest beyond it.
    pub fn governing(&self, responses: std::ops::Range<usize>) -> Option<&Finding> {
        let own =
            self.findings.iter().filter(|finding| responses.contains(&finding.criterion.response));
        own.max_by(|a, b| a.severity().total_cmp(&b.severity()))
    }

    /// The same for each response that has a finding.
    pub fn by_response(&self, count: usize) -> Vec<Option<&Finding>> {
        let mut found: Vec<Option<&Finding>> = vec![None; count];
        for finding in &self.findings {
            if let Some(slot) = found.get_mut(finding.criterion.response)
                && slot.is_none_or(|other| finding.severity() >= other.severity())
            {
                *slot = Some(finding);
            }
        }
        found
    }

    /// The objective, or its member that is largest.
    pub fn objective(&self) -> &Finding {
        let own = self.findings.iter().filter(|finding| !finding.criterion.is_constraint);
        own.max_by(|a, b| a.loss.total_cmp(&b.loss)).expect("there is an objective")
    }

    pub fn meets_constraints(&self) -> bool {
        !self.is_refuted
            && self
                .findings
                .iter()
                .all(|finding| !finding.criterion.is_constraint || finding.loss_bound <= 0.0)
    }
}

impl RobustModel<'_> {
    /// The design to recommend, with margins of `sds` standard errors on the objective and `kappa` on
    /// the constraints; exactly, if the surrogate `is_linear`. The warm start then has its worst cases.
    pub fn best_design(
        self,
        sds: f64,
        kappa: f64,
        is_linear: bool,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> (Vec<f64>, WarmStart) {
        let tighten = |criterion: &Criterion| Criterion {
            offset: criterion.offset - SPARE_LOSS,
            ..*criterion
        };
        let criteria: Vec<Criterion> = self.criteria.iter().map(tighten).collect();
        let strict = RobustModel { criteria: &criteria, effort: EFFORT * self.effort, ..self };
        let mut settings = SearchSettings {
            objective: sds,
            constraints: kappa,
            variance_kind: VarianceKind::Systematic,
            fineness: 1e-3,
            persistence: 10,
        };
        let mut warm_start = warm_start.clone();
        if is_linear && let Some(design) = strict.cone_optimum(settings, random) {
            return (design, warm_start);
        }
        // A small margin leaves the search little to spare, so it must be the more exact.
        let leeway = (kappa / COVERAGE).powi(3).min(1.0);
        settings.constraints += SPARE_SDS * leeway;
        settings.fineness *= leeway.max(1e-5);
        let mut best = strict.optimum(settings, &warm_start, random);
        if !criteria.iter().all(Criterion::is_worst_case) {
            let terms: Vec<Term> =
                criteria.iter().map(|&criterion| settings.term(criterion)).collect();
            let mut scorer =
                Scorer::new(RobustModel { quadrature: Quadrature::Fine, effort: 0.5, ..strict });
            best = Descent::new(&mut scorer, &terms, 30.0 * settings.fineness, best.design)
                .run(&best.scenarios, random);
        }

        warm_start.note(&best);
        (best.design, warm_start)
    }

    pub fn assess(
        self,
        design: Vec<f64>,
        kappa: f64,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let mut scorer = Scorer::new(Self {
            quadrature: Quadrature::Fine,
            effort: EFFORT * self.effort.max(1.0),
            ..self
        });
        let mut hints = warm_start.scenarios.clone();
        let criteria = scorer.deciding(&design, &[0.0, COVERAGE, kappa], &hints, random);

        let effort = scorer.model.effort;
        let mut find = |(criterion, start): (Criterion, Option<Vec<f64>>)| {
            // The search over an array's members has done most of the work.
            scorer.model.effort = if start.is_some() { self.effort.min(1.0) } else { effort };
            hints.splice(0..0, start);
            let mut top = |sds: f64| {
                let terms = [Term::bound(criterion, sds, VarianceKind::Systematic)];
                let peak = scorer.peaks(&terms, &design, &hints, TOLERANCE, random).swap_remove(0);
                hints.insert(0, peak.scenario.clone());
                hints.truncate(MOST_HINTS);
                peak
            };
            let (expected, high) = (top(0.0), top(COVERAGE));
            let loss_bound = if criterion.is_constraint && kappa != COVERAGE {
                top(kappa).value
            } else {
                high.value
            };
            let low = expected.value
                - COVERAGE
                    * scorer
                        .loss(criterion, &design, &expected.scenario, VarianceKind::Systematic)
                        .sd;
            let mut ends = [low, high.value];
            if let Some(sd) = self.measure_error(&mut scorer, criterion, &design, random) {
                ends = [-sd, sd].map(|sd| expected.value + COVERAGE * sd);
            }
            let ends = ends.map(|loss| criterion.response_at(loss));
            let estimate = Estimate::between(
                self.surrogate,
                criterion.response,
                criterion.response_at(expected.value),
                ends,
            );
            let worst = [Term::bound(
                Criterion { measure: Measure::Worst, ..criterion },
                0.0,
                VarianceKind::Ignored,
            )];
            let scenario = if criterion.is_worst_case() {
                expected.scenario
            } else {
                scorer.peaks(&worst, &design, &hints, TOLERANCE, random).swap_remove(0).scenario
            };
            Finding { criterion, estimate, scenario, loss: expected.value, loss_bound }
        };
        let findings = criteria.into_iter().map(&mut find).collect();
        Verdict {
            design,
            findings,
            simulations: 0,
            is_refuted: false,
            corners: 0,
            is_complete: false,
        }
    }
}
