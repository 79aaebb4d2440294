//! What has been asked and answered: plain data, and no model.

mod apply;
mod changes;
mod check;
mod event;
mod outage;
mod record;
mod sample;
mod simulation;
mod snapshot;
mod solver;
mod tally;
mod translated;

pub use check::{Check, CheckKind, Demand};
pub use event::{Checkpoint, Event, Rerun, StopReason};
pub use outage::Outage;
pub use record::History;
pub use sample::{Open, Returned, Sample, moved_point, usable};
pub use simulation::Simulation;
pub use snapshot::{MOST_SEPARATE, Snapshot};
pub use solver::Solver;
pub use tally::{is_same_design, is_same_point};
