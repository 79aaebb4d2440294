//! The terms of an infill criterion: confidence bounds and expected improvement.

use super::side::Side;
use crate::numeric::normal::log_expected_excess;
use crate::surrogate::{Doubt, Prediction};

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
    pub side: Side,
    pub shape: Shape,
    pub doubt: Doubt,
}

impl Term {
    pub fn bound(side: Side, caution: f64, doubt: Doubt) -> Self {
        Self {
            side,
            shape: Shape::Bound(caution),
            doubt: if caution == 0.0 { Doubt::Ignored } else { doubt },
        }
    }

    /// The value, and its slopes in the loss and its standard error.
    pub(super) fn apply(&self, Prediction { mean, sd }: Prediction) -> (f64, f64, f64) {
        match self.shape {
            Shape::Bound(caution) => (mean + caution * sd, 1.0, caution),
            Shape::LogExcess(level) => {
                let excess = log_expected_excess(mean - level, sd);
                (excess.value, excess.per_excess, excess.per_sd)
            }
        }
    }
}
