//! Requests, each of which goes out with a ticket.

use super::pace::Pace;
use super::state::Study;
use crate::error::{Result, error, require};
use crate::history::{Check, Checkpoint, Event, Open, StopReason};
use crate::strategy::{Decision, Query, checkpoint_spacing};

/// A simulation to run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// Names the request when it is answered. Tickets count from 1.
    pub ticket: i32,
    /// The design variables as built, then the environment variables.
    pub inputs: Vec<f64>,
    /// In a system: the component to simulate, and its own inputs. The answer is its outputs.
    pub component: Option<(String, Vec<f64>)>,
    /// Whether it is for the coarse model.
    pub is_coarse: bool,
}

/// What [`Study::ask`] has for the host.
#[derive(Clone, Debug, PartialEq)]
pub enum Next {
    /// Run this simulation, and answer its ticket.
    Simulate(Request),
    /// Nothing until an open ticket is answered.
    Wait,
    /// Nothing more; [`Study::stop_reason`] says why.
    Done,
}

/// Failures without one success after which the host is told; a few could be bad luck.
const LEAST_FAILURES: usize = 8;
/// More inputs leave more room for a region that simulates.
const FAILURES_PER_INPUT: usize = 2;

/// The share of a range by which the unit map may move a value.
const ROUNDING: f64 = 1e-13;

impl Study {
    /// The next simulation to run. Any number of tickets may be open.
    ///
    /// If the simulator has failed where it worked before, the error says that there is an outage, and
    /// `get_int("outage")` is 1. The next call asks for another try.
    pub fn ask(&mut self) -> Result<Next> {
        let now = std::time::Instant::now();
        if self.clock.is_none() {
            self.clock = Some((now, self.history.calls()));
            self.progress_pace = Pace::default();
        }
        self.check_earlier_values()?;
        self.cancel_outdated()?;
        if self.unclaimed.is_empty() {
            self.issue()?;
            self.longest_step = self.longest_step.max(now.elapsed());
        }
        self.save()?;
        Ok(match self.unclaimed.pop_front() {
            Some(ticket) => {
                self.held.remove(&ticket);
                Next::Simulate(self.request(ticket)?)
            }
            None if self.history.open.is_empty() => Next::Done,
            None => Next::Wait,
        })
    }

    /// The request of an open ticket.
    pub fn request(&self, ticket: i32) -> Result<Request> {
        let Open { inputs, sample, .. } = &self.history.open[self.history.find(ticket)?];
        let component = self
            .definition
            .components
            .get(sample.component)
            .map(|c| (c.name.clone(), sample.inputs.clone()));
        Ok(Request { ticket, inputs: inputs.clone(), component, is_coarse: sample.is_coarse })
    }

    /// Cancels the next tickets in line while a change of the definition has ruled them out.
    fn cancel_outdated(&mut self) -> Result<()> {
        while let Some(&ticket) =
            self.unclaimed.front().filter(|&&ticket| ticket as usize <= self.history.revised_at)
        {
            if self.space()?.allows(&self.history.open[self.history.find(ticket)?].inputs) {
                break;
            }
            self.cancel(ticket)?;
        }
        Ok(())
    }

    /// Takes back a request that was not run after all. It is no failure, and costs no budget.
    pub fn cancel(&mut self, ticket: i32) -> Result<()> {
        self.history.find(ticket)?;
        self.record(Event::Cancel(ticket))?;
        self.unclaimed.retain(|&open| open != ticket);
        self.save()
    }

    /// Hands out every open ticket again, before any new one.
    pub fn requeue(&mut self) {
        self.unclaimed = self.history.open.iter().map(|open| open.ticket).collect();
    }

    /// Opens a new ticket, if there is anything to ask.
    fn issue(&mut self) -> Result<()> {
        let space = self.space()?;
        self.check_some_succeed()?;
        let has_stopped = self.search.stop_reason(&self.history).is_some();
        if !has_stopped {
            self.set_aside_lost()?;
        }
        self.report_outage()?;
        // Whatever else was asked for now would rest on failures that are in doubt.
        if self.is_spent() || self.history.open.iter().any(|open| open.sample.rerun.is_some()) {
            return Ok(());
        }
        self.check_budget()?;
        self.check_room(1)?;
        if !has_stopped && let Some(rerun) = self.next_rerun()? {
            return self.open_ticket(rerun);
        }
        let decision = self.with_search(|search, snapshot| {
            let (budget, missing) = (snapshot.budget, |c| snapshot.least_samples(c) - snapshot.history.successes_of(c));
            let least = snapshot.short_components().map(missing).max().unwrap_or(0);
            require!(snapshot.history.requests > 0 || budget >= least, State, "option budget: {budget} is too small for any model of this problem; the least is {least}");
            search.decide(snapshot)
        })?;
        let Query { point, instance, check, is_coarse: coarse, .. } = match decision {
            Decision::Simulate(query) => query,
            Decision::Stop(reason) if self.search.stop_reason(&self.history).is_none() => {
                return self.record(Event::Stop(reason));
            }
            Decision::Stop(_) | Decision::Wait => return Ok(()),
        };
        let mut inputs = space.inputs_at(&point);
        let check = check.map(|(design, kind)| {
            let named = self.history.demands.iter().find(|demand| demand.design == design);
            let nominal =
                named.map_or_else(|| space.nominal_at(&design), |demand| demand.nominal.clone());
            // A size that the host has rounded reaches the simulator as it was given.
            for (i, (input, &value)) in inputs.iter_mut().zip(&nominal).enumerate() {
                if (*input - value).abs() <= ROUNDING * space.input_unit(i, value)
                    && !self.definition.is_system()
                {
                    *input = value;
                }
            }
            Check { design: nominal, kind }
        });
        let ticket = self.history.requests as i32 + 1;
        self.open_ticket(Event::Ask {
            ticket,
            inputs,
            instance,
            check,
            coarse,
            rerun: None,
            checkpoint: None,
        })
    }

    /// Records a request, with a checkpoint if one is due.
    fn open_ticket(&mut self, ask: Event) -> Result<()> {
        self.record(ask)?;
        let ticket = self.history.requests as i32;
        self.unclaimed.push_back(ticket);
        let last = self
            .history
            .checkpoint
            .as_ref()
            .map_or(self.history.revised_at, |last| last.ticket as usize);
        if self.history.requests >= last + checkpoint_spacing(self.history.requests)
            && let Some(state) = self.search.checkpoint(self.is_local())
        {
            self.history.checkpoint = Some(Checkpoint { ticket, state });
        }
        Ok(())
    }

    /// Refuses, each time their number has doubled, to add to simulations that have all failed.
    fn check_some_succeed(&mut self) -> Result<()> {
        let budget = self.fine_budget();
        let allowed = (budget / 3)
            .clamp(3, LEAST_FAILURES + FAILURES_PER_INPUT * self.per_input().0)
            .max(2 * self.reported_failures);
        let failures = |c: usize| self.history.samples_of(c).min(self.history.spent(c));
        let has_only_failed = |&c: &usize| {
            self.history.successes_of(c) + self.history.incomplete.len() == 0
                && failures(c) >= allowed.min(budget)
        };
        let Some(component) = self.definition.component_indices().find(has_only_failed) else {
            return Ok(());
        };
        self.reported_failures = failures(component);
        let whose = self.definition.of_component(component);
        let suspect = if self.history.of(component).any(|sample| sample.simulated().is_some()) {
            "the formulas, which gave no finite value,"
        } else {
            "the simulator"
        };
        Err(error!(
            State,
            "all {} simulations{whose} so far have failed; check {suspect} and the bounds, and call again to carry on",
            self.reported_failures
        ))
    }

    /// Whether the budget ran out before the search stopped of itself.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.is_spent() && self.history.open.is_empty()
    }

    /// Whether the search stopped because it saw little left to gain.
    pub(crate) fn has_converged(&self) -> bool {
        let reason = self.search.stop_reason(&self.history);
        !self.is_spent() && matches!(reason, Some(StopReason::Accurate | StopReason::Settled))
    }

    /// Why nothing more is asked for; empty while the study goes on.
    pub fn stop_reason(&self) -> &'static str {
        if !self.history.open.is_empty() {
            return "";
        }
        match self.search.stop_reason(&self.history) {
            _ if self.is_spent()
                && self
                    .history
                    .demands
                    .last()
                    .is_some_and(|demand| demand.requests == self.history.requests) =>
            {
                "the budget is spent; raise it for the check to run"
            }
            _ if self.is_spent() => "the budget is spent",
            Some(StopReason::NotAdaptive) => "the method makes no adaptive calls",
            Some(StopReason::Accurate) => "the accuracy is reached",
            Some(StopReason::OnTarget) => "the target is reached",
            Some(StopReason::Exhausted) => {
                "the problem is exhausted: every combination has been simulated"
            }
            Some(StopReason::Settled) => "the optimum has settled",
            None => "",
        }
    }
}
