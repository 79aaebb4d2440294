//! A question that grows: variables and responses that come or go while a study runs.

use super::state::Study;
use crate::error::{Result, error, require};
use crate::history::Event;
use crate::problem::{Definition, Sense, Translation, check_length};

impl Study {
    /// Says which value a variable had in the samples from before it was added, as when it was fixed in a deck.
    /// One that is added with equal bounds had that value.
    pub fn set_earlier_value(&mut self, variable: &str, value: f64) -> Result<()> {
        self.extend(|definition| definition.set_earlier_value(variable, value))
    }

    /// Makes a response, an array or an output the objective. It loses its limits, and the former objective is
    /// only watched until it is given some.
    pub fn set_objective(&mut self, response: &str, sense: Sense) -> Result<()> {
        self.extend(|definition| definition.set_objective(response, sense))
    }

    /// Drops a constraint, an array or an output, with its noise and its trade-off. Its values come back if one of its name is added again.
    pub fn remove_response(&mut self, name: &str) -> Result<()> {
        self.extend(|definition| definition.remove_response(name))
    }

    /// Gives a sample the responses that were added after it was simulated, as from its files. The `responses`
    /// are those of [`Self::tell`]; NaN leaves one out, and those that the sample has are ignored.
    pub fn complete_sample(&mut self, number: i32, responses: &[f64]) -> Result<()> {
        let (_, known) = self.sample(number)?;
        check_length("responses", responses.len(), self.per_simulated())?;
        let sample = self.history.numbered(number.into())?;
        require!(
            sample.predates || sample.simulated().is_some(),
            Argument,
            "sample {number}: it failed, and lacks no response that was added since; withdraw it, and add the whole sample"
        );
        let new = |(own, new): (&f64, &f64)| (own.is_nan() && new.is_finite()).then_some(*new);
        let (sample, values) =
            (sample.number, Vec::from_iter(known.iter().zip(responses).map(new)));
        if values.iter().any(Option::is_some) {
            self.record(Event::Completion { sample, values })?;
        }
        self.save()
    }

    /// The number and the ticket of each sample that lacks a response which was added since.
    #[doc(hidden)]
    pub fn incomplete_samples(&self) -> Vec<(i32, i32)> {
        let own = self.history.standing().into_iter().filter(|own| own.predates);
        own.map(|own| (own.number as i32, own.ticket)).collect()
    }

    pub(super) fn check_earlier_values(&self) -> Result<()> {
        match self.history.unvalued_input.and_then(|input| self.definition.inputs().nth(input)) {
            None => Ok(()),
            Some(input) => Err(error!(
                State,
                "variable {:?} is new, and its value in the earlier samples is not known; give that with set_earlier_value, or the key `earlier` in a study file",
                input.name
            )),
        }
    }

    /// Keeps the definition from before a change, if the host's simulations under way are of another kind than the next.
    pub(super) fn note_former(&mut self, former: Definition) {
        if self.translation_from(&former).is_some() {
            for open in self.history.open.iter().filter(|own| !self.unclaimed.contains(&own.ticket))
            {
                self.held.entry(open.ticket).or_insert(self.former_definitions.len());
            }
            self.former_definitions.push(former);
        }
    }

    /// `None` if a simulator takes and returns the same under both.
    fn translation_from(&self, former: &Definition) -> Option<Translation> {
        Translation::new(former, &self.definition).filter(|own| !own.keeps_the_simulator())
    }

    /// The definition under which a ticket was handed out.
    pub(super) fn definition_of(&self, ticket: i32) -> &Definition {
        self.held.get(&ticket).map_or(&self.definition, |&place| &self.former_definitions[place])
    }

    /// From that to the present one, if a simulator's numbers have moved since.
    pub(super) fn translation_of(&self, ticket: i32) -> Option<Translation> {
        self.translation_from(&self.former_definitions[*self.held.get(&ticket)?])
    }

    /// Stands for what a simulator takes and returns now.
    pub(crate) fn simulator_version(&self) -> usize {
        self.former_definitions.len()
    }

    /// Refuses a simulator that was set at a version, and would now be given or asked for other values.
    pub(crate) fn check_simulator(&self, which: &str, version: usize) -> Result<()> {
        let former = self.former_definitions.get(version);
        let Some(own) = former.and_then(|former| self.translation_from(former)) else {
            return Ok(());
        };
        Err(error!(
            State,
            "the {which} was set for {} inputs and {} values, and variables or responses have changed since; set one again, for the {} inputs and {} values that egro_names lists",
            own.former_inputs,
            own.former_values,
            self.per_input().0,
            self.per_simulated().0
        ))
    }
}
