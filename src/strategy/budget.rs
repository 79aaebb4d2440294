//! How the budget is shared between searching and checking. The plan is a pure function of a few
//! counts, and is the only place that says when a run is near its end.

use super::progress::Progress;
use crate::history::Snapshot;
use crate::problem::Method;
use crate::robust::Fitted;

/// The last share of the budget is the *closing*: no new basin is opened, since it could not be
/// followed up, and kernels keep their form.
const CLOSING_SHARE: f64 = 0.25;
/// A check of `d` inputs takes from `10 (d + 1)` simulations, which meet a feature over a tenth of
/// the conditions, to twice that if half the budget pays for it.
const CHECK_PER_INPUT: usize = 10;
/// A host that names an accuracy or a target wants to be done soon, and gets a *short check*. What its
/// even part can miss depends only on its size: this, or half of it if the scenarios span little.
const SHORT_COVER: usize = 12;

/// The most corners of a short check: all those of four conditions.
const MOST_SHORT_CORNERS: usize = 16;
/// Such a search explores as if it had this many calls for each input, and never as if under 1 were left.
const SHORT_SEARCH_PER_INPUT: usize = 6;
/// The check of a start takes at most one call in this many.
const CALLS_PER_START_CHECK: usize = 8;
/// Checks in a run: one that refutes an answer, one of the next, and one to spare.
const CHECKS_PER_RUN: usize = 3;
/// Calls for each input that checks leave to the search: a good design comes before a long check.
const SEARCH_PER_INPUT: usize = 12;
/// The same for a search that is still gaining, or whose design has no limit to break.
const LONG_SEARCH_PER_INPUT: usize = 18;
/// Calls for each input after which a search that only refines makes way for a first check.
const EARLY_CHECK_PER_INPUT: usize = 15;
/// The least final calls for a design with limits: its worst case, and the nearest rival to that.
const LEAST_RESERVE: usize = 2;
/// The most corners that a design by a border needs: all those of three uncertain quantities.
const MOST_REQUIRED_CORNERS: usize = 8;
/// A tight budget requires only one corner for this many calls.
const CALLS_PER_CORNER: usize = 12;
/// Every load case is tried at the answer if the budget has this many calls for each.
const CALLS_PER_CASE: usize = 2;

/// What a plan is made from. Calls are those of one component.
#[derive(Clone, Copy, Default)]
pub struct Ledger {
    pub budget: usize,
    /// Simulations of the whole problem that the budget has left.
    pub left: usize,
    /// Calls that the search has left; in a system, of the busiest component that has some.
    pub search_left: usize,
    pub inputs: usize,
    pub uncertain_quantities: usize,
    /// Those of them that are narrow tolerances, if there are many such.
    pub narrow_quantities: usize,
    pub load_cases: usize,
    /// The requests of one simulation of the whole problem; 1 unless it is a system.
    pub instances: usize,
    pub has_limits: bool,
    pub has_border: bool,
    /// Whether a quantity has no bounds, so that there are no corners.
    pub is_unbounded: bool,
    pub has_goal: bool,
    /// Whether a result has been far worse than the model was sure of.
    pub has_surprises: bool,
    pub has_wide_scenarios: bool,
    /// The uncertain quantities, with a narrow tolerance counted as a fraction of one.
    pub scenario_size: f64,
    pub wants_checks: bool,
    /// The most requests for checks, if the host has set that.
    pub check_limit: Option<usize>,
    /// The corners that the host wants the answer simulated in, as far as it has so many.
    pub sign_off: usize,
    /// The requests for checks so far, and those of them that suspected nothing in particular.
    pub checks: usize,
    pub surveys: usize,
    pub progress: Progress,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct BudgetPlan {
    pub left: usize,
    /// The calls that the search expects to make yet.
    pub search_left: usize,
    /// How far the closing has come: 0 before it, and 1 at the last call.
    pub closing: f64,
    /// Whether the calls that are left are all needed as evidence for the answer.
    pub is_final: bool,
    pub wants_checks: bool,
    /// The simulations of a whole check.
    pub check_size: usize,
    /// The most requests that the library spends on checks of its own accord.
    pub allowance: usize,
    /// The corners in which a design by a border must be simulated before it is called feasible.
    pub required_corners: usize,
    /// The corners of a sign-off; zero if there is none.
    pub sign_off: usize,
    /// The size of an early check that began now; zero if none is due.
    pub early_check: usize,
    /// The size of the last check of the run, if it began now; zero if none can be made.
    pub last_check: usize,
    /// The simulations in which the host's start is tried before the search.
    pub start_check: usize,
    /// The corners of a short check; zero if the check is a long one.
    pub short_check_corners: usize,
}

impl Ledger {
    /// Before there is a model, no limits or borders are counted.
    fn of(snapshot: Snapshot, fitted: Option<&Fitted>, progress: Progress) -> Self {
        let Snapshot { definition, options, history, space, budget, .. } = snapshot;
        let calls_left = |component: usize| budget.saturating_sub(history.spent(component));

        let unspent = definition.component_indices().map(calls_left).filter(|&left| left > 0);
        Self {
            budget,
            left: snapshot.simulations_left(),
            search_left: unspent.min().unwrap_or(0),
            inputs: space.freedoms(),
            uncertain_quantities: space.scenarios.dimension,
            narrow_quantities: space.narrow_sources.len(),
            load_cases: space.scenarios.choices().map(|(_, grid)| grid.count()).max().unwrap_or(0),
            instances: space.instances.len().max(1),
            has_limits: fitted.is_some_and(Fitted::has_limits),
            has_border: fitted.is_some_and(|fitted| fitted.fit.has_border()),
            is_unbounded: space.distribution.is_unbounded(),
            has_goal: options.has_goal(),
            has_surprises: fitted.is_some_and(|fitted| fitted.forecasts.has_large_surprise()),
            has_wide_scenarios: space.has_wide_scenarios(&vec![0.5; space.designs.dimension]),
            scenario_size: space.scenario_size,
            wants_checks: options
                .check
                .map_or(options.method != Method::Counterpart || options.sign_off > 0, |calls| {
                    calls > 0
                }),
            check_limit: options.check,
            sign_off: snapshot.signed_corners(),
            checks: history.own_checks().count(),
            surveys: history.own_checks().filter(|check| check.kind.is_survey()).count(),
            progress,
        }
    }

    fn short_check_corners(&self) -> usize {
        let all = self.scenario_size.exp2().round() as usize;
        if self.has_goal && !self.is_unbounded { all.min(MOST_SHORT_CORNERS) } else { 0 }
    }

    fn check_size(&self) -> usize {
        let least = CHECK_PER_INPUT * (self.inputs + 1);
        // A model that has been caught out is covered twice as densely.
        let cover = SHORT_COVER * (1 + usize::from(self.has_surprises))
            / (2 - usize::from(self.has_wide_scenarios));
        let short = cover + self.short_check_corners();
        let usual = if self.has_goal { short } else { (self.budget / 2).clamp(least, 2 * least) };
        self.check_limit.filter(|&calls| calls > 0).unwrap_or(usual)
    }

    fn required_corners(&self) -> usize {
        let all =
            2_usize.saturating_pow(self.uncertain_quantities as u32).min(MOST_REQUIRED_CORNERS);
        let affordable = (self.budget / CALLS_PER_CORNER).min(self.check_limit.unwrap_or(all));
        if self.wants_checks && !self.is_unbounded { all.min(affordable).max(1) } else { 0 }
    }

    /// The calls that checks may take from a search that keeps so many for each input. A quarter of
    /// the rest stays with the search too, to mend what a check finds.
    fn spare(&self, per_input: usize) -> usize {
        self.budget.saturating_sub(per_input * self.inputs) * 3 / 4
    }

    /// The size of a check before the end, given how many simulations the allowance has left.
    fn early_check(&self, allowed: usize) -> usize {
        let (spent, early_calls) = (self.budget - self.left, EARLY_CHECK_PER_INPUT * self.inputs);
        let is_refining = self.progress == Progress::Refining;
        // A search with a goal is checked when it gets there, which refining soon brings about.
        let is_ripe = is_refining && !self.has_goal && spent >= (self.budget / 3).min(early_calls);
        // A design with limits is checked by half time, while a surprise can still be mended.
        let is_overdue = self.has_limits
            && self.progress != Progress::Tracing
            && spent >= (self.budget / 2).min(2 * early_calls);
        let wanted = if is_ripe {
            self.check_size()
        } else if is_overdue {
            self.check_size() / 2
        } else {
            0
        };
        let spare = self.spare(if is_refining && self.has_limits {
            SEARCH_PER_INPUT
        } else {
            LONG_SEARCH_PER_INPUT
        });
        // Half of the calls, and of the allowance, are left for later.
        let size = wanted.min(spare).min((self.left.min(allowed) + self.surveys) / 2);
        Some(size.saturating_sub(self.surveys)).filter(|&size| size > LEAST_RESERVE).unwrap_or(0)
    }

    /// The worst case and its rivals: one for each quantity, but few for many narrow tolerances, whose
    /// worst ends are seldom in doubt.
    fn worst_cases(&self) -> usize {
        LEAST_RESERVE + self.uncertain_quantities - self.narrow_quantities
            + self.narrow_quantities.isqrt()
    }

    /// The last calls, which go to evidence for the answer.
    fn reserve(&self) -> usize {
        if !self.has_limits || self.uncertain_quantities == 0 {
            return 1;
        }
        // A search that only refines can spare a call for every rival of the worst case.
        let is_refining = self.progress == Progress::Refining;
        let spare = if is_refining {
            (CLOSING_SHARE * self.budget as f64) as usize
        } else {
            self.spare(SEARCH_PER_INPUT) / CHECKS_PER_RUN
        };
        // Among many tolerances each limit has a corner of its own, so some are tried on any budget.
        let rivals = spare.max(2 * self.narrow_quantities.isqrt()).min(self.worst_cases());
        let cases = self.load_cases.min(self.budget / CALLS_PER_CASE);
        // By a border the first design often fails, and the next needs its corners too.
        let corners = if self.has_border { 2 * self.required_corners() } else { 0 };
        LEAST_RESERVE.max(rivals).max(cases).max(corners).min(self.check_size())
    }
}

impl BudgetPlan {
    pub fn of(snapshot: Snapshot, fitted: Option<&Fitted>, progress: Progress) -> Self {
        Self::new(Ledger::of(snapshot, fitted, progress))
    }

    pub fn new(ledger: Ledger) -> Self {
        let Ledger { budget, left, search_left, instances, .. } = ledger;
        let (check_size, required_corners) = (ledger.check_size(), ledger.required_corners());
        let allowance = ledger.check_limit.unwrap_or(CHECKS_PER_RUN * check_size * instances);
        let allowed = allowance.saturating_sub(ledger.checks) / instances;
        // Whatever came before, the last design is tried in its worst cases, unless the host forbids it.
        let least_last = LEAST_RESERVE + required_corners + ledger.load_cases;
        let last = if ledger.check_limit.is_none() {
            allowed.max(least_last)
        } else {
            allowed.max(ledger.sign_off)
        };
        let horizon = (SHORT_SEARCH_PER_INPUT * ledger.inputs)
            .saturating_sub(budget - search_left)
            .max(ledger.inputs);
        let last_check = if left > 0 && ledger.wants_checks { check_size.min(last) } else { 0 };
        let start_check = ledger.worst_cases().min(budget / CALLS_PER_START_CHECK);
        Self {
            left,
            search_left: if ledger.has_goal { search_left.min(horizon) } else { search_left },
            closing: (1.0 - search_left as f64 / (CLOSING_SHARE * budget as f64)).max(0.0),
            is_final: left <= ledger.reserve() + ledger.sign_off.min(budget / 2),
            sign_off: ledger.sign_off,
            wants_checks: ledger.wants_checks,
            check_size,
            allowance,
            required_corners,
            early_check: ledger.early_check(allowed),
            last_check,
            start_check: start_check.min(last_check),
            short_check_corners: ledger.short_check_corners(),
        }
    }

    /// The plan of a search in a trust region. Its designs often fail their checks, so through the
    /// closing each better one gets a short check, and the end finds one to fall back on.
    pub fn confined(self) -> Self {
        let size = if self.is_closing() { self.last_check.min(LEAST_RESERVE + 1) } else { 0 };
        Self { early_check: self.early_check.max(size), ..self }
    }

    pub fn is_closing(&self) -> bool {
        self.closing > 0.0
    }
}

/// The most requests that the library spends on checks of its own accord.
pub fn check_allowance(snapshot: Snapshot) -> usize {
    BudgetPlan::of(snapshot, None, Progress::Gaining).allowance
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Four inputs, three of them uncertain, and a limit.
    fn ledger(budget: usize, spent: usize) -> Ledger {
        Ledger {
            budget,
            left: budget - spent,
            search_left: budget - spent,
            inputs: 4,
            uncertain_quantities: 3,
            instances: 1,
            has_limits: true,
            wants_checks: true,
            ..Ledger::default()
        }
    }

    fn final_calls(ledger: Ledger) -> usize {
        (1..=ledger.budget)
            .filter(|&left| BudgetPlan::new(Ledger { left, ..ledger }).is_final)
            .count()
    }

    #[test]
    fn a_tight_budget_checks_only_in_its_last_two_calls() {
        for spent in 0..30 {
            let plan = BudgetPlan::new(ledger(30, spent));
            assert_eq!(plan.early_check, 0);
            assert_eq!(plan.is_final, spent >= 28);
        }
    }

    #[test]
    fn the_final_calls_grow_with_what_the_verdict_needs() {
        let usual = ledger(120, 0);
        assert_eq!(final_calls(Ledger { has_limits: false, ..usual }), 1);
        assert_eq!(final_calls(usual), 5);
        assert_eq!(final_calls(Ledger { progress: Progress::Refining, ..ledger(30, 0) }), 5);
        assert_eq!(final_calls(Ledger { load_cases: 9, ..usual }), 9);
        assert_eq!(final_calls(Ledger { has_border: true, ..usual }), 16);
    }

    #[test]
    fn the_closing_rises_over_the_last_quarter() {
        let closings = [0, 150, 175, 200].map(|spent| BudgetPlan::new(ledger(200, spent)).closing);
        assert_eq!(closings, [0.0, 0.0, 0.5, 1.0]);
    }

    #[test]
    fn a_refining_search_is_checked_sooner_than_one_that_gains() {
        let first = |progress| {
            (0..300).find(|&spent| {
                BudgetPlan::new(Ledger { progress, ..ledger(300, spent) }).early_check > 0
            })
        };
        let firsts = [Progress::Refining, Progress::Gaining, Progress::Tracing].map(first);
        assert_eq!(firsts, [Some(60), Some(120), None]);
    }

    #[test]
    fn an_early_check_leaves_calls_for_the_search_and_the_last_check() {
        for budget in (10..400).step_by(7) {
            for spent in 0..budget {
                let plan = BudgetPlan::new(Ledger {
                    progress: Progress::Refining,
                    ..ledger(budget, spent)
                });
                assert!(2 * plan.early_check <= plan.left && plan.last_check >= LEAST_RESERVE);
            }
        }
    }

    #[test]
    fn only_the_host_can_take_the_last_check_away() {
        let spent = Ledger { checks: 1000, ..ledger(2000, 1500) };
        assert_eq!(BudgetPlan::new(spent).last_check, 10);
        assert_eq!(BudgetPlan::new(Ledger { check_limit: Some(1003), ..spent }).last_check, 3);
        let off = BudgetPlan::new(Ledger { check_limit: Some(0), wants_checks: false, ..spent });
        assert_eq!((off.last_check, off.required_corners), (0, 0));
    }
}
