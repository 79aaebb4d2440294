//! The order in which a design is tried.

use super::design::DesignCheck;
use super::schedule::{corners_needed, is_ending};
use super::tally::checks_of;
use crate::history::{CheckKind, CheckRequest, Snapshot};
use crate::numeric::random::Random;
use crate::robust::{WarmStart, own_simulations};
use crate::strategy::interface::Query;

/// The share of the rest that covers the scenarios follows their span, within these bounds.
const LEAST_COVER_SHARE: f64 = 0.2;
const MOST_COVER_SHARE: f64 = 0.85;

impl DesignCheck<'_> {
    /// `None` once the check is complete, or the design is refuted.
    pub fn next(&self, warm_start: &WarmStart, random: &mut Random) -> Option<Query> {
        let Snapshot { space, history, .. } = self.snapshot;
        // Suspicions come on top of the survey, unless the host has set a limit.
        let is_counted =
            |check: &&CheckRequest| check.kind.is_survey() || self.snapshot.options.check.is_some();
        if checks_of(history, self.design).filter(is_counted).count() >= self.size
            || checks_of(history, self.design).count() >= 2 * self.size
        {
            return None;
        }
        let mut tried: Vec<Vec<f64>> = history
            .pending()
            .into_iter()
            .filter_map(|point| space.own_scenario(self.design, point))
            .collect();
        tried.extend(
            checks_of(history, self.design)
                .filter_map(|check| space.own_scenario(self.design, &check.point)),
        );
        if let Some(fitted) = self.fitted {
            let verdict = fitted.screen(self.snapshot, self.design, warm_start, random);
            let is_lost =
                verdict.findings.iter().any(|f| f.criterion.is_constraint && f.loss > 0.0);
            if verdict.is_refuted || (is_lost && !self.is_demanded) {
                return None;
            }
            tried.extend(
                own_simulations(space, &fitted.fit.simulations, self.design)
                    .into_iter()
                    .map(|own| own.0),
            );
            if fitted.is_by_a_border(&verdict)
                && verdict.corners < corners_needed(self.snapshot)
                && let Some(corner) = self.riskiest_corner(fitted, &tried, random)
            {
                return Some(corner);
            }
            let query = self.untried_case(fitted, &verdict, &tried);
            if let Some(query) =
                query.or_else(|| self.suspect(fitted, &verdict, &tried, warm_start, random))
            {
                return Some(query);
            }
        }
        if let Some(corner) = self.corner(&tried, random) {
            return Some(corner);
        }
        let span = space.scenario_span(self.design).clamp(LEAST_COVER_SHARE, MOST_COVER_SHARE);
        let (covers, gaps) = (self.count(CheckKind::Cover), self.count(CheckKind::Gap));
        // What a gap shows at the very end could not be followed up.
        let has_time = self.fitted.is_some_and(|fitted| !is_ending(self.snapshot, fitted));
        let wants_the_best = !self.is_demanded && self.snapshot.options.target.is_none();
        let looks_elsewhere = has_time && wants_the_best && !self.design.is_empty();
        if looks_elsewhere && covers as f64 > span * (covers + gaps) as f64 {
            return self.gap(random).or_else(|| self.cover());
        }
        self.cover().or_else(|| looks_elsewhere.then(|| self.gap(random))?)
    }
}
