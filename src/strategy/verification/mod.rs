//! Trying to refute a design by simulating it, and looking again at results that are in doubt.
//!
//! What has been checked is read from the history, so a check needs no state of its own.

mod corners;
mod cover;
mod demand;
mod design;
mod order;
mod repeat;
mod retry;
mod sign_off;
mod start;
mod surprises;
mod suspects;
mod system;

pub use demand::{demanded, waiting_demands};
pub use design::DesignCheck;
pub use repeat::second_look;
pub use start::check_start;
pub use system::unfinished;
