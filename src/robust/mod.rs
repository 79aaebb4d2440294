//! How good a design is under uncertainty, and which is best, as far as a surrogate can tell.

mod band;
mod counterpart;
mod descent;
mod lessons;
mod measure;
mod probe;
mod reading;
mod screening;
mod search;
mod side;
#[cfg(test)]
mod tests;
mod verdict;
mod worst_case;
mod yields;

pub use band::Band;
pub use probe::{Probe, Shape, Term};
pub use screening::random_designs;
pub use search::{Candidate, Leads, Stance, Standing};
pub use side::Side;
pub use verdict::{Estimate, Finding, Verdict};
pub use worst_case::Peak;

use crate::problem::{Grain, Space};
use crate::surrogate::Surrogate;

/// A surrogate seen over designs and scenarios.
#[derive(Clone, Copy)]
pub struct Landscape<'a> {
    pub space: &'a Space,
    pub surrogate: &'a dyn Surrogate,
    /// The objective first.
    pub sides: &'a [Side],
    /// For each response, if its simulator is not trusted.
    pub bands: &'a [Option<Band>],
    pub grain: Grain,
    pub threads: usize,
    /// Scales the number of candidates and starts of every search; 1 is usual.
    pub effort: f64,
}

impl<'a> Landscape<'a> {
    fn band(&self, side: Side) -> Option<&'a Band> {
        self.bands.get(side.response)?.as_ref()
    }

    /// `usual` scaled by the effort, and at least one.
    pub fn allowance(&self, usual: usize) -> usize {
        ((usual as f64 * self.effort).round() as usize).max(1)
    }
}
