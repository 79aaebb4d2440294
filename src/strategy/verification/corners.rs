//! Corners of the scenarios, where a second way to fail often lies.

use super::design::{DesignCheck, is_among};
use crate::history::{CheckKind, Snapshot};
use crate::numeric::random::Random;
use crate::problem::Measure;
use crate::robust::Finding;
use crate::strategy::interface::Query;

/// Corners beyond this many, or twice those of a sign-off, are drawn at random.
const MOST_CORNERS: usize = 128;
/// The share of a check that corners may take, so that the inside is never left out.
const CORNER_SHARE: f64 = 0.4;

impl DesignCheck<'_> {
    /// Every corner. Where they are too many, those that differ in one quantity from the
    /// worst case of a limit that binds, and random others.
    pub(super) fn corners(&self, findings: &[Finding], random: &mut Random) -> Vec<Vec<f64>> {
        let set = &self.snapshot.space.scenarios;
        let most = MOST_CORNERS.max(2 * self.plan.sign_off);
        let count = set.corner_count().filter(|&count| count <= most);
        let ends = Vec::from_iter((0..set.dimension).map(|i| set.ends(i)));
        let numbered = |mut number: usize| {
            let end = |ends: &Vec<f64>| {
                let place =
                    if count.is_some() { number % ends.len() } else { random.below(ends.len()) };
                number /= ends.len();
                ends[place]
            };
            let mut scenario: Vec<f64> = ends.iter().map(end).collect();
            set.project(&mut scenario);
            scenario
        };
        let neighbours = |worst: &Finding| {
            let moved = |(i, value)| {
                let mut scenario = worst.scenario.clone();
                scenario[i] = value;
                scenario
            };
            Vec::from_iter(set.jumps(&worst.scenario).into_iter().map(moved))
        };
        let binding = findings.iter().filter(|own| count.is_none() && own.binds());
        let all = binding.flat_map(neighbours).chain((0..count.unwrap_or(most)).map(numbered));
        all.take(most).collect()
    }

    /// The most corners that a check takes of its own accord.
    pub(super) fn corner_quota(&self) -> usize {
        ((CORNER_SHARE * self.size as f64).ceil() as usize).max(self.plan.short_check_corners)
    }

    pub(super) fn has_corners_left(&self) -> bool {
        !self.snapshot.space.distribution.is_unbounded()
            && self.snapshot.definition.responses.iter().any(|own| own.measure == Measure::Worst)
            && self.count(CheckKind::Corner) < self.corner_quota()
    }

    /// The first of these corners. One in which another design was tried waits for the others, and for
    /// twice as many even scenarios.
    pub(super) fn next_corner(&self, corners: Vec<Vec<f64>>) -> Option<Query> {
        let Snapshot { space, history, .. } = self.snapshot;
        let earlier = history.checks.iter().filter(|check| check.kind == CheckKind::Corner);
        let earlier = Vec::from_iter(
            earlier.map(|check| space.nearest_scenario(&check.design, &check.point)),
        );
        let (seen, unseen): (Vec<_>, Vec<_>) =
            corners.into_iter().partition(|own| is_among(own, &earlier));
        let is_their_turn = 2 * self.count(CheckKind::Corner) < self.count(CheckKind::Cover);
        let mut in_order = unseen.iter().chain(seen.iter().filter(|_| is_their_turn));
        self.has_corners_left()
            .then(|| in_order.find_map(|corner| self.at(corner, CheckKind::Corner)))?
    }
}
