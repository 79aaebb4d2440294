//! Everything that a search reads.

use super::history::History;
use crate::error::{Result, require};
use crate::numeric::random::Random;
use crate::problem::{Definition, Goal, Measure, Method, Options, Space, limits};

#[derive(Clone, Copy)]
pub struct Facts<'a> {
    pub definition: &'a Definition,
    pub options: &'a Options,
    pub history: &'a History,
    pub space: &'a Space,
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
        limits::check("inputs that vary", self.space.dimension(), limits::MODELLED_INPUTS)
    }

    /// The fewest samples from which a model is made. A regression needs one to leave out.
    pub fn least_samples(&self) -> usize {
        let dimension = self.space.dimension();
        self.options
            .model
            .coefficients(dimension)
            .filter(|_| dimension > 0)
            .unwrap_or(dimension.min(2))
            + 1
    }
}
