//! Counts of the checks so far.

use super::check::{CheckKind, CheckRequest};
use super::record::History;
use crate::numeric::vector::separation;

/// Whether two designs differ only by a round trip through the user's units.
pub fn is_same_design(a: &[f64], b: &[f64]) -> bool {
    const ROUNDING: f64 = 1e-12;
    separation(a, b) <= ROUNDING
}

/// Whether two points differ by no more than a round trip through the user's units and a scenario.
pub fn is_same_point(a: &[f64], b: &[f64]) -> bool {
    const ROUNDING: f64 = 1e-9;
    separation(a, b) <= ROUNDING
}

impl History {
    /// The simulations of the whole problem that were asked for to check a design.
    pub fn checks_of<'a>(&'a self, design: &'a [f64]) -> impl Iterator<Item = &'a CheckRequest> {
        self.checks.iter().filter(|check| {
            check.kind != CheckKind::Instance && is_same_design(&check.design, design)
        })
    }

    /// Whether a check is of a design that the host named.
    pub fn is_demanded(&self, check: &CheckRequest) -> bool {
        self.demands
            .iter()
            .any(|demand| demand.requests < check.ticket as usize && demand.design == check.design)
    }

    /// The requests for checks that the library chose to make, under the present definition.
    pub fn own_checks(&self) -> impl Iterator<Item = &CheckRequest> {
        self.checks
            .iter()
            .filter(|check| check.ticket as usize > self.revised_at && !self.is_demanded(check))
    }

    /// How many evenly spread scenarios of a design have been simulated.
    pub fn cover_count(&self, design: &[f64]) -> usize {
        self.checks_of(design)
            .filter(|check| check.kind == CheckKind::Cover && self.find(check.ticket).is_err())
            .count()
    }
}
