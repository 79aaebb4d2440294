//! The early check of the host's start, which says whether there is a design to fall back on.

use super::design::DesignCheck;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::robust::Judge;
use crate::strategy::budget::BudgetPlan;
use crate::strategy::interface::Query;

/// `None` once the start has had its check, or is refuted, or if there is none.
pub fn check_start(judge: Judge, plan: &BudgetPlan, random: &mut Random) -> Option<Query> {
    let snapshot @ Snapshot { space, history, .. } = judge.snapshot;
    let (design, size) = (&space.reproducible(space.start.clone()?), plan.start_check);
    let check = DesignCheck {
        snapshot,
        judge: Some(judge),
        plan,
        design,
        size,
        is_demanded: true,
        signs_off: false,
    };
    (history.checks_of(design).count() < size).then(|| check.next(random))?
}
