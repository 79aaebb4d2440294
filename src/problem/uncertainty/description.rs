//! What may be said of an uncertain quantity, and which of those things exclude each other.

use crate::error::{Result, error, require};
use crate::problem::definition::{Definition, listed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Description {
    Marginal,
    CutNormal,
    Correlation,
    Observations,
    Interval,
    Ball,
}

impl Description {
    fn words(self) -> &'static str {
        match self {
            Self::Marginal => "has a distribution without cuts",
            Self::CutNormal => "has a distribution",
            Self::Correlation => "is correlated with another quantity",
            Self::Observations => "has observations",
            Self::Interval => "is an interval",
            Self::Ball => "lies in a ball",
        }
    }
}

impl Definition {
    /// The tolerances and scatters, the shared errors, and then the conditions that can vary.
    pub fn uncertain_names(&self) -> impl Iterator<Item = &String> {
        let designs = self.designs.iter().filter(|design| design.deviates()).map(|own| &own.name);
        let conditions = self.environments.iter().filter(|own| !own.range.is_fixed());
        designs
            .chain(self.errors.iter().map(|own| &own.name))
            .chain(conditions.map(|own| &own.name))
    }

    pub fn descriptions(&self, name: &str) -> impl Iterator<Item = Description> + use<> {
        let is_among = |names: &Vec<String>| names.iter().any(|own| own == name);
        let all = [
            (
                Description::Marginal,
                self.inputs().any(|own| own.name == name && own.marginal.is_some()),
            ),
            (Description::CutNormal, self.normals.iter().any(|own| own.name == name)),
            (
                Description::Correlation,
                self.correlations.iter().any(|own| own.names.contains(&name.into())),
            ),
            (Description::Observations, self.observations.iter().any(|own| is_among(&own.names))),
            (Description::Interval, is_among(&self.intervals)),
            (Description::Ball, self.balls.iter().any(is_among)),
        ];
        all.into_iter().filter_map(|(description, applies)| applies.then_some(description))
    }

    /// Refuses a quantity of which something has been said that is not `compatible`.
    pub(in crate::problem) fn refuse_described(
        &self,
        thing: &str,
        name: &str,
        compatible: &[Description],
    ) -> Result<()> {
        match self.descriptions(name).find(|own| !compatible.contains(own)) {
            None => Ok(()),
            Some(other) => Err(error!(
                Argument,
                "{thing}: {name:?} {}; leave out one or the other",
                other.words()
            )),
        }
    }

    /// Refuses a name that is not of an uncertain quantity, too.
    pub(super) fn require_uncertain(
        &self,
        thing: &str,
        name: &str,
        compatible: &[Description],
    ) -> Result<()> {
        require!(
            self.uncertain_names().any(|known| known == name),
            Argument,
            "{thing}: {name:?} is not an error, a condition that varies, or a design with a tolerance or a scatter; declare that first, or use one of: {}",
            listed(self.uncertain_names())
        );
        self.refuse_described(thing, name, compatible)
    }
}
