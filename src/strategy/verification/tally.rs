//! Counts of the checks so far.

use crate::history::{CheckKind, CheckRequest, History};
use crate::numeric::vector::separation;

/// Designs this close differ only by a round trip through the user's units.
pub const SAME_DESIGN: f64 = 1e-12;

pub fn checks_of<'a>(
    history: &'a History,
    design: &'a [f64],
) -> impl Iterator<Item = &'a CheckRequest> {
    history.checks.iter().filter(|check| {
        check.kind != CheckKind::Instance && separation(&check.design, design) <= SAME_DESIGN
    })
}

pub fn is_demanded(history: &History, check: &CheckRequest) -> bool {
    history
        .demands
        .iter()
        .any(|demand| demand.requests < check.ticket as usize && demand.design == check.design)
}

/// The requests for checks that the library chose to make, under the present definition.
pub fn own_checks(history: &History) -> impl Iterator<Item = &CheckRequest> {
    history
        .checks
        .iter()
        .filter(|check| check.ticket as usize > history.revised_at && !is_demanded(history, check))
}

/// How many evenly spread scenarios of a design have been simulated.
pub fn cover_count(history: &History, design: &[f64]) -> usize {
    checks_of(history, design)
        .filter(|check| check.kind == CheckKind::Cover && history.find(check.ticket).is_err())
        .count()
}
