//! What every strategy does.

use crate::error::Result;
use crate::history::{CheckKind, Sample, Snapshot, StopReason};
use crate::problem::Space;
use crate::robust::Verdict;
use serde::{Deserialize, Serialize};

/// A simulation to run: a point of the whole problem, and in a system the instance.
#[derive(Clone)]
pub struct Query {
    pub point: Vec<f64>,
    pub instance: Option<usize>,
    /// The design that it is to check, and how.
    pub check: Option<(Vec<f64>, CheckKind)>,
    pub is_coarse: bool,
    /// Whether it is at the best design so far, and not an exploration of others.
    pub is_at_incumbent: bool,
}

impl Query {
    pub fn new(point: Vec<f64>, instance: Option<usize>) -> Self {
        Self { point, instance, check: None, is_coarse: false, is_at_incumbent: false }
    }

    /// The component that it simulates; 0 unless the problem is a system.
    pub fn component(&self, space: &Space) -> usize {
        self.instance.map_or(0, |instance| space.instances[instance].component)
    }
}

/// The objective of the search's own best design at a number of samples. No margin or check stands
/// behind it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct ConvergencePoint {
    pub samples: usize,
    pub value: f64,
    pub error: f64,
}

/// Where a recorded request stands among those that a study is resumed from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Replay {
    /// A later checkpoint, or a change of the definition, replaces the state that it left.
    Superseded,
    /// No checkpoint follows it, though one was due, so another release made it.
    Old,
    /// It came after the last checkpoint, and is made again to bring the state up to date.
    Recent,
}

pub enum Decision {
    Simulate(Query),
    /// Only the answer to an open request can show what comes next.
    Wait,
    /// Nothing is worth simulating, unless the samples or the options change.
    Stop(StopReason),
}

/// A method. Asking it for its answer never changes what it decides.
pub trait Strategy {
    fn decide(&mut self, snapshot: Snapshot) -> Result<Decision>;

    /// Takes the state that a recorded request left.
    fn replay(
        &mut self,
        snapshot: Snapshot,
        inputs: &[f64],
        is_check: bool,
        replay: Replay,
    ) -> Result<()>;

    /// Forgets all that it has learnt, since the samples or the definition that it rests on have changed.
    fn restart(&mut self, snapshot: Snapshot);

    /// Forgets what it has made of these failures, which an outage has taken out of the history.
    fn forget_failures(&mut self, snapshot: Snapshot, lost: &[&Sample]);

    /// Takes back a request that was not run.
    fn cancel(&mut self, snapshot: Snapshot, ticket: i32);

    /// How the best design improved as the samples came in.
    fn convergence(&self) -> &[ConvergencePoint];

    /// The design to recommend.
    fn answer(&mut self, snapshot: Snapshot) -> Result<Verdict>;
}
