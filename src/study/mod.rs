//! What a host may do, and when: tickets, the budget and the one loop.

mod answers;
mod checking;
mod components;
mod define;
mod drive;
mod progress;
mod resume;
mod settings;
mod state;
mod tables;
mod tickets;

pub use drive::{Outcome, Step};
pub use progress::Progress;
pub use state::Study;
pub use tickets::{Next, Request};
