//! The record of requests and samples.

use super::check::{CheckRequest, Demand};
use super::event::{Checkpoint, Event};
use super::outage::Outages;
use super::sample::{Open, Sample};
use super::solver::Solver;
use crate::error::{Result, error};
use crate::problem::{Captions, Settings, Translation};
use std::collections::{BTreeMap, BTreeSet};

/// Counts for one component, kept up to date so that a long run never counts its samples again.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub requests: usize,
    pub samples: usize,
    pub successes: usize,
    pub partial: usize,
}

#[derive(Default)]
pub struct History {
    /// How many tickets were handed out.
    pub requests: usize,
    pub(super) tallies: BTreeMap<usize, Tally>,
    pub open: Vec<Open>,
    pub cancelled: BTreeSet<i32>,
    /// Those in use, in the order they came in.
    pub samples: Vec<Sample>,
    /// By the host, or for an outage.
    pub withdrawn: Vec<Sample>,
    pub outages: Outages,
    /// Those of the coarse model. They are kept apart, so that none is ever taken for evidence.
    pub coarse: Vec<Sample>,
    /// Its requests that were not cancelled, and those that were answered.
    pub coarse_requests: usize,
    pub coarse_calls: usize,
    /// Those that have no point under the present bounds.
    pub unplaced: Vec<Sample>,
    /// Those that lack a response which was added later. Only the models of their own responses use them.
    pub incomplete: Vec<Sample>,
    pub(super) incomplete_checks: Vec<CheckRequest>,
    /// Those that still count: not cancelled or withdrawn, nor made for other scenarios.
    pub checks: Vec<CheckRequest>,
    /// Whether there ever was one.
    pub has_checked: bool,
    pub demands: Vec<Demand>,
    pub events: Vec<Event>,
    /// The requests that had been made when the definition last changed.
    pub revised_at: usize,
    /// The last one since then.
    pub checkpoint: Option<Checkpoint>,
    /// As last recorded.
    pub settings: Settings,
    pub has_system_function: Option<bool>,
    pub captions: Captions,
    /// From the last outline to the present definition, if that moves any number.
    pub(super) translation: Option<Translation>,
    /// The inputs of the requests that were translated, by ticket.
    pub(super) moved_requests: BTreeMap<i32, Vec<f64>>,
    /// An input that was added after some requests or samples, whose value in those is not known.
    pub unvalued_input: Option<usize>,
}

impl History {
    pub fn is_empty(&self) -> bool {
        self.events.is_empty()
    }

    /// Answered requests, but for coarse and refunded ones.
    pub fn calls(&self) -> usize {
        let uncounted = self.cancelled.len() + self.coarse_calls + self.outages.refunded;
        self.requests - self.open.len() - uncounted
    }

    /// Samples with every response.
    pub fn successes(&self) -> usize {
        self.tallies.values().map(|tally| tally.successes).sum()
    }

    /// Samples with some.
    pub fn partial(&self) -> usize {
        self.tallies.values().map(|tally| tally.partial).sum()
    }

    /// The samples that failed in outages.
    pub fn lost(&self) -> impl Iterator<Item = &Sample> {
        self.withdrawn.iter().filter(|sample| sample.is_lost)
    }

    /// Those of an outage count too, unless their calls were refunded.
    pub fn failures(&self) -> usize {
        let in_outages = self.lost().count() - self.outages.refunded;
        self.samples.len() - self.successes() - self.partial() + in_outages
    }

    /// The highest number that a sample has.
    pub fn recorded(&self) -> usize {
        self.samples.len() + self.withdrawn.len() + self.unplaced.len() + self.incomplete.len()
    }

    fn tally(&self, component: usize) -> Tally {
        self.tallies.get(&component).copied().unwrap_or_default()
    }

    pub fn spent(&self, component: usize) -> usize {
        self.tally(component).requests
    }

    pub fn samples_of(&self, component: usize) -> usize {
        self.tally(component).samples
    }

    pub fn of(&self, component: usize) -> impl Iterator<Item = &Sample> + Clone {
        self.samples.iter().filter(move |sample| sample.component == component)
    }

    pub fn successes_of(&self, component: usize) -> usize {
        self.tally(component).successes
    }

    /// Every sample that was not withdrawn, in order.
    pub fn standing(&self) -> Vec<&Sample> {
        let mut all: Vec<&Sample> =
            self.samples.iter().chain(&self.unplaced).chain(&self.incomplete).collect();
        all.sort_by_key(|sample| sample.number);
        all
    }

    pub fn is_withdrawn(&self, number: usize) -> bool {
        self.withdrawn.iter().any(|sample| sample.number == number)
    }

    /// The sample of a number, withdrawn or not.
    pub fn numbered(&self, number: i64) -> Result<&Sample> {
        let in_use = self
            .samples
            .binary_search_by_key(&number, |sample| sample.number as i64)
            .ok()
            .map(|i| &self.samples[i]);
        in_use
            .or_else(|| {
                self.unplaced
                    .iter()
                    .chain(&self.incomplete)
                    .chain(&self.withdrawn)
                    .find(|sample| sample.number as i64 == number)
            })
            .ok_or_else(|| {
                error!(
                    Argument,
                    "sample {number}: there are {}; give a number from 1 up to that",
                    self.recorded()
                )
            })
    }

    /// The outline of the definition, as last recorded.
    pub fn outline(&self) -> Option<&[String]> {
        self.events.iter().rev().find_map(Event::outline)
    }

    /// The last record of a solver among so many events.
    pub fn solver(&self, events: usize, component: usize, is_coarse: bool) -> Option<&Solver> {
        self.events[..events].iter().rev().find_map(|event| match event {
            Event::Solver(own) if (own.component, own.coarse) == (component, is_coarse) => {
                Some(own)
            }
            _ => None,
        })
    }

    /// Whether nothing that bears on the search has happened since it stopped.
    pub fn ends_in_stop(&self) -> bool {
        let last = self
            .events
            .iter()
            .rfind(|event| !matches!(event, Event::Solver(_) | Event::Captions(_)));
        matches!(last, Some(Event::Stop(_)))
    }

    /// The tickets, the last first, each with its inputs.
    pub fn asked(&self) -> impl Iterator<Item = (i32, &[f64])> {
        self.events.iter().rev().filter_map(|event| {
            if let Event::Ask { ticket, inputs, .. } = event {
                Some((*ticket, &self.moved_requests.get(ticket).unwrap_or(inputs)[..]))
            } else {
                None
            }
        })
    }

    /// The last request, if it was a check.
    pub fn last_check(&self) -> Option<&CheckRequest> {
        self.checks.last().filter(|check| {
            (check.ticket + 1..=self.requests as i32).all(|later| self.cancelled.contains(&later))
        })
    }

    pub fn find(&self, ticket: i32) -> Result<usize> {
        self.open.iter().position(|open| open.ticket == ticket).ok_or_else(|| {
            if self.cancelled.contains(&ticket) {
                error!(
                    Argument,
                    "ticket {ticket}: it was cancelled; if it ran after all, add it as a sample"
                )
            } else if usize::try_from(ticket)
                .is_ok_and(|ticket| (1..=self.requests).contains(&ticket))
            {
                error!(
                    Argument,
                    "ticket {ticket}: it was already answered; answer each ticket once"
                )
            } else {
                error!(
                    Argument,
                    "ticket {ticket}: no request has it; use a ticket that ask handed out"
                )
            }
        })
    }

    /// The points of the open requests of the simulator.
    pub fn pending(&self) -> Vec<&[f64]> {
        self.pending_as(false).collect()
    }

    pub fn pending_as(&self, is_coarse: bool) -> impl Iterator<Item = &[f64]> {
        self.open
            .iter()
            .filter(move |open| open.sample.is_coarse == is_coarse)
            .filter_map(|open| open.point.as_deref())
    }

    /// Every point of a component that was simulated or is being simulated, or was asked for in vain.
    pub fn taken(&self, component: usize) -> Vec<&[f64]> {
        let open = self.open.iter().map(|open| &open.sample).filter(|sample| {
            sample.component == component && sample.is_placed && !sample.is_coarse
        });
        let asked = self.of(component).filter_map(|sample| Some(&sample.asked.as_ref()?.1[..]));
        self.of(component).chain(open).map(|sample| &sample.point[..]).chain(asked).collect()
    }
}
