//! What an infill criterion is given, and what it gives.

use crate::numeric::vector::separation;
use crate::problem::{ColumnIndex, Options};
use crate::robust::{Candidate, RobustModel};
use crate::strategy::budget::BudgetPlan;

/// A request nearer than this to an earlier one, in every coordinate, would repeat it.
const LEAST_SEPARATION: f64 = 1e-6;

/// A request nearer than this to an open one would hardly add to its result.
const BATCH_SEPARATION: f64 = 4e-3;

/// What a method knows when it chooses.
#[derive(Clone, Copy)]
pub struct InfillContext<'a> {
    /// Its standard errors already allow for the open requests.
    pub model: RobustModel<'a>,
    pub options: &'a Options,
    pub plan: &'a BudgetPlan,
    /// Every point that was simulated or is being simulated.
    pub taken: &'a [&'a [f64]],
    /// Those that are being simulated.
    pub pending: &'a [&'a [f64]],
    /// The number of requests so far, by which a method takes turns.
    pub turn: usize,
    /// A point that can change the answer by less, in model units, is not worth simulating.
    pub tolerance: f64,
    /// Whether the model's designs are those of a trust region.
    pub is_confined: bool,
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
#[derive(Default)]
pub struct Proposal {
    /// `None` if the method can only repeat itself.
    pub point: Option<Vec<f64>>,
    /// The design that it tries, if the method chooses one.
    pub design: Option<Vec<f64>>,
    /// The response that it is to teach about, if one in particular.
    pub column: Option<ColumnIndex>,
    /// How much it may change the answer, in model units; zero if by nothing that matters.
    pub gain: f64,
    /// The gain of the best point at the model's own optimum, if one was looked for.
    pub incumbent_gain: Option<f64>,
    /// That optimum.
    pub incumbent: Option<Candidate>,
}
