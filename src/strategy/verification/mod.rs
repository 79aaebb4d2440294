//! Trying to refute a design by simulating it.
//!
//! What has been checked is read from the history, so a plan needs no state of its own.

mod cases;
mod corners;
mod cover;
mod demand;
mod design;
mod plan;
mod repeat;
mod schedule;
mod surprises;
mod suspects;
mod system;
mod tally;

pub use demand::demanded;
pub use design::DesignCheck;
pub use repeat::repeat;
pub use schedule::{
    Progress, allowance, corners_needed, has_limits, is_ending, is_exhausted, is_wanted, size_due,
};
pub use surprises::Surprises;
pub use system::unfinished;
pub use tally::{SAME_DESIGN, checks_of, cover_count, is_demanded};
