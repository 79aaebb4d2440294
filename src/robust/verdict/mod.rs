//! What the model and the simulations say of one design.

mod assessment;
mod every_member;
mod evidence;
mod finding;
mod fitted;
mod forecasts;
mod judge;
mod parts;
mod probability;
mod refutation;
mod support;
mod tuned;

pub use assessment::ANSWER_EFFORT;
pub use evidence::{LEAST_ROUGHNESS, in_corners};
pub use finding::{COVERAGE, Estimate, Finding, Standing, Verdict};
pub use fitted::{Fitted, is_counterpart};
pub use forecasts::{Forecasts, LARGE_SURPRISE, SMALL_GAIN};
pub use judge::Judge;
pub use probability::{Probability, Risk};
pub use refutation::{Deviations, refutes};
pub use support::{has_enough_samples, lacks_corners};
