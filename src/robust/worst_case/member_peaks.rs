//! The worst scenarios of an array, by branch and bound over its members.
//!
//! All members are predicted at one cloud of scenarios. A member's worst case is at most the
//! *ceiling* of its own values there, and at most the worst case of another member plus the ceiling
//! of their difference. The member whose bound is highest is searched next, until no bound is above
//! the worst that was found. So idle members, and the many that resemble a neighbour, cost nothing
//! more. The same holds for a measure of each member, which then takes the place of its worst case.

use super::peaks::Peak;
use crate::numeric::random::Random;
use crate::numeric::vector::position_of_largest;
use crate::problem::Measure;
use crate::robust::loss::estimates::{deviations, estimate, rough_scenarios};
use crate::robust::loss::{Criterion, Scorer, Term};

/// Random scenarios in the cloud, which every member is predicted at.
const MOST_SCENARIOS: usize = 128;
/// Ascents for each member: a second peak is common, and a third is rare.
const CLIMBS: usize = 2;
/// Members that are searched even if idle, since a move of the design may soon make them matter.
const LEAST_MEMBERS: usize = 4;
/// Members whose worst cases tighten the others' bounds; more would cost more than they save.
const MOST_REFERENCES: usize = 256;
/// An estimate `mean + k sd` from a few draws is out by less than this share of `(1 + k) sd`, as a rule.
const ESTIMATE_ERROR: f64 = 0.25;
/// Members that are predicted at a time, when each needs its own peak.
const BATCH: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub enum Thoroughness {
    /// About as many members as can shape an optimum.
    Search,
    /// As many, and not only those that may be the worst, but all that may pass this loss.
    Beyond(f64),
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

/// How a member's value is bounded from its values at a cloud.
#[derive(Clone, Copy)]
enum Ceiling {
    /// For scenarios with corners among them, of so many quantities.
    Scenarios(usize),
    /// For scenarios drawn from their distribution: `mean + k sd`, with this `k`.
    Draws(f64),
}

impl Ceiling {
    fn of(self, values: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
        match self {
            Self::Scenarios(quantities) => ceiling(values, quantities),
            Self::Draws(deviations) => estimate(values, deviations),
        }
    }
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

    /// A search screens a measure by draws from the distribution. A verdict cannot, since a member may
    /// rise only in a tail that no draw reaches.
    fn screening_cloud(
        &self,
        criterion: Criterion,
        design: &[f64],
        hints: &[Vec<f64>],
        thoroughness: Thoroughness,
        random: &mut Random,
    ) -> (Vec<Vec<f64>>, Ceiling) {
        let (space, k) = (self.model.space, deviations(criterion.measure).abs());
        let is_nominal = criterion.measure == Measure::Nominal;
        if is_nominal || (criterion.is_by_member() && thoroughness != Thoroughness::Verdict) {
            let ceiling = Ceiling::Draws(k + ESTIMATE_ERROR * (1.0 + k));
            return (rough_scenarios(space, criterion.measure, design), ceiling);
        }
        // Unlike any other measure, `mean + k sd` may exceed the worst case, by up to `k` half ranges.
        let beyond = if let Measure::MeanSd(_) = criterion.measure { 4.0 * k * k } else { 0.0 };
        let ceiling = Ceiling::Scenarios(space.scenarios.dimension.max(beyond.ceil() as usize));
        (self.cloud(hints, MOST_SCENARIOS, random), ceiling)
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
        let (members, is_measure) =
            (self.model.members(term.criterion), term.criterion.is_by_member());
        let (cloud, ceiling) =
            self.screening_cloud(term.criterion, design, hints, thoroughness, random);
        let values = self.at_cloud(&term, members, design, &cloud);
        let of = |k: usize| &values[k * cloud.len()..][..cloud.len()];
        let mut open: Vec<(usize, f64)> =
            (0..members.len()).map(|k| (k, ceiling.of(of(k).iter().copied()))).collect();
        let floor = if let Thoroughness::Beyond(loss) = thoroughness { loss } else { f64::MAX };
        let most = if thoroughness != Thoroughness::Verdict {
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
            let climbs = self.model.allowance(CLIMBS).min(CLIMBS);
            let peaks = if is_measure {
                let scenario = self.model.space.intended();
                vec![Peak { value: self.value(&[own], design, &scenario), scenario }]
            } else {
                self.climb_from(&[own], design, ranked(&cloud, of(next)), climbs, tolerance)
            };
            let (worst, may_drop) = (peaks[0].value, is_measure || searched >= LEAST_MEMBERS);
            top = top.max(worst);
            found.extend(peaks.into_iter().map(|peak| (own, peak)));
            open.retain_mut(|(k, bound)| {
                if searched <= MOST_REFERENCES && *bound > top.min(floor) {
                    let differences = of(*k).iter().zip(of(next)).map(|(a, b)| a - b);
                    *bound = bound.min(worst + ceiling.of(differences));
                }
                !may_drop || *bound > floor.min(top + tolerance)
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
