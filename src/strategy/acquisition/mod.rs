//! The infill criteria, which say where a simulation would improve the answer most.

mod confidence_bound;
mod expected_improvement;
pub mod infill;
mod method;

pub use method::propose;
