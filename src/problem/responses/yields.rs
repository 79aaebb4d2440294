//! Declaring a yield: the share of built units that keep every constraint with no measure of its own.

use super::goals::HIGHEST_BETA;
use super::indices::Members;
use super::measure::Measure;
use crate::error::{Result, require};
use crate::numeric::tail::reliability_index;
use crate::problem::definition::{Definition, Goal, Response, Sense};

/// A lower yield is no requirement.
const LEAST_YIELD: f64 = 0.05;
/// The best yield is not known before a search, which is ready for this reliability index.
const OBJECTIVE_BETA: f64 = 3.5;

impl Definition {
    fn take_constraints_into_yield(&mut self) {
        let constraints =
            self.responses.iter_mut().filter(|own| matches!(own.goal, Goal::Constraint(_)));
        constraints.filter(|own| !own.has_own_measure).for_each(|own| own.measure = Measure::Yield);
    }

    pub fn set_required_yield(&mut self, share: f64) -> Result<()> {
        require!(
            share >= LEAST_YIELD && reliability_index(1.0 - share) <= HIGHEST_BETA,
            Argument,
            "required yield: it is {share:?}; give a share from {LEAST_YIELD} to 0.99999999999, such as 0.95 for 95%, or leave it out to keep the limits in the worst case"
        );
        self.required_yield = Some(share);
        self.take_constraints_into_yield();
        Ok(())
    }

    pub fn add_yield_objective(&mut self, name: &str) -> Result<()> {
        self.add_objective(name, Sense::Maximize)?;
        // A response with a formula is not simulated. `Formulas` gives each sample its true value.
        self.set_formula(name, "1")?;
        let objective = self.response_index(name)?;
        self.responses[objective].measure = Measure::Yield;
        self.take_constraints_into_yield();
        Ok(())
    }

    /// The constraints that have a reliability, or are in a yield.
    pub fn with_reliability(&self) -> impl Iterator<Item = Members> {
        let has_one =
            |own: &Response| own.measure.is_joint() && matches!(own.goal, Goal::Constraint(_));
        self.declared_responses()
            .filter(move |members| members.iter().any(|r| has_one(&self.responses[r])))
    }

    /// The reliability index of the tail that a measure looks at, if it looks at one.
    pub fn beta_of(&self, measure: Measure) -> Option<f64> {
        let required = self.required_yield.map(|share| reliability_index(1.0 - share));
        if measure == Measure::Yield { required.or(Some(OBJECTIVE_BETA)) } else { measure.beta() }
    }
}
