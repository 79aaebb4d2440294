//! How good a design is under uncertainty, and which is best, as far as a surrogate can tell.

mod band;
mod counterpart;
mod descent;
mod fitted;
mod jumps;
mod lessons;
mod measure;
mod merit;
mod model;
mod probe;
mod reading;
mod screening;
mod search;
mod side;
mod term;
#[cfg(test)]
mod tests;
mod verdict;
mod warm_start;
mod worst_case;
mod yields;

pub use fitted::Fitted;
pub use merit::Standing;
pub use model::Landscape;
pub use probe::Probe;
pub use screening::random_designs;
pub use search::Stance;
pub use side::Side;
pub use term::{Shape, Term};
pub use verdict::{Estimate, Finding, Verdict};
pub use warm_start::{Candidate, Leads};
pub use worst_case::Peak;
