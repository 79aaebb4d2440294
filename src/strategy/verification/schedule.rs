//! When the answer is checked, and with how many simulations.

use super::tally::own_checks;
use crate::history::Snapshot;
use crate::problem::{Method, Options};
use crate::robust::{Fitted, RobustModel};
use crate::strategy::goal;

/// Simulations in one check, for each input and one more: enough to meet a feature over a tenth
/// of the conditions...
const LEAST_PER_INPUT: usize = 10;
/// ...and twice that if half the budget pays for it.
const MOST_PER_INPUT: usize = 20;
/// A host that names a goal wants to be done soon.
const HURRIED_PER_INPUT: usize = 6;
/// Checks in a run: one that refutes an answer, one of the next, and one to spare.
const CHECKS_PER_RUN: usize = 3;
/// Requests for each input after which a search that is only refining makes way for a first check.
const EARLY_PER_INPUT: usize = 15;
/// The share of the budget by which a design with limits is checked, while a surprise can be mended.
const LATEST_FIRST_CHECK: f64 = 0.5;
/// The last share of the budget is for checking a design with limits.
const RESERVE: f64 = 0.1;
/// Even on a tight budget: the worst cases of the tightest limit and of the objective.
const LEAST_RESERVE: usize = 2;
/// More for each uncertain quantity; a search that uses up its budget needs the rest.
const RESERVE_PER_QUANTITY: f64 = 1.5;
/// Calls for each input that a search needs, as a rule; a good design comes before a long check.
const SEARCH_PER_INPUT: usize = 12;
/// Without limits no verdict is at risk, so the search gets more.
const FREE_SEARCH_PER_INPUT: usize = 18;
/// As many for one that is still gaining when half the budget is gone, as among kinks.
const SLOW_SEARCH_PER_INPUT: usize = 20;
/// Up to this many uncertain quantities, every corner is needed; beyond, as many of the likeliest.
const MOST_PROVEN_QUANTITIES: usize = 3;
/// A tight budget pays for fewer.
const BUDGET_PER_CORNER: usize = 12;
/// Every load case is tried at the answer, if the budget has this many calls for each.
const BUDGET_PER_CASE: usize = 5;

/// How far the search has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Searching,
    /// It only refines what it has.
    Refining,
    /// It would stop here.
    Finished,
}

/// Whether a design could be infeasible.
pub fn has_limits(model: RobustModel) -> bool {
    model.criteria.iter().any(|criterion| criterion.is_constraint)
}

/// The simulations in one check.
pub fn usual_size(snapshot: Snapshot) -> usize {
    let inputs = snapshot.space.freedoms() + 1;
    let usual = if goal::is_set(snapshot.options) {
        HURRIED_PER_INPUT * inputs
    } else {
        (snapshot.budget / 2).clamp(LEAST_PER_INPUT * inputs, MOST_PER_INPUT * inputs)
    };
    snapshot.options.check.filter(|&calls| calls > 0).unwrap_or(usual)
}

/// The most requests that the library spends on checks of its own accord.
pub fn allowance(snapshot: Snapshot) -> usize {
    snapshot.options.check.unwrap_or_else(|| {
        CHECKS_PER_RUN * usual_size(snapshot) * snapshot.space.instances.len().max(1)
    })
}

/// Simulations of the whole problem that the allowance has left.
fn allowed(snapshot: Snapshot) -> usize {
    allowance(snapshot).saturating_sub(own_checks(snapshot.history).count())
        / snapshot.space.instances.len().max(1)
}

pub fn is_wanted(options: &Options) -> bool {
    options.check.map_or(options.method != Method::Counterpart, |calls| calls > 0)
}

/// The corners in which a design beside a border must be simulated before it is called feasible.
pub fn corners_needed(snapshot: Snapshot) -> usize {
    let all = 1 << snapshot.space.scenarios.dimension.min(MOST_PROVEN_QUANTITIES);
    all.min(snapshot.budget / BUDGET_PER_CORNER).min(snapshot.options.check.unwrap_or(all)).max(1)
}

/// Whether checks are wanted, and no more can be made.
pub fn is_exhausted(snapshot: Snapshot) -> bool {
    is_wanted(snapshot.options)
        && (left(snapshot) == 0 || (snapshot.options.check.is_some() && allowed(snapshot) == 0))
}

/// Simulations of the whole problem that the budget has left.
fn left(snapshot: Snapshot) -> usize {
    let of = |c| {
        snapshot.budget.saturating_sub(snapshot.history.spent(c)) / snapshot.instances_of(c).len()
    };
    snapshot.definition.component_indices().map(of).min().unwrap_or(0)
}

/// The part of the budget that checks may take from a search that has not finished.
fn spare(snapshot: Snapshot, model: RobustModel) -> usize {
    let per_input = if has_limits(model) { SEARCH_PER_INPUT } else { FREE_SEARCH_PER_INPUT };
    snapshot.budget.saturating_sub(per_input * snapshot.space.freedoms()) * 3 / 4
}

/// Whether the rest of the budget is needed to check the answer.
pub fn is_ending(snapshot: Snapshot, fitted: &Fitted) -> bool {
    let model = fitted.robust_model(snapshot);
    let needs_many = has_limits(model) && snapshot.space.scenarios.dimension > 0;
    let reserve = if needs_many {
        ((RESERVE * snapshot.budget as f64) as usize)
            .min(spare(snapshot, model) / 3)
            .min(LEAST_RESERVE + (RESERVE_PER_QUANTITY * snapshot.space.scenario_size) as usize)
            .max(LEAST_RESERVE)
    } else {
        0
    };
    let cases = snapshot.space.scenarios.choices().map(|(_, grid)| grid.count()).max().unwrap_or(0);
    let reserve = if needs_many {
        reserve.max(cases.min(snapshot.budget / BUDGET_PER_CASE))
    } else {
        reserve
    };
    // Beside a border the first design often fails, and the next needs its corners too.
    let reserve = if needs_many && fitted.fit.has_border() {
        reserve.max(2 * corners_needed(snapshot))
    } else {
        reserve
    };
    left(snapshot) <= reserve.min(usual_size(snapshot)).max(1)
}

/// How many simulations the answer should have had for its check, if it is time for one.
pub fn size_due(snapshot: Snapshot, fitted: &Fitted, progress: Progress) -> Option<usize> {
    let model = fitted.robust_model(snapshot);
    let Snapshot { history, budget, space, .. } = snapshot;
    let (size, left) = (usual_size(snapshot), left(snapshot));
    let (allowed, is_last) =
        (allowed(snapshot), progress == Progress::Finished || is_ending(snapshot, fitted));
    // Whatever came before, the last design is tried in its worst cases.
    let allowed = if is_last && snapshot.options.check.is_none() {
        allowed.max(LEAST_RESERVE + corners_needed(snapshot) + space.scenarios.labels().count())
    } else {
        allowed
    };
    if allowed == 0 || left == 0 {
        return None;
    }
    if is_last {
        return Some(size.min(allowed));
    }
    let done = own_checks(history).filter(|check| check.kind.is_survey()).count();
    let spent = budget - left;
    // A search with a goal is checked when it gets there, which refining soon brings about.
    let wanted = if progress == Progress::Refining
        && !goal::is_set(snapshot.options)
        && spent >= (budget / 3).min(EARLY_PER_INPUT * space.dimension())
    {
        size
    } else if has_limits(model)
        && spent
            >= ((LATEST_FIRST_CHECK * budget as f64) as usize)
                .min(2 * EARLY_PER_INPUT * space.dimension())
    {
        let spare = budget.saturating_sub(SLOW_SEARCH_PER_INPUT * space.freedoms());
        (size / 2).min(if progress == Progress::Searching { spare * 3 / 4 } else { size })
    } else {
        0
    };
    // An early check leaves calls for the search, and for the check of its answer.
    let size = wanted
        .min(spare(snapshot, model))
        .min((left + done) / 2)
        .min((allowed + done) / 2)
        .saturating_sub(done);
    (size > 2).then_some(size)
}
