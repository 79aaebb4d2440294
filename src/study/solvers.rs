//! What the `egro` command keeps in a study about its solvers. None of it is part of the released interface.

use super::state::Study;
use crate::error::Result;
use crate::history::{Event, Sample, Solver};

#[doc(hidden)]
impl Study {
    /// The last record of a solver.
    pub fn solver(&self, component: usize, is_coarse: bool) -> Option<&Solver> {
        self.history.solver(self.history.events.len(), component, is_coarse)
    }

    /// Records a solver as it is from now on.
    pub fn set_solver(&mut self, solver: Solver) -> Result<()> {
        if self.solver(solver.component, solver.coarse) != Some(&solver) {
            self.record(Event::Solver(solver))?;
        }
        self.save()
    }

    /// The samples in use that a solver made; imported ones are not its own.
    fn samples_by(&self, solver: &Solver) -> Vec<&Sample> {
        let mut samples = if solver.coarse {
            self.history.coarse.iter().collect()
        } else {
            self.history.standing()
        };
        samples.retain(|sample| sample.ticket > 0 && sample.component == solver.component);
        samples
    }

    /// How many samples in use have values from a solver.
    pub fn successes_by(&self, solver: &Solver) -> usize {
        let has_values = |own: &&Sample| own.simulated().is_some() || !own.partial.is_empty();
        self.samples_by(solver).into_iter().filter(has_values).count()
    }

    /// Withdraws every sample that a solver made, and returns how many that were.
    pub fn withdraw_all_by(&mut self, solver: &Solver) -> Result<usize> {
        let samples = self.samples_by(solver).into_iter();
        let count = samples.len();
        let events = if solver.coarse {
            Vec::from_iter(samples.map(|own| own.ticket).max().map(Event::WithdrawCoarse))
        } else {
            samples.map(|own| Event::Withdraw(own.number)).collect()
        };
        events.into_iter().try_for_each(|event| self.record(event))?;
        self.save().and(Ok(count))
    }

    /// Gives the calls that an outage takes back to the budget. Only a host that pauses between its
    /// tries can afford that, since nothing else would end them.
    pub fn refund_outages(&mut self) {
        self.refunds_outages = true;
    }
}
