//! The few members of an array on which a verdict rests.

use super::member_peaks::Thoroughness;
use super::peaks::{PEAK_TOLERANCE, Peak, START_SPACING};
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::problem::Quadrature;
use crate::robust::loss::{Criterion, RobustModel, Scorer, Term};
use crate::surrogate::VarianceKind;
use std::collections::BTreeSet;

/// The members of an array that are reported on, and whose worst cases a check tries.
const MOST_DECIDING: usize = 8;
/// A measure that is summed as in a search is out by less than this many standard deviations of the loss.
const SUMMING_ERROR: f64 = 0.15;

impl Scorer<'_> {
    /// The members whose measure may be the largest, at any of so many standard errors.
    fn deciding_by_measure(
        &self,
        criterion: Criterion,
        design: &[f64],
        bounds: &[f64],
        hints: &[Vec<f64>],
        random: &mut Random,
    ) -> Vec<Criterion> {
        let mut rough = Scorer::new(RobustModel { quadrature: Quadrature::Usual, ..self.model });
        let mut members = BTreeSet::new();
        for (_, &sds) in bounds.iter().enumerate().filter(|(i, sds)| !bounds[..*i].contains(sds)) {
            let term = Term::bound(criterion, sds, VarianceKind::Systematic);
            let found = rough.member_peaks(
                term,
                design,
                hints,
                PEAK_TOLERANCE,
                Thoroughness::Verdict,
                random,
            );
            let (leader, top) = &found[0];
            let floor = top.value - SUMMING_ERROR * rough.loss_predictor.rough_sd(leader, design);
            let near = found.iter().filter(|(_, peak)| peak.value >= floor);
            members.extend(near.chain([&found[0]]).map(|(own, _)| own.criterion.response));
        }
        members.into_iter().map(|member| criterion.of_member(member)).collect()
    }

    /// The criteria, with that of an array replaced by those of a few members, each with a scenario
    /// in which it is worst. Among them is the worst member at each number of standard errors
    /// that `bounds` gives.
    pub(in crate::robust) fn deciding(
        &mut self,
        design: &[f64],
        bounds: impl Fn(Criterion) -> Vec<f64>,
        hints: &[Vec<f64>],
        random: &mut Random,
    ) -> Vec<(Criterion, Option<Vec<f64>>)> {
        let mut deciding = Vec::new();
        for &criterion in self.model.criteria {
            if !criterion.is_array() {
                deciding.push((criterion, None));
                continue;
            }
            let (mut hints, mut own): (_, Vec<(Criterion, Vec<f64>)>) =
                (hints.to_vec(), Vec::new());
            let bounds = bounds(criterion);
            if criterion.is_by_member() {
                let members = self.deciding_by_measure(criterion, design, &bounds, &hints, random);
                deciding.extend(members.into_iter().map(|member| (member, None)));
                continue;
            }
            for (i, &sds) in
                bounds.iter().enumerate().filter(|(i, sds)| !bounds[..*i].contains(sds))
            {
                let term = Term::bound(criterion, sds, VarianceKind::Systematic);
                let peaks = self.member_peaks(
                    term,
                    design,
                    &hints,
                    PEAK_TOLERANCE,
                    Thoroughness::Verdict,
                    random,
                );
                let mut met: Vec<usize> = own.iter().map(|(member, _)| member.response).collect();
                for (rank, (Term { criterion, .. }, Peak { scenario, .. })) in
                    peaks.into_iter().enumerate()
                {
                    // Members that are worst in the same scenario are checked by one simulation.
                    let is_apart =
                        own.iter().all(|(_, other)| separation(other, &scenario) > START_SPACING);
                    if !met.contains(&criterion.response)
                        && (rank == 0 || (i == 0 && is_apart && own.len() < MOST_DECIDING))
                    {
                        hints.push(scenario.clone());
                        own.push((criterion, scenario));
                    }
                    met.push(criterion.response);
                }
            }
            deciding.extend(own.into_iter().map(|(member, scenario)| (member, Some(scenario))));
        }
        deciding
    }
}
