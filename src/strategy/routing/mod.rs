//! From a point of the whole problem to a request for one simulator.

pub mod fidelity;
pub mod gaps;
pub mod query;
pub mod route;
