//! The order in which a design is tried: where it is likeliest to fail first, and evenly in the end.

use super::design::{DesignCheck, is_among};
use super::suspects::{Suspects, UNMODELLED_ERROR};
use crate::history::{CheckKind, Snapshot};
use crate::numeric::random::Random;
use crate::robust::{Judge, RobustModel, Verdict, lacks_corners};
use crate::strategy::interface::Query;

/// The even part of a check goes to the design's own scenarios in proportion to their span, within
/// these bounds, and otherwise to other designs.
const COVER_SHARE_BOUNDS: (f64, f64) = (0.2, 0.85);
/// A scenario is tried early if an error of this many standard errors would break a limit there. A
/// model that has a small slope wrong can be out by twenty.
const SUSPICIOUS_SDS: f64 = 30.0;

impl DesignCheck<'_> {
    /// `None` once the check is complete, or the design is refuted.
    pub fn next(&self, random: &mut Random) -> Option<Query> {
        let Snapshot { space, history, options, .. } = self.snapshot;
        let checks = || history.checks_of(self.design);
        // Suspicions, and the further corners of a sign-off, come on top of the survey, unless the host
        // has set a limit.
        let counted = checks().filter(|check| check.kind.is_survey() || options.check.is_some());
        let signed = if self.signs_off && options.check.is_none() { self.plan.sign_off } else { 0 };
        let size = self.size + signed.saturating_sub(self.corner_quota());
        let is_spent = counted.count() >= size || checks().count() >= size + self.size;
        if is_spent && !(self.signs_off && self.judge.is_some()) {
            return None;
        }
        // A check whose setting turned out poor has not tried its scenario.
        let counted = checks().filter(|_| space.tunings.is_empty()).map(|check| &check.point[..]);
        let asked = history.pending().into_iter().chain(counted);
        let mut tried =
            Vec::from_iter(asked.filter_map(|point| space.own_scenario(self.design, point)));
        let Some(judge) = self.judge else {
            return self.next_corner(self.corners(&[], random)).or_else(|| self.cover());
        };
        let verdict = judge.screen(self.design, random);
        if verdict.is_refuted || !(verdict.meets_constraints() || self.is_demanded) {
            return None;
        }
        let own = judge.own_simulations(self.design);
        tried.extend(own.into_iter().map(|(scenario, _)| scenario));
        let surrogate = judge.fitted.fit.anticipating(&history.pending(), options.threads);
        let model = RobustModel { surrogate: &*surrogate, ..judge.model() };
        let mut suspects = Suspects::new(model, &verdict, &tried);
        let owed =
            self.signs_off.then(|| self.signing_off(&mut suspects, &verdict, &tried, random));
        if is_spent || matches!(owed, Some(Some(_))) {
            return owed.flatten();
        }
        self.suspected(judge, suspects, &verdict, &tried, random).or_else(|| self.evenly(random))
    }

    fn suspected(
        &self,
        judge @ Judge { fitted, .. }: Judge,
        mut suspects: Suspects,
        verdict: &Verdict,
        tried: &[Vec<f64>],
        random: &mut Random,
    ) -> Option<Query> {
        let space = self.snapshot.space;
        let first =
            |scenarios: &[Vec<f64>], kind| scenarios.iter().find_map(|own| self.at(own, kind));

        // The final calls all go to the limits, however sure of them the model is.
        let (reach, least_sd) = if self.plan.is_final {
            (f64::INFINITY, UNMODELLED_ERROR)
        } else {
            (SUSPICIOUS_SDS, f64::MIN_POSITIVE)
        };
        let mut corners = suspects.ranked(self.corners(&verdict.findings, random), least_sd);
        let required = fitted.required_corners;
        if lacks_corners(&fitted.fit, verdict, required)
            && self.count(CheckKind::Corner) < required
            && let Some(query) = corners.iter().find_map(|(_, own)| {
                space.scenarios.corner_at(own).and_then(|_| self.at(own, CheckKind::Corner))
            })
        {
            return Some(query);
        }
        // A border needs the corner itself; for all else, a scenario near one stands for it.
        corners.retain(|(_, corner)| !is_among(corner, tried));
        if let Some(query) = first(&suspects.untried_cases(), CheckKind::Worst) {
            return Some(query);
        }

        // Many responses must leave calls for the rest of the check.
        let has_turn = 2 * self.count(CheckKind::Worst) < self.size;
        let worst = if has_turn { suspects.untried_worst_cases() } else { Vec::new() };
        let hints = judge.hints(self.design);
        let doubtful = suspects.doubtful(true, &hints, random);
        let ranked = suspects.ranked([doubtful, worst.clone()].concat(), least_sd);
        let of = |kind| move |(sds, scenario)| (sds, scenario, kind);
        let near_limits = ranked.into_iter().map(of(CheckKind::Worst));
        let near_corners =
            corners.iter().filter(|_| self.has_corners_left()).cloned().map(of(CheckKind::Corner));
        let mut near = Vec::from_iter(near_limits.chain(near_corners).filter(|own| own.0 < reach));
        near.sort_by(|a, b| a.0.total_cmp(&b.0));

        // One worst case comes before the surprises, since a tight budget may end there.
        let leading = usize::from(self.count(CheckKind::Worst) == 0).min(worst.len());
        (near.iter().find_map(|(_, scenario, kind)| self.at(scenario, *kind)))
            .or_else(|| first(&worst[..leading], CheckKind::Worst))
            .or_else(|| first(&self.untried_surprises(fitted, tried), CheckKind::Surprise))
            .or_else(|| first(&worst, CheckKind::Worst))
            .or_else(|| {
                has_turn.then(|| first(&suspects.on_limit_surfaces(random), CheckKind::Worst))?
            })
            .or_else(|| {
                has_turn
                    .then(|| first(&suspects.doubtful(false, &hints, random), CheckKind::Worst))?
            })
            .or_else(|| first(&self.probes(fitted), CheckKind::Probe))
            .or_else(|| self.next_corner(corners.into_iter().map(|(_, corner)| corner).collect()))
    }

    /// The design's own scenarios evenly, in turn with designs far from every sample.
    fn evenly(&self, random: &mut Random) -> Option<Query> {
        let (Snapshot { space, options, .. }, (least, most)) = (self.snapshot, COVER_SHARE_BOUNDS);
        let cover_share = space.scenario_span(self.design).clamp(least, most);
        let (covers, gaps) = (self.count(CheckKind::Cover), self.count(CheckKind::Gap));
        // What another design showed in the final calls could not be followed up.
        let wants_a_better = !self.is_demanded && options.target.is_none() && !self.plan.is_final;
        if !wants_a_better || self.design.is_empty() {
            self.cover()
        } else if covers as f64 > cover_share * (covers + gaps) as f64 {
            self.gap(random).or_else(|| self.cover())
        } else {
            self.cover().or_else(|| self.gap(random))
        }
    }
}
