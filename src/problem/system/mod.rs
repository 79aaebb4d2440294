//! Problems whose costly part is a few components, each used in several places.

pub mod component;
pub mod wiring;
