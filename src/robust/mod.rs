//! How good a design is under uncertainty, and which is best, as far as a surrogate can tell.

mod exchange;
mod loss;
mod minimax;
mod sensitivity;
#[cfg(test)]
mod tests;
mod verdict;
mod worst_case;

pub use loss::{Criterion, RobustModel, Scorer, Shape, SurfacePoint, Term};
pub use minimax::{Candidate, Merit, SearchSettings, WarmStart, random_designs};
pub use sensitivity::SobolIndices;
pub use verdict::{
    COVERAGE, Deviations, Estimate, Finding, Fitted, Forecasts, Judge, LARGE_SURPRISE,
    LEAST_ROUGHNESS, Probability, Risk, SMALL_GAIN, Standing, Verdict, has_enough_samples,
    in_corners, lacks_corners, refutes,
};
pub use worst_case::{PEAK_TOLERANCE, Peak, Thoroughness};
