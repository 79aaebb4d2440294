//! The events that a history is made of.

use super::check::Check;
use super::solver::Solver;
use crate::problem::{Captions, Settings};
use serde::{Deserialize, Serialize};

/// A fact from which, with those before it, a study follows. Journals store these, so their names
/// are part of that format. Responses are absent for a failure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Event {
    /// The outline of the definition: the first event, and one for each change. The numbers of the events
    /// that follow are in its order.
    Problem(Vec<String>),
    /// Whether a system's responses come from a function of the host's, which no file can hold.
    SystemFunction(bool),
    Options(Settings),
    Ask {
        ticket: i32,
        inputs: Vec<f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        instance: Option<usize>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        check: Option<Check>,
        /// Whether it is for the coarse model.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        coarse: bool,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        rerun: Option<Rerun>,
        /// Only in a file: a history keeps its last [`Checkpoint`] apart.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        checkpoint: Option<String>,
    },
    /// The host asked for this nominal design to be checked.
    Check(Vec<f64>),
    /// The same for a design that it took from the trade-off, at this limit.
    CheckAt {
        design: Vec<f64>,
        limit: f64,
    },
    Tell {
        ticket: i32,
        /// Where it ran, if not where it was asked to.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        inputs: Option<Vec<f64>>,
        responses: Option<Vec<f64>>,
        /// In place of `responses`, if only some have a value.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        partial: Vec<Option<f64>>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        jacobian: Vec<f64>,
    },
    Sample {
        inputs: Vec<f64>,
        responses: Option<Vec<f64>>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        partial: Vec<Option<f64>>,
        #[serde(default, skip_serializing_if = "is_first")]
        component: usize,
        /// Whether it is partial because it was simulated before some responses were added.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        predates: bool,
    },
    /// Values that the sample of this number lacked, since they were added after it was simulated.
    Completion {
        sample: usize,
        values: Vec<Option<f64>>,
    },
    Captions(Captions),
    /// This ticket was not run after all.
    Cancel(i32),
    /// The sample of this number was wrong.
    Withdraw(usize),
    /// The samples of these numbers failed because the simulator was out of order.
    Outage {
        samples: Vec<usize>,
        /// Whether their calls go back into the budget.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        refunded: bool,
    },
    Solver(Solver),
    /// The coarse samples up to this ticket were wrong.
    WithdrawCoarse(i32),
    Stop(StopReason),
}

/// A request for the very inputs of the sample of this number, which tells an outage from a failing region.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rerun {
    /// If a success fails now, the simulator is out of order.
    Success(usize),
    /// If a failure succeeds now, the simulator was out of order then.
    Failure(usize),
}

impl Event {
    pub fn outline(&self) -> Option<&[String]> {
        if let Self::Problem(lines) = self { Some(lines) } else { None }
    }
}

fn is_first(component: &usize) -> bool {
    *component == 0
}

/// Why a search stopped before its budget was spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StopReason {
    Settled,
    Exhausted,
    NotAdaptive,
    Accurate,
    OnTarget,
}

/// The state of the search just after it made a request, as text that only the search can read.
#[derive(Clone)]
pub struct Checkpoint {
    pub ticket: i32,
    pub state: String,
}
