//! The default method: the design by a lower confidence bound, and the scenario by an upper one.

use super::infill::{InfillContext, Proposal};
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::problem::{ColumnIndex, Measure};
use crate::robust::{
    Candidate, Criterion, Peak, RobustModel, Scorer, SearchSettings, SurfacePoint, Term,
    Thoroughness, WarmStart,
};
use crate::surrogate::{Prediction, VarianceKind};

/// A design's lower bound has `LOWER_BOUND_RATE * sqrt(calls left / inputs)` standard errors: a new
/// basin is only worth opening if it can be followed up.
const LOWER_BOUND_RATE: f64 = 0.42;
/// With more standard errors than this, a bound ignores the mean and only fills space.
const WIDEST_BOUND: f64 = 3.0;
/// The lower bound with which the search looks around once nothing nearer has anything to teach.
const FAR_BOUND: f64 = 6.0;
/// Standard errors in a scenario's upper bound at a new design, which its likely worst case refutes soonest.
const NEW_DESIGN_SDS: f64 = 0.4;
/// The same at the incumbent, in turn: twice in its likely worst case, and then wherever it could be worse.
const INCUMBENT_SDS: [f64; 4] = [0.2, 0.2, 1.5, WIDEST_BOUND];
/// The share of its margin that the incumbent comes to keep over the closing. That brings the last
/// samples to where the answer will be.
const CLOSING_MARGIN_SHARE: f64 = 0.5;
/// In a trust region the model is known to be poor at the limits, and a step beyond them is wasted. So
/// the incumbent keeps this share of its margin from the first, and a lower bound relaxes a limit by
/// only this share of its standard errors.
const CONFINED_SHARE: f64 = 0.3;
/// A local optimum this far from the best one is on another side of a failing region.
const RIVAL_DISTANCE: f64 = 0.1;
/// Its border is bisected while a point has this score, which places it to about a hundredth of the range.
const RIVAL_SCORE: f64 = 0.02;
/// The bounds on a constraint's weight beside the objective's. An idle constraint may yet bind, and the
/// multipliers of an infeasible design are only the solver's penalty.
const WEIGHT_BOUNDS: (f64, f64) = (0.3, 10.0);
/// A constraint's error matters only where its upper bound is within this many standard errors of its limit.
const NEAR_LIMIT_SDS: f64 = 2.0;

/// Tries the incumbent, then the best lower bound, then a far wider one, until one has a point worth
/// simulating. Before the closing, every other turn starts at the second; in a trust region, every fourth.
pub fn propose(
    context: InfillContext,
    warm_start: &mut WarmStart,
    random: &mut Random,
) -> Proposal {
    let InfillContext { model, turn, plan, is_confined, .. } = context;
    let calls_per_input = plan.search_left as f64 / model.space.dimension() as f64;
    let near_bound = (LOWER_BOUND_RATE * calls_per_input.sqrt()).min(WIDEST_BOUND);
    let (period, least_margin, leniency) =
        if is_confined { (4, CONFINED_SHARE, CONFINED_SHARE) } else { (2, 0.0, 1.0) };
    let explores = !plan.is_closing() && turn % period == 1;
    let mut proposal =
        Proposal { incumbent_gain: (!explores).then_some(0.0), ..Proposal::default() };
    let mut best: Option<Vec<f64>> = None;
    for lower_sds in [0.0, near_bound, FAR_BOUND].into_iter().skip(usize::from(explores)) {
        let is_incumbent = lower_sds == 0.0;
        let margin_share = if is_incumbent {
            (CLOSING_MARGIN_SHARE * plan.closing).max(least_margin)
        } else {
            0.0
        };
        let settings = SearchSettings {
            margin_share,
            ..SearchSettings::quick(-lower_sds, -leniency * lower_sds)
        };
        if let Some(best) = best.as_ref().filter(|_| lower_sds == FAR_BOUND)
            && let Some((design, Infill { point, column, .. })) =
                across_a_border(context, best, warm_start, random)
        {
            return Proposal {
                point: Some(point),
                design: Some(design),
                column: Some(column),
                ..proposal
            };
        }
        let candidate = model.optimum(settings, warm_start, random);
        // A hope that rests on a setting is tested at that setting.
        let context =
            InfillContext { model: RobustModel { policy: settings.policy(), ..model }, ..context };
        warm_start.note(&candidate);
        best.get_or_insert_with(|| candidate.design.clone());
        let at_incumbent = [INCUMBENT_SDS[turn % INCUMBENT_SDS.len()], WIDEST_BOUND];
        let upper_bounds = if is_incumbent { &at_incumbent[..] } else { &[NEW_DESIGN_SDS] };
        let mut infills = upper_bounds
            .iter()
            .filter_map(|&sds| best_infill(context, &candidate, sds, is_incumbent, random));
        let infill = infills.find(|infill| infill.score > context.tolerance);
        if is_incumbent {
            proposal.incumbent_gain = Some(infill.as_ref().map_or(0.0, |infill| infill.score));
            proposal.incumbent = Some(candidate.clone());
        }
        if let Some(Infill { point, column, score }) = infill {
            // Looking far afield is worth a spare call, but does not keep the search going.
            let gain = if lower_sds == FAR_BOUND { 0.0 } else { score };
            let design = Some(candidate.design);
            return Proposal { point: Some(point), design, column: Some(column), gain, ..proposal };
        }
    }
    proposal
}

/// The infill at the local optimum that the farthest success leads to, where simulations fail in a region.
/// No lower bound moves a border all the way to the failure behind it, so the side that was bisected first
/// would otherwise keep the lead.
fn across_a_border(
    context: InfillContext,
    best: &[f64],
    warm_start: &WarmStart,
    random: &mut Random,
) -> Option<(Vec<f64>, Infill)> {
    let model = context.model;
    let border =
        model.criteria.iter().find(|own| own.is_hidden).filter(|_| !context.is_confined)?;
    let mut predictor = model.surrogate.predictor();
    let works = |point: &&&[f64]| {
        predictor.predict(border.response, point, VarianceKind::Ignored).mean < 0.0
    };
    let designs = context.taken.iter().filter(works).map(|point| model.space.split(point).0);
    let mut start = designs.max_by(|a, b| separation(a, best).total_cmp(&separation(b, best)))?;
    model.space.designs.project(&mut start);
    let other =
        model.optimum_near(SearchSettings::quick(0.0, 0.0), &start, &warm_start.scenarios, random);
    let is_rival = separation(&other.design, best) > RIVAL_DISTANCE && other.merit.violation <= 0.0;
    let infill =
        is_rival.then(|| best_infill(context, &other, NEW_DESIGN_SDS, false, random))??;
    (infill.score > RIVAL_SCORE).then_some((other.design, infill))
}

/// A point worth simulating, and how much its result could change the verdict on a design.
struct Infill {
    point: Vec<f64>,
    column: ColumnIndex,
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
    let InfillContext { model, plan, .. } = context;
    let jobs = model
        .criteria
        .iter()
        .zip(&candidate.multipliers)
        .map(|job| (job, random.split()))
        .collect();
    let infills = parallel::map(model.threads, jobs, |((&criterion, &multiplier), mut random)| {
        // What keeps the answer from the optimum in the end is wherever its whole margin reaches a limit.
        let margin = criterion.margin * plan.closing.max(CLOSING_MARGIN_SHARE);
        let upper_sds = if is_incumbent { upper_sds.max(margin) } else { upper_sds };
        let (least, most) = WEIGHT_BOUNDS;
        let multiplier = if criterion.is_constraint { multiplier.clamp(least, most) } else { 1.0 };
        infills_of(model, criterion, candidate, upper_sds, multiplier, &mut random)
    });
    let new = infills.into_iter().flatten().filter(|infill| context.is_new(&infill.point));
    new.reduce(|best, infill| if infill.score > best.score { infill } else { best })
}

/// An infill point at each peak of one criterion's upper bound `u = mean + upper_sds * sd`. With `l` the
/// highest lower bound among the peaks, its score is `multiplier * min(sd, (u - l) / (2 upper_sds))`.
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
        let criterion = scorer.most_doubtful(criterion, design, upper_sds + NEAR_LIMIT_SDS);
        // An analysis is after the probability itself, wherever that puts the limit surface.
        let is_analysis = design.is_empty() && criterion.joint.is_some();
        let criterion = if is_analysis {
            Criterion { measure: Measure::Yield, ..criterion }
        } else {
            criterion
        };
        let loss = scorer.doubtful_loss(criterion, design);
        let bar = match criterion.is_constraint {
            _ if is_analysis => loss.mean,
            true => 0.0,
            false => candidate.merit.level,
        };
        let reach = loss.mean + (upper_sds + NEAR_LIMIT_SDS) * loss.sd - bar;
        let score = multiplier * loss.sd.min(reach / (2.0 * upper_sds));
        let points = if score > 0.0 {
            model.informative_points(criterion, design, random)
        } else {
            Vec::new()
        };
        let best = points.iter().map(|own| own.gain).fold(f64::MIN_POSITIVE, f64::max);
        let infill = |SurfacePoint { point, column, gain, .. }| Infill {
            point,
            column,
            score: score * gain / best,
        };
        return points.into_iter().map(infill).collect();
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
            peak.value + NEAR_LIMIT_SDS * loss.sd - assured.max(0.0)
        } else if is_member && peak.value < candidate.merit.level {
            // A member of a peak objective matters only if it could be the largest.
            0.0
        } else {
            peak.value - assured
        };
        let score = multiplier * (reach / (2.0 * upper_sds)).min(loss.sd);
        let points = scorer.telling_points(own.criterion, design, &peak.scenario).into_iter();
        points.map(move |(point, column, share)| Infill { point, column, score: share * score })
    };
    peaks.iter().zip(losses).flat_map(infill).collect()
}
