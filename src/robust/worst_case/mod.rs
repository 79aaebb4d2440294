//! The scenarios in which one design is worst.

mod deciding;
mod member_peaks;
mod peaks;

pub use member_peaks::Thoroughness;
pub use peaks::{PEAK_SPACING, PEAK_TOLERANCE, Peak};
