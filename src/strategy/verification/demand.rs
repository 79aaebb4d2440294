//! Checks that the host has asked for.

use super::design::DesignCheck;
use crate::history::{Demand, History, Snapshot};
use crate::numeric::random::Random;
use crate::robust::Judge;
use crate::strategy::budget::BudgetPlan;
use crate::strategy::interface::Query;
use crate::strategy::progress::Progress;
use crate::strategy::tradeoff::at_limit;

/// The designs that the host has named since the search last made a request of its own.
pub fn waiting_demands(history: &History) -> Vec<&Demand> {
    let is_own = |&ticket: &i32| {
        let check = history.checks.iter().rfind(|check| check.ticket == ticket);
        !history.cancelled.contains(&ticket)
            && !check.is_some_and(|check| history.is_demanded(check))
    };
    let last_own = (1..=history.requests as i32).rfind(is_own).unwrap_or(0);
    history.demands.iter().filter(|demand| demand.requests >= last_own as usize).collect()
}

/// The next request for the first of these designs whose check is not over. There is no `judge`
/// before the first fit.
pub fn demanded(
    snapshot: Snapshot,
    demands: &[&Demand],
    judge: Option<Judge>,
    random: &mut Random,
) -> Option<Query> {
    let plan = &BudgetPlan::of(snapshot, judge.map(|judge| judge.fitted), Progress::Gaining);
    demands.iter().find_map(|Demand { design, limit, .. }| {
        let mut next = |snapshot: Snapshot, judge: Option<Judge>| {
            let size = plan.check_size;
            DesignCheck {
                snapshot,
                judge,
                plan,
                design,
                size,
                is_demanded: true,
                signs_off: plan.sign_off > 0,
            }
            .next(random)
        };
        match judge {
            Some(judge) => at_limit(judge, *limit, |own| next(own.snapshot, Some(own))).ok()?,
            None => next(snapshot, None),
        }
    })
}
