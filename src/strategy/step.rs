//! One request on a fitted model: to search, to check the answer, or none.

use super::acquisition::infill::{InfillContext, Proposal};
use super::acquisition::{confidence_bound, expected_improvement};
use super::answer::{choose, has_enough_samples};
use super::initial::usual_count;
use super::interface::{ConvergencePoint, Decision, Query};
use super::retry::retry;
use super::routing::query::{gap_query, is_in_reach, query_at};
use super::routing::route::route;
use super::traded::Traded;
use super::verification::{self, DesignCheck, Progress, Surprises};
use super::{convergence, goal, tradeoff};
use crate::history::StopReason;
use crate::history::{CheckKind, Snapshot};
use crate::numeric::random::Random;
use crate::problem::{ColumnIndex, Method};
use crate::robust::{Fitted, RobustModel, SearchSettings, Verdict, WarmStart};
use crate::surrogate::Tunings;
use serde::{Deserialize, Serialize};

/// Requests in a row that must be expected to teach nothing before the optimum counts as settled,
/// and one more for each input.
const CONFIRMATIONS: usize = 3;
/// A search whose requests gain less than this, in model units, only refines.
const SMALL_GAIN: f64 = 1e-3;
/// That must hold for this many requests on the incumbent, since they vary in caution.
const REFINING_REQUESTS: usize = 2;
/// The share of the `accuracy` that one request must be able to gain, since errors add up.
const ACCURACY_SHARE: f64 = 0.1;
/// Requests between two tries to start an early check, each of which takes a search of its own.
const CHECK_SPACING: usize = 6;
/// A border is found by bisection, which would take ten more calls for each three digits.
const BORDER_TOLERANCE: f64 = 3e-4;
/// A margin that costs this much, in model units, shrinks a lot before the search ends.
const WIDE_MARGIN: f64 = 0.1;
/// Standard errors of margin with which a design is then checked, so that it has a chance to pass.
const BOLD_SDS: f64 = 0.5;
/// The same when the budget ends, and the design must be shown feasible by that check alone.
const LAST_SDS: f64 = 2.5;
/// A curve is read to fewer digits than one optimum, so its search stops this many times sooner.
const TRADEOFF_TOLERANCE: f64 = 100.0;
/// The turn on which a method tests the incumbent, and then looks elsewhere.
const THOROUGH_TURN: usize = 2;

/// What one request leaves for the next.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SearchState {
    pub tunings: Vec<Vec<Tunings>>,
    pub warm_start: WarmStart,
    pub surprises: Surprises,
    /// The design that is being checked, and the size of that check.
    check: Option<(Vec<f64>, usize)>,
    /// Whether the search had finished, or run out of calls, when that check began.
    pub is_last_check: bool,
    /// An early check that found nothing to do is not tried again before this many requests.
    next_early_check: usize,
    samples: usize,
    /// Requests from one fit count as one.
    settled_requests: usize,
    refining_requests: usize,
    /// The budget and the stop tolerance under which they were counted.
    goal: (usize, f64),
    pub convergence: Vec<ConvergencePoint>,
}

/// Whether there is noise to average out, and no new point near an old one to do it with.
pub fn is_worth_repeating(snapshot: Snapshot) -> bool {
    snapshot.space.is_discrete()
        && !snapshot.definition.is_system()
        && snapshot.options.noises.values().any(|&sd| sd > 0.0)
}

pub struct Step<'a> {
    pub snapshot: Snapshot<'a>,
    pub fitted: &'a Fitted,
    pub state: &'a mut SearchState,
    pub random: &'a mut Random,
}

impl Step<'_> {
    pub fn decide(mut self) -> Decision {
        let (snapshot, fit) = (self.snapshot, &self.fitted.fit);
        let retry = self.affordable().find_map(|c| {
            let reached = |point: Vec<f64>| {
                let part = snapshot.space.part(c);
                let point =
                    part.nearest_allowed(&point).filter(|_| part.has_stock()).unwrap_or(point);
                is_in_reach(snapshot, c, &point).then_some(point)
            };
            Some((c, retry(&fit.training[c], &snapshot.history.taken(c), reached)?))
        });
        if let Some((component, point)) = retry {
            return Decision::Simulate(query_at(snapshot, component, &point, self.random));
        }
        let is_ending = verification::is_ending(snapshot, self.fitted);
        let is_surprised = self.state.surprises.update(self.fitted);
        let query = (!is_ending)
            .then(|| verification::repeat(snapshot, self.fitted, self.random))
            .flatten();
        let decision = query
            .or_else(|| self.make_up_start(is_ending))
            .or_else(|| self.continue_check(is_ending, is_surprised))
            .or_else(|| self.serve_tradeoff(is_ending))
            .map_or_else(|| self.search(is_ending), Decision::Simulate);
        if let Decision::Simulate(query @ Query { is_coarse: false, .. }) = &decision {
            self.state.surprises.expect(self.fitted, &query.point);
        }
        (self.state.tunings, self.state.samples) = (fit.tunings.clone(), fit.samples);
        decision
    }

    fn affordable(&self) -> impl Iterator<Item = usize> {
        self.snapshot.definition.component_indices().filter(|&c| self.snapshot.can_afford(c))
    }

    /// The initial design was cut short for slopes or a coarse model. If they are of no use, it goes on.
    fn make_up_start(&mut self, is_ending: bool) -> Option<Query> {
        let Snapshot { options, history, space, budget, .. } = self.snapshot;
        let was_short = options.has_gradients || history.coarse_requests > 0;
        if !was_short
            || is_ending
            || self.fitted.fit.system.is_some()
            || self.fitted.fit.enhancements().any(|(_, aid)| aid.is_some())
        {
            return None;
        }
        let usual = usual_count(options, space.freedoms(), budget, 0);
        (history.taken(0).len() < usual).then(|| gap_query(self.snapshot, 0, self.random))?
    }

    /// The request for the limit of the trade-off that has most to gain. Once none has, and in the end,
    /// the declared limit gets its search and its check.
    fn serve_tradeoff(&mut self, is_ending: bool) -> Option<Query> {
        let Snapshot { options, history, .. } = self.snapshot;
        let tradeoff = options
            .tradeoff
            .as_ref()
            .filter(|_| !is_ending && options.method != Method::Counterpart)?;
        let (snapshot, fitted, mut best) = (self.snapshot, self.fitted, None::<Proposal>);
        for limit in tradeoff::limits(tradeoff, history.requests) {
            let traded = Traded::new(snapshot, fitted, tradeoff, limit).ok()?;
            let mut step = Step {
                snapshot: traded.view(snapshot),
                fitted: &traded.fitted,
                state: self.state,
                random: self.random,
            };
            let proposal =
                step.propose(history.requests, TRADEOFF_TOLERANCE * options.stop_tolerance);
            if proposal.gain > best.as_ref().map_or(0.0, |best| best.gain) {
                best = Some(proposal);
            }
        }
        let query = self.query_for(best?)?;
        self.state.settled_requests = 0;
        Some(query)
    }

    /// The next request of the check under way, unless a surprise has given the search more to gain.
    fn continue_check(&mut self, is_ending: bool, is_surprised: bool) -> Option<Query> {
        let (design, size) = self.state.check.take()?;
        // With a goal, the design need not be the best; the end of its check shows if it is good enough.
        let was_elsewhere =
            self.snapshot.history.last_check().is_some_and(|check| check.kind == CheckKind::Gap);
        if is_surprised && !is_ending && (was_elsewhere || !goal::is_set(self.snapshot.options)) {
            let proposal = self.propose(THOROUGH_TURN, SMALL_GAIN);
            let gain =
                if was_elsewhere { proposal.gain } else { proposal.incumbent_gain.unwrap_or(0.0) };
            if gain > 0.0
                && let Some(query) = self.query_for(proposal)
            {
                (self.state.settled_requests, self.state.refining_requests) = (0, 0);
                return Some(query);
            }
        }
        self.check(design, size)
    }

    fn check(&mut self, design: Vec<f64>, size: usize) -> Option<Query> {
        verification::size_due(self.snapshot, self.fitted, Progress::Finished)?;
        let plan = DesignCheck {
            snapshot: self.snapshot,
            fitted: Some(self.fitted),
            design: &design,
            size,
            is_demanded: false,
            surprises: &self.state.surprises,
        };
        let query = plan.next(&self.state.warm_start, self.random)?;
        self.state.check = Some((design, size));
        Some(query)
    }

    fn best(&mut self) -> Verdict {
        choose(self.snapshot, self.fitted, false, &self.state.warm_start, self.random)
    }

    /// The design to check: the answer, unless its margins are so wide that a check of a bolder
    /// design, with this many standard errors, would gain much more.
    fn worth_checking(&mut self, best: Verdict, sds: f64) -> Vec<f64> {
        let model = self.fitted.robust_model(self.snapshot);
        let bold =
            model.optimum(SearchSettings::quick(0.0, sds), &self.state.warm_start, self.random);
        if best.meets_constraints() && best.objective().loss < bold.merit.level + WIDE_MARGIN {
            best.design
        } else {
            bold.design
        }
    }

    /// The method's choice.
    fn propose(&mut self, turn: usize, tolerance: f64) -> Proposal {
        let (snapshot, fit) = (self.snapshot, &self.fitted.fit);
        let Snapshot { options, history, budget, .. } = snapshot;
        let pending = history.pending();
        let open: Vec<&[f64]> = pending.iter().copied().chain(history.pending_as(true)).collect();
        let anticipated =
            (!open.is_empty()).then(|| fit.surrogate.anticipating(&open, options.threads));
        let surrogate = anticipated.as_deref().unwrap_or(&*fit.surrogate);
        // A system's point may come again, for another instance.
        let taken = if fit.system.is_some() || is_worth_repeating(snapshot) {
            Vec::new()
        } else {
            history.taken(0)
        };
        let context = InfillContext {
            model: RobustModel { surrogate, ..self.fitted.robust_model(snapshot) },
            options,
            taken: &taken,
            pending: &pending,
            turn,
            requests: self.affordable().map(|c| history.spent(c)).max().unwrap_or(budget),
            budget,
            tolerance,
        };
        let warm_start = &mut self.state.warm_start;
        if let Some(design) = warm_start.designs.first().filter(|_| history.has_checked) {
            warm_start.scenarios.splice(0..0, self.fitted.surprising_scenarios(snapshot, design));
        }
        match options.method {
            Method::Auto => confidence_bound::propose(context, warm_start, self.random),
            Method::Egro | Method::EiVar | Method::EiSample => {
                expected_improvement::propose(context, warm_start, self.random)
            }
            Method::Counterpart | Method::Local => Proposal {
                point: None,
                response: None,
                gain: 0.0,
                incumbent_gain: None,
                incumbent: None,
            },
        }
    }

    fn query_for(&self, proposal: Proposal) -> Option<Query> {
        route(self.snapshot, &self.fitted.fit, proposal.point?, proposal.response.map(ColumnIndex))
    }

    /// Counts a request of this gain, and says how far the search has come.
    fn count(&mut self, gain: f64, incumbent_gain: Option<f64>) -> Progress {
        let (Snapshot { options, budget, space, .. }, fit, state) =
            (self.snapshot, &self.fitted.fit, &mut *self.state);
        let is_stricter = budget > state.goal.0 || options.stop_tolerance < state.goal.1;
        let counted = |count: usize, holds: bool| {
            if holds { count + usize::from(fit.samples > state.samples) } else { 0 }
        };
        state.settled_requests = counted(
            state.settled_requests,
            gain == 0.0 && !fit.is_flat && options.stop_tolerance > 0.0 && !is_stricter,
        );
        if let Some(gain) = incumbent_gain {
            state.refining_requests = counted(state.refining_requests, gain < SMALL_GAIN);
        }
        state.goal = (budget, options.stop_tolerance);
        if state.settled_requests > CONFIRMATIONS + space.dimension()
            || options.method == Method::Counterpart
        {
            Progress::Finished
        } else if state.refining_requests >= REFINING_REQUESTS {
            Progress::Refining
        } else {
            Progress::Searching
        }
    }

    fn search(&mut self, is_ending: bool) -> Decision {
        let (snapshot, fit) = (self.snapshot, &self.fitted.fit);
        let (Snapshot { options, history, space, .. }, model) =
            (snapshot, self.fitted.robust_model(snapshot));
        let has_enough_samples = has_enough_samples(snapshot, self.fitted);
        let best =
            (goal::is_set(options) && has_enough_samples && !fit.is_flat).then(|| self.best());
        let reached = best.as_ref().and_then(|best| {
            goal::reached(model, options, best, &self.state.warm_start, self.random)
        });
        let accuracy =
            best.as_ref().map_or(0.0, |best| goal::accuracy_loss(model, options, best.objective()));
        let has_border = self.fitted.fit.has_border() && options.stop_tolerance > 0.0;
        let tolerance = options.stop_tolerance.max(if has_border { BORDER_TOLERANCE } else { 0.0 });
        let proposal = self.propose(history.requests, tolerance.max(ACCURACY_SHARE * accuracy));
        let Proposal { gain, incumbent_gain, .. } = proposal;
        if let Some(incumbent) = &proposal.incumbent {
            convergence::note(&mut self.state.convergence, model, fit.samples, incumbent);
        }
        let query = self.query_for(proposal);
        let progress = self.count(
            if query.is_none() && fit.system.is_some() { 0.0 } else { gain },
            incumbent_gain,
        );
        let progress = if reached.is_some() { Progress::Finished } else { progress };
        let is_last = progress == Progress::Finished || is_ending;
        let is_time = is_last || history.requests >= self.state.next_early_check;
        if let Some(size) = verification::size_due(snapshot, self.fitted, progress)
            .filter(|_| (has_enough_samples || space.scenarios.dimension == 0) && is_time)
        {
            (self.state.next_early_check, self.state.is_last_check) =
                (history.requests + CHECK_SPACING, is_last);
            let best = best.unwrap_or_else(|| self.best());
            let design = match (is_last, progress) {
                (false, _) => self.worth_checking(best, BOLD_SDS),
                (true, Progress::Finished) => best.design,
                _ if self.fitted.fit.has_border()
                    || !verification::has_limits(model)
                    || space.scenarios.dimension == 0 =>
                {
                    best.design
                }
                _ => self.worth_checking(best, LAST_SDS),
            };
            if let Some(query) = self.check(space.reproducible(design), size) {
                return Decision::Simulate(query);
            }
        }
        if progress == Progress::Finished || fit.fault().is_some() {
            let usual = if options.method == Method::Counterpart {
                StopReason::NotAdaptive
            } else {
                StopReason::Settled
            };
            return Decision::Stop(reached.unwrap_or(usual));
        }
        let outlay = |&c: &usize| {
            history.spent(c) as f64 * snapshot.definition.components.get(c).map_or(1.0, |c| c.cost)
        };
        let cheapest = self
            .affordable()
            .filter(|&c| space.part(c).dimension() > 0)
            .min_by(|a, b| outlay(a).total_cmp(&outlay(b)));
        query
            .or_else(|| gap_query(snapshot, cheapest?, self.random))
            .map_or(Decision::Stop(StopReason::Settled), Decision::Simulate)
    }
}
