//! Samples: the answers to requests, and simulations that were run before.

use super::state::Study;
use crate::error::{Result, require};
use crate::history::{Event, Returned, Sample, moved_point, usable};
use crate::problem::{Need, check_length};

impl Study {
    /// The component that a ticket is for, if it is open.
    fn component_of(&self, ticket: i32) -> Option<usize> {
        self.history.find(ticket).ok().map(|open| self.history.open[open].sample.component)
    }

    /// The length of the answer to a ticket.
    pub(crate) fn per_answer(&self, ticket: i32) -> Need {
        self.component_of(ticket).map_or_else(|| self.per_simulated(), |c| self.per_output(c))
    }

    /// The length of the inputs that it is simulated at.
    pub(crate) fn per_ticket_input(&self, ticket: i32) -> Need {
        self.component_of(ticket).map_or_else(|| self.per_input(), |c| self.per_component_input(c))
    }

    pub(crate) fn per_output(&self, component: usize) -> Need {
        self.definition
            .components
            .get(component)
            .map_or_else(|| self.per_simulated(), |own| (own.outputs, "output of the component"))
    }

    pub(crate) fn per_component_input(&self, component: usize) -> Need {
        self.definition
            .components
            .get(component)
            .map_or_else(|| self.per_input(), |own| (own.inputs, "input of the component"))
    }

    fn check_answer(&self, ticket: i32, responses: &[f64]) -> Result<()> {
        self.history.find(ticket)?;
        check_length("responses", responses.len(), self.per_answer(ticket))
    }

    /// Answers a request. A response that is not finite makes the simulation a failure. If the
    /// journal cannot be written, the error says so, and the answer is kept all the same.
    pub fn tell(&mut self, ticket: i32, responses: &[f64]) -> Result<()> {
        self.check_answer(ticket, responses)?;
        self.close(ticket, None, Returned::all_or_none(responses), Vec::new())
    }

    /// [`Self::tell`], where a response that is not finite is only missing, and the others are used.
    pub fn tell_partial(&mut self, ticket: i32, responses: &[f64]) -> Result<()> {
        self.check_answer(ticket, responses)?;
        self.close(ticket, None, Returned::as_far_as_known(responses), Vec::new())
    }

    /// [`Self::tell`] for a simulation that ran at other inputs, such as rounded ones. In a system,
    /// they are the component's own.
    pub fn tell_at(&mut self, ticket: i32, inputs: &[f64], responses: &[f64]) -> Result<()> {
        self.check_answer(ticket, responses)?;
        check_length("inputs", inputs.len(), self.per_ticket_input(ticket))?;
        let (space, asked) = (self.space()?, &self.history.open[self.history.find(ticket)?].sample);
        let part = space.part(asked.component);
        let inputs = part.in_stock(inputs.to_vec()).unwrap_or(inputs.to_vec());
        let inputs = (inputs != asked.inputs).then_some(inputs);
        if let Some(inputs) = &inputs {
            require!(
                !self.is_local(),
                State,
                "ticket {ticket}: method local needs its simulations exactly where it asks; write all digits, or use another method"
            );
            // A request that the bounds have left behind is recorded wherever it ran.
            if asked.is_placed || usable(inputs).is_none() {
                moved_point(part, inputs, &asked.inputs)?;
            }
        }
        self.close(ticket, inputs, Returned::all_or_none(responses), Vec::new())
    }

    /// [`Self::tell`] with slopes: `jacobian[r * inputs + i]` is that of response `r` in input `i`.
    /// If any is not finite, the responses alone are kept.
    pub fn tell_gradient(
        &mut self,
        ticket: i32,
        responses: &[f64],
        jacobian: &[f64],
    ) -> Result<()> {
        self.whole()?;
        check_length("responses", responses.len(), self.per_simulated())?;
        check_length("jacobian", jacobian.len(), self.per_slope())?;
        let returned = Returned::all_or_none(responses);
        let is_wanted = self.is_local() || self.options.has_gradients;
        let jacobian = usable(jacobian).filter(|_| returned.whole.is_some() && is_wanted);
        self.close(ticket, None, returned, jacobian.unwrap_or_default())
    }

    /// Answers a request whose simulation failed.
    pub fn tell_failure(&mut self, ticket: i32) -> Result<()> {
        self.close(ticket, None, Returned::default(), Vec::new())
    }

    fn close(
        &mut self,
        ticket: i32,
        inputs: Option<Vec<f64>>,
        Returned { whole, partial }: Returned,
        jacobian: Vec<f64>,
    ) -> Result<()> {
        self.history.find(ticket)?;
        self.record(Event::Tell { ticket, inputs, responses: whole, partial, jacobian })?;
        self.unclaimed.retain(|&open| open != ticket);
        self.set_aside_lost()?;
        self.save()
    }

    /// Adds a simulation that was run before. It costs no budget, and shortens the initial design.
    pub fn add_sample(&mut self, inputs: &[f64], responses: &[f64]) -> Result<()> {
        self.add_to(self.whole()?, inputs, responses)
    }

    pub(super) fn add_to(
        &mut self,
        component: usize,
        inputs: &[f64],
        responses: &[f64],
    ) -> Result<()> {
        let space = self.space()?;
        let inputs = space.part(component).in_stock(inputs.to_vec())?;
        check_length("responses", responses.len(), self.per_output(component))?;
        self.add_samples(vec![Sample::new(
            &space,
            component,
            inputs,
            Returned::all_or_none(responses),
        )?])
        .map(drop)
    }

    /// Adds all or none, and returns their numbers. A resumed program adds its samples again, and
    /// those are recognised.
    pub(super) fn add_samples(&mut self, samples: Vec<Sample>) -> Result<Vec<usize>> {
        let mut claimed = std::collections::BTreeSet::new();
        let mut known = |new: &Sample| {
            self.restored
                .iter()
                .find(|old| old.is_same_as(new) && claimed.insert(old.number))
                .map(|old| old.number)
        };
        let numbers: Vec<Option<usize>> = samples.iter().map(&mut known).collect();
        self.check_room(samples.len() - claimed.len())?;
        self.restored.retain(|old| !claimed.contains(&old.number));
        let add = |(sample, number): (Sample, Option<usize>)| {
            if number.is_none() {
                let responses = sample.simulated().cloned();
                self.record(Event::Sample {
                    inputs: sample.inputs,
                    responses,
                    partial: sample.partial,
                    component: sample.component,
                })?;
            }
            Ok(number.unwrap_or(self.history.recorded()))
        };
        let numbers = samples.into_iter().zip(numbers).map(add).collect::<Result<_>>()?;
        self.save().and(Ok(numbers))
    }

    fn numbered(&self, number: i32) -> Result<&Sample> {
        let sample = self.history.numbered(number.into())?;
        require!(
            sample.is_lost || !self.history.is_withdrawn(sample.number),
            Argument,
            "sample {number}: it was withdrawn; read another"
        );
        Ok(sample)
    }

    /// The inputs of a sample, and what the simulator returned; NaN where it gave nothing. Samples
    /// count from 1, in the order recorded. In a system, both are the component's own.
    pub fn sample(&self, number: i32) -> Result<(Vec<f64>, Vec<f64>)> {
        self.numbered(number).map(|sample| {
            (sample.inputs.clone(), sample.values(self.per_output(sample.component).0))
        })
    }

    /// The component that a sample is of, in a system.
    pub fn sample_component(&self, number: i32) -> Result<Option<&str>> {
        self.numbered(number).map(|sample| self.component_names().nth(sample.component))
    }

    /// Takes a wrong sample out of use for good. The others keep their numbers, and its call stays spent.
    pub fn withdraw(&mut self, number: i32) -> Result<()> {
        let number = self.history.numbered(number.into())?.number;
        if !self.history.is_withdrawn(number) {
            self.record(Event::Withdraw(number))?;
        }
        self.save()
    }
}
