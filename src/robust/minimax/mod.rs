//! The design whose worst case is best.

mod counterpart;
mod descent;
mod grid_search;
mod merit;
mod near_members;
mod screening;
mod search;
mod warm_start;

pub use merit::{Merit, SOLVER_TOLERANCE};
pub use screening::random_designs;
pub use search::SearchSettings;
pub use warm_start::{Candidate, WarmStart};
