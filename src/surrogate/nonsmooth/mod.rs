//! Models for responses that no smooth one can follow: jumps, plateaus, valleys and failures.

pub mod border;
pub mod hidden_constraint;
pub mod jump;
pub mod metric;
pub mod plateau;
pub mod selection;
#[cfg(test)]
mod tests;
pub mod valley;
