//! How good is good enough: the `accuracy` and the `target`.

use super::convergence;
use super::interface::ConvergencePoint;
use crate::history::StopReason;
use crate::numeric::random::Random;
use crate::robust::{
    Candidate, Criterion, Finding, Judge, RobustModel, SMALL_GAIN, SearchSettings, Verdict,
};
use crate::surrogate::VarianceKind;

/// Standard errors by which every other design must be ruled out as better than the `accuracy` allows.
/// They are few, because they are taken on every limit at once and wherever the model is least sure, and
/// because the check that follows looks at other designs too.
const RULING_OUT_SDS: f64 = 0.5;
/// The share of the `accuracy` that one request must be able to gain, since errors add up.
const ACCURACY_SHARE: f64 = 0.1;
/// The share of the `accuracy` that is spent on room inside the limits. A design with just its margin
/// often loses that to the next fit, and its check with it.
const SLACK_SHARE: f64 = 0.25;
/// The least gain by a border, which is found by bisection: ten more calls for each three digits.
const BORDER_TOLERANCE: f64 = 3e-4;

/// The `accuracy` as a difference of losses, near a value of the objective.
pub fn accuracy_loss(judge: Judge, criterion: Criterion, value: f64) -> f64 {
    let better = value - criterion.factor.signum() * judge.snapshot.options.accuracy * value.abs();
    let surrogate = judge.model().surrogate;
    criterion.loss_of(surrogate, value) - criterion.loss_of(surrogate, better)
}

/// The same near the best objective so far; zero while there is none.
fn present_accuracy(judge: Judge, best: Option<&ConvergencePoint>) -> f64 {
    best.map_or(0.0, |best| accuracy_loss(judge, judge.fitted.criteria[0], best.value))
}

/// The least gain, in model units, that is worth a simulation.
pub fn tolerance(judge: Judge, best: Option<&ConvergencePoint>) -> f64 {
    let least = judge.snapshot.options.stop_tolerance;
    let for_border =
        if judge.fitted.fit.has_border() && least > 0.0 { BORDER_TOLERANCE } else { 0.0 };
    least.max(for_border).max(ACCURACY_SHARE * present_accuracy(judge, best))
}

/// The loss that a nominee gives up to stand farther inside its limits.
pub fn slack(judge: Judge, best: Option<&ConvergencePoint>) -> f64 {
    SLACK_SHARE * present_accuracy(judge, best)
}

/// Whether the objective is as good as the `target`, by one standard error.
pub fn is_on_target(target: Option<f64>, objective: &Finding) -> bool {
    let (sign, estimate) = (objective.criterion.factor.signum(), objective.estimate);
    target.is_some_and(|target| sign * (estimate.value - target) + estimate.error <= 0.0)
}

/// The least loss that the model cannot rule out. Any design, the answer too, may be better than predicted.
fn best_possible(judge: Judge, sds: f64, random: &mut Random) -> f64 {
    judge.model().optimum(SearchSettings::quick(-sds, -sds), judge.warm_start, random).merit.level
}

/// Whether the model expects a better design where simulations fail.
pub fn is_confined(judge: Judge, random: &mut Random) -> bool {
    let (model, settings) = (judge.model(), SearchSettings::quick(0.0, 0.0));
    if judge.fitted.fit.training.iter().all(|own| own.failures.is_empty()) {
        return false;
    }
    let confined = model.optimum(settings, judge.warm_start, random);
    let criteria = Vec::from_iter(model.criteria.iter().copied().filter(|own| !own.is_hidden));
    let free = RobustModel { criteria: &criteria, ..model };
    let free = free.optimum(settings, judge.warm_start, random).merit;
    let gain = confined.merit.level - free.level;
    gain.max(confined.merit.violation - free.violation) > SMALL_GAIN
}

/// The optimum near a design that keeps its margins, by a search that costs far less than a verdict. By a
/// border it keeps none, since there a design's own simulations can stand in for one.
fn with_margins(
    judge: Judge,
    design: &[f64],
    hints: &[Vec<f64>],
    random: &mut Random,
) -> Candidate {
    let (margin_share, variance_kind) =
        (f64::from(!judge.fitted.fit.has_border()), VarianceKind::Systematic);
    let settings =
        SearchSettings { margin_share, variance_kind, ..SearchSettings::quick(0.0, 0.0) };
    judge.model().optimum_near(settings, design, hints, random)
}

/// The loss of a verdict's design, as a search would find it. A search sums a quantile over fewer scenarios
/// than a verdict does, which makes more difference than an `accuracy` allows.
fn searched_loss(judge: Judge, verdict: &Verdict, random: &mut Random) -> f64 {
    if judge.fitted.criteria.iter().any(|own| own.measure.is_quantile()) {
        with_margins(judge, &verdict.design, &judge.warm_start.scenarios, random).merit.level
    } else {
        verdict.objective().loss
    }
}

/// The goal that a feasible design with this objective and this `loss` reaches, if the model is right.
fn goal_of(
    judge: Judge,
    objective: &Finding,
    loss: f64,
    random: &mut Random,
) -> Option<StopReason> {
    if is_on_target(judge.snapshot.options.target, objective) {
        return Some(StopReason::OnTarget);
    }
    let room = accuracy_loss(judge, objective.criterion, objective.estimate.value)
        - objective.loss_error();
    (room > 0.0 && loss - best_possible(judge, RULING_OUT_SDS, random) <= room)
        .then_some(StopReason::Accurate)
}

/// Whether a goal is reached near the search's `optimum`, as far as a quick search tells.
pub fn may_be_reached(judge: Judge, optimum: &Candidate, random: &mut Random) -> bool {
    let near = with_margins(judge, &optimum.design, &optimum.scenarios, random);
    convergence::objective(judge.model(), &near)
        .is_some_and(|own| goal_of(judge, &own, own.loss, random).is_some())
}

/// The goal that a design which meets its constraints reaches.
pub fn reached(judge: Judge, verdict: &Verdict, random: &mut Random) -> Option<StopReason> {
    let loss = searched_loss(judge, verdict, random);
    goal_of(judge, verdict.objective(), loss, random)
}

/// Whether a design that has passed its check is feasible, and within the `accuracy` of the optimum
/// that the model has now.
pub fn is_confirmed(judge: Judge, design: Vec<f64>, random: &mut Random) -> bool {
    let verdict = judge.assess(design, random);
    let Finding { criterion, estimate, .. } = *verdict.objective();
    let room = accuracy_loss(judge, criterion, estimate.value);
    verdict.is_feasible()
        && searched_loss(judge, &verdict, random) - best_possible(judge, 0.0, random) <= room
}
