//! Samples: the answers to requests, and simulations that were run before.

use super::state::Study;
use crate::error::{Result, require};
use crate::history::{Event, Returned, Sample, moved_point, usable};
use crate::problem::{Need, Translation, check_length};

/// Of the answer to a ticket.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Inputs,
    Responses,
    Slopes,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::Inputs => "inputs",
            Self::Responses => "responses",
            Self::Slopes => "jacobian",
        }
    }

    fn former_length(self, translation: &Translation) -> usize {
        match self {
            Self::Inputs => translation.former_inputs,
            Self::Responses => translation.former_values,
            Self::Slopes => translation.former_inputs * translation.former_values,
        }
    }
}

impl Study {
    /// The component that a ticket is for, if it is open.
    fn component_of(&self, ticket: i32) -> Option<usize> {
        self.history.find(ticket).ok().map(|open| self.history.open[open].sample.component)
    }

    /// The length of the answer to a ticket, or of the inputs that it is simulated at. One that was handed out
    /// before variables or responses changed is answered as it was asked, unless the `given` length is only right
    /// for the present ones.
    pub(crate) fn per_ticket(&self, ticket: i32, part: Part, given: usize) -> Need {
        let component = self.component_of(ticket);
        let present = match part {
            Part::Inputs => {
                component.map_or_else(|| self.per_input(), |c| self.per_component_input(c))
            }
            Part::Responses => {
                component.map_or_else(|| self.per_simulated(), |c| self.per_output(c))
            }
            Part::Slopes => self.per_slope(),
        };
        let former = self.translation_of(ticket).filter(|_| given != present.0);
        former.map_or(present, |own| {
            (part.former_length(&own), "value that there was when the ticket was handed out")
        })
    }

    /// A part of the answer to a ticket, in the present order.
    fn as_of_now(&self, ticket: i32, part: Part, values: &[f64]) -> Result<Vec<f64>> {
        self.history.find(ticket)?;
        check_length(part.name(), values.len(), self.per_ticket(ticket, part, values.len()))?;
        let translation = self.translation_of(ticket);
        Ok(match translation.filter(|own| values.len() == part.former_length(own)) {
            None => values.to_vec(),
            Some(own) if part == Part::Inputs => own.inputs(values),
            Some(own) if part == Part::Responses => own.values(values),
            Some(own) => own.jacobian(values),
        })
    }

    /// Unless it `may_be_partial`, a response that is not finite makes it a failure.
    fn returned(&self, ticket: i32, responses: &[f64], may_be_partial: bool) -> Result<Returned> {
        let values = self.as_of_now(ticket, Part::Responses, responses)?;
        let has_failed = usable(responses).is_none() && !may_be_partial;
        Ok(if has_failed { Returned::default() } else { Returned::as_far_as_known(&values) })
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

    /// Answers a request. A response that is not finite makes the simulation a failure. If the
    /// journal cannot be written, the error says so, and the answer is kept all the same.
    pub fn tell(&mut self, ticket: i32, responses: &[f64]) -> Result<()> {
        self.close(ticket, None, self.returned(ticket, responses, false)?, Vec::new())
    }

    /// [`Self::tell`], where a response that is not finite is only missing, and the others are used.
    pub fn tell_partial(&mut self, ticket: i32, responses: &[f64]) -> Result<()> {
        self.close(ticket, None, self.returned(ticket, responses, true)?, Vec::new())
    }

    /// [`Self::tell`] for a simulation that ran at other inputs, such as rounded ones. In a system,
    /// they are the component's own.
    pub fn tell_at(&mut self, ticket: i32, inputs: &[f64], responses: &[f64]) -> Result<()> {
        self.close_at(ticket, inputs, self.returned(ticket, responses, false)?)
    }

    /// [`Self::tell_at`] and [`Self::tell_partial`] in one, for the `egro` command.
    #[doc(hidden)]
    pub fn tell_partial_at(
        &mut self,
        ticket: i32,
        inputs: &[f64],
        responses: &[f64],
    ) -> Result<()> {
        self.close_at(ticket, inputs, self.returned(ticket, responses, true)?)
    }

    fn close_at(&mut self, ticket: i32, inputs: &[f64], returned: Returned) -> Result<()> {
        self.check_earlier_values()?;
        let inputs = self.as_of_now(ticket, Part::Inputs, inputs)?;
        let (space, asked) = (self.space()?, &self.history.open[self.history.find(ticket)?].sample);
        let part = space.part(asked.component);
        let inputs = part.in_stock(inputs.clone()).unwrap_or(inputs);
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
        self.close(ticket, inputs, returned, Vec::new())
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
        let returned = self.returned(ticket, responses, false)?;
        let jacobian = self.as_of_now(ticket, Part::Slopes, jacobian)?;
        let is_wanted = self.is_local() || self.options.has_gradients;
        let jacobian = usable(&jacobian).filter(|_| returned.whole.is_some() && is_wanted);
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
        self.held.remove(&ticket);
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
                    predates: sample.predates,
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
