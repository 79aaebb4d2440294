//! What the local search reads.

use super::slopes::Observation;
use crate::problem::{Definition, Space};

/// What the search is told at each request.
#[derive(Clone, Copy)]
pub struct LocalContext<'a> {
    pub definition: &'a Definition,
    pub space: &'a Space,
    /// The share of the budget that is spent.
    pub progress: f64,
    pub stop_tolerance: f64,
    pub accuracy: f64,
}

/// The successful simulations so far.
pub trait Observations {
    /// Each one's index, point and responses.
    fn all(&self) -> Vec<(usize, &[f64], &[f64])>;
    fn observation(&self, index: usize) -> Option<Observation>;
}
