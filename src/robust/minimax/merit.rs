//! How designs are ranked.

use crate::robust::loss::Criterion;
use std::cmp::Ordering;

/// A local search may end this far outside limits that can be met, in model units.
pub const SOLVER_TOLERANCE: f64 = 1e-3;

/// What a unit of violation is taken to cost the objective, where a little of it can be mended.
const VIOLATION_PRICE: f64 = 3.0;

/// The largest violation of a constraint, and the largest loss of the objective.
#[derive(Clone, Copy, Debug)]
pub struct Merit {
    pub violation: f64,
    pub level: f64,
}

impl Merit {
    pub const BEST: Self = Self { violation: 0.0, level: f64::NEG_INFINITY };

    pub fn is_lowered_by(&self, criterion: Criterion, loss: f64) -> bool {
        loss > if criterion.is_constraint { self.violation } else { self.level }
    }

    pub fn include(&mut self, criterion: Criterion, loss: f64) {
        let slot = if criterion.is_constraint { &mut self.violation } else { &mut self.level };
        *slot = slot.max(loss);
    }

    pub fn penalised(&self) -> f64 {
        self.level + VIOLATION_PRICE * self.violation
    }

    /// Feasibility first; the better one is less.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.violation.total_cmp(&other.violation).then(self.level.total_cmp(&other.level))
    }
}
