//! Expressions in named arguments, and their slopes.

mod evaluation;
mod expression;
mod functions;
mod parsed;
mod syntax;
#[cfg(test)]
mod tests;

pub use evaluation::{Arguments, Evaluation, Slope};
pub use parsed::Formula;
pub use syntax::{Meaning, Scope};
