//! How a response is judged under uncertainty, and how far its simulator is trusted.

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
