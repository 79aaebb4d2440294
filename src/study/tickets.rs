//! The one loop: requests go out with a ticket, and come back as samples.

use super::Study;
use super::history::Request;
use super::search::Facts;
use crate::error::{Result, require};
use crate::problem::check_length;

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

impl Study {
    /// The next simulation to run. Any number of tickets may be open.
    pub fn ask(&mut self) -> Result<Next> {
        let (space, budget) = (self.space()?, self.budget());
        let facts = Facts {
            definition: &self.definition,
            options: &self.options,
            history: &self.history,
            space: &space,
        };
        let least = facts.least_samples().saturating_sub(self.history.successes());
        require!(
            self.history.requests > 0 || budget >= least,
            State,
            "option budget: {budget} is too small for any model of this problem; the least is {least}"
        );
        let point = if self.history.requests < budget {
            self.search.next_point(facts, budget)
        } else {
            None
        };
        let Some(point) = point else {
            return Ok(if self.history.open.is_empty() { Next::Done } else { Next::Wait });
        };
        let inputs = space.inputs_at(&point);
        let point = space.point_of(&inputs)?;
        Ok(Next::Simulate(self.history.issue(inputs, point)))
    }

    /// Answers a request. A response that is not finite makes the simulation a failure.
    pub fn tell(&mut self, ticket: i32, responses: &[f64]) -> Result<()> {
        check_length("responses", responses.len(), self.per_response())?;
        self.close(ticket, Some(responses))
    }

    /// Answers a request whose simulation failed.
    pub fn tell_failure(&mut self, ticket: i32) -> Result<()> {
        self.close(ticket, None)
    }

    fn close(&mut self, ticket: i32, responses: Option<&[f64]>) -> Result<()> {
        let open = self.history.open.remove(self.history.find(ticket)?);
        self.history.record(open.point, responses);
        Ok(())
    }

    /// Adds a simulation that was run before. It costs no budget, and shortens the initial design.
    pub fn add_sample(&mut self, inputs: &[f64], responses: &[f64]) -> Result<()> {
        let point = self.space()?.point_of(inputs)?;
        check_length("responses", responses.len(), self.per_response())?;
        self.history.record(point, Some(responses));
        Ok(())
    }

    /// Why nothing more is asked for; empty while the study goes on.
    pub fn stop_reason(&self) -> &'static str {
        match self.history.open.is_empty() {
            true if self.history.requests >= self.budget() => "the budget is spent",
            true if self.search.is_settled(&self.history) => "the optimum has settled",
            _ => "",
        }
    }
}
