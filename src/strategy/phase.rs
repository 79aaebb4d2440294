//! The phases of a search on a model, and the rule that leads from one to the next.

use super::budget::BudgetPlan;
use crate::history::StopReason;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    /// The host's start, and then an even design.
    #[default]
    Initial,
    /// The best infill point.
    Search,
    /// Simulations that could refute a candidate.
    Verify,
    /// The last calls, which are all evidence for the answer.
    Final,
}

/// What became of checking while the present request was being chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckOutcome {
    /// The check that was under way is complete, or its candidate is refuted or out of date.
    Ended,
    /// The best design needs no more simulations, or can be given none.
    NothingToCheck,
    /// The check is complete, and its candidate is feasible and still within the `accuracy`.
    Confirmed,
}

/// What the results so far have shown.
#[derive(Clone, Copy, Debug)]
pub struct Findings {
    /// Whether the initial design is short of points.
    pub lacks_samples: bool,
    /// Why the search would stop here, if it would.
    pub convergence: Option<StopReason>,
    /// Whether the last try at an early check was long enough ago for another.
    pub may_check_early: bool,
    pub check: Option<CheckOutcome>,
}

/// The size of a check that began now; zero if none is due.
pub fn check_size(plan: &BudgetPlan, findings: Findings) -> usize {
    match findings {
        _ if plan.is_final || findings.convergence.is_some() => plan.last_check,
        Findings { may_check_early: true, .. } => plan.early_check,
        _ => 0,
    }
}

/// `None` if the search is over.
pub fn next_phase(phase: Phase, plan: &BudgetPlan, findings: Findings) -> Option<Phase> {
    let is_converged = findings.convergence.is_some();
    match (phase, findings.check) {
        (_, Some(CheckOutcome::NothingToCheck)) => (!is_converged).then_some(Phase::Search),
        (_, Some(CheckOutcome::Confirmed)) => None,
        _ if plan.is_final => Some(Phase::Final),
        _ if findings.lacks_samples => Some(Phase::Initial),
        _ if is_converged => Some(Phase::Verify),
        (Phase::Verify, None) => Some(Phase::Verify),
        (_, None) if check_size(plan, findings) > 0 => Some(Phase::Verify),
        _ => Some(Phase::Search),
    }
}

#[cfg(test)]
mod tests {
    use super::CheckOutcome::{Confirmed, Ended, NothingToCheck};
    use super::Phase::{Final, Initial, Search, Verify};
    use super::*;

    const GAINING: Findings =
        Findings { lacks_samples: false, convergence: None, may_check_early: true, check: None };
    const CONVERGED: Findings = Findings { convergence: Some(StopReason::Settled), ..GAINING };

    #[test]
    fn a_search_follows_the_initial_design_and_stops_only_after_its_check() {
        let next = |phase, findings| next_phase(phase, &BudgetPlan::default(), findings);
        assert_eq!(next(Initial, Findings { lacks_samples: true, ..GAINING }), Some(Initial));
        assert_eq!(next(Initial, GAINING), Some(Search));
        assert_eq!(next(Search, CONVERGED), Some(Verify));
        assert_eq!(next(Verify, GAINING), Some(Verify));
        assert_eq!(next(Verify, Findings { check: Some(Ended), ..GAINING }), Some(Search));
        assert_eq!(next(Verify, Findings { check: Some(NothingToCheck), ..CONVERGED }), None);
        assert_eq!(next(Verify, Findings { check: Some(Confirmed), ..GAINING }), None);
    }

    #[test]
    fn an_early_check_begins_when_due_and_never_follows_another_at_once() {
        let plan = BudgetPlan { early_check: 20, ..BudgetPlan::default() };
        let next = |phase, findings| next_phase(phase, &plan, findings);
        assert_eq!(next(Search, GAINING), Some(Verify));
        assert_eq!(next(Search, Findings { may_check_early: false, ..GAINING }), Some(Search));
        assert_eq!(next(Verify, Findings { check: Some(Ended), ..GAINING }), Some(Search));
    }

    #[test]
    fn the_last_calls_are_final_whatever_came_before() {
        let plan = BudgetPlan { is_final: true, ..BudgetPlan::default() };
        for phase in [Initial, Search, Verify, Final] {
            for findings in [
                GAINING,
                CONVERGED,
                Findings { lacks_samples: true, check: Some(Ended), ..GAINING },
            ] {
                assert_eq!(next_phase(phase, &plan, findings), Some(Final));
            }
        }
        // Calls that no check needs are not wasted, and a larger budget reopens the search.
        let idle = Findings { check: Some(NothingToCheck), ..GAINING };
        assert_eq!(next_phase(Final, &plan, idle), Some(Search));
        assert_eq!(next_phase(Final, &BudgetPlan::default(), GAINING), Some(Search));
    }
}
