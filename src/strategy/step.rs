//! One request on a fitted model: to search, to check the answer, or none.

use super::answer::{choose, is_founded};
use super::check::{self, Plan, Progress};
use super::infill::{InfillContext, Proposal};
use super::interface::{Decision, Query, StopReason};
use super::query::{best_query, gap_query, query_at};
use super::retry::retry;
use super::{auto, egro, goal};
use crate::history::{CheckKind, Snapshot};
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::problem::Method;
use crate::robust::{Fitted, RobustModel, Verdict, WarmStart};
use crate::surrogate::kriging::Tuning;

/// Requests in a row that must be expected to teach nothing before the optimum counts as settled,
/// and one more for each input.
const CONFIRMATIONS: usize = 3;
/// A search whose requests gain less than this, in model units, only refines.
const SMALL_GAIN: f64 = 1e-3;
/// That holds once it is so for a request on the incumbent and for one that explores.
const REFINING_REQUESTS: usize = 2;
/// The share of the `accuracy` that one request must be able to gain, since errors add up.
const ACCURACY_SHARE: f64 = 0.1;
/// The turn on which a method tests the incumbent, and then looks elsewhere.
const THOROUGH_TURN: usize = 2;

/// What one request leaves for the next.
#[derive(Clone, Default)]
pub struct SearchState {
    pub tunings: Vec<Vec<Tuning>>,
    pub warm_start: WarmStart,
    /// The design that is being checked, and the size of that check.
    pub check: Option<(Vec<f64>, usize)>,
    samples: usize,
    /// Requests from one fit count as one.
    settled_requests: usize,
    refining_requests: usize,
    /// The budget and the stop tolerance under which they were counted.
    goal: (usize, f64),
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
        let retry = self
            .affordable()
            .find_map(|c| Some((c, retry(&fit.training[c], &snapshot.history.taken(c))?)));
        if let Some((component, point)) = retry {
            return Decision::Simulate(query_at(snapshot, component, &point, self.random));
        }
        let model = self.fitted.robust_model(snapshot);
        let is_ending = check::is_ending(snapshot, model);
        let query =
            (!is_ending).then(|| check::repeat(snapshot, self.fitted, self.random)).flatten();
        let decision = query
            .or_else(|| self.continue_check(is_ending))
            .map_or_else(|| self.search(), Decision::Simulate);
        (self.state.tunings, self.state.samples) = (fit.tunings.clone(), fit.samples);
        decision
    }

    fn affordable(&self) -> impl Iterator<Item = usize> {
        self.snapshot.definition.component_indices().filter(|&c| self.snapshot.can_afford(c))
    }

    /// Whether a result since the last request could have changed which design is best.
    fn is_disturbed(&self) -> bool {
        let (snapshot, fit) = (self.snapshot, &self.fitted.fit);
        let news = &snapshot.history.samples[self.state.samples.min(fit.samples)..];
        let is_gap = |ticket| {
            snapshot
                .history
                .checks
                .iter()
                .any(|check| check.ticket == ticket && check.kind == CheckKind::Gap)
        };
        news.iter().any(|sample| {
            let part = &fit.parts[sample.component];
            let mut surprises =
                (0..part.outputs).flat_map(|output| part.surrogate.surprises(output));
            is_gap(sample.ticket)
                || surprises.any(|surprise| separation(&surprise.point, &sample.point) < 1e-12)
        })
    }

    /// The next request of the check under way, unless a surprise has given the search more to gain.
    fn continue_check(&mut self, is_ending: bool) -> Option<Query> {
        let (design, size) = self.state.check.take()?;
        if !is_ending && self.is_disturbed() {
            let proposal = self.propose(THOROUGH_TURN, SMALL_GAIN);
            if proposal.gain > 0.0
                && let Some(query) = self.query_for(proposal)
            {
                (self.state.settled_requests, self.state.refining_requests) = (0, 0);
                return Some(query);
            }
        }
        self.check(design, size)
    }

    fn check(&mut self, design: Vec<f64>, size: usize) -> Option<Query> {
        check::size_due(
            self.snapshot,
            self.fitted.robust_model(self.snapshot),
            Progress::Finished,
        )?;
        let plan = Plan {
            snapshot: self.snapshot,
            fitted: Some(self.fitted),
            design: &design,
            size,
            is_demanded: false,
        };
        let query = plan.next(&self.state.warm_start, self.random)?;
        self.state.check = Some((design, size));
        Some(query)
    }

    fn best(&mut self) -> Verdict {
        choose(self.snapshot, self.fitted, false, &self.state.warm_start, self.random)
    }

    /// The method's choice.
    fn propose(&mut self, turn: usize, tolerance: f64) -> Proposal {
        let (snapshot, fit) = (self.snapshot, &self.fitted.fit);
        let Snapshot { options, history, budget, .. } = snapshot;
        let pending = history.pending();
        let anticipated =
            (!pending.is_empty()).then(|| fit.surrogate.anticipating(&pending, options.threads));
        let surrogate = anticipated.as_deref().unwrap_or(&*fit.surrogate);
        // A system's point may come again, for another instance.
        let taken = if fit.system.is_some() { Vec::new() } else { history.taken(0) };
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
        if let Some(design) = warm_start.designs.first().filter(|_| !history.checks.is_empty()) {
            warm_start.scenarios.splice(0..0, self.fitted.surprising_scenarios(snapshot, design));
        }
        match options.method {
            Method::Auto => auto::propose(context, warm_start, self.random),
            Method::Egro | Method::EiVar | Method::EiSample => {
                egro::propose(context, warm_start, self.random)
            }
            Method::Counterpart | Method::Local => {
                Proposal { point: None, response: None, gain: 0.0 }
            }
        }
    }

    fn query_for(&self, proposal: Proposal) -> Option<Query> {
        best_query(self.snapshot, &self.fitted.fit, proposal.point?, proposal.response)
    }

    /// Counts a request of this gain, and says how far the search has come.
    fn count(&mut self, gain: f64) -> Progress {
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
        state.refining_requests = counted(state.refining_requests, gain < SMALL_GAIN);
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

    fn search(&mut self) -> Decision {
        let (snapshot, fit) = (self.snapshot, &self.fitted.fit);
        let (Snapshot { options, history, space, .. }, model) =
            (snapshot, self.fitted.robust_model(snapshot));
        let is_founded = is_founded(snapshot, self.fitted);
        let best = (goal::is_set(options) && is_founded && !fit.is_flat).then(|| self.best());
        let reached = best.as_ref().and_then(|best| {
            goal::reached(model, options, best, &self.state.warm_start, self.random)
        });
        let accuracy =
            best.as_ref().map_or(0.0, |best| goal::accuracy_loss(model, options, best.objective()));
        let proposal =
            self.propose(history.requests, options.stop_tolerance.max(ACCURACY_SHARE * accuracy));
        let gain = proposal.gain;
        let query = self.query_for(proposal);
        let progress = self.count(if query.is_none() && fit.system.is_some() { 0.0 } else { gain });
        let progress = if reached.is_some() { Progress::Finished } else { progress };
        if let Some(size) = check::size_due(snapshot, model, progress)
            .filter(|_| is_founded || space.scenarios.dimension == 0)
        {
            let design = best.unwrap_or_else(|| self.best()).design;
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
            .or_else(|| Some(gap_query(snapshot, cheapest?, self.random)))
            .map_or(Decision::Stop(StopReason::Settled), Decision::Simulate)
    }
}
