//! What a host may do, and when: tickets, the budget and the one loop.

mod answers;
mod checking;
mod components;
mod define;
mod drive;
mod fault;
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
mod watching;

pub use drive::{Outcome, Step};
pub(crate) use fault::catch;
pub use progress::Progress;
pub use state::Study;
pub use tickets::{Next, Request};
pub(crate) use tradeoff::TradeoffPoint;
