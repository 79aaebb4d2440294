//! Corners of the scenarios, where a second way to fail often lies.

use super::design::{DesignCheck, SAME_SCENARIO};
use super::schedule::corners_needed;
use crate::history::{CheckKind, Snapshot};
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::problem::Measure;
use crate::robust::{Fitted, Scorer, Term};
use crate::strategy::interface::Query;
use crate::surrogate::VarianceKind;

/// Corners beyond this many are drawn at random.
const MOST_CORNERS: usize = 128;
/// The share of a check that corners may take, so that the inside is never left out.
const CORNER_SHARE: f64 = 0.4;

impl DesignCheck<'_> {
    /// Every corner, or as many random ones as can be ranked.
    fn corners(&self, random: &mut Random) -> Vec<Vec<f64>> {
        let set = &self.snapshot.space.scenarios;
        let (all, ends) = (
            set.corner_count().filter(|&count| count <= MOST_CORNERS),
            Vec::from_iter((0..set.dimension).map(|i| set.ends(i))),
        );
        let corner = |mut number: usize| {
            let end = |ends: &Vec<f64>| {
                let place =
                    if all.is_some() { number % ends.len() } else { random.below(ends.len()) };
                number /= ends.len();
                ends[place]
            };
            let mut scenario: Vec<f64> = ends.iter().map(end).collect();
            set.project(&mut scenario);
            scenario
        };
        (0..all.unwrap_or(MOST_CORNERS)).map(corner).collect()
    }

    /// The untried corner that is likeliest to lie beyond a border.
    pub(super) fn riskiest_corner(
        &self,
        fitted: &Fitted,
        tried: &[Vec<f64>],
        random: &mut Random,
    ) -> Option<Query> {
        let (mut scorer, mut ranked) =
            (Scorer::new(fitted.robust_model(self.snapshot)), Vec::new());
        for corner in self
            .corners(random)
            .into_iter()
            .filter(|corner| tried.iter().all(|other| separation(other, corner) > 1e-6))
        {
            let limits = fitted
                .criteria
                .iter()
                .filter(|criterion| criterion.is_constraint && criterion.is_worst_case());
            let risk = limits.map(|&criterion| {
                scorer.value(
                    &[Term::bound(criterion, self.snapshot.options.kappa, VarianceKind::Reducible)],
                    self.design,
                    &corner,
                )
            });
            ranked.push((risk.fold(f64::MIN, f64::max), corner));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked
            .iter()
            .take(corners_needed(self.snapshot).saturating_sub(self.count(CheckKind::Corner)))
            .find_map(|(_, corner)| self.at(corner, CheckKind::Corner))
    }

    /// The untried corner that the model is least sure of. Those that no design was tried in come first.
    pub(super) fn corner(&self, tried: &[Vec<f64>], random: &mut Random) -> Option<Query> {
        let Snapshot { space, definition, history, .. } = self.snapshot;
        let has_worst_case = definition.responses.iter().any(|r| r.measure == Measure::Worst);
        if !has_worst_case
            || self.count(CheckKind::Corner) as f64 >= CORNER_SHARE * self.size as f64
        {
            return None;
        }
        let is_near = |scenario: &[f64], others: &[Vec<f64>]| {
            others.iter().any(|other| separation(other, scenario) <= SAME_SCENARIO)
        };
        let corners: Vec<Vec<f64>> =
            self.corners(random).into_iter().filter(|corner| !is_near(corner, tried)).collect();
        let mut sds = vec![0.0; corners.len()];
        if let Some(model) = self.fitted.map(|fitted| fitted.robust_model(self.snapshot)) {
            let mut scorer = Scorer::new(model);
            for &criterion in model.criteria.iter().filter(|criterion| criterion.is_worst_case()) {
                sds.iter_mut().zip(&corners).for_each(|(sd, corner)| {
                    *sd = scorer
                        .loss(criterion, self.design, corner, VarianceKind::Reducible)
                        .sd
                        .max(*sd)
                });
            }
        }
        let earlier = history.checks.iter().filter(|check| check.kind == CheckKind::Corner);
        let earlier: Vec<Vec<f64>> =
            earlier.map(|check| space.nearest_scenario(&check.design, &check.point)).collect();
        let mut ranked: Vec<_> = corners
            .iter()
            .zip(sds)
            .map(|(corner, sd)| (is_near(corner, &earlier), sd, corner))
            .collect();
        ranked.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        // Corners that have been seen at other designs wait for the inside.
        let has_turn = |is_seen: bool| {
            !is_seen || 2 * self.count(CheckKind::Corner) < self.count(CheckKind::Cover)
        };
        ranked
            .into_iter()
            .filter(|corner| has_turn(corner.0))
            .find_map(|corner| self.at(corner.2, CheckKind::Corner))
    }
}
