//! How a design may be built, and how likely each scenario is.

mod coordinate;
mod copula;
pub mod dependence;
pub mod description;
pub mod distributions;
pub mod input_distribution;
pub mod marginal;
mod observed;
pub mod quadrature;
pub mod random;
pub mod tolerance_formulas;
pub mod tolerances;
