//! Asking the infill criterion of the chosen method.

use super::infill::{InfillContext, Proposal};
use super::{confidence_bound, expected_improvement};
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::problem::{Method, Space};
use crate::robust::{Fitted, RobustModel, WarmStart};
use crate::strategy::budget::BudgetPlan;

/// A point that can change the answer by less than the `tolerance`, in model units, gains nothing. The design
/// is one of the `confined` space, if that is given.
pub fn propose(
    snapshot: Snapshot,
    confined: Option<&Space>,
    fitted: &Fitted,
    plan: &BudgetPlan,
    tolerance: f64,
    warm_start: &mut WarmStart,
    random: &mut Random,
) -> Proposal {
    let Snapshot { options, history, definition, .. } = snapshot;
    let pending = history.pending();
    let open = Vec::from_iter(pending.iter().copied().chain(history.pending_as(true)));
    let surrogate = fitted.fit.anticipating(&open, options.threads);
    // A system's point may come again, for another instance.
    let may_repeat = definition.is_system() || snapshot.is_worth_repeating();
    let context = InfillContext {
        model: RobustModel {
            surrogate: &*surrogate,
            space: confined.unwrap_or(snapshot.space),
            ..fitted.robust_model(snapshot)
        },
        options,
        plan,
        taken: &if may_repeat { Vec::new() } else { history.taken(0) },
        pending: &pending,
        turn: history.requests,
        tolerance,
        is_confined: confined.is_some(),
    };
    if let Some(design) = warm_start.designs.first().filter(|_| history.has_checked) {
        warm_start.scenarios.splice(0..0, fitted.outlying_scenarios(snapshot, design));
    }
    if options.method == Method::Auto {
        confidence_bound::propose(context, warm_start, random)
    } else {
        expected_improvement::propose(context, warm_start, random)
    }
}
