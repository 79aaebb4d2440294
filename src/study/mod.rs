//! What a host may do, and when: tickets, the budget and the one loop.

mod answers;
mod chance;
mod checking;
mod components;
mod define;
mod drive;
mod fault;
mod heartbeat;
mod names;
mod outages;
mod pace;
mod progress;
mod replay;
mod resume;
mod revise;
mod samples;
mod settings;
mod solvers;
mod state;
mod tables;
mod tickets;
mod tradeoff;
mod tuning;
mod watching;

pub(crate) use chance::Limits;
pub use chance::Reliability;
pub use drive::{Outcome, Step};
pub(crate) use fault::catch;
pub use heartbeat::with_heartbeat;
pub use progress::Progress;
pub use state::Study;
pub use tickets::{Next, Request};
pub(crate) use tradeoff::TradeoffPoint;
pub use tuning::Tuning;
pub(crate) use tuning::tuning_in;
