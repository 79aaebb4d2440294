//! The one loop: requests go out with a ticket, and come back as samples.

use super::Study;
use super::facts::Facts;
use super::history::{Request, Sample, usable};
use crate::error::{Result, require};
use crate::problem::{Method, check_length, limits};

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

/// Failures without one success after which the host is told, and more for each input.
const PATIENCE: (usize, usize) = (8, 2);

impl Study {
    /// The next simulation to run. Any number of tickets may be open.
    pub fn ask(&mut self) -> Result<Next> {
        if self.unclaimed.is_empty() {
            self.issue()?;
        }
        self.save()?;
        Ok(match self.unclaimed.pop_front() {
            Some(ticket) => {
                Next::Simulate(self.history.open[self.history.find(ticket)?].request.clone())
            }
            None if self.history.open.is_empty() => Next::Done,
            None => Next::Wait,
        })
    }

    /// Opens a new ticket, if there is anything to ask.
    fn issue(&mut self) -> Result<()> {
        let (space, budget) = (self.space()?, self.budget());
        self.check_hope(budget)?;
        if self.history.requests >= budget {
            return Ok(());
        }
        self.check_room(1)?;
        let facts = Facts {
            definition: &self.definition,
            options: &self.options,
            history: &self.history,
            space: &space,
        };
        facts.check()?;
        let least = facts.least_samples().saturating_sub(self.history.successes());
        require!(
            self.history.requests > 0 || budget >= least,
            State,
            "option budget: {budget} is too small for any model of this problem; the least is {least}"
        );
        if let Some(point) = self.search.next_point(facts, budget) {
            let inputs = space.inputs_at(&point);
            let point = space.point_of(&inputs)?;
            self.unclaimed.push_back(self.history.issue(inputs, point, &self.options.given));
        }
        Ok(())
    }

    /// Refuses, each time their number has doubled, to add to simulations that have all failed.
    fn check_hope(&mut self, budget: usize) -> Result<()> {
        let failures = self.history.calls();
        let patience = (budget / 3)
            .clamp(3, PATIENCE.0 + PATIENCE.1 * self.per_input().0)
            .max(2 * self.reported_failures);
        let is_hopeless = self.history.successes() == 0 && failures >= patience.min(budget);
        if is_hopeless {
            self.reported_failures = failures;
        }
        require!(
            !is_hopeless,
            State,
            "all {failures} simulations so far have failed; check the simulator and the bounds, and call again to carry on"
        );
        Ok(())
    }

    fn check_room(&self, more: usize) -> Result<()> {
        let count = self.history.samples.len() + self.history.open.len() + more;
        limits::check("samples", count, limits::modelled_samples(self.per_response().0))
    }

    /// Answers a request. A response that is not finite makes the simulation a failure. If the
    /// journal cannot be written, the error says so, and the answer is kept all the same.
    pub fn tell(&mut self, ticket: i32, responses: &[f64]) -> Result<()> {
        check_length("responses", responses.len(), self.per_response())?;
        self.close(ticket, usable(responses))
    }

    /// Answers a request whose simulation failed.
    pub fn tell_failure(&mut self, ticket: i32) -> Result<()> {
        self.close(ticket, None)
    }

    fn close(&mut self, ticket: i32, responses: Option<Vec<f64>>) -> Result<()> {
        self.history.close(ticket, responses)?;
        self.unclaimed.retain(|&open| open != ticket);
        self.save()
    }

    /// Adds a simulation that was run before. It costs no budget, and shortens the initial design.
    pub fn add_sample(&mut self, inputs: &[f64], responses: &[f64]) -> Result<()> {
        let sample = self.sample(inputs, responses)?;
        self.add_samples(vec![sample])
    }

    pub(super) fn sample(&mut self, inputs: &[f64], responses: &[f64]) -> Result<Sample> {
        let point = self.space()?.point_of(inputs)?;
        check_length("responses", responses.len(), self.per_response())?;
        Ok(Sample { inputs: inputs.to_vec(), point, responses: usable(responses) })
    }

    /// Adds all or none. A resumed program adds its samples again, and those are skipped.
    pub(super) fn add_samples(&mut self, mut samples: Vec<Sample>) -> Result<()> {
        let mut claimed = std::collections::BTreeSet::new();
        samples.retain(|new| {
            let is_same = |old: &Sample| old.inputs == new.inputs && old.responses == new.responses;
            !(0..self.restored.len()).any(|i| is_same(&self.restored[i]) && claimed.insert(i))
        });
        self.check_room(samples.len())?;
        claimed.into_iter().rev().for_each(|i| drop(self.restored.remove(i)));
        samples.into_iter().for_each(|sample| self.history.add(sample));
        self.save()
    }

    /// Why nothing more is asked for; empty while the study goes on.
    pub fn stop_reason(&self) -> &'static str {
        match self.history.open.is_empty() {
            true if self.history.requests >= self.budget() => "the budget is spent",
            true if self.options.method == Method::Counterpart
                && self.search.is_settled(&self.history) =>
            {
                "the method makes no adaptive calls"
            }
            true if self.search.is_settled(&self.history) => "the optimum has settled",
            _ => "",
        }
    }
}
