//! Surrogates that are made of others.

pub mod formulas;
pub mod one_hot;
pub mod partial;
pub mod system;
pub mod yield_units;
