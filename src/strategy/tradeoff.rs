//! The optimum for every limit in a range. One model serves them all, and each request is the
//! method's choice for one limit.

use super::acquisition::{self, infill::Proposal};
use super::budget::BudgetPlan;
use crate::error::Result;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::robust::{Fitted, Judge, Verdict, WarmStart};

/// The range is cut into this many parts, and one limit from each competes for a request.
const PARTS: usize = 3;
/// Steps of this share of a part never repeat, and cover it evenly.
const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;
/// Limits are drawn this far beyond each end and brought back to it, since an end has a neighbour on
/// only one side.
const OVERHANG: f64 = 0.06;
/// A curve is read to fewer digits than one optimum, so its stop tolerance is this many times as large.
const TOLERANCE_FACTOR: f64 = 100.0;

/// Does some work on the study as it is with the traded constraint at a limit, or as declared if
/// there is none.
pub fn at_limit<T>(judge: Judge, limit: Option<f64>, work: impl FnOnce(Judge) -> T) -> Result<T> {
    let (Judge { snapshot, fitted, .. }, Some(limit)) = (judge, limit) else {
        return Ok(work(judge));
    };
    let definition = snapshot.definition.traded(snapshot.options.required_tradeoff()?, limit)?;
    let snapshot = Snapshot { definition: &definition, ..snapshot };
    let (fit, corners) = (fitted.fit.clone(), fitted.required_corners);
    let fitted = &Fitted::new(snapshot, fit, &fitted.forecasts, corners);
    Ok(work(Judge { snapshot, fitted, ..judge }))
}

/// The best design that is shown feasible at a limit. One that the host has had checked there comes first.
pub fn optimum(judge: Judge, limit: f64, random: &mut Random) -> Result<Option<Verdict>> {
    // No corners are required of a point on the curve, since the host has only the one it picks checked.
    let fitted = &Fitted::new(judge.snapshot, judge.fitted.fit.clone(), &judge.fitted.forecasts, 0);
    at_limit(Judge { fitted, ..judge }, Some(limit), |judge| {
        let picked = judge.snapshot.history.demands.iter().rfind(|own| own.limit == Some(limit));
        let checked = picked.map(|own| judge.assess(own.design.clone(), &mut random.clone()));
        let predicted = || Some(judge.recommend(true, 0.0, random)).filter(Verdict::is_feasible);
        checked.filter(Verdict::is_feasible).or_else(predicted)
    })
}

/// The proposal for the limit that has most to gain. `None` once none has, and in the final calls,
/// so that the declared limit gets its search and its check.
pub fn propose(
    snapshot: Snapshot,
    fitted: &Fitted,
    plan: &BudgetPlan,
    warm_start: &mut WarmStart,
    random: &mut Random,
) -> Option<Proposal> {
    let tradeoff = snapshot.options.tradeoff.as_ref().filter(|_| !plan.is_final)?;
    let tolerance = TOLERANCE_FACTOR * snapshot.options.stop_tolerance;
    let offset = (snapshot.history.requests as f64 * GOLDEN_SHARE).fract();
    let for_part = |part: usize| {
        let share = (1.0 + 2.0 * OVERHANG) * (part as f64 + offset) / PARTS as f64 - OVERHANG;
        let limit = tradeoff.limit_at(share.clamp(0.0, 1.0));
        at_limit(
            Judge { snapshot, fitted, warm_start: &WarmStart::default() },
            Some(limit),
            |own| {
                acquisition::propose(
                    own.snapshot,
                    None,
                    own.fitted,
                    plan,
                    tolerance,
                    warm_start,
                    random,
                )
            },
        )
        .ok()
    };
    let proposals = (0..PARTS).filter_map(for_part).filter(|proposal| proposal.gain > 0.0);
    proposals.max_by(|a, b| a.gain.total_cmp(&b.gain))
}
