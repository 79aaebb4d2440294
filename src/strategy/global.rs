//! The methods that have a model: the fit, what comes before it, and the answer.
//!
//! Only a request changes the [`SearchState`]. Everything else here is a cache of what follows from it
//! and the samples, so asking for answers never changes a later request.

use super::budget::BudgetPlan;
use super::driver::Driver;
use super::gathering::gathered;
use super::incumbent::{Contender, Outlook, Role, better};
use super::initial::InitialDesign;
use super::interface::{ConvergencePoint, Decision, Query, Replay, Strategy};
use super::phase::Phase;
use super::progress::Progress;
use super::routing::query::{gap_query, is_exhausted};
use super::state::SearchState;
use super::verification;
use crate::error::{Result, error, require};
use crate::history::{Sample, Snapshot, StopReason};
use crate::numeric::random::Random;
use crate::problem::{Method, Options, SurrogateKind};
use crate::robust::{Fitted, Judge, Verdict};
use crate::surrogate::Fit;

/// The stream of random numbers for answers, which no request uses.
const ANSWER_STREAM: u64 = u64::MAX;

#[derive(Default)]
pub struct GlobalSearch {
    pub(super) state: SearchState,
    initial: InitialDesign,
    fitted: Option<Fitted>,
    answer: Option<Verdict>,
}

impl GlobalSearch {
    pub fn notice_options(&mut self, old: &Options, new: &Options) {
        self.answer = None;
        if !old.starts_like(new)
            || old.noises != new.noises
            || (old.budget, old.kappa, old.check, old.sign_off)
                != (new.budget, new.kappa, new.check, new.sign_off)
        {
            self.forget_fit();
        }
    }

    /// The model of all samples, or why there is none yet.
    pub fn model(&mut self, snapshot: Snapshot) -> Result<&Fitted> {
        // However few the samples are, a start that has been simulated is an answer.
        let has_start =
            snapshot.space.start.is_some() && snapshot.options.surrogate == SurrogateKind::Kriging;
        let is_short = |&c: &usize| !has_start || snapshot.history.successes_of(c) == 0;
        if let Some(component) = snapshot.short_components().find(is_short) {
            let (have, need) =
                (snapshot.history.successes_of(component), snapshot.least_samples(component));
            let what = if snapshot.options.surrogate == SurrogateKind::Kriging {
                "an answer"
            } else {
                "a cross-validated regression on these inputs"
            };
            let whose = snapshot.definition.of_component(component);
            let besides = match snapshot.history.incomplete.len() {
                0 => String::new(),
                count => format!(", besides {count} that lack a response which was added since"),
            };
            return Err(error!(
                State,
                "{what} needs {need} successful samples{whose}, and there are {have}{besides}; simulate more first"
            ));
        }
        let fitted = self.fit(snapshot).0;
        require!(
            fitted.fit.is_determined,
            State,
            "the samples leave a coefficient of the regression open; add some that vary each input on its own"
        );
        Ok(fitted)
    }

    /// The model of all samples, of which there must be enough.
    fn fit(&mut self, snapshot: Snapshot) -> (&Fitted, &mut SearchState) {
        let samples = (snapshot.history.samples.len(), snapshot.history.coarse.len());
        let is_stale = |own: &Fitted| (own.fit.samples, own.fit.coarse_samples) != samples;
        if self.fitted.as_ref().is_some_and(is_stale) {
            self.forget_fit();
        }
        let fit = || {
            let plan = BudgetPlan::of(snapshot, None, self.state.gains.progress());
            let fit = Fit::new(snapshot, self.state.tunings.clone(), plan.is_closing());
            Fitted::new(snapshot, fit.into(), &self.state.forecasts, plan.required_corners)
        };
        (self.fitted.get_or_insert_with(fit), &mut self.state)
    }

    /// What every question needs, with random numbers that no request uses.
    pub fn judge<'a>(&'a mut self, snapshot: Snapshot<'a>) -> Result<(Judge<'a>, Random)> {
        self.model(snapshot)?;
        let (fitted, state) = self.fit(snapshot);
        Ok((
            Judge { snapshot, fitted, warm_start: &state.warm_start },
            snapshot.random(ANSWER_STREAM),
        ))
    }

    /// The point of a design in a scenario, at the settings that the library chooses.
    pub fn point(&mut self, snapshot: Snapshot, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        let judge =
            (!snapshot.space.tunings.is_empty()).then(|| self.judge(snapshot).ok()).flatten();
        judge.map_or_else(
            || snapshot.space.point(design, scenario),
            |own| own.0.model().point(design, scenario),
        )
    }

    /// Whether the search's last proposals could still gain much.
    pub fn is_gaining(&self) -> bool {
        self.state.gains.progress() != Progress::Refining
    }

    /// The objective of the incumbent, if that was feasible when it was last judged.
    pub fn last_judged(&self) -> Option<f64> {
        self.state.incumbent.feasible_value
    }

    pub fn forget_fit(&mut self) {
        (self.fitted, self.answer) = (None, None);
    }

    /// Reports a failure of the system function, and forgets all that it spoilt.
    pub fn check_fault(&mut self) -> Result<()> {
        let Some(error) = self.fitted.as_ref().and_then(|fitted| fitted.fit.fault()) else {
            return Ok(());
        };
        self.forget_fit();
        Err(error)
    }

    /// A request that comes before any phase: the rest of a system's simulation, or the host's own check.
    fn owed(&mut self, snapshot: Snapshot, random: &mut Random) -> Option<Query> {
        verification::unfinished(snapshot).or_else(|| {
            let demands = verification::waiting_demands(snapshot.history);
            let judge = (!demands.is_empty()).then(|| self.judge(snapshot).ok())?;
            verification::demanded(snapshot, &demands, judge.map(|(judge, _)| judge), random)
        })
    }

    /// The decision while there is no model to make it, or nothing for one to choose.
    fn without_model(&mut self, snapshot: Snapshot, random: &mut Random) -> Option<Decision> {
        let Snapshot { options, history, space, definition, .. } = snapshot;
        if !snapshot.is_worth_repeating() && is_exhausted(snapshot) {
            return Some(Decision::Stop(StopReason::Exhausted));
        }
        let is_known = space.dimension() == 0
            && definition.component_indices().all(|c| !history.taken(c).is_empty());
        if let Some(query) = self.initial.next(snapshot).filter(|_| !is_known) {
            return Some(Decision::Simulate(gathered(snapshot, query, random)));
        }
        if options.method == Method::Counterpart
            && (options.check.unwrap_or(0) == 0 || self.model(snapshot).is_err())
        {
            return Some(Decision::Stop(StopReason::NotAdaptive));
        }
        if is_known || snapshot.short_components().any(|c| !snapshot.can_afford(c)) {
            return Some(Decision::Stop(StopReason::Settled));
        }
        snapshot.short_components().next()?;
        let is_worth_waiting = |&c: &usize| {
            history.samples_of(c) == 0 && history.taken(c).len() >= snapshot.least_samples(c)
        };
        Some(match snapshot.short_components().find(|c| !is_worth_waiting(c)) {
            Some(c) => gap_query(snapshot, c, random)
                .map(|query| gathered(snapshot, query, random))
                .map_or(Decision::Stop(StopReason::Settled), Decision::Simulate),
            None => Decision::Wait,
        })
    }

    /// Runs the loop, and keeps the state that it leaves only if it makes a request.
    fn with_model(&mut self, snapshot: Snapshot, random: &mut Random) -> Decision {
        let (fitted, state) = self.fit(snapshot);
        let mut next = state.clone();
        let decision = Driver::new(snapshot, fitted, &mut next, random).decide();
        if matches!(decision, Decision::Simulate(_)) && fitted.fit.fault().is_none() {
            *state = next;
        }
        decision
    }

    /// The incumbent, or the model's optimum if that is accepted in its place.
    fn find_answer(&mut self, snapshot: Snapshot) -> Verdict {
        let ((fitted, state), mut random) = (self.fit(snapshot), snapshot.random(ANSWER_STREAM));
        let plan = BudgetPlan::of(snapshot, Some(fitted), state.gains.progress());
        let is_over = plan.last_check == 0 || snapshot.history.ends_in_stop();
        let is_closed = plan.wants_checks && (is_over || state.phase == Phase::Final);
        let nominee = state.nominee.as_ref().filter(|own| own.is_up_to_date(snapshot.history));
        let nominee = nominee.map(|own| &own.design[..]);
        let outlook = if is_closed { Outlook::Closed(nominee) } else { Outlook::Open };
        let judge = Judge { snapshot, fitted, warm_start: &state.warm_start };
        let confined = state.region.confined(snapshot.space);
        let verdict = judge.within(confined.as_ref()).recommend(
            plan.wants_checks && plan.left == 0,
            0.0,
            &mut random,
        );
        let incumbent = state.incumbent.challenged(judge, &mut random);
        let predicted = Contender { verdict, evidence: 0, role: Role::Usual };
        judge.as_tuned(better(judge, outlook, incumbent, predicted).verdict, &mut random)
    }
}

impl Strategy for GlobalSearch {
    fn decide(&mut self, snapshot: Snapshot) -> Result<Decision> {
        self.answer = None;
        self.initial.draw(snapshot);
        let mut random = snapshot.random(snapshot.history.requests as u64);
        let decision = (self.owed(snapshot, &mut random).map(Decision::Simulate))
            .or_else(|| self.without_model(snapshot, &mut random))
            .unwrap_or_else(|| self.with_model(snapshot, &mut random));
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

    fn forget_failures(&mut self, snapshot: Snapshot, lost: &[&Sample]) {
        let is_made_up = |own: &Sample| {
            snapshot.history.of(own.component).any(|other| other.inputs == own.inputs)
        };
        for sample in lost.iter().rev().filter(|own| !is_made_up(own)) {
            self.initial.cancel(sample.ticket);
        }
        // A design that these failures refuted is found again among the checks.
        self.state.incumbent.reopen();
        self.state.nominee = None;
        self.forget_fit();
    }

    fn cancel(&mut self, _: Snapshot, ticket: i32) {
        self.initial.cancel(ticket);
        self.forget_fit();
    }

    fn convergence(&self) -> &[ConvergencePoint] {
        &self.state.convergence
    }

    fn answer(&mut self, snapshot: Snapshot) -> Result<Verdict> {
        self.model(snapshot)?;
        let answer = self.answer.take().unwrap_or_else(|| self.find_answer(snapshot));
        Ok(self.answer.insert(answer).clone())
    }
}
