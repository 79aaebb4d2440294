//! Declaring tunings: inputs that are set for each built unit, once some quantities are known.

use crate::error::{Result, error, require};
use crate::problem::definition::{Definition, Variable, listed};
use crate::problem::limits;

impl Definition {
    pub fn add_tuning(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        limits::check("tunings", self.tunings.len() + 1, limits::TUNINGS)?;
        self.tunings.push(self.variable("tuning", name, lower, upper)?);
        Ok(())
    }

    pub fn tuning_index(&self, thing: &str, name: &str) -> Result<usize> {
        self.tunings.iter().position(|own| own.name == name).ok_or_else(|| {
            let known = listed(self.tunings.iter().map(|own| &own.name));
            error!(Argument, "{thing}: no tuning has that name; use one of: {known}")
        })
    }

    pub fn set_observed(&mut self, tuning: &str, names: &[&str]) -> Result<()> {
        let thing = format!("observed by {tuning:?}");
        let index = self.tuning_index(&thing, tuning)?;
        for name in names {
            require!(
                self.uncertain_names().any(|own| own == name)
                    || self.environments.iter().any(|own| own.name == *name),
                Argument,
                "{thing}: {name:?} is not an error, a condition, or a design with a tolerance or a scatter; declare that first, or use one of: {}",
                listed(self.uncertain_names())
            );
        }
        self.tunings[index].observed = Some(names.iter().map(|&name| name.into()).collect());
        Ok(())
    }

    /// Whether an uncertain quantity is known when a tuning is set.
    pub fn is_known_to(&self, tuning: &Variable, name: &str) -> bool {
        match &tuning.observed {
            Some(names) => names.iter().any(|own| own == name),
            None => self.environments.iter().all(|own| own.name != name),
        }
    }

    /// The uncertain quantities that some tuning observes, in their order.
    pub fn observed_names(&self) -> impl Iterator<Item = &String> {
        self.uncertain_names()
            .filter(|name| self.tunings.iter().any(|own| self.is_known_to(own, name)))
    }
}
