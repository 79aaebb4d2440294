//! Design and environment variables: their scales, their stock sizes, and the designs that are allowed.

pub mod design_formula;
pub mod design_region;
pub mod scales;
pub mod stock;
pub mod tunings;
