//! The strategy that a study's options call for, and whether it has stopped.

use super::global::GlobalSearch;
use super::interface::{Decision, Query, StopReason, Strategy};
use super::local::LocalSearch;
use crate::error::Result;
use crate::history::{History, Snapshot};
use crate::problem::Options;

#[derive(Default)]
pub struct Search {
    pub global: GlobalSearch,
    pub local: LocalSearch,
    /// The number of samples at which the strategy stopped, and why.
    stop: Option<(usize, StopReason)>,
}

impl Search {
    pub fn strategy(&mut self, snapshot: Snapshot) -> &mut dyn Strategy {
        if snapshot.is_local() { &mut self.local } else { &mut self.global }
    }

    pub fn notice_options(&mut self, old: &Options, new: &Options) {
        self.global.notice_options(old, new);
        if new.budget > old.budget
            || (new.check, new.accuracy, new.target) != (old.check, old.accuracy, old.target)
            || new.noises != old.noises
            || new.stop_tolerance < old.stop_tolerance
            || !old.starts_like(new)
        {
            self.stop = None;
        }
    }

    /// Makes it decide again, though no sample has come in.
    pub fn reopen(&mut self) {
        self.stop = None;
    }

    pub fn stop_reason(&self, history: &History) -> Option<StopReason> {
        self.stop.filter(|&(samples, _)| samples == history.samples.len()).map(|(_, reason)| reason)
    }

    /// What to simulate next, or `None` if only more samples could show it.
    pub fn next_query(&mut self, snapshot: Snapshot) -> Result<Option<Query>> {
        if self.stop_reason(snapshot.history).is_some() {
            return Ok(None);
        }
        match self.strategy(snapshot).decide(snapshot)? {
            Decision::Simulate(query) => return Ok(Some(query)),
            Decision::Wait => {}
            Decision::Stop(reason) => self.stop = Some((snapshot.history.samples.len(), reason)),
        }
        Ok(None)
    }
}
