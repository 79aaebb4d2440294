//! Means, quantiles, tail means and yields over the scenarios.

mod cache;
mod coherence;
mod conditions;
mod design_points;
mod level;
mod losses;
mod mixture;
mod reading;
mod sampling;
mod sums;

pub use cache::MeasureSum;
pub use design_points::DesignPoint;
pub use losses::{DesignLosses, resampled};
pub use sampling::{Reading, Sampling};
pub use sums::mean_weights;
