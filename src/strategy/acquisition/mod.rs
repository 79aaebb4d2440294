//! The infill criteria, which say where a simulation would improve the answer most.

pub mod confidence_bound;
pub mod expected_improvement;
pub mod infill;
