//! Declaring how uncertain quantities are distributed.

use super::description::Description;
use crate::error::{Result, error, require};
use crate::problem::definition::Definition;
use crate::problem::responses::measure::Normal;

impl Definition {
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
        require!(
            !self.inputs().any(|input| input.name == name && input.is_choice()),
            Argument,
            "{thing}: it is a choice, whose labels have no order and are equally likely; leave this out"
        );
        let compatible = [Description::CutNormal, Description::Correlation, Description::Ball];
        self.refuse_described(&thing, name, &compatible)?;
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
