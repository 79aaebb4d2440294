//! How bad a design is predicted to be, in one scenario or by a measure over all.

pub mod band;
pub mod criterion;
pub mod measure;
pub mod members;
pub mod model;
pub mod predictor;
pub mod scorer;
pub mod term;
pub mod variance_reduction;
