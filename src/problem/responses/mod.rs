//! What is asked of a simulation: goals, measures, arrays and formulas.

pub mod arrays;
mod dependence;
pub mod formulas;
pub mod goals;
pub mod indices;
pub mod measure;
mod rearranging;
pub mod tradeoff;
pub mod yields;
