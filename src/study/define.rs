//! The calls that describe the problem.

use super::state::Study;
use crate::error::Result;
use crate::problem::Sense;

impl Study {
    /// Adds a variable to choose. The bounds limit its nominal value; equal bounds fix it.
    pub fn add_design(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        self.extend(|definition| definition.add_design(name, lower, upper))
    }

    /// Adds a condition that may take any value between its bounds.
    pub fn add_environment(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        self.extend(|definition| definition.add_environment(name, lower, upper))
    }

    /// Lets a variable take only its lower bound and whole steps above it.
    pub fn set_step(&mut self, variable: &str, step: f64) -> Result<()> {
        self.extend(|definition| definition.set_step(variable, step))
    }

    /// Lets a variable take only those members of a catalogue, in any order, that lie within its bounds.
    pub fn set_values(&mut self, variable: &str, values: &[f64]) -> Result<()> {
        self.extend(|definition| definition.set_values(variable, values))
    }

    /// Adds a choice among labels that have no order. Its value is the label's position, from 1.
    pub fn add_design_choice(&mut self, name: &str, labels: &[&str]) -> Result<()> {
        self.extend(|definition| definition.add_design_choice(name, labels))
    }

    /// Adds a condition that may be any of some labels, such as load cases.
    pub fn add_environment_choice(&mut self, name: &str, labels: &[&str]) -> Result<()> {
        self.extend(|definition| definition.add_environment_choice(name, labels))
    }

    /// Adds an error `z` in [-1, 1] with which the design is built as `x + z * shift`.
    pub fn add_error(&mut self, name: &str, shift: &[f64]) -> Result<()> {
        self.extend(|definition| definition.add_error(name, shift, false))
    }

    /// Adds an error `z` in [-1, 1] with which the design is built as `x * (1 + z * shift)`.
    pub fn add_relative_error(&mut self, name: &str, shift: &[f64]) -> Result<()> {
        self.extend(|definition| definition.add_error(name, shift, true))
    }

    /// Confines errors, tolerances or environment variables, each scaled to [-1, 1], to the unit ball.
    pub fn add_ball(&mut self, names: &[&str]) -> Result<()> {
        self.extend(|definition| definition.add_ball(names))
    }

    /// Models a variable or a response on a `linear` or a `log` scale, or leaves that to the library
    /// with `auto`. Tolerances and distributions stay in the user's units.
    pub fn set_scale(&mut self, name: &str, scale: &str) -> Result<()> {
        self.extend(|definition| definition.set_scale(name, scale))
    }

    /// Says that a response, an array, a member or an output depends only on these design and
    /// environment variables. Its model then needs fewer samples.
    pub fn set_dependence(&mut self, response: &str, inputs: &[&str]) -> Result<()> {
        self.extend(|definition| definition.set_dependence(response, inputs))
    }

    /// Adds the response to optimise.
    pub fn add_objective(&mut self, name: &str, sense: Sense) -> Result<()> {
        self.extend(|definition| definition.add_objective(name, sense))
    }

    /// Adds `count` responses, named `name[1]` and so on, of which the largest is minimised.
    pub fn add_peak_objective(&mut self, name: &str, count: usize) -> Result<()> {
        self.extend(|definition| definition.add_peak_objective(name, count))
    }

    /// Gives a normal distribution, cut at its range, to an environment variable, to an error's
    /// `z`, or to a design variable's deviation within its tolerance.
    pub fn set_normal(&mut self, name: &str, mean: f64, sd: f64) -> Result<()> {
        self.extend(|definition| definition.set_normal(name, mean, sd))
    }

    /// Judges a response by `worst`, `mean`, `mean_sd`, `quantile` or `cvar`, towards its bad side; by its
    /// `nominal` value; or a constraint by its `reliability` index.
    pub fn set_measure(&mut self, response: &str, measure: &str, level: f64) -> Result<()> {
        self.extend(|definition| definition.set_measure(response, measure, level))
    }

    /// Allows for simulated values that are wrong by these amounts, each (`box`) or together (`ball`).
    pub fn set_simulation_error(
        &mut self,
        response: &str,
        absolute: f64,
        relative: f64,
        shape: &str,
    ) -> Result<()> {
        self.extend(|definition| {
            definition.set_simulation_error(response, absolute, relative, shape)
        })
    }

    /// Adds a response that must stay within limits. An infinite limit is absent.
    pub fn add_constraint(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        self.extend(|definition| definition.add_constraint(name, lower, upper))
    }

    /// Adds `count` responses, named `name[1]` and so on, that must all stay within the limits. They
    /// should be one smooth quantity in many places, since they share a model.
    pub fn add_constraint_array(
        &mut self,
        name: &str,
        count: usize,
        lower: f64,
        upper: f64,
    ) -> Result<()> {
        self.extend(|definition| definition.add_constraint_array(name, count, lower, upper))
    }

    /// Adds a value that the simulator returns for formulas to use. It is neither objective nor constraint.
    pub fn add_output(&mut self, name: &str) -> Result<()> {
        self.extend(|definition| definition.add_output(name))
    }

    /// Adds `count` outputs, named `name[1]` and so on, that are one smooth quantity in many places.
    pub fn add_output_array(&mut self, name: &str, count: usize) -> Result<()> {
        self.extend(|definition| definition.add_output_array(name, count))
    }

    /// Gives each member of an array of constraints its own limits, as a mask has. An infinite one is absent.
    pub fn set_member_limits(&mut self, array: &str, lower: &[f64], upper: &[f64]) -> Result<()> {
        self.revise(|definition| definition.set_member_limits(array, lower, upper))
    }

    /// Says where each member of an array is, as in `66 MHz`. Answers and reports show that beside its number.
    pub fn set_member_labels(&mut self, array: &str, labels: &[&str]) -> Result<()> {
        self.definition.set_member_labels(array, labels)?;
        self.save()
    }

    /// Computes a response from the inputs, outputs and other responses that `expression` names. The
    /// simulator leaves it out.
    pub fn set_formula(&mut self, response: &str, expression: &str) -> Result<()> {
        self.extend(|definition| definition.set_formula(response, expression))
    }

    /// Limits an expression in the nominal design, at no cost in simulations.
    pub fn add_design_constraint(
        &mut self,
        name: &str,
        expression: &str,
        lower: f64,
        upper: f64,
    ) -> Result<()> {
        self.extend(|definition| definition.add_design_constraint(name, expression, lower, upper))
    }

    /// Names the nominal design that a local search begins with, and that other methods try first.
    /// If it keeps its limits, they return no design that is worse.
    pub fn set_start(&mut self, design: &[f64]) -> Result<()> {
        self.extend(|definition| definition.set_start(design))
    }

    /// Limits a weighted sum of the nominal design, at no cost in simulations.
    pub fn add_linear_constraint(
        &mut self,
        name: &str,
        coefficients: &[f64],
        lower: f64,
        upper: f64,
    ) -> Result<()> {
        self.extend(|definition| definition.add_linear_constraint(name, coefficients, lower, upper))
    }
}
