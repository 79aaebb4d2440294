//! The worst cases of one design on the model. This search decides every verdict, and is the oracle of
//! the exchange loop.

use super::finding::{COVERAGE, Estimate, Finding, Verdict};
use crate::numeric::random::Random;
use crate::problem::{Measure, Quadrature};
use crate::robust::loss::{Criterion, RobustModel, Scorer, Term};
use crate::robust::worst_case::{PEAK_TOLERANCE, Peak};
use crate::surrogate::VarianceKind;

/// Answers are searched for this many times as hard as samples.
pub const ANSWER_EFFORT: f64 = 3.0;
/// The peaks found so far that the search of the next criterion starts from.
const MOST_HINTS: usize = 48;
/// A verdict's peaks are climbed as far as rounding allows, since a limit may be met by a hair.
const VERDICT_TOLERANCE: f64 = 1e-13;

impl RobustModel<'_> {
    /// Every criterion at its worst, with its standard error and its margin. The `hints` are
    /// scenarios to start from.
    pub fn assess(self, design: Vec<f64>, hints: &[Vec<f64>], random: &mut Random) -> Verdict {
        let effort = ANSWER_EFFORT * self.effort.max(1.0);
        let mut scorer = Scorer::new(Self { quadrature: Quadrature::Fine, effort, ..self });
        let bounds =
            |criterion: Criterion| vec![0.0, COVERAGE.max(criterion.margin), criterion.margin];
        let (criteria, mut hints) =
            (scorer.deciding(&design, bounds, hints, random), hints.to_vec());
        let find = |(criterion, start): (Criterion, Option<Vec<f64>>)| {
            // The search over an array's members has done most of the work.
            scorer.model.effort = if start.is_some() { self.effort.min(1.0) } else { effort };
            hints.splice(0..0, start);
            let finding = self.find(&mut scorer, criterion, &design, &mut hints, random);
            self.by_part(&mut scorer, finding, &design)
        };
        Verdict {
            findings: criteria.into_iter().flat_map(find).collect(),
            design,
            ..Verdict::default()
        }
    }

    fn find(
        self,
        scorer: &mut Scorer,
        criterion: Criterion,
        design: &[f64],
        hints: &mut Vec<Vec<f64>>,
        random: &mut Random,
    ) -> Finding {
        let mut top = |criterion: Criterion, sds: f64| {
            let terms = [Term::bound(criterion, sds, VarianceKind::Systematic)];
            let peak =
                scorer.peaks(&terms, design, hints, VERDICT_TOLERANCE, random).swap_remove(0);
            hints.insert(0, peak.scenario.clone());
            hints.truncate(MOST_HINTS);
            peak
        };
        let widest = COVERAGE.max(criterion.margin);
        let (Peak { mut scenario, value: loss }, mut bound) =
            (top(criterion, 0.0), top(criterion, widest));
        // A worst case is convex in its standard errors, so this interpolation errs on the safe side.
        let high = loss + (bound.value - loss) * COVERAGE / widest;
        if criterion.is_constraint && criterion.margin < widest {
            bound = top(criterion, criterion.margin);
        }
        if criterion.measure == Measure::Nominal {
            scenario = self.space.intended();
        } else if !criterion.is_worst_case()
            && (criterion.joint.is_some() || self.space.distribution.is_unbounded())
        {
            scenario = scorer.design_points(criterion, design).swap_remove(0).1;
        } else if !criterion.is_worst_case() {
            scenario = top(Criterion { measure: Measure::Worst, ..criterion }, 0.0).scenario;
        }
        let ends = match self.measure_error(scorer, criterion, design, random) {
            Some(sd) => [loss - COVERAGE * sd, loss + COVERAGE * sd],
            None if criterion.measure.is_quantile() => [2.0 * loss - high, high],
            None => {
                let sd = scorer.loss(criterion, design, &scenario, VarianceKind::Systematic).sd;
                [loss - COVERAGE * sd, high]
            }
        };
        let (value, ends) =
            (self.response_at(criterion, loss), ends.map(|end| self.response_at(criterion, end)));
        let estimate = Estimate::between(self.surrogate, criterion.response, value, ends);
        let (loss_bound, bound_scenario) = (bound.value, bound.scenario);
        Finding { criterion, estimate, scenario, loss, loss_bound, bound_scenario }
    }

    /// A quicker [`Self::assess`], with no margins and no standard errors.
    pub fn screen(self, design: &[f64], hints: &[Vec<f64>], random: &mut Random) -> Verdict {
        let mut scorer = Scorer::new(self);
        let criteria = scorer.deciding(design, |_| vec![0.0], hints, random);
        let find = |(criterion, start): (Criterion, Option<Vec<f64>>)| {
            let terms = [Term::bound(criterion, 0.0, VarianceKind::Ignored)];
            let Peak { scenario, value: loss } = match start {
                // The scenarios of a search place a quantile too roughly to tell whether a limit holds.
                _ if criterion.is_constraint && criterion.measure.is_quantile() => {
                    let (mut fine, scenario) = (
                        Scorer::new(Self { quadrature: Quadrature::Fine, ..self }),
                        self.space.intended(),
                    );
                    Peak { value: fine.value(&terms, design, &scenario), scenario }
                }
                Some(scenario) => Peak { value: scorer.value(&terms, design, &scenario), scenario },
                None => scorer.peaks(&terms, design, hints, PEAK_TOLERANCE, random).swap_remove(0),
            };
            let value =
                self.surrogate.to_user_units(criterion.response, self.response_at(criterion, loss));
            scorer.by_active_piece(Finding::bare(criterion, value, scenario, loss), design)
        };
        let findings = criteria.into_iter().flat_map(find).collect();
        Verdict { design: design.to_vec(), findings, ..Verdict::default() }
    }
}
