//! Answers with a value for each response, and so for each member of an array.

use super::finding::{COVERAGE, Estimate, Finding, Verdict};
use super::judge::Judge;
use crate::numeric::random::Random;
use crate::problem::Measure;
use crate::robust::loss::{Criterion, RobustModel, Scorer, Term, Tuned};
use crate::robust::worst_case::Peak;
use crate::surrogate::VarianceKind;
use std::ops::Range;

/// Thousands of members may each be climbed, so to fewer digits than the few that decide.
const TOLERANCE: f64 = 1e-7;

impl RobustModel<'_> {
    /// A finding for each of these members, from a lighter search than a verdict has.
    fn find_each(
        self,
        criterion: Criterion,
        members: &[usize],
        design: &[f64],
        hints: &[Vec<f64>],
        random: &mut Random,
    ) -> Vec<Finding> {
        let (mut scorer, bound) =
            (Scorer::new(self), |sds| Term::bound(criterion, sds, VarianceKind::Systematic));
        let peaks = scorer.peak_of_each(bound(0.0), members, design, hints, TOLERANCE, random);
        let find = |(&member, Peak { scenario, value: loss }): (&usize, Peak)| {
            let criterion = criterion.of_member(member);
            let low = scorer.value(&[bound(-COVERAGE).of_member(member)], design, &scenario);
            let loss_bound = scorer.climb(
                &[bound(COVERAGE).of_member(member)],
                design,
                &mut scenario.clone(),
                TOLERANCE,
            );
            let ends = [low, loss_bound].map(|loss| self.response_at(criterion, loss));
            let estimate =
                Estimate::between(self.surrogate, member, self.response_at(criterion, loss), ends);
            Finding { estimate, loss_bound, ..Finding::bare(criterion, 0.0, scenario, loss) }
        };
        members.iter().zip(peaks).map(find).collect()
    }
}

impl Judge<'_> {
    /// The verdict, with a finding for each of these responses too.
    pub fn completed(
        self,
        verdict: Verdict,
        responses: Range<usize>,
        random: &mut Random,
    ) -> Verdict {
        let mut verdict = self.as_tuned(verdict, random);
        let (model, known) = (self.model(), verdict.findings.clone());
        let hints: Vec<Vec<f64>> = known.iter().map(|finding| finding.scenario.clone()).collect();
        // An optimum over settings has findings only for the members that it rests on, however few they all are.
        let may_lack =
            |own: &&Criterion| own.is_array() || (own.is_worst_case() && !own.is_constraint);
        for &criterion in self.fitted.singles.iter().filter(may_lack) {
            let criterion = if criterion.is_worst_case() {
                Criterion { tuned: Tuned::Chosen, ..criterion }
            } else {
                criterion
            };
            let is_known =
                |r: usize| known.iter().any(|own| own.criterion.holds(&criterion.of_member(r)));
            let missing = Vec::from_iter(
                criterion.responses().filter(|&r| responses.contains(&r) && !is_known(r)),
            );
            if missing.is_empty() {
                continue;
            }
            let design = &verdict.design;
            let found = match known
                .iter()
                .find(|own| criterion.measure.is_joint() && criterion.holds(&own.criterion))
            {
                None if criterion.is_by_member() => {
                    let own = known.iter().filter(|own| criterion.holds(&own.criterion));
                    let most = own.fold((f64::MIN, f64::MIN), |most, own| {
                        (most.0.max(own.loss), most.1.max(own.loss_bound))
                    });
                    let shown = Criterion { measure: Measure::Worst, ..criterion };
                    let worst = model.find_each(shown, &missing, design, &hints, random);
                    let find = |Finding { criterion: own, scenario, .. }| {
                        let own = criterion.of_member(own.response);
                        let is_nominal = own.measure == Measure::Nominal;
                        let scenario = if is_nominal { model.space.intended() } else { scenario };
                        model.find_alone(own, design, scenario, most)
                    };
                    worst.into_iter().map(find).collect()
                }
                None => model.find_each(criterion, &missing, design, &hints, random),
                Some(worst) => {
                    let find = |&member: &usize| {
                        let own = Criterion { joint: None, ..worst.criterion.of_member(member) };
                        let (_, scenario) =
                            Scorer::new(model).design_points(own, design).swap_remove(0);
                        model.find_alone(own, design, scenario, (worst.loss, worst.loss_bound))
                    };
                    missing.iter().map(find).collect()
                }
            };
            verdict.findings.extend(found);
        }
        if verdict.findings.len() == known.len() { verdict } else { self.confronted(verdict) }
    }

    /// The lowest and the highest value of each response over a design's scenarios.
    pub fn ranges(self, design: &[f64], random: &mut Random) -> Vec<(f64, f64)> {
        let (arrays, singles): (Vec<_>, Vec<_>) =
            self.fitted.fit.groups.iter().cloned().partition(|members| members.len() > 1);
        let ends = |members: &Range<usize>| {
            [-1.0, 1.0].map(|factor| Criterion::extreme(members.start, factor))
        };
        let criteria: Vec<Criterion> = singles.iter().flat_map(ends).collect();
        let hints = self.hints(design);
        let model = RobustModel { criteria: &criteria, ..self.model() };
        let mut verdict = model.assess(design.to_vec(), &hints, random);
        for members in arrays {
            for criterion in ends(&members) {
                let members: Vec<usize> = members.clone().collect();
                verdict
                    .findings
                    .extend(model.find_each(criterion, &members, design, &hints, random));
            }
        }
        let mut ranges =
            vec![(f64::INFINITY, f64::NEG_INFINITY); self.snapshot.definition.responses.len()];
        for Finding { criterion, estimate, .. } in self.confronted(verdict).findings {
            let (lowest, highest) = &mut ranges[criterion.response];
            (*lowest, *highest) = (lowest.min(estimate.value), highest.max(estimate.value));
        }
        ranges
    }
}
