//! The findings on the parts of a joint, each of which is shown by a quantile of its own.

use super::finding::{COVERAGE, Estimate, Finding};
use crate::numeric::normal::density;
use crate::problem::{Measure, Quadrature};
use crate::robust::loss::{Active, Criterion, DesignPoint, RobustModel, Scorer, Term};
use crate::surrogate::{Prediction, VarianceKind};

/// A measure that looks at no tail is shown at its design point for this reliability index.
const SHOWN_BETA: f64 = 3.0;

impl Scorer<'_> {
    /// The finding on an optimum over settings as one for each member and scenario that it rests on; any other
    /// as it is. The first of a constraint stands for all its limits.
    pub(super) fn by_active_piece(&mut self, whole: Finding, design: &[f64]) -> Vec<Finding> {
        let (&Finding { criterion, loss, .. }, model) = (&whole, self.model);
        let Some(tuner) =
            self.loss_predictor.tuner.as_mut().filter(|_| criterion.is_over_settings())
        else {
            return vec![whole];
        };
        let mut active = tuner.active(criterion, design, &whole.scenario);
        active.retain(|own| own.criterion.is_constraint == criterion.is_constraint);
        let finding = |(rank, Active { criterion: own, scenario, .. })| {
            let joint = criterion.joint.filter(|_| rank == 0);
            let value = model.surrogate.to_user_units(own.response, model.response_at(own, loss));
            let estimate = Estimate { value, ..whole.estimate };
            Finding { criterion: Criterion { joint, ..own }, estimate, scenario, ..whole.clone() }
        };
        let findings = Vec::from_iter(active.into_iter().enumerate().map(finding));
        if findings.is_empty() {
            vec![Finding { criterion: criterion.in_one_scenario(), ..whole }]
        } else {
            findings
        }
    }

    /// The worst member of each part, with the reliability index of the criterion as its measure, and its
    /// design point. The nearest to failing is first.
    pub fn design_points(
        &mut self,
        criterion: Criterion,
        design: &[f64],
    ) -> Vec<(Criterion, Vec<f64>)> {
        let (term, has_tail) = (
            Term::bound(criterion, 0.0, VarianceKind::Ignored),
            criterion.measure.is_quantile() || criterion.measure.beta().is_some(),
        );
        self.with_sampling(&term, design, |losses, sampling, beta| {
            let beta = if has_tail { beta } else { SHOWN_BETA };
            let is_aimed =
                sampling.points.first().is_some_and(|own| own.radius == losses.radius_for(beta));
            let mut points =
                if is_aimed { sampling.points.clone() } else { losses.design_points(beta) };
            let mut is_met = vec![false; losses.parts.len()];
            points.retain(|own| !std::mem::replace(&mut is_met[own.part], true));
            let shown = |DesignPoint { part, member, position, radius, .. }: &DesignPoint| {
                let mut scenario = losses.scenario_at(position, *radius);
                losses.space.scenarios.project(&mut scenario);
                (
                    Criterion {
                        measure: Measure::Reliability(beta),
                        ..losses.term(*part, *member).criterion
                    },
                    scenario,
                )
            };
            points.iter().map(shown).collect()
        })
    }
}

impl RobustModel<'_> {
    /// The finding on one member by itself. It is no worse than a loss and a bound of the `whole`.
    pub(super) fn find_alone(
        self,
        criterion: Criterion,
        design: &[f64],
        scenario: Vec<f64>,
        whole: (f64, f64),
    ) -> Finding {
        let mut scorer = Scorer::new(self);
        let Prediction { mean, sd } = scorer.loss(criterion, design, &[], VarianceKind::Systematic);
        let (loss, loss_bound) = (mean.min(whole.0), (mean + criterion.margin * sd).min(whole.1));
        let ends = [loss - COVERAGE * sd, loss + COVERAGE * sd]
            .map(|end| self.response_at(criterion, end));
        let estimate = Estimate::between(
            self.surrogate,
            criterion.response,
            self.response_at(criterion, loss),
            ends,
        );
        Finding { estimate, loss_bound, ..Finding::bare(criterion, 0.0, scenario, loss) }
    }

    /// The finding on a joint as one for each part; any other as it is. The part that is nearest to failing
    /// carries the losses of a constraint, which decide. The `fine` scorer is the one that found it.
    pub(super) fn by_part(
        self,
        fine: &mut Scorer,
        mut whole: Finding,
        design: &[f64],
    ) -> Vec<Finding> {
        let Finding { criterion, loss, loss_bound, .. } = whole;
        let joint = criterion.joint.filter(|_| !criterion.is_over_settings());
        let Some(joint) = joint.map(|index| &self.joints[index]) else {
            return fine.by_active_piece(whole, design);
        };
        let is_alone = matches!(joint.parts[..], [only] if !only.is_array());
        if is_alone && criterion.is_constraint {
            return vec![whole];
        }
        // The parts of an objective limit nothing.
        let most = if criterion.is_constraint { (loss, loss_bound) } else { (0.0, 0.0) };
        let find = |(rank, (part, scenario))| {
            let quadrature = if rank == 0 { self.refining_quadrature() } else { Quadrature::Usual };
            Self { quadrature, ..self }.find_alone(part, design, scenario, most)
        };
        let mut findings =
            Vec::from_iter(fine.design_points(criterion, design).into_iter().enumerate().map(find));
        if criterion.is_constraint {
            let first = &mut findings[0];
            (first.criterion.joint, first.loss, first.loss_bound) =
                (criterion.joint, loss, loss_bound);
        } else {
            // The search reads a smoothed yield, and the answer is the share itself.
            let term = Term::bound(criterion, 0.0, VarianceKind::Ignored);
            whole.estimate = fine.with_sampling(&term, design, |losses, sampling, beta| Estimate {
                value: 1.0 - sampling.tail.probability_above(0.0),
                error: whole.estimate.error.hypot(density(beta) * sampling.error_at(losses, beta)),
            });
            findings.insert(0, whole);
        }
        findings
    }
}
