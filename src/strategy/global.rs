//! The search on a surrogate: an initial design, then one infill point after another.
//!
//! Only a request changes the [`SearchState`]. Everything else here is a cache of what follows from it
//! and the samples, so asking for answers never changes a later request.

use super::answer::{choose, has_enough_samples, has_met_its_labels, is_over, is_unproven};
use super::goal;
use super::initial::InitialDesign;
use super::interface::{Answer, ConvergencePoint, Decision, Query, Replay, Strategy};
use super::routing::query::{gap_query, is_exhausted};
use super::step::{SearchState, Step, is_worth_repeating};
use super::traded::Traded;
use super::verification;
use crate::error::{Result, error, require};
use crate::history::Snapshot;
use crate::history::StopReason;
use crate::numeric::random::Random;
use crate::problem::{Goal, Method, Options, SurrogateKind};
use crate::robust::{Fitted, Verdict, WarmStart};
use crate::surrogate::Fit;

/// The streams of random numbers that no request uses.
const ANSWER_STREAM: u64 = u64::MAX;

#[derive(Default)]
pub struct GlobalSearch {
    pub(super) state: SearchState,
    initial: InitialDesign,
    fitted: Option<Fitted>,
    verdict: Option<Verdict>,
}

fn answer(snapshot: Snapshot, fitted: &Fitted, verdict: Verdict) -> Answer {
    let is_free =
        snapshot.definition.responses.iter().all(|r| matches!(r.goal, Goal::Objective(_)));
    let is_modelled =
        has_enough_samples(snapshot, fitted) && has_met_its_labels(snapshot, &verdict.design);
    Answer {
        is_feasible: (is_modelled || is_free || verdict.is_complete)
            && verdict.meets_constraints()
            && !(is_over(snapshot) && is_unproven(snapshot, fitted, &verdict)),
        verdict,
    }
}

impl GlobalSearch {
    pub fn notice_options(&mut self, old: &Options, new: &Options) {
        self.verdict = None;
        if !old.starts_like(new) || old.noises != new.noises || old.budget != new.budget {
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
        if self.fitted.as_ref().is_some_and(|fitted| {
            (fitted.fit.samples, fitted.fit.coarse_samples)
                != (snapshot.history.samples.len(), snapshot.history.coarse.len())
        }) {
            self.forget_fit();
        }
        let fit = || Fitted::new(snapshot, Fit::new(snapshot, self.state.tunings.clone()).into());
        (self.fitted.get_or_insert_with(fit), &mut self.state, &mut self.verdict)
    }

    /// With a limit, the design is judged at that one of the trade-off.
    pub fn assess(
        &mut self,
        snapshot: Snapshot,
        design: Vec<f64>,
        limit: Option<f64>,
    ) -> Result<Answer> {
        let traded = limit.map(|limit| self.traded(snapshot, limit)).transpose()?;
        self.model(snapshot)?;
        let (fitted, state, _) = self.fitted(snapshot);
        let (snapshot, fitted) =
            traded.as_ref().map_or((snapshot, fitted), |own| (own.view(snapshot), &own.fitted));
        Ok(answer(
            snapshot,
            fitted,
            fitted.assess(snapshot, design, &state.warm_start, &mut snapshot.random(ANSWER_STREAM)),
        ))
    }

    fn traded(&mut self, snapshot: Snapshot, limit: f64) -> Result<Traded> {
        let tradeoff = snapshot.options.required_tradeoff()?;
        Traded::new(snapshot, self.model(snapshot)?, tradeoff, limit)
    }

    /// The best design that is shown feasible at a limit of the trade-off.
    pub fn tradeoff(&mut self, snapshot: Snapshot, limit: f64) -> Result<Option<Verdict>> {
        let traded = self.traded(snapshot, limit)?;
        Ok(traded.optimum(
            snapshot,
            limit,
            &self.state.warm_start,
            &mut snapshot.random(ANSWER_STREAM),
        ))
    }

    /// A verdict, with a finding for each of these responses.
    pub fn completed(
        &mut self,
        snapshot: Snapshot,
        verdict: Verdict,
        responses: std::ops::Range<usize>,
    ) -> Result<Verdict> {
        if snapshot.is_local() {
            return Ok(verdict);
        }
        Ok(self.model(snapshot)?.completed(
            snapshot,
            verdict,
            responses,
            &mut snapshot.random(ANSWER_STREAM),
        ))
    }

    /// How much better than the answer a design might be, unless that is negligible.
    pub fn shortfall(&mut self, snapshot: Snapshot) -> Result<Option<f64>> {
        let verdict = self.answer(snapshot)?.verdict;
        let (fitted, state, _) = self.fitted(snapshot);
        Ok(goal::shortfall(
            fitted.robust_model(snapshot),
            snapshot.options,
            &verdict,
            &state.warm_start,
            &mut snapshot.random(ANSWER_STREAM),
        ))
    }

    pub fn ranges(&mut self, snapshot: Snapshot, design: &[f64]) -> Result<Vec<(f64, f64)>> {
        self.model(snapshot)?;
        let (fitted, state, _) = self.fitted(snapshot);
        Ok(fitted.ranges(snapshot, design, &state.warm_start, &mut snapshot.random(ANSWER_STREAM)))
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

    /// The next query for a design that the host wants checked.
    fn demanded_query(&mut self, snapshot: Snapshot, random: &mut Random) -> Option<Query> {
        let SearchState { warm_start, surprises, .. } = self.state.clone();
        verification::demanded(
            snapshot,
            || self.model(snapshot).ok(),
            &surprises,
            &warm_start,
            random,
        )
    }

    /// Keeps the state that a step leaves only if it makes a request.
    fn modelled_decision(&mut self, snapshot: Snapshot, random: &mut Random) -> Decision {
        let (fitted, state, verdict) = self.fitted(snapshot);
        let mut next = state.clone();
        let decision = Step { snapshot, fitted, state: &mut next, random }.decide();
        if matches!(decision, Decision::Simulate(_)) && fitted.fit.fault().is_none() {
            (*state, *verdict) = (next, None);
        }
        decision
    }
}

impl Strategy for GlobalSearch {
    fn decide(&mut self, snapshot: Snapshot) -> Result<Decision> {
        let Snapshot { options, history, space, definition, .. } = snapshot;
        self.initial.draw(snapshot);
        let mut random = snapshot.random(history.requests as u64);
        let urgent = verification::unfinished(snapshot)
            .or_else(|| self.demanded_query(snapshot, &mut random));
        self.check_fault()?;
        if let Some(query) = urgent {
            self.verdict = None;
            return Ok(Decision::Simulate(query));
        }
        if !is_worth_repeating(snapshot) && is_exhausted(snapshot) {
            return Ok(Decision::Stop(StopReason::Exhausted));
        }
        let is_known = space.dimension() == 0
            && definition.component_indices().all(|c| !history.taken(c).is_empty());
        if let Some(query) = self.initial.next(snapshot).filter(|_| !is_known) {
            return Ok(Decision::Simulate(query));
        }
        if options.method == Method::Counterpart
            && (options.check.unwrap_or(0) == 0 || self.model(snapshot).is_err())
        {
            return Ok(Decision::Stop(StopReason::NotAdaptive));
        }
        if is_known || snapshot.short_components().any(|c| !snapshot.can_afford(c)) {
            return Ok(Decision::Stop(StopReason::Settled));
        }
        if snapshot.short_components().next().is_some() {
            let is_worth_waiting = |&c: &usize| {
                history.samples_of(c) == 0 && history.taken(c).len() >= snapshot.least_samples(c)
            };
            let short = snapshot.short_components().find(|c| !is_worth_waiting(c));
            return Ok(short.map_or(Decision::Wait, |c| {
                gap_query(snapshot, c, &mut random)
                    .map_or(Decision::Stop(StopReason::Settled), Decision::Simulate)
            }));
        }
        let decision = self.modelled_decision(snapshot, &mut random);
        self.check_fault().and(Ok(decision))
    }

    fn replay(
        &mut self,
        snapshot: Snapshot,
        _: &[f64],
        is_check: bool,
        replay: Replay,
    ) -> Result<()> {
        if replay == Replay::Recent {
            return self.decide(snapshot).map(drop);
        }
        self.initial.draw(snapshot);
        if !is_check {
            self.initial.next(snapshot);
        }
        Ok(())
    }

    fn restart(&mut self, _: Snapshot) {
        self.state = SearchState::default();
        self.forget_fit();
    }

    fn cancel(&mut self, _: Snapshot, ticket: i32) {
        self.initial.cancel(ticket);
        self.forget_fit();
    }

    fn convergence(&self) -> &[ConvergencePoint] {
        &self.state.convergence
    }

    fn answer(&mut self, snapshot: Snapshot) -> Result<Answer> {
        self.model(snapshot)?;
        let (fitted, state, verdict) = self.fitted(snapshot);
        let is_checking = state.is_last_check && snapshot.history.last_check().is_some();
        let is_final = is_checking || verification::is_exhausted(snapshot);
        let best = || {
            choose(
                snapshot,
                fitted,
                is_final,
                &state.warm_start,
                &mut snapshot.random(ANSWER_STREAM),
            )
        };
        Ok(answer(snapshot, fitted, verdict.get_or_insert_with(best).clone()))
    }
}
