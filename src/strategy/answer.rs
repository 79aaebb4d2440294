//! The design to recommend: the model's optimum, or a simulated design that is nearly as good.

use super::goal::{accuracy_loss, is_on_target};
use super::verification::{
    SAME_DESIGN, checks_of, corners_needed, has_limits, is_demanded, is_wanted,
};
use crate::history::{Simulation, Snapshot};
use crate::numeric::random::Random;
use crate::numeric::vector::{position_of_largest, separation};

use crate::problem::{Instance, Method, SurrogateKind, Variable};
use crate::robust::{Fitted, Merit, Verdict, WarmStart};
use crate::surrogate::Prediction;

/// The newest designs that were checked; older ones are long outdone.
const MOST_SCREENED: usize = 16;
/// Those of them that have not been refuted, and could still be the answer.
const MOST_CHECKED: usize = 3;
/// The loss, in model units, that is given up to recommend a design that is shown to keep its limits.
const CHECKED_SLACK: f64 = 1e-4;
/// And while it is being checked, when the model's optimum could no longer be.
const CHECKING_SLACK: f64 = 0.05;

/// Standard errors by which a prediction must be better, for a design with that many simulations.
const MOST_SDS: usize = 3;

/// Times `kappa`; the second if no design has the first. An optimum seeks out the places where the
/// model errs on the good side, and there it may be out by ten standard errors.
const UNCHECKED_SPARES: [f64; 2] = [2.5, 0.8];

/// The samples that are enough with their slopes, or beside a coarse model.
const LEAST_AIDED: usize = 5;

/// Whether the samples are enough for Kriging's standard errors to be more than a guess.
pub fn has_enough_samples(snapshot: Snapshot, fitted: &Fitted) -> bool {
    let has_enough = |c: usize| {
        fitted.fit.training[c].data.points.len() > 2 * snapshot.space.part(c).dimension()
    };
    let is_aided = || {
        fitted.fit.training[0].data.points.len() >= LEAST_AIDED
            && fitted.fit.enhancements().next().is_some()
            && fitted.fit.enhancements().all(|(_, aid)| aid.is_some())
    };
    snapshot.options.surrogate != SurrogateKind::Kriging
        || snapshot.definition.component_indices().all(has_enough)
        || is_aided()
}

/// Whether each load case, and each label of a design, has been simulated at all. A model knows
/// nothing of one that has not.
pub fn has_met_its_labels(snapshot: Snapshot, design: &[f64]) -> bool {
    let Snapshot { definition, history, space, .. } = snapshot;
    let nominal = space.nominal_at(design);
    let has_met = |(input, label): (usize, f64)| {
        let is_at = |c: usize, k: usize| {
            history.of(c).any(|sample| sample.responses.is_some() && sample.inputs[k] == label)
        };
        let fed = |instance: &Instance| {
            (0..instance.inputs.len())
                .all(|k| instance.inputs[k] != input || is_at(instance.component, k))
        };
        if definition.is_system() { space.instances.iter().all(fed) } else { is_at(0, input) }
    };
    let labels = |(input, variable): (usize, &Variable)| {
        let own = nominal.get(input).copied();
        (1..=variable.labels().len())
            .map(move |position| (input, position as f64))
            .filter(move |label| own.is_none_or(|own| own == label.1))
    };
    definition.inputs().enumerate().flat_map(labels).all(has_met)
}

pub fn is_over(snapshot: Snapshot) -> bool {
    snapshot.definition.component_indices().any(|c| !snapshot.can_afford(c))
}

/// Whether a design has too few simulations of its own to make up for a model that cannot be taken
/// at its word: one that guesses where a border lies, or whose last answer was just refuted.
pub fn is_unproven(snapshot: Snapshot, fitted: &Fitted, verdict: &Verdict) -> bool {
    let lacks_corners = fitted.is_by_a_border(verdict)
        && !verdict.is_complete
        && verdict.corners < corners_needed(snapshot);
    let is_unchecked =
        checks_of(snapshot.history, &verdict.design).next().is_none() && !verdict.is_complete;
    let was_wrong = || {
        snapshot.history.last_check().is_some_and(|check| {
            !is_demanded(snapshot.history, check) && fitted.is_refuted(snapshot, &check.design)
        })
    };
    is_wanted(snapshot.options) && (lacks_corners || (is_unchecked && was_wrong()))
}

/// Where the scenarios are few, or there is no uncertainty: the best design that has been simulated in all.
fn best_simulated(snapshot: Snapshot, fitted: &Fitted) -> Option<Vec<f64>> {
    let (space, model) = (snapshot.space, fitted.robust_model(snapshot));
    let scenarios =
        space.scenarios.point_count().filter(|_| snapshot.options.method != Method::Counterpart)?;
    let mut designs: Vec<(Vec<f64>, Merit, usize)> = Vec::new();
    for Simulation { point, responses, .. } in &fitted.fit.simulations {
        let (design, Some(responses)) = (space.split(point).0, responses) else { continue };
        if !space.designs.contains(&design) || space.own_scenario(&design, point).is_none() {
            continue;
        }
        let known = designs
            .iter()
            .position(|known| scenarios > 1 && separation(&known.0, &design) <= SAME_DESIGN);
        let place = known.unwrap_or_else(|| {
            designs.push((design, Merit::BEST, 0));
            designs.len() - 1
        });
        let (_, merit, count) = &mut designs[place];
        *count += 1;
        for &criterion in model.criteria.iter().filter(|criterion| !criterion.is_hidden) {
            let mean = model
                .surrogate
                .to_model_units(criterion.response, responses[criterion.governing(responses)]);
            merit.include(criterion, criterion.loss(Prediction { mean, sd: 0.0 }).mean);
        }
    }
    designs
        .into_iter()
        .filter(|design| design.2 >= scenarios)
        .min_by(|a, b| a.1.compare(&b.1))
        .map(|best| best.0)
}

/// The model's optimum. One that will not be checked keeps a wider margin, where it can.
pub fn predict(
    snapshot: Snapshot,
    fitted: &Fitted,
    stays_unchecked: bool,
    warm_start: &WarmStart,
    random: &mut Random,
) -> Verdict {
    let (options, verdict) = (snapshot.options, fitted.recommend(snapshot, warm_start, random));
    if stays_unchecked && is_wanted(options) && options.surrogate == SurrogateKind::Kriging {
        let spared = |spare: f64| {
            fitted.with_spare(snapshot, &verdict, spare * options.kappa, warm_start, random)
        };
        UNCHECKED_SPARES.into_iter().find_map(spared).unwrap_or(verdict)
    } else {
        verdict
    }
}

/// Of the feasible designs that are as good as the best, the one with most simulations. If none is
/// feasible, the one that comes closest. `is_final` if no other design is going to be checked.
pub fn choose(
    snapshot: Snapshot,
    fitted: &Fitted,
    is_final: bool,
    warm_start: &WarmStart,
    random: &mut Random,
) -> Verdict {
    let Snapshot { options, space, history, .. } = snapshot;
    let predicted = predict(snapshot, fitted, is_over(snapshot), warm_start, random);
    let mut designs = Vec::from_iter(best_simulated(snapshot, fitted));
    for check in history.checks.iter().rev() {
        if !designs.contains(&check.design) && space.designs.contains(&check.design) {
            designs.push(check.design.clone());
        }
    }
    let standing = designs.into_iter().take(MOST_SCREENED).filter_map(|design| {
        Some(design).filter(|design| {
            fitted.screen(snapshot, design, warm_start, &mut random.clone()).meets_constraints()
        })
    });
    let standing: Vec<Vec<f64>> = standing.take(MOST_CHECKED).collect();
    let assessed =
        standing.into_iter().map(|design| fitted.assess(snapshot, design, warm_start, random));
    let is_sound = |verdict: &Verdict| {
        verdict.meets_constraints() && !(is_final && is_unproven(snapshot, fitted, verdict))
    };
    let (mut feasible, others): (Vec<Verdict>, Vec<Verdict>) =
        assessed.filter(|verdict| verdict.simulations > 0).partition(is_sound);
    if feasible.is_empty() {
        // A design that has passed its simulations comes closer than a guess.
        let is_guess = is_final && is_unproven(snapshot, fitted, &predicted);
        return others
            .into_iter()
            .filter(|_| is_guess)
            .max_by_key(|verdict| verdict.corners)
            .unwrap_or(predicted);
    }
    // Any design on target will do, so the check of one is not given up for a better.
    let on_target = feasible.iter().filter(|verdict| is_on_target(options, verdict.objective()));
    if let Some(verdict) = on_target.max_by_key(|verdict| verdict.simulations) {
        return verdict.clone();
    }
    let (model, objective) = (fitted.robust_model(snapshot), predicted.objective());
    let for_limits = match (has_limits(model), space.scenarios.dimension == 0) {
        (_, true) if is_final && is_over(snapshot) => f64::INFINITY,
        (_, true) | (true, _) if is_final => CHECKING_SLACK,
        (true, _) => CHECKED_SLACK,
        _ => 0.0,
    };
    let negligible = (0.5 * accuracy_loss(model, options, objective)).max(options.stop_tolerance);
    let loss = |verdict: &Verdict| verdict.objective().loss;
    let error = |verdict: &Verdict| verdict.objective().loss_error();
    let best = &feasible[position_of_largest(feasible.iter().map(|verdict| -loss(verdict)))];
    // The more a design was simulated, the surer the model must be of a better one.
    let (best_loss, sds) = (loss(best), best.simulations.min(MOST_SDS) as f64);
    if is_sound(&predicted)
        && loss(&predicted) < best_loss - (sds * error(&predicted)).max(negligible).max(for_limits)
    {
        return predicted;
    }
    // A design that has been simulated in all its scenarios is known exactly.
    let slack = if best.is_complete {
        0.0
    } else {
        error(best).max(negligible).max(for_limits.min(CHECKED_SLACK))
    };
    feasible.retain(|verdict| loss(verdict) <= best_loss + slack);
    feasible.into_iter().max_by_key(|verdict| verdict.simulations).unwrap_or(predicted)
}
