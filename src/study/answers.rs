//! What the samples so far say. Asking changes no later request.

use super::state::Study;
use crate::error::{Result, error, require};
use crate::history::Snapshot;
use crate::problem::{ColumnIndex, MemberIndex, ResponseIndex};
use crate::robust::{Estimate, Verdict};
use crate::strategy::GlobalSearch;
use crate::surrogate::{Predictor, Surrogate, VarianceKind};
use std::ops::Range;

/// Pairs of units for Sobol indices, which leave a sampling error of a few thousandths.
const SOBOL_PAIRS: usize = 8192;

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

fn predicted(
    snapshot: Snapshot,
    surrogate: &dyn Surrogate,
    predictor: &mut dyn Predictor,
    point: &[f64],
) -> Vec<Estimate> {
    let definition = snapshot.definition;
    let predict = |(column, response)| {
        if definition.uses_auxiliary(response) {
            return Estimate { value: f64::NAN, error: f64::NAN };
        }
        Estimate::of(surrogate, column, predictor.predict(column, point, VarianceKind::Total))
    };
    let mut estimates = Vec::from_iter(definition.responses.iter().enumerate().map(predict));
    if let Some(ColumnIndex(column)) = definition.yield_objective().map(ResponseIndex::column) {
        let mut values = Vec::from_iter(estimates.iter().map(|own| own.value));
        snapshot.space.formulas.write_yield(&mut values);
        estimates[column].value = values[column];
    }
    estimates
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

    /// The first-order and the total Sobol index of each uncertain quantity, for one response of a nominal design.
    /// An array stands for the member that governs that design. Quantities that are correlated, observed together
    /// or in one ball each get the indices of their group.
    pub fn sensitivities(&mut self, design: &[f64], response: &str) -> Result<Vec<(f64, f64)>> {
        let members = self.definition.responses_named(response)?;
        require!(
            Some(members.first()) != self.definition.yield_objective(),
            Argument,
            "sensitivities of {response:?}: a yield is of all units, and does not vary among them; name a constraint"
        );
        self.consult(|search, snapshot| {
            let (space, (judge, mut random)) = (snapshot.space, search.judge(snapshot)?);
            let design = space.design_of(design)?;
            let verdict = (members.count() > 1).then(|| {
                let verdict = judge.assess(design.clone(), &mut random);
                judge.as_tuned(verdict, &mut random)
            });
            let governing = verdict.as_ref().and_then(|own| own.governing(members.columns()));
            let column = governing.map_or(members.columns().start, |own| own.criterion.response);
            let indices = judge.model().sobol_indices(column, &design, SOBOL_PAIRS);
            let of = |name: &String| {
                let own = space.sources.iter().position(|own| own.0 == *name);
                own.map_or((0.0, 0.0), |k| (indices[k].first_order, indices[k].total))
            };
            Ok(snapshot.definition.uncertain_names().map(of).collect())
        })
    }

    /// [`Self::predict`] for points that are laid end to end. The estimates follow point by point.
    pub fn predict_many(&mut self, points: &[f64]) -> Result<Vec<Estimate>> {
        self.count_points(points.len())?;
        let width = self.per_input().0.max(1);
        self.consult(|search, snapshot| {
            let surrogate = &*search.model(snapshot)?.fit.surrogate;
            let (mut predictor, mut estimates) = (surrogate.predictor(), Vec::new());
            for (inputs, number) in points.chunks(width).zip(1..) {
                let point = snapshot
                    .space
                    .point_of(inputs)
                    .map_err(|cause| error!(Argument, "point {number}: {cause}"))?;
                estimates.extend(predicted(snapshot, surrogate, &mut *predictor, &point));
            }
            Ok(estimates)
        })
    }

    /// How many points so many inputs are.
    pub(crate) fn count_points(&self, length: usize) -> Result<usize> {
        let width = self.per_input().0.max(1);
        require!(
            length.is_multiple_of(width),
            Argument,
            "points: the length is {length}, but must be a multiple of {width}, the number of inputs"
        );
        Ok(length / width)
    }

    /// What the simulator is expected to return for these inputs. A formula in an auxiliary variable has no
    /// value there, and is NaN.
    pub fn predict(&mut self, inputs: &[f64]) -> Result<Vec<Estimate>> {
        self.consult(|search, snapshot| {
            let point = snapshot.space.point_of(inputs)?;
            let surrogate = &*search.model(snapshot)?.fit.surrogate;
            Ok(predicted(snapshot, surrogate, &mut *surrogate.predictor(), &point))
        })
    }
}
