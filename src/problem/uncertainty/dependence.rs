//! Declaring how uncertain quantities go together: correlations, observations and intervals.

use super::description::Description;
use crate::error::{Result, error, require};
use crate::problem::definition::{Correlation, Definition, Observations};
use crate::problem::lengths::check_finite;
use crate::problem::limits;

impl Definition {
    /// It replaces an earlier one of the same pair.
    pub fn set_correlation(&mut self, first: &str, second: &str, rho: f64) -> Result<()> {
        let thing = format!("correlation of {first:?} and {second:?}");
        let compatible = [Description::Marginal, Description::CutNormal, Description::Correlation];
        for name in [first, second] {
            self.require_uncertain(&thing, name, &compatible)?;
            require!(
                self.inputs().all(|own| own.name != name || !own.is_choice()),
                Argument,
                "{thing}: the labels of {name:?} have no order; give observations of both instead"
            );
        }
        require!(first != second, Argument, "{thing}: name two different quantities");
        require!(
            rho.abs() < 1.0,
            Argument,
            "{thing}: it is {rho:?}; give a number above -1 and below 1, or make them one quantity"
        );
        self.correlations
            .retain(|own| own.names != [first, second] && own.names != [second, first]);
        let names = [first.into(), second.into()];
        self.correlations.extend((rho != 0.0).then_some(Correlation { names, rho }));
        Ok(())
    }

    /// They replace earlier ones of the same quantities.
    pub fn set_observations(&mut self, names: &[&str], rows: &[f64]) -> Result<()> {
        let (thing, width) = (format!("observations of {:?}", names.join(", ")), names.len());
        require!(
            width > 0,
            Argument,
            "observations: the list is empty; name at least one uncertain quantity"
        );
        let earlier = self.observations.iter().position(|own| own.names == names);
        let compatible = Vec::from_iter(earlier.map(|_| Description::Observations));
        for (i, name) in names.iter().enumerate() {
            self.require_uncertain(&thing, name, &compatible)?;
            require!(!names[..i].contains(name), Argument, "{thing}: name {name:?} only once");
        }
        require!(
            !rows.is_empty() && rows.len().is_multiple_of(width),
            Argument,
            "{thing}: there are {} values; give one or more whole rows of {width}",
            rows.len()
        );
        limits::check(&format!("{thing}, rows"), rows.len() / width, limits::OBSERVATIONS)?;
        check_finite(&thing, rows)?;
        let names = names.iter().map(|&name| name.into()).collect();
        let observations = Observations { names, rows: rows.into() };
        self.check_observations(&observations)?;
        earlier.inspect(|&place| _ = self.observations.remove(place));
        self.observations.push(observations);
        Ok(())
    }

    /// Refuses a value that its quantity cannot take.
    pub(in crate::problem) fn check_observations(
        &self,
        Observations { names, rows }: &Observations,
    ) -> Result<()> {
        for (column, name) in names.iter().enumerate() {
            let (lower, upper) = self.uncertain_range(name).ok_or_else(|| {
                error!(
                    Argument,
                    "observations of {name:?}: it has no tolerance; give it one that holds them"
                )
            })?;
            let condition = self.environments.iter().find(|own| own.name == *name);
            let mend = if condition.is_some() {
                "widen its bounds"
            } else {
                "give deviations from the nominal value, in the units of the tolerance or the error"
            };
            for (row, &value) in rows.iter().skip(column).step_by(names.len()).enumerate() {
                let place = || format!("observations, row {}", row + 1);
                require!(
                    (lower..=upper).contains(&value),
                    Argument,
                    "{}: {name:?} is {value:?}, outside its range from {lower:?} to {upper:?}; {mend}",
                    place()
                );
                if let Some(condition) = condition.filter(|own| own.stock.is_some()) {
                    condition.in_stock(&place(), value)?;
                }
            }
        }
        Ok(())
    }

    pub fn set_interval(&mut self, name: &str) -> Result<()> {
        self.require_uncertain("interval", name, &[Description::Interval])?;
        self.intervals.retain(|own| own != name);
        self.intervals.push(name.into());
        Ok(())
    }
}
