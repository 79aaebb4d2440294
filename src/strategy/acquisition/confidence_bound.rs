//! The default method: the design by a lower confidence bound, and the scenario by an upper one.

use super::infill::{InfillContext, Proposal};
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::robust::Thoroughness;
use crate::robust::{
    Candidate, Criterion, Peak, RobustModel, Scorer, SearchSettings, Term, WarmStart,
};
use crate::surrogate::{Prediction, VarianceKind};

/// Standard errors in the lower bound of a design, for each root of the requests left per input:
/// a new basin is only worth opening if it can be followed up.
const LOWER_BOUND_RATE: f64 = 0.42;
/// Beyond this the bound ignores the mean, and only fills space.
const WIDEST_LOWER_BOUND: f64 = 3.0;
/// The bound with which the search looks around once the incumbent has nothing to teach.
const FAR_LOWER_BOUND: f64 = 6.0;
/// Standard errors in the upper bound of a scenario. A new design is refuted soonest in its likely
/// worst case.
const REFUTING: f64 = 0.4;
/// The incumbent is refined there, and in turn tried where it could still be worse.
const REFINING: [f64; 4] = [0.2, 0.2, 1.5, VERIFYING];
const VERIFYING: f64 = 3.0;
/// The least for a constraint of the incumbent, which must come to hold with its margin.
const GUARDING: f64 = 2.0;
const SPARE_GUARDING: f64 = 0.5;
/// The last share of the budget goes to the incumbent alone.
const ENDGAME: f64 = 0.3;
/// Over this last share of the budget the incumbent's margin grows to so many standard errors, which
/// brings the last samples to where the answer will be.
const MARGIN_SHARE: f64 = 0.25;
const LAST_MARGIN: f64 = 1.5;
/// The least weight of a constraint's error beside the objective's: an idle one may yet be active.
const LEAST_MULTIPLIER: f64 = 0.3;
/// The most, since the multipliers of an infeasible design are only the penalty.
const LARGEST_MULTIPLIER: f64 = 10.0;

pub fn propose(
    context: InfillContext,
    warm_start: &mut WarmStart,
    random: &mut Random,
) -> Proposal {
    let InfillContext { model, turn, requests, budget, .. } = context;
    let left = (budget - requests) as f64;
    let near_sds =
        (LOWER_BOUND_RATE * (left / model.space.dimension() as f64).sqrt()).min(WIDEST_LOWER_BOUND);
    let explores = left > ENDGAME * budget as f64 && turn % 2 == 1;
    let margin = LAST_MARGIN * (1.0 - left / (MARGIN_SHARE * budget as f64)).max(0.0);
    let refining = [REFINING[turn % REFINING.len()], VERIFYING];
    let attempts = [(0.0, &refining[..]), (near_sds, &[REFUTING]), (FAR_LOWER_BOUND, &[REFUTING])];
    let (mut is_settled, mut incumbent_gain) = (false, (!explores).then_some(0.0));
    let mut incumbent = None;
    for (lower_sds, upper_bounds) in attempts.into_iter().skip(usize::from(explores)) {
        let constraint_sds = if lower_sds == 0.0 { margin } else { -lower_sds };
        let candidate =
            model.optimum(SearchSettings::quick(-lower_sds, constraint_sds), warm_start, random);
        warm_start.note(&candidate);
        if lower_sds == 0.0 {
            incumbent = Some(candidate.clone());
        }
        for &upper_sds in upper_bounds {
            let Some(Infill { point, response, score }) =
                best_infill(context, &candidate, upper_sds, lower_sds == 0.0, random)
            else {
                continue;
            };
            if score > context.tolerance {
                let gain = if is_settled { 0.0 } else { score };
                if lower_sds == 0.0 {
                    incumbent_gain = Some(score);
                }
                return Proposal {
                    point: Some(point),
                    response: Some(response),
                    gain,
                    incumbent_gain,
                    incumbent,
                };
            }
        }
        is_settled |= lower_sds > 0.0;
    }
    Proposal { point: None, response: None, gain: 0.0, incumbent_gain, incumbent }
}

/// A point worth simulating, and how much its result could change the verdict on a design.
struct Infill {
    point: Vec<f64>,
    response: usize,
    score: f64,
}

/// The new point, at the candidate's design, with the highest score.
fn best_infill(
    context: InfillContext,
    candidate: &Candidate,
    upper_sds: f64,
    is_incumbent: bool,
    random: &mut Random,
) -> Option<Infill> {
    let InfillContext { model, options, requests, budget, .. } = context;
    // In the end, what keeps the answer from the optimum is wherever its whole margin reaches a limit.
    let is_late = (budget - requests) as f64 <= MARGIN_SHARE * budget as f64;
    let guarding = if is_late { GUARDING.max(options.kappa + SPARE_GUARDING) } else { GUARDING };
    let jobs = model
        .criteria
        .iter()
        .zip(&candidate.multipliers)
        .map(|job| (job, random.split()))
        .collect();
    let infills = parallel::map(model.threads, jobs, |((&criterion, &multiplier), mut random)| {
        let (upper_sds, multiplier) = if criterion.is_constraint {
            (
                if is_incumbent { upper_sds.max(guarding) } else { upper_sds },
                multiplier.clamp(LEAST_MULTIPLIER, LARGEST_MULTIPLIER),
            )
        } else {
            (upper_sds, 1.0)
        };
        infills_of(model, criterion, candidate, upper_sds, multiplier, &mut random)
    });
    let new = infills.into_iter().flatten().filter(|infill| context.is_new(&infill.point));
    new.reduce(|best, infill| if infill.score > best.score { infill } else { best })
}

/// An infill point at each peak of one criterion.
fn infills_of(
    model: RobustModel,
    criterion: Criterion,
    candidate: &Candidate,
    upper_sds: f64,
    multiplier: f64,
    random: &mut Random,
) -> Vec<Infill> {
    let (mut scorer, design) = (Scorer::new(model), &candidate.design);
    if !criterion.is_worst_case() {
        let loss = scorer.loss(criterion, design, &[], VarianceKind::Reducible);
        let bar = if criterion.is_constraint { 0.0 } else { candidate.merit.level };
        let score = multiplier
            * loss.sd.min((loss.mean + (upper_sds + 2.0) * loss.sd - bar) / (2.0 * upper_sds));
        let (variance_reductions, _) = model.variance_reductions(criterion, design, random);
        let best =
            variance_reductions.iter().map(|(_, gain)| *gain).fold(f64::MIN_POSITIVE, f64::max);
        return variance_reductions
            .into_iter()
            .map(|(point, gain)| Infill {
                point,

                response: criterion.response,
                score: score * gain / best,
            })
            .collect();
    }
    let term = Term::bound(criterion, upper_sds, VarianceKind::Reducible);
    let tolerance = 0.1 * model.surrogate.resolution(criterion.response).min(1e-4);
    let peaks = scorer.member_peaks(
        term,
        design,
        &candidate.scenarios,
        tolerance,
        Thoroughness::Search,
        random,
    );
    let losses: Vec<_> = peaks
        .iter()
        .map(|(own, peak)| {
            scorer.loss(own.criterion, design, &peak.scenario, VarianceKind::Reducible)
        })
        .collect();
    let assured =
        losses.iter().map(|loss| loss.mean - upper_sds * loss.sd).fold(f64::MIN, f64::max);
    let is_member = model.criteria.iter().filter(|criterion| !criterion.is_constraint).count() > 1;
    let infill = |((own, peak), loss): (&(Term, Peak), Prediction)| {
        let reach = if criterion.is_constraint {
            // The error of a constraint matters only near its limit.
            peak.value + 2.0 * loss.sd - assured.max(0.0)
        } else if is_member && peak.value < candidate.merit.level {
            // That of a member of a peak objective only near the largest.
            0.0
        } else {
            peak.value - assured
        };
        let score = multiplier * (reach / (2.0 * upper_sds)).min(loss.sd);
        Infill {
            point: model.space.point(design, &peak.scenario),

            response: own.criterion.response,
            score,
        }
    };
    peaks.iter().zip(losses).map(infill).collect()
}
