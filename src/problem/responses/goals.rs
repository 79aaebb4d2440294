//! Declaring responses, and how each is judged.

use super::indices::{ColumnIndex, Members, ResponseIndex};
use super::measure::{Measure, SimulationError};
use crate::error::{Result, error, require};
use crate::problem::definition::ScaleChoice;
use crate::problem::definition::{Definition, Goal, Response, Sense, listed};
use crate::problem::limits;
use crate::problem::range::Range;

/// A higher level is hard to write with enough digits, and is asked for as a reliability.
const HIGHEST_LEVEL: f64 = 0.999_999_999;
/// The highest reliability index: a probability of 1.3e-12.
pub(super) const HIGHEST_BETA: f64 = 7.0;

impl Response {
    pub(in crate::problem) fn new(name: String, goal: Goal) -> Self {
        Self {
            name,
            goal,
            measure: Measure::Worst,
            has_own_measure: false,
            simulation_error: SimulationError::default(),
            scale: ScaleChoice::Auto,
            dependence: None,
            formula: None,
        }
    }
}

impl Definition {
    pub fn objective(&self) -> Option<ResponseIndex> {
        let mut all = self.responses.indexed();
        all.find(|(_, response)| matches!(response.goal, Goal::Objective(_))).map(|found| found.0)
    }

    pub fn objective_name(&self) -> &str {
        self.objective().map_or("objective", |r| self.declared_name(r.column()))
    }

    /// Whether a yield is required, or is the objective.
    pub fn has_yield(&self) -> bool {
        self.required_yield.is_some() || self.yield_objective().is_some()
    }

    pub fn yield_objective(&self) -> Option<ResponseIndex> {
        self.objective().filter(|&own| self.responses[own].measure == Measure::Yield)
    }

    /// A constraint is part of the yield, if there is one, until it gets a measure of its own.
    pub(super) fn new_response(&self, name: String, goal: Goal) -> Response {
        let is_in_yield = matches!(goal, Goal::Constraint(_)) && self.has_yield();
        Response {
            measure: if is_in_yield { Measure::Yield } else { Measure::Worst },
            ..Response::new(name, goal)
        }
    }

    /// [`Self::responses_named`] for a call that changes how they are simulated or judged.
    pub(in crate::problem) fn adjustable(&self, name: &str) -> Result<Members> {
        let members = self.responses_named(name)?;
        require!(
            Some(members.first()) != self.yield_objective(),
            Argument,
            "response {name:?}: it is the yield, which follows from the constraints; name one of those"
        );
        Ok(members)
    }

    /// Checks a new objective, and returns how messages refer to it.
    pub(in crate::problem) fn introduce_objective(&self, name: &str) -> Result<String> {
        let thing = self.introduce("objective", name)?;
        if let Some(first) = self.objective().map(|index| self.declared_name(index.column())) {
            return Err(error!(
                Argument,
                "{thing}: {first:?} is already the objective; make one of them a constraint, and exchange them with set_objective if need be"
            ));
        }
        Ok(thing)
    }

    pub fn add_objective(&mut self, name: &str, sense: Sense) -> Result<()> {
        self.introduce_objective(name)?;
        self.push_response(name, Goal::Objective(sense))
    }

    pub fn add_constraint(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        let limits = Range::limits(&self.introduce("constraint", name)?, lower, upper)?;
        self.push_response(name, Goal::Constraint(limits))
    }

    pub fn add_output(&mut self, name: &str) -> Result<()> {
        self.introduce("output", name)?;
        limits::check("outputs", self.declared_outputs().count() + 1, limits::RESPONSES)?;
        self.outputs.push((self.responses.len(), Response::new(name.into(), Goal::UNLIMITED)));
        Ok(())
    }

    fn push_response(&mut self, name: &str, goal: Goal) -> Result<()> {
        limits::check("responses", self.response_names().count() + 1, limits::RESPONSES)?;
        self.responses.push(self.new_response(name.into(), goal));
        Ok(())
    }

    /// Each as it was declared: an array has one.
    pub fn response_names(&self) -> impl Iterator<Item = &String> {
        self.declared_responses().map(|members| self.declared_name(members.first().column()))
    }

    pub fn response_index(&self, name: &str) -> Result<ResponseIndex> {
        let found = self.responses.indexed().find(|(_, response)| response.name == name);
        found.map(|found| found.0).ok_or_else(|| {
            let known = listed(self.response_names());
            error!(Argument, "response {name:?}: no response has that name; use one of: {known}")
        })
    }

    /// The responses that a name stands for: one, or the members of an array.
    pub fn responses_named(&self, name: &str) -> Result<Members> {
        match self.arrays.iter().find(|array| array.name == name) {
            Some(array) => Ok(array.members),
            None => self.response_index(name).map(Members::only),
        }
    }

    /// The names by which the noise of a component's output may be declared, its own first.
    pub fn noise_names(&self, component: usize, output: usize) -> Vec<&String> {
        if let Some(component) = self.components.get(component) {
            return component
                .output_names
                .get(output)
                .into_iter()
                .chain([&component.name])
                .collect();
        }
        [&self.column(ColumnIndex(output)).name]
            .into_iter()
            .chain(self.array_around(ColumnIndex(output)).map(|array| array.0))
            .collect()
    }

    pub fn check_noise_name(&self, name: &str) -> Result<()> {
        let of = |c| {
            if self.is_system() {
                Vec::from_iter(0..self.output_count(c))
            } else {
                self.simulated_columns().into_iter().map(|column| column.0).collect()
            }
        };
        let outputs = |c| of(c).into_iter().flat_map(move |k| self.noise_names(c, k));
        let known: std::collections::BTreeSet<&String> =
            self.component_indices().flat_map(outputs).collect();
        require!(
            known.iter().any(|known| *known == name),
            Argument,
            "noise of {name:?}: nothing that is simulated has that name; use one of: {}",
            listed(known.into_iter())
        );
        Ok(())
    }

    pub fn set_measure(&mut self, response: &str, word: &str, level: f64) -> Result<()> {
        let responses = self.adjustable(response)?;
        let (measure, range) = match word {
            "worst" => (Measure::Worst, None),
            "mean" => (Measure::Mean, None),
            "mean_sd" => (Measure::MeanSd(level), Some((0.0, 100.0))),
            "quantile" => (Measure::Quantile(level), Some((1e-4, HIGHEST_LEVEL))),
            "cvar" => (Measure::Cvar(level), Some((0.0, HIGHEST_LEVEL))),
            "reliability" => (Measure::Reliability(level), Some((0.0, HIGHEST_BETA))),
            "nominal" => (Measure::Nominal, None),
            _ => {
                return Err(error!(
                    Argument,
                    "measure of {response:?}: {word:?} is unknown; use one of: worst, mean, mean_sd, quantile, cvar, reliability, nominal"
                ));
            }
        };
        if let Some((least, most)) = range {
            require!(
                (least..=most).contains(&level),
                Argument,
                "measure of {response:?}: level {level:?} is out of range for {word}; give a number from {least} to {most}"
            );
        }
        require!(
            !measure.is_joint()
                || matches!(self.responses[responses.first()].goal, Goal::Constraint(_)),
            Argument,
            "measure of {response:?}: an objective has no limit to break; use quantile, or make the yield the objective"
        );
        for r in responses.iter() {
            (self.responses[r].measure, self.responses[r].has_own_measure) = (measure, true);
        }
        Ok(())
    }

    pub fn set_simulation_error(
        &mut self,
        response: &str,
        absolute: f64,
        relative: f64,
        shape: &str,
    ) -> Result<()> {
        let responses = self.adjustable(response)?;
        require!(
            ["box", "ball"].contains(&shape),
            Argument,
            "simulation error of {response:?}: the shape {shape:?} is unknown; use box or ball"
        );
        require!(
            absolute >= 0.0 && relative >= 0.0 && (absolute + relative).is_finite(),
            Argument,
            "simulation error of {response:?}: {absolute:?} absolute and {relative:?} relative; give finite sizes of zero or more"
        );
        let error = SimulationError { absolute, relative, is_ball: shape == "ball" };
        responses.iter().for_each(|r| self.responses[r].simulation_error = error);
        Ok(())
    }
}
