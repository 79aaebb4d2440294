//! Answers with a value for each response, and so for each member of an array.

use super::finding::{COVERAGE, Estimate, Finding, Verdict};
use super::fitted::Fitted;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::robust::loss::criterion::Criterion;
use crate::robust::loss::model::RobustModel;
use crate::robust::loss::scorer::Scorer;
use crate::robust::loss::term::Term;
use crate::robust::minimax::warm_start::WarmStart;
use crate::robust::worst_case::peaks::Peak;
use crate::surrogate::VarianceKind;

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
            let ends = [low, loss_bound].map(|loss| criterion.response_at(loss));
            let estimate =
                Estimate::between(self.surrogate, member, criterion.response_at(loss), ends);
            Finding { criterion, estimate, scenario, loss, loss_bound }
        };
        members.iter().zip(peaks).map(find).collect()
    }
}

impl Fitted {
    /// The verdict, with a finding for each of these responses too.
    pub fn completed(
        &self,
        snapshot: Snapshot,
        mut verdict: Verdict,
        responses: std::ops::Range<usize>,
        random: &mut Random,
    ) -> Verdict {
        let (model, known) = (self.robust_model(snapshot), verdict.findings.clone());
        let hints: Vec<Vec<f64>> = known.iter().map(|finding| finding.scenario.clone()).collect();
        for &criterion in self.criteria.iter().filter(|criterion| criterion.is_array()) {
            let is_missing = |&r: &usize| {
                responses.contains(&r)
                    && !known
                        .iter()
                        .any(|finding| finding.criterion.covers(&criterion.of_member(r)))
            };
            let missing: Vec<usize> = criterion.responses().filter(is_missing).collect();
            verdict.findings.extend(model.find_each(
                criterion,
                &missing,
                &verdict.design,
                &hints,
                random,
            ));
        }
        if verdict.findings.len() == known.len() {
            verdict
        } else {
            self.confronted(snapshot, verdict)
        }
    }

    /// The lowest and the highest value of each response over a design's scenarios.
    pub fn ranges(
        &self,
        snapshot: Snapshot,
        design: &[f64],
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Vec<(f64, f64)> {
        let (arrays, singles): (Vec<_>, Vec<_>) =
            snapshot.groups().partition(|members| members.len() > 1);
        let ends = |members: &std::ops::Range<usize>| {
            [-1.0, 1.0].map(|factor| Criterion::extreme(members.start, factor))
        };
        let criteria: Vec<Criterion> = singles.iter().flat_map(ends).collect();
        let warm_start = self.with_surprises(snapshot, design, warm_start);
        let model = RobustModel { criteria: &criteria, ..self.robust_model(snapshot) };
        let mut verdict = model.assess(design.to_vec(), 0.0, &warm_start, random);
        for members in arrays {
            for criterion in ends(&members) {
                let members: Vec<usize> = members.clone().collect();
                verdict.findings.extend(model.find_each(
                    criterion,
                    &members,
                    design,
                    &warm_start.scenarios,
                    random,
                ));
            }
        }
        let mut ranges =
            vec![(f64::INFINITY, f64::NEG_INFINITY); snapshot.definition.responses.len()];
        for Finding { criterion, estimate, .. } in self.confronted(snapshot, verdict).findings {
            let (lowest, highest) = &mut ranges[criterion.response];
            (*lowest, *highest) = (lowest.min(estimate.value), highest.max(estimate.value));
        }
        ranges
    }
}
