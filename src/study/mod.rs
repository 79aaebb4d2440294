//! What a host may do, and when: tickets, the budget and the one loop.

mod answers;
mod components;
mod define;
mod drive;
mod evidence;

mod fit;

pub mod insight;

mod jumps;
mod local;
mod order;
pub mod overview;
mod resume;
mod search;
mod settings;
mod state;
mod tables;
mod tickets;

pub use drive::{Outcome, Step};
pub use state::Study;

pub use tickets::{Next, Request};
