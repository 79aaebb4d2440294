//! How a design may be built, and how likely each scenario is.

pub mod distributions;
pub mod input_distribution;
pub mod tolerances;
