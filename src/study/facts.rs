//! Everything that a search reads.

use super::history::History;
use crate::error::{Result, require};
use crate::numeric::random::Random;
use crate::problem::{
    Definition, Goal, Joiner, Measure, Method, Model, Options, Response, Space, limits,
};

#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub definition: &'a Definition,
    pub options: &'a Options,
    pub history: &'a History,
    pub space: &'a Space,
    pub joiner: Option<&'a Joiner>,
    /// Of requests, for each component.
    pub budget: usize,
}

impl Facts<'_> {
    pub fn random(&self, stream: u64) -> Random {
        Random::new(u64::from(self.options.seed.cast_unsigned()), stream)
    }

    /// Refuses a problem that the method cannot take on.
    pub fn check(&self) -> Result<()> {
        let is_for_means = matches!(self.options.method, Method::EiVar | Method::EiSample);
        let worst = self
            .definition
            .responses
            .iter()
            .find(|r| matches!(r.goal, Goal::Objective(_)) && r.measure == Measure::Worst);
        if let Some(name) = worst.map(|response| &response.name) {
            require!(
                !is_for_means,
                State,
                "option method: ei_var and ei_sample optimise a mean, and {name:?} is judged by its worst case; set its measure, or use another method"
            );
        }
        if self.definition.is_system() {
            require!(
                self.definition.responses.iter().all(|r| r.simulation_error.is_none()),
                State,
                "a system cannot have a simulation error; allow for it in the system function"
            );
            if self.joiner.is_none() {
                self.definition.direct_outputs()?;
            }
        }
        let (inputs, most) = (self.space.dimension(), limits::MODELLED_INPUTS);
        if self.is_local() {
            let is_plain =
                |r: &Response| r.measure == Measure::Worst && r.simulation_error.is_none();
            require!(
                !self.definition.is_system()
                    && self.definition.responses.iter().all(is_plain)
                    && self.options.model == Model::Kriging,
                State,
                "method local fits no model, so it takes no measure, simulation error, surrogate or component; leave them out, or use another method"
            );
        }
        require!(
            self.is_local() || inputs <= most,
            Limit,
            "{inputs} inputs vary, and a model takes at most {most}; fix some, or give gradients: set a gradient simulator, or set method to local and tell them"
        );
        Ok(())
    }

    pub fn is_local(&self) -> bool {
        self.options.is_local(self.definition.input_count())
    }

    /// The components that have too few samples for a model.
    pub fn short_components(&self) -> impl Iterator<Item = usize> {
        (0..self.space.component_count())
            .filter(|&c| self.history.successes_of(c) < self.least_samples(c))
    }

    pub fn can_afford(&self, component: usize) -> bool {
        self.history.spent(component) < self.budget
    }

    /// The instances of a component; a plain problem has `None`.
    pub fn instances_of(&self, component: usize) -> Vec<Option<usize>> {
        let own = (0..self.space.instances.len())
            .filter(|&i| self.space.instances[i].component == component);
        own.map(Some).chain(self.space.instances.is_empty().then_some(None)).collect()
    }

    /// The fewest samples from which a model is made. A regression needs one to leave out.
    pub fn least_samples(&self, component: usize) -> usize {
        let dimension = self.space.part(component).dimension();
        self.options
            .model
            .coefficients(dimension)
            .filter(|_| dimension > 0)
            .unwrap_or(dimension.min(2))
            + 1
    }
}
