//! The search on a surrogate: an initial design, then one infill point after another.
//!
//! Only a request changes the [`SearchState`]. Everything else here is a cache of what follows from it
//! and the samples, so asking for answers never changes a later request.

use super::infill::{InfillContext, Proposal};
use super::interface::{Answer, Decision, Query, StopReason, Strategy};
use super::query::{best_query, gap_query, initial_queries, query_at};
use super::retry::retry;
use super::{auto, egro};
use crate::error::{Result, error, require};
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::problem::{Goal, Method, Options, SurrogateKind};
use crate::robust::{Fitted, RobustModel, Verdict, WarmStart};
use crate::surrogate::Fit;
use crate::surrogate::kriging::Tuning;

/// Requests in a row that must be expected to teach nothing before the optimum counts as settled,
/// and one more for each input.
const CONFIRMATIONS: usize = 3;
/// The state starts afresh after each this many requests, which bounds the work of a resume.
const EPOCH: usize = 512;
/// The streams of random numbers that no request uses.
const ANSWER_STREAM: u64 = u64::MAX;
const START_STREAM: u64 = u64::MAX - 1;

/// What one request leaves for the next.
#[derive(Clone, Default)]
struct SearchState {
    tunings: Vec<Vec<Tuning>>,
    warm_start: WarmStart,
    samples: usize,
    /// Requests from one fit count as one.
    settled_requests: usize,
    /// The budget and the stop tolerance under which they were counted.
    goal: (usize, f64),
}

#[derive(Default)]
pub struct GlobalSearch {
    state: SearchState,
    /// The initial design's points that are still to be handed out, the next one last.
    start: Vec<Query>,
    epoch_start: usize,
    fitted: Option<Fitted>,
    verdict: Option<Verdict>,
}

fn propose(context: InfillContext, warm_start: &mut WarmStart, random: &mut Random) -> Proposal {
    match context.options.method {
        Method::Auto => auto::propose(context, warm_start, random),
        Method::Egro | Method::EiVar | Method::EiSample => {
            egro::propose(context, warm_start, random)
        }
        Method::Counterpart | Method::Local => {
            Proposal { point: None, response: None, is_settled: true }
        }
    }
}

impl GlobalSearch {
    pub fn notice_options(&mut self, old: &Options, new: &Options) {
        self.verdict = None;
        if !old.starts_like(new) {
            self.forget_fit();
        }
    }

    /// The model of all samples, or why there is none yet.
    pub fn model(&mut self, snapshot: Snapshot) -> Result<&Fitted> {
        if let Some(component) = snapshot.short_components().next() {
            let (have, need) =
                (snapshot.history.successes_of(component), snapshot.least_samples(component));
            let what = if snapshot.options.surrogate == SurrogateKind::Kriging {
                "an answer"
            } else {
                "a cross-validated regression on these inputs"
            };
            let whose = snapshot.definition.of_component(component);
            return Err(error!(
                State,
                "{what} needs {need} successful samples{whose}, and there are {have}; simulate more first"
            ));
        }
        let fitted = self.fitted(snapshot).0;
        require!(
            fitted.fit.is_determined,
            State,
            "the samples leave a coefficient of the regression open; add some that vary each input on its own"
        );
        Ok(fitted)
    }

    /// There must be enough samples.
    fn fitted(&mut self, snapshot: Snapshot) -> (&Fitted, &mut SearchState, &mut Option<Verdict>) {
        if self
            .fitted
            .as_ref()
            .is_some_and(|fitted| fitted.fit.samples != snapshot.history.samples.len())
        {
            self.forget_fit();
        }
        let fit = || Fitted::new(snapshot, Fit::new(snapshot, self.state.tunings.clone()));
        (self.fitted.get_or_insert_with(fit), &mut self.state, &mut self.verdict)
    }

    pub fn assess(&mut self, snapshot: Snapshot, design: Vec<f64>) -> Result<Verdict> {
        self.model(snapshot)?;
        let (fitted, state, _) = self.fitted(snapshot);
        Ok(fitted.robust_model(snapshot).assess(
            design,
            snapshot.options.kappa,
            &state.warm_start,
            &mut snapshot.random(ANSWER_STREAM),
        ))
    }

    pub fn warm_start(&self) -> &WarmStart {
        &self.state.warm_start
    }

    pub fn forget_fit(&mut self) {
        (self.fitted, self.verdict) = (None, None);
    }

    /// Reports a failure of the system function, and forgets all that it spoilt.
    pub fn check_fault(&mut self) -> Result<()> {
        let Some(error) = self.fitted.as_ref().and_then(|fitted| fitted.fit.fault()) else {
            return Ok(());
        };
        self.forget_fit();
        Err(error)
    }

    /// The next query of the initial design.
    fn planned_query(&mut self, snapshot: Snapshot) -> Option<Query> {
        if snapshot.history.requests == 0 {
            self.start = initial_queries(snapshot, &mut snapshot.random(START_STREAM));
        }
        let component =
            |query: &Query| query.instance.map_or(0, |i| snapshot.space.instances[i].component);
        self.start
            .remove(self.start.iter().rposition(|query| snapshot.can_afford(component(query)))?)
            .into()
    }

    /// The method's choice, or `None` once the optimum has settled.
    fn modelled_query(&mut self, snapshot: Snapshot, random: &mut Random) -> Option<Query> {
        let Snapshot { options, history, space, budget, .. } = snapshot;
        let (fitted, state, verdict) = self.fitted(snapshot);
        let fit = &fitted.fit;
        let affordable =
            || snapshot.definition.component_indices().filter(|&c| snapshot.can_afford(c));
        if let Some((component, point)) =
            affordable().find_map(|c| Some((c, retry(&fit.training[c], &history.taken(c))?)))
        {
            return Some(query_at(snapshot, component, &point, random));
        }
        let pending = history.pending();
        let anticipated =
            (!pending.is_empty()).then(|| fit.surrogate.anticipating(&pending, options.threads));
        let surrogate = anticipated.as_deref().unwrap_or(&*fit.surrogate);
        // A system's point may come again, for another instance.
        let taken = if fit.system.is_some() { Vec::new() } else { history.taken(0) };
        let context = InfillContext {
            model: RobustModel { surrogate, ..fitted.robust_model(snapshot) },
            options,
            taken: &taken,
            pending: &pending,
            turn: history.requests,
            requests: affordable().map(|c| history.spent(c)).max()?,
            budget,
        };
        let mut warm_start = state.warm_start.clone();
        let proposal = propose(context, &mut warm_start, random);
        let query =
            proposal.point.and_then(|point| best_query(snapshot, fit, point, proposal.response));
        let is_idle = proposal.is_settled || (query.is_none() && fit.system.is_some());
        let goal = (budget, options.stop_tolerance);
        let is_stricter = goal.0 > state.goal.0 || goal.1 < state.goal.1;
        let settled_requests =
            if is_idle && !fit.is_flat && options.stop_tolerance > 0.0 && !is_stricter {
                state.settled_requests + usize::from(fit.samples > state.samples)
            } else {
                0
            };
        if settled_requests > CONFIRMATIONS + space.dimension() || fit.fault().is_some() {
            return None;
        }
        *state = SearchState {
            tunings: fit.tunings.clone(),
            warm_start,
            samples: fit.samples,
            settled_requests,
            goal,
        };
        *verdict = None;
        query.or_else(|| {
            let outlay = |&c: &usize| {
                history.spent(c) as f64
                    * snapshot.definition.components.get(c).map_or(1.0, |c| c.cost)
            };
            let varying = affordable().filter(|&c| space.part(c).dimension() > 0);
            Some(gap_query(
                snapshot,
                varying.min_by(|a, b| outlay(a).total_cmp(&outlay(b)))?,
                random,
            ))
        })
    }
}

impl Strategy for GlobalSearch {
    fn decide(&mut self, snapshot: Snapshot) -> Result<Decision> {
        let Snapshot { options, history, space, definition, .. } = snapshot;
        let planned = self.planned_query(snapshot);
        if history.requests.is_multiple_of(EPOCH) && history.requests > self.epoch_start {
            (self.epoch_start, self.state) = (history.requests, SearchState::default());
            self.forget_fit();
        }
        let is_known = space.dimension() == 0
            && definition.component_indices().all(|c| !history.taken(c).is_empty());
        if let Some(query) = planned.filter(|_| !is_known) {
            return Ok(Decision::Simulate(query));
        }
        if options.method == Method::Counterpart {
            return Ok(Decision::Stop(StopReason::NotAdaptive));
        }
        if is_known || snapshot.short_components().any(|c| !snapshot.can_afford(c)) {
            return Ok(Decision::Stop(StopReason::Settled));
        }
        let mut random = snapshot.random(history.requests as u64);
        if snapshot.short_components().next().is_some() {
            let is_worth_waiting = |&c: &usize| {
                history.samples_of(c) == 0 && history.taken(c).len() >= snapshot.least_samples(c)
            };
            let short = snapshot.short_components().find(|c| !is_worth_waiting(c));
            return Ok(short.map_or(Decision::Wait, |c| {
                Decision::Simulate(gap_query(snapshot, c, &mut random))
            }));
        }
        let query = self.modelled_query(snapshot, &mut random);
        self.check_fault()?;
        Ok(query.map_or(Decision::Stop(StopReason::Settled), Decision::Simulate))
    }

    fn replay(&mut self, snapshot: Snapshot, _: &[f64], total: usize) -> Result<()> {
        if snapshot.history.requests < (total - 1) / EPOCH * EPOCH {
            self.planned_query(snapshot);
            return Ok(());
        }
        self.decide(snapshot).map(drop)
    }

    fn answer(&mut self, snapshot: Snapshot) -> Result<Answer> {
        self.model(snapshot)?;
        // With fewer samples than this, Kriging's standard errors are themselves a guess.
        let is_founded = snapshot.options.surrogate != SurrogateKind::Kriging
            || snapshot
                .definition
                .component_indices()
                .all(|c| snapshot.history.successes_of(c) > 2 * snapshot.space.part(c).dimension());
        let is_free =
            snapshot.definition.responses.iter().all(|r| matches!(r.goal, Goal::Objective(_)));
        let (fitted, state, verdict) = self.fitted(snapshot);
        let mut random = snapshot.random(ANSWER_STREAM);
        let verdict = verdict
            .get_or_insert_with(|| fitted.recommend(snapshot, &state.warm_start, &mut random))
            .clone();
        Ok(Answer { is_feasible: (is_founded || is_free) && verdict.meets_constraints(), verdict })
    }
}
