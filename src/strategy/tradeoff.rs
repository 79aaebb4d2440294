//! The optimum for every limit in a range. One model serves them all, and each request is the
//! method's choice for one limit.

use super::answer::{has_enough_samples, has_met_its_labels, predict};
use super::traded::Traded;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::problem::Tradeoff;
use crate::robust::{Verdict, WarmStart};

/// The parts of the range whose limits compete for each request.
const PARTS: usize = 3;
const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;
/// Shares reach this far beyond each end and are brought back, since an end has no neighbour to lean on.
const OVERHANG: f64 = 0.06;

impl Traded {
    /// The best design that is shown feasible. One that the host has had checked at this limit comes first.
    pub fn optimum(
        &self,
        snapshot: Snapshot,
        limit: f64,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Option<Verdict> {
        let (snapshot, fitted) = (self.view(snapshot), &self.fitted);
        let picked = snapshot.history.demands.iter().rfind(|demand| demand.limit == Some(limit));
        let checked = picked.map(|demand| {
            fitted.assess(snapshot, demand.design.clone(), warm_start, &mut random.clone())
        });
        let is_shown = |verdict: &Verdict| {
            verdict.meets_constraints()
                && has_enough_samples(snapshot, fitted)
                && has_met_its_labels(snapshot, &verdict.design)
        };
        checked
            .filter(is_shown)
            .or_else(|| Some(predict(snapshot, fitted, true, warm_start, random)).filter(is_shown))
    }
}

/// The limits that are tried for a request. Over many, they cover the range evenly.
pub fn limits(tradeoff: &Tradeoff, turn: usize) -> impl Iterator<Item = f64> {
    let share =
        move |part: usize| (part as f64 + (turn as f64 * GOLDEN_SHARE).fract()) / PARTS as f64;
    (0..PARTS).map(move |part| {
        tradeoff.limit_at(((1.0 + 2.0 * OVERHANG) * share(part) - OVERHANG).clamp(0.0, 1.0))
    })
}
