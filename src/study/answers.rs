//! What the samples so far say. Asking changes no later request.

use super::state::Study;
use crate::error::{Result, require};
use crate::history::Snapshot;
use crate::problem::{ColumnIndex, MemberIndex, ResponseIndex};
use crate::robust::{Estimate, Verdict};
use crate::strategy::GlobalSearch;
use crate::surrogate::VarianceKind;
use std::ops::Range;

/// A verdict, with a finding for each of these responses. That of `local` has them all.
fn completed(
    search: &mut GlobalSearch,
    snapshot: Snapshot,
    verdict: Verdict,
    responses: Range<usize>,
) -> Result<Verdict> {
    if snapshot.is_local() {
        return Ok(verdict);
    }
    let (judge, mut random) = search.judge(snapshot)?;
    Ok(judge.completed(verdict, responses, &mut random))
}

fn estimates(
    search: &mut GlobalSearch,
    snapshot: Snapshot,
    verdict: Verdict,
) -> Result<Vec<Estimate>> {
    let count = snapshot.definition.responses.len();
    let verdict = completed(search, snapshot, verdict, 0..count)?;
    Ok(verdict.by_response(count).into_iter().flatten().map(|finding| finding.estimate).collect())
}

impl Study {
    /// Puts a question to the search that has a model.
    pub(crate) fn consult<T>(
        &mut self,
        question: impl FnOnce(&mut GlobalSearch, Snapshot) -> Result<T>,
    ) -> Result<T> {
        self.with_search(|search, snapshot| {
            require!(
                !snapshot.is_local(),
                State,
                "method local fits no model, so it knows only its own optimum; simulate other designs, or use another method"
            );
            search.global.model(snapshot)?;
            question(&mut search.global, snapshot)
        })
    }

    /// Puts a question to the answer.
    pub(crate) fn judge<T>(&mut self, question: impl FnOnce(Snapshot, &Verdict) -> T) -> Result<T> {
        self.with_search(|search, snapshot| {
            let verdict = search.strategy(snapshot).answer(snapshot)?;
            Ok(question(snapshot, &verdict))
        })
    }

    /// The nominal design to recommend: the best that is shown feasible, or else the closest.
    pub fn optimum(&mut self) -> Result<Vec<f64>> {
        self.judge(|snapshot, verdict| snapshot.space.nominal_at(&verdict.design))
    }

    /// Each response of the optimum by its measure. Of a constraint with two limits, the end that
    /// is nearer its limit.
    pub fn robust_values(&mut self) -> Result<Vec<Estimate>> {
        self.with_search(|search, snapshot| {
            let verdict = search.strategy(snapshot).answer(snapshot)?;
            estimates(&mut search.global, snapshot, verdict)
        })
    }

    /// The inputs at which a response of the optimum is at its worst. For an array, those of the
    /// member that governs it.
    pub fn worst_case(&mut self, response: &str) -> Result<Vec<f64>> {
        self.governing(response).map(|(_, inputs)| inputs)
    }

    /// Of the responses that a name stands for, the one that is worst at the optimum,
    /// and the inputs at which it is.
    pub(super) fn governing(&mut self, name: &str) -> Result<(MemberIndex, Vec<f64>)> {
        let members = self.definition.responses_named(name)?;
        self.with_search(|search, snapshot| {
            let mut verdict = search.strategy(snapshot).answer(snapshot)?;
            if members.count() == 1 {
                verdict = completed(&mut search.global, snapshot, verdict, members.columns())?;
            }
            let finding = verdict.governing(members.columns()).expect("an array has a finding");
            let point = search.global.point(snapshot, &verdict.design, &finding.scenario);
            let member = members.member_at(finding.criterion.column()).expect("it is of a member");
            Ok((member, snapshot.space.inputs_at(&point)))
        })
    }

    /// [`Self::robust_values`] for any nominal design.
    pub fn assess(&mut self, design: &[f64]) -> Result<Vec<Estimate>> {
        self.consult(|search, snapshot| {
            let (judge, mut random) = search.judge(snapshot)?;
            let verdict = judge.assess(snapshot.space.design_of(design)?, &mut random);
            estimates(search, snapshot, verdict)
        })
    }

    /// What the simulator is expected to return for these inputs. A formula in an auxiliary variable has no
    /// value there, and is NaN.
    pub fn predict(&mut self, inputs: &[f64]) -> Result<Vec<Estimate>> {
        self.consult(|search, snapshot| {
            let point = snapshot.space.point_of(inputs)?;
            let surrogate = &*search.model(snapshot)?.fit.surrogate;
            let mut predictor = surrogate.predictor();
            let predict = |response| {
                Estimate::of(
                    surrogate,
                    response,
                    predictor.predict(response, &point, VarianceKind::Total),
                )
            };
            let mut estimates =
                Vec::from_iter((0..snapshot.definition.responses.len()).map(predict));
            let responses = estimates.iter_mut().zip(snapshot.definition.responses.iter());
            for (estimate, _) in responses.filter(|own| snapshot.definition.uses_auxiliary(own.1)) {
                *estimate = Estimate { value: f64::NAN, error: f64::NAN };
            }
            if let Some(ColumnIndex(column)) =
                snapshot.definition.yield_objective().map(ResponseIndex::column)
            {
                let mut values = Vec::from_iter(estimates.iter().map(|own| own.value));
                snapshot.space.formulas.write_yield(&mut values);
                estimates[column].value = values[column];
            }
            Ok(estimates)
        })
    }
}
