//! The scenarios in which one design is worst.

pub mod deciding;
pub mod member_peaks;
pub mod peaks;
