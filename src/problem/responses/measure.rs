//! How a response is judged under uncertainty, and how far its simulator is trusted.

use crate::numeric::tail::reliability_index;
use serde::{Deserialize, Serialize};

/// A summary of a loss over the scenarios.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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
    /// The loss with no error, and every condition typical.
    Nominal,
    /// A constraint is broken with a probability of at most `Phi(-beta)`.
    Reliability(f64),
    /// Of an objective, the share of units that keep some constraints together; of a constraint, that it is
    /// one of those.
    Yield,
}

impl Measure {
    /// Whether it rests on the order of the losses alone, and so is the same in any warped units.
    pub fn is_ordinal(self) -> bool {
        !matches!(self, Self::Mean | Self::MeanSd(_) | Self::Cvar(_))
    }

    /// Whether it rests on a quantile.
    pub fn is_quantile(self) -> bool {
        matches!(self, Self::Quantile(_) | Self::Reliability(_) | Self::Yield)
    }

    /// Whether it limits the probability that any of several limits is broken.
    pub fn is_joint(self) -> bool {
        matches!(self, Self::Reliability(_) | Self::Yield)
    }

    /// The reliability index of its level, if it has one of its own.
    pub fn beta(self) -> Option<f64> {
        match self {
            Self::Quantile(level) | Self::Cvar(level) => Some(reliability_index(1.0 - level)),
            Self::Reliability(beta) => Some(beta),
            _ => None,
        }
    }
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
