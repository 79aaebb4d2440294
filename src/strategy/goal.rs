//! The options that end a search before it has settled.

use crate::history::StopReason;
use crate::numeric::random::Random;
use crate::problem::Options;
use crate::robust::{Finding, RobustModel, SearchSettings, Verdict, WarmStart};

/// Standard errors by which another design must be ruled out as better. The check that follows
/// looks at other designs too.
const LOWER_BOUND: f64 = 2.0;

/// Those within which a better design is plausible enough to tell of.
const PLAUSIBLE: f64 = 1.0;
/// A search has converged if less than this share of the objective, or of its spread, is left to gain.
const CONVERGED: f64 = 1e-3;

pub fn is_set(options: &Options) -> bool {
    options.accuracy > 0.0 || options.target.is_some()
}

/// The `accuracy` as a difference of losses near a design's objective.
pub fn accuracy_loss(model: RobustModel, options: &Options, objective: &Finding) -> f64 {
    let (criterion, value) = (objective.criterion, objective.estimate.value);
    let better = value - criterion.factor.signum() * options.accuracy * value.abs();
    let [here, there] =
        [value, better].map(|y| model.surrogate.to_model_units(criterion.response, y));
    criterion.factor * (here - there)
}

/// Whether the objective is as good as the `target`, by one standard error.
pub fn is_on_target(options: &Options, objective: &Finding) -> bool {
    let (sign, estimate) = (objective.criterion.factor.signum(), objective.estimate);
    options.target.is_some_and(|target| sign * (estimate.value - target) + estimate.error <= 0.0)
}

/// The least loss that the model cannot rule out. Any design, the answer too, may be better than predicted.
fn best_possible(model: RobustModel, sds: f64, warm_start: &WarmStart, random: &mut Random) -> f64 {
    model.optimum(SearchSettings::quick(-sds, -sds), warm_start, random).merit.level
}

/// How much better than a design the best may be, in the user's units; `None` if by too little to matter.
pub fn shortfall(
    model: RobustModel,
    options: &Options,
    verdict: &Verdict,
    warm_start: &WarmStart,
    random: &mut Random,
) -> Option<f64> {
    let (objective, best) =
        (verdict.objective(), best_possible(model, PLAUSIBLE, warm_start, random));
    let (criterion, value) = (objective.criterion, objective.estimate.value);
    let gain = (model.surrogate.to_user_units(criterion.response, criterion.response_at(best))
        - value)
        .abs();
    (objective.loss - best > CONVERGED && gain > options.accuracy.max(CONVERGED) * value.abs())
        .then_some(gain)
}

/// The goal that a design reaches, if it is feasible and the model is right.
pub fn reached(
    model: RobustModel,
    options: &Options,
    verdict: &Verdict,
    warm_start: &WarmStart,
    random: &mut Random,
) -> Option<StopReason> {
    let objective = verdict.objective();
    if !verdict.meets_constraints() {
        return None;
    }
    if is_on_target(options, objective) {
        return Some(StopReason::OnTarget);
    }
    let (room, error) = (accuracy_loss(model, options, objective), objective.loss_error());
    (error < room
        && objective.loss + error - best_possible(model, LOWER_BOUND, warm_start, random) <= room)
        .then_some(StopReason::Accurate)
}
