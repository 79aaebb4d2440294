//! Checks that the host has asked for.

use super::design::DesignCheck;
use super::schedule::usual_size;
use super::surprises::Surprises;
use super::tally::is_demanded;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::robust::{Fitted, WarmStart};
use crate::strategy::interface::Query;

/// The next request for the designs named since the search last made one. `fitted` gives the model,
/// if there is one yet.
pub fn demanded<'a>(
    snapshot: Snapshot,
    fitted: impl FnOnce() -> Option<&'a Fitted>,
    surprises: &Surprises,
    warm_start: &WarmStart,
    random: &mut Random,
) -> Option<Query> {
    let history = snapshot.history;
    let checks = history.checks.iter().rev().zip((1..=history.requests).rev());
    let served = checks
        .take_while(|(check, ticket)| {
            check.ticket as usize == *ticket && is_demanded(history, check)
        })
        .count();
    let mut waiting = history
        .demands
        .iter()
        .filter(|demand| demand.requests >= history.requests - served)
        .peekable();
    waiting.peek()?;
    let fitted = fitted();
    waiting.find_map(|demand| {
        DesignCheck {
            snapshot,
            fitted,
            design: &demand.design,
            size: usual_size(snapshot),
            is_demanded: true,
            surprises,
        }
        .next(warm_start, random)
    })
}
