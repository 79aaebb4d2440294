//! The terms of an infill criterion: confidence bounds and expected improvement.

use super::criterion::Criterion;
use crate::numeric::normal::log_expected_excess;
use crate::surrogate::{Prediction, VarianceKind};

/// What is made of a predicted loss and its standard error.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// The loss plus this many standard errors.
    Bound(f64),
    /// The logarithm of the expected amount by which the loss exceeds this level.
    LogExcess(f64),
}

/// A score is a sum of terms.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub criterion: Criterion,
    pub shape: Shape,
    pub variance_kind: VarianceKind,
}

impl Term {
    pub fn bound(criterion: Criterion, sds: f64, variance_kind: VarianceKind) -> Self {
        Self {
            criterion,
            shape: Shape::Bound(sds),
            variance_kind: if sds == 0.0 { VarianceKind::Ignored } else { variance_kind },
        }
    }

    pub fn of_member(self, response: usize) -> Self {
        Self { criterion: self.criterion.of_member(response), ..self }
    }

    /// The standard errors of the bound by which the members of an array are ranked.
    pub(in crate::robust) fn sds(&self) -> f64 {
        if let Shape::Bound(sds) = self.shape { sds } else { 1.0 }
    }

    /// The value, and its slopes in the loss and its standard error.
    pub(in crate::robust) fn apply(&self, Prediction { mean, sd }: Prediction) -> (f64, f64, f64) {
        match self.shape {
            Shape::Bound(sds) => (mean + sds * sd, 1.0, sds),
            Shape::LogExcess(level) => {
                let excess = log_expected_excess(mean - level, sd);
                (excess.value, excess.per_excess, excess.per_sd)
            }
        }
    }
}
