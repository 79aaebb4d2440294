//! How far a search has come, told from what its latest proposals could gain.

use crate::history::Snapshot;
use crate::robust::SMALL_GAIN;
use crate::surrogate::Fit;
use serde::{Deserialize, Serialize};

/// A search of `d` inputs has settled once more than `CONFIRMATIONS + d` proposals in a row gain nothing.
const CONFIRMATIONS: usize = 3;
/// Proposals at the incumbent vary in caution, so this many in a row must have a small gain.
const REFINING_PROPOSALS: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Progress {
    /// Some limit of the trade-off has more to gain.
    Tracing,
    #[default]
    Gaining,
    /// It only refines the design that it has.
    Refining,
}

/// Runs of proposals with little to gain. Those from one fit count as one.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Gains {
    is_tracing: bool,
    idle: usize,
    refining: usize,
    /// The samples, the budget and the stop tolerance at the last proposal.
    samples: usize,
    budget: usize,
    stop_tolerance: f64,
}

impl Gains {
    /// Counts a proposal's gain, and that at the incumbent if it was looked for. Says whether the search
    /// has settled.
    pub fn count(
        &mut self,
        snapshot: Snapshot,
        fit: &Fit,
        gain: f64,
        at_incumbent: Option<f64>,
    ) -> bool {
        let (budget, stop_tolerance) = (snapshot.budget, snapshot.options.stop_tolerance);
        let is_stricter = budget > self.budget || stop_tolerance < self.stop_tolerance;
        let extended = |run: usize, holds: bool| {
            if holds { run + usize::from(fit.samples > self.samples) } else { 0 }
        };
        let is_idle = gain == 0.0 && !fit.is_flat && stop_tolerance > 0.0 && !is_stricter;
        let refining =
            at_incumbent.map_or(self.refining, |gain| extended(self.refining, gain < SMALL_GAIN));
        let idle = extended(self.idle, is_idle);
        *self = Self {
            is_tracing: false,
            idle,
            refining,
            samples: fit.samples,
            budget,
            stop_tolerance,
        };
        idle > CONFIRMATIONS + snapshot.space.dimension()
    }

    /// Notes a request for the trade-off.
    pub fn trace(&mut self) {
        (self.is_tracing, self.idle) = (true, 0);
    }

    pub fn progress(&self) -> Progress {
        match self.refining {
            _ if self.is_tracing => Progress::Tracing,
            0..REFINING_PROPOSALS => Progress::Gaining,
            _ => Progress::Refining,
        }
    }
}
