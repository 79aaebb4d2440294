//! The worst scenarios of an array, by branch and bound over its members.
//!
//! All members are predicted at one cloud of scenarios. A member's worst case is at most the
//! *ceiling* of its own values there, and at most the worst case of another member plus the ceiling
//! of their difference. The member whose bound is highest is searched next, until no bound is above
//! the worst that was found. So idle members, and the many that resemble a neighbour, cost nothing
//! more.

use super::peaks::Peak;
use crate::numeric::random::Random;
use crate::numeric::vector::position_of_largest;
use crate::robust::loss::{Scorer, Term};

/// Random scenarios in the cloud, which every member is predicted at.
const MOST_SCENARIOS: usize = 128;
/// Ascents for each member: a second peak is common, and a third is rare.
const CLIMBS: usize = 2;
/// Members that are searched even if idle, since a move of the design may soon make them matter.
const LEAST_MEMBERS: usize = 4;
/// Members whose worst cases tighten the others' bounds; more would cost more than they save.
const MOST_REFERENCES: usize = 256;
/// Members that are predicted at a time, when each needs its own peak.
const BATCH: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Thoroughness {
    /// About as many members as can shape an optimum.
    Search,
    /// Every member that is not ruled out.
    Verdict,
}

/// A bound over all scenarios from the values at a cloud: `max + sqrt(q) (max - mean) / 2`. Where a
/// response is linear in `q` quantities, a cloud with corners shows about `2 / sqrt(q)` of its rise.
fn ceiling(values: impl ExactSizeIterator<Item = f64>, quantities: usize) -> f64 {
    let count = values.len() as f64;
    let larger = |a: f64, b: f64| if b > a { b } else { a };
    let (largest, sum) =
        values.fold((f64::MIN, 0.0), |(largest, sum), v| (larger(largest, v), sum + v));
    largest + 0.5 * (quantities as f64).sqrt() * (largest - sum / count)
}

fn ranked(cloud: &[Vec<f64>], values: &[f64]) -> impl Iterator<Item = Peak> {
    let mut order: Vec<usize> = (0..cloud.len()).collect();
    order.sort_unstable_by(|&a, &b| values[b].total_cmp(&values[a]).then(a.cmp(&b)));
    order.into_iter().map(|i| Peak { scenario: cloud[i].clone(), value: values[i] })
}

impl Scorer<'_> {
    fn at_cloud(
        &mut self,
        term: &Term,
        members: &[usize],
        design: &[f64],
        cloud: &[Vec<f64>],
    ) -> Vec<f64> {
        let (pairs, mut values) =
            (cloud.iter().map(|scenario| (design, &scenario[..])), Vec::new());
        self.loss_predictor.member_bounds(term, members, pairs, &mut values);
        self.spent += cloud.len();
        values
    }

    /// As [`Self::peaks`] for one bound, each with the term of the member that it is of.
    pub fn member_peaks(
        &mut self,
        term: Term,
        design: &[f64],
        hints: &[Vec<f64>],
        tolerance: f64,
        thoroughness: Thoroughness,
        random: &mut Random,
    ) -> Vec<(Term, Peak)> {
        if !term.criterion.is_array() {
            let peaks = self.peaks(&[term], design, hints, tolerance, random);
            return peaks.into_iter().map(|peak| (term, peak)).collect();
        }
        let (members, quantities) =
            (self.model.members(term.criterion), self.model.space.scenarios.dimension);
        let cloud = self.cloud(hints, MOST_SCENARIOS, random);
        let values = self.at_cloud(&term, members, design, &cloud);
        let of = |k: usize| &values[k * cloud.len()..][..cloud.len()];
        let mut open: Vec<(usize, f64)> =
            (0..members.len()).map(|k| (k, ceiling(of(k).iter().copied(), quantities))).collect();
        let most = if thoroughness == Thoroughness::Search {
            2 * LEAST_MEMBERS + design.len()
        } else {
            members.len()
        };
        let (mut found, mut top) = (Vec::new(), f64::MIN);
        for searched in 1..=most {
            if open.is_empty() {
                break;
            }
            let next = open.swap_remove(position_of_largest(open.iter().map(|member| member.1))).0;
            let own = term.of_member(members[next]);
            let peaks =
                self.climb_from(&[own], design, ranked(&cloud, of(next)), CLIMBS, tolerance);
            let (worst, may_drop) = (peaks[0].value, searched >= LEAST_MEMBERS);
            top = top.max(worst);
            found.extend(peaks.into_iter().map(|peak| (own, peak)));
            open.retain_mut(|(k, bound)| {
                if searched <= MOST_REFERENCES && *bound > top {
                    let differences = of(*k).iter().zip(of(next)).map(|(a, b)| a - b);
                    *bound = bound.min(worst + ceiling(differences, quantities));
                }
                !may_drop || *bound > top + tolerance
            });
        }
        found.sort_by(|a, b| b.1.value.total_cmp(&a.1.value));
        found
    }

    /// The highest peak of each of these members.
    pub(in crate::robust) fn peak_of_each(
        &mut self,
        term: Term,
        members: &[usize],
        design: &[f64],
        hints: &[Vec<f64>],
        tolerance: f64,
        random: &mut Random,
    ) -> Vec<Peak> {
        let (cloud, mut peaks) = (self.cloud(hints, MOST_SCENARIOS, random), Vec::new());
        for members in members.chunks(BATCH) {
            let values = self.at_cloud(&term, members, design, &cloud);
            for (&member, own) in members.iter().zip(values.chunks(cloud.len())) {
                let terms = [term.of_member(member)];
                peaks.push(
                    self.climb_from(&terms, design, ranked(&cloud, own), CLIMBS, tolerance)
                        .swap_remove(0),
                );
            }
        }
        peaks
    }
}
