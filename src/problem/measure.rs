//! How a response is judged under uncertainty, and how far its simulator is trusted.

use super::definition::{Definition, Goal, Sense};
use super::limits;
use crate::error::{Result, error, require};

/// A summary of a loss over the scenarios.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Measure {
    #[default]
    Worst,
    Mean,
    /// The mean plus this many standard deviations.
    MeanSd(f64),
    /// The loss that this share of scenarios stays within.
    Quantile(f64),
    /// The mean of the losses beyond that.
    Cvar(f64),
}

/// Bounds on how far each simulated value may be from reality.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SimulationError {
    pub absolute: f64,
    pub relative: f64,
    /// Whether they bound the length of the vector of all samples' errors, rather than each one.
    pub is_ball: bool,
}

impl SimulationError {
    pub fn is_none(&self) -> bool {
        self.absolute == 0.0 && self.relative == 0.0
    }
}

/// A normal distribution, in the units of the quantity that it names.
#[derive(Clone, Debug)]
pub struct Normal {
    pub name: String,
    pub mean: f64,
    pub sd: f64,
}

/// A rarer tail than this is beyond the points that scenarios are averaged over.
const HIGHEST_LEVEL: f64 = 0.9999;

impl Definition {
    /// The responses that a name stands for: one, or all of the peak objective.
    pub fn responses_named(&self, name: &str) -> Result<Vec<usize>> {
        if self.peak.as_deref() != Some(name) {
            return Ok(vec![self.response_index(name)?]);
        }
        Ok((0..self.responses.len())
            .filter(|&r| matches!(self.responses[r].goal, Goal::Objective(_)))
            .collect())
    }

    pub fn add_peak_objective(&mut self, name: &str, count: usize) -> Result<()> {
        require!(count > 0, Argument, "peak objective {name:?}: the count must be at least 1");
        limits::check("responses", self.responses.len().saturating_add(count), limits::RESPONSES)?;
        let mut draft = self.clone();
        draft.add_objective(name, Sense::Minimize)?;
        draft.responses.pop();
        for member in (1..=count).map(|i| format!("{name}[{i}]")) {
            draft.introduce("objective", &member)?;
            draft.push_response(&member, Goal::Objective(Sense::Minimize))?;
        }
        *self = Self { peak: Some(name.into()), ..draft };
        Ok(())
    }

    pub fn set_measure(&mut self, response: &str, word: &str, level: f64) -> Result<()> {
        let responses = self.responses_named(response)?;
        let (measure, range) = match word {
            "worst" => (Measure::Worst, None),
            "mean" => (Measure::Mean, None),
            "mean_sd" => (Measure::MeanSd(level), Some((0.0, 100.0))),
            "quantile" => (Measure::Quantile(level), Some((1e-4, HIGHEST_LEVEL))),
            "cvar" => (Measure::Cvar(level), Some((0.0, HIGHEST_LEVEL))),
            _ => {
                return Err(error!(
                    Argument,
                    "measure of {response:?}: {word:?} is unknown; use one of: worst, mean, mean_sd, quantile, cvar"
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
        responses.into_iter().for_each(|r| self.responses[r].measure = measure);
        Ok(())
    }

    pub fn set_simulation_error(
        &mut self,
        response: &str,
        absolute: f64,
        relative: f64,
        shape: &str,
    ) -> Result<()> {
        let responses = self.responses_named(response)?;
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
        responses.into_iter().for_each(|r| self.responses[r].simulation_error = error);
        Ok(())
    }

    /// The range of an error, an environment variable, or a design's deviation.
    pub fn uncertain_range(&self, name: &str) -> Option<(f64, f64)> {
        let error = self.errors.iter().find(|error| error.name == name).map(|_| (-1.0, 1.0));
        let environment = self
            .environments
            .iter()
            .find(|e| e.name == name)
            .map(|e| (e.range.lower, e.range.upper));
        let design = self.designs.iter().find(|d| d.name == name && d.tolerance != (0.0, 0.0));
        error.or(environment).or(design.map(|design| (-design.tolerance.0, design.tolerance.1)))
    }

    pub fn set_normal(&mut self, name: &str, mean: f64, sd: f64) -> Result<()> {
        let thing = format!("distribution of {name:?}");
        let unknown = || {
            error!(
                Argument,
                "{thing}: it is not an error, an environment variable or a design with a tolerance; declare it first"
            )
        };
        let (lower, upper) = self.uncertain_range(name).ok_or_else(unknown)?;
        require!(
            !self.balls.iter().flatten().any(|member| member == name),
            Argument,
            "{thing}: it lies in a ball, which has no distribution of its own; leave out one or the other"
        );
        require!(
            sd > 0.0 && sd.is_finite(),
            Argument,
            "{thing}: the standard deviation is {sd:?}; give a positive number"
        );
        require!(
            (lower..=upper).contains(&mean),
            Argument,
            "{thing}: the mean {mean:?} is outside its range; give one from {lower:?} to {upper:?}"
        );
        self.normals.retain(|normal| normal.name != name);
        self.normals.push(Normal { name: name.into(), mean, sd });
        Ok(())
    }
}
