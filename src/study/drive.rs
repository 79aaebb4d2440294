//! Ask, call, tell: the loop for hosts that hand over their simulator.

use super::samples::Part;
use super::state::Study;
use super::tickets::{Next, Request};
use crate::error::{Result, error, require};

/// How one call of a simulator went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The responses were written.
    Done,
    /// This point cannot be simulated.
    Failed,
    /// Stop the run. The next step asks for the same point again.
    Stop,
}

/// What [`Study::step`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// It ran one simulation.
    Simulated,
    /// Nothing, until a ticket from [`Study::ask`] is answered.
    Wait,
    /// Nothing, since the study is over.
    Done,
}

impl Study {
    /// Runs one simulation, if any is left. The simulator is given the inputs and fills the responses.
    pub fn step(&mut self, simulator: impl FnOnce(&[f64], &mut [f64]) -> Outcome) -> Result<Step> {
        self.whole()?;
        require!(
            self.options.coarse_cost == 0.0,
            State,
            "there is a coarse model; use step_with or ask, whose request says which to run"
        );
        self.step_with(|request, responses| simulator(&request.inputs, responses))
    }

    /// [`Self::step`] with a simulator that is given the whole request, as a system needs.
    pub fn step_with(
        &mut self,
        simulator: impl FnOnce(&Request, &mut [f64]) -> Outcome,
    ) -> Result<Step> {
        self.simulate(|request, responses| (simulator(request, responses), Vec::new()))
    }

    fn simulate(
        &mut self,
        simulator: impl FnOnce(&Request, &mut [f64]) -> (Outcome, Vec<f64>),
    ) -> Result<Step> {
        let request = match self.ask()? {
            Next::Simulate(request) => request,
            Next::Wait => return Ok(Step::Wait),
            Next::Done => return Ok(Step::Done),
        };
        // Put back first, so that a simulator that stops or panics leaves it to be run again.
        self.unclaimed.push_front(request.ticket);
        let mut responses = vec![f64::NAN; self.per_ticket(request.ticket, Part::Responses, 0).0];
        match simulator(&request, &mut responses) {
            (Outcome::Done, jacobian) if jacobian.is_empty() => {
                self.tell(request.ticket, &responses)?
            }
            (Outcome::Done, jacobian) => {
                self.tell_gradient(request.ticket, &responses, &jacobian)?
            }
            (Outcome::Failed, _) => self.tell_failure(request.ticket)?,
            (Outcome::Stop, _) => {
                return Err(error!(Stopped, "the simulator asked to stop; call again to carry on"));
            }
        }
        Ok(Step::Simulated)
    }

    /// [`Self::step`] with a simulator that also fills the Jacobian of [`Self::tell_gradient`].
    pub fn step_gradient(
        &mut self,
        simulator: impl FnOnce(&[f64], &mut [f64], &mut [f64]) -> Outcome,
    ) -> Result<Step> {
        self.whole()?;
        self.expect_gradients()?;
        let mut jacobian = vec![f64::NAN; self.per_slope().0];
        self.simulate(|request, responses| {
            (simulator(&request.inputs, responses, &mut jacobian), jacobian)
        })
    }

    pub(crate) fn expect_gradients(&mut self) -> Result<()> {
        if self.history.requests == 0 { self.set_int("gradients", 1) } else { Ok(()) }
    }

    /// Steps until nothing is left to simulate.
    pub fn run(
        &mut self,
        mut simulator: impl FnMut(&[f64], &mut [f64]) -> Outcome,
    ) -> Result<Step> {
        loop {
            match self.step(&mut simulator)? {
                Step::Simulated => {}
                end => return Ok(end),
            }
        }
    }
}
