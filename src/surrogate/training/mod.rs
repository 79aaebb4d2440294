//! From the samples of a history to the data that a model is fitted to.

pub mod contradictions;
pub mod data;
pub mod requirements;
pub mod simulations;
pub mod training_set;
