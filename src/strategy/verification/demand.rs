//! Checks that the host has asked for.

use super::design::DesignCheck;
use super::schedule::usual_size;
use super::surprises::Surprises;
use super::tally::is_demanded;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::robust::{Fitted, WarmStart};
use crate::strategy::interface::Query;
use crate::strategy::traded::Traded;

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
    let is_served = |ticket: i32| {
        history.cancelled.contains(&ticket)
            || history
                .checks
                .iter()
                .rfind(|check| check.ticket == ticket)
                .is_some_and(|check| is_demanded(history, check))
    };
    let last_own = (1..=history.requests).rfind(|&ticket| !is_served(ticket as i32)).unwrap_or(0);
    let mut waiting =
        history.demands.iter().filter(|demand| demand.requests >= last_own).peekable();
    waiting.peek()?;
    let fitted = fitted();
    waiting.find_map(|demand| {
        let traded = fitted.zip(snapshot.options.tradeoff.as_ref()).zip(demand.limit);
        let traded = traded.and_then(|((fitted, tradeoff), limit)| {
            Traded::new(snapshot, fitted, tradeoff, limit).ok()
        });
        DesignCheck {
            snapshot: traded.as_ref().map_or(snapshot, |own| own.view(snapshot)),
            fitted: traded.as_ref().map(|own| &own.fitted).or(fitted),
            design: &demand.design,
            size: usual_size(snapshot),
            is_demanded: true,
            surprises,
        }
        .next(warm_start, random)
    })
}
