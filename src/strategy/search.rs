//! The strategy that a study's options call for, and whether it has stopped.

use super::global::GlobalSearch;
use super::interface::{Decision, Strategy};
use super::local::LocalSearch;
use crate::error::Result;
use crate::history::{Event, History, Snapshot, StopReason};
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
            || new.sign_off > old.sign_off
            || new.noises != old.noises
            || new.tradeoff != old.tradeoff
            || new.stop_tolerance < old.stop_tolerance
            || !old.starts_like(new)
        {
            self.stop = None;
        }
    }

    /// Follows the last event of the history, which may record a stop or reopen the search.
    pub fn notice(&mut self, snapshot: Snapshot) {
        match snapshot.history.events.last() {
            Some(Event::Stop(reason)) => {
                self.stop = Some((snapshot.history.samples.len(), *reason));
                return;
            }
            Some(
                Event::Problem(_)
                | Event::Completion { .. }
                | Event::Withdraw(_)
                | Event::WithdrawCoarse(_),
            ) => self.strategy(snapshot).restart(snapshot),
            Some(Event::Outage { samples, .. }) => {
                let lost = snapshot.history.lost().filter(|own| samples.contains(&own.number));
                self.strategy(snapshot).forget_failures(snapshot, &Vec::from_iter(lost))
            }
            Some(Event::Cancel(ticket)) => self.strategy(snapshot).cancel(snapshot, *ticket),
            Some(Event::Check(_) | Event::CheckAt { .. }) => {}
            _ => return,
        }
        self.stop = None;
    }

    pub fn stop_reason(&self, history: &History) -> Option<StopReason> {
        self.stop.filter(|&(samples, _)| samples == history.samples.len()).map(|(_, reason)| reason)
    }

    pub fn decide(&mut self, snapshot: Snapshot) -> Result<Decision> {
        match self.stop_reason(snapshot.history) {
            Some(reason) => Ok(Decision::Stop(reason)),
            None => self.strategy(snapshot).decide(snapshot),
        }
    }
}
