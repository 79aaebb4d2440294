//! How good a design is under uncertainty, and which is best, as far as a surrogate can tell.

mod loss;
mod minimax;
mod recommendation;
#[cfg(test)]
mod tests;
mod verdict;
mod worst_case;

pub use loss::criterion::Criterion;
pub use loss::model::RobustModel;
pub use loss::scorer::Scorer;
pub use loss::term::{Shape, Term};
pub use minimax::merit::Merit;
pub use minimax::screening::random_designs;
pub use minimax::search::SearchSettings;
pub use minimax::warm_start::{Candidate, WarmStart};
pub use verdict::evidence::{LEAST_ROUGHNESS, own_simulations};
pub use verdict::finding::{Estimate, Finding, Verdict};
pub use verdict::fitted::Fitted;
pub use worst_case::member_peaks::Thoroughness;
pub use worst_case::peaks::Peak;
