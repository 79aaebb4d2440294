//! What an infill criterion is given, and what it gives.

use crate::numeric::vector::separation;
use crate::problem::Options;
use crate::robust::{Candidate, RobustModel};

/// A request nearer than this to an earlier one, in every coordinate, would repeat it.
const LEAST_SEPARATION: f64 = 1e-6;

/// The same for an open request, whose result a near neighbour would hardly add to.
const BATCH_SEPARATION: f64 = 4e-3;

/// What a method knows when it chooses.
#[derive(Clone, Copy)]
pub struct InfillContext<'a> {
    /// Its standard errors already allow for the open requests.
    pub model: RobustModel<'a>,
    pub options: &'a Options,
    /// Every point that was simulated or is being simulated.
    pub taken: &'a [&'a [f64]],
    /// Those that are being simulated.
    pub pending: &'a [&'a [f64]],
    /// Counts all requests.
    pub turn: usize,
    /// How much of the budget is spent; in a system, by the busiest component that has some left.
    pub requests: usize,
    pub budget: usize,
    /// A point that can change the answer by less, in model units, is not worth simulating.
    pub tolerance: f64,
}

impl InfillContext<'_> {
    pub fn is_new(&self, point: &[f64]) -> bool {
        is_new(point, self.taken)
            && self.pending.iter().all(|pending| separation(pending, point) > BATCH_SEPARATION)
    }
}

pub fn is_new(point: &[f64], taken: &[&[f64]]) -> bool {
    taken.iter().all(|taken| separation(taken, point) > LEAST_SEPARATION)
}

/// A method's choice.
pub struct Proposal {
    /// `None` if the method can only repeat itself.
    pub point: Option<Vec<f64>>,
    /// The response that it is to teach about, if one in particular.
    pub response: Option<usize>,
    /// How much it may change the answer, in model units; zero if by nothing that matters.
    pub gain: f64,
    /// The same for the best point at the incumbent design, if one was looked for.
    pub incumbent_gain: Option<f64>,
    /// That design.
    pub incumbent: Option<Candidate>,
}
