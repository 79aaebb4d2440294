//! Which simulation comes next, and whether it is time to stop.

mod auto;
mod egro;
mod gaps;
mod global;
mod infill;
mod interface;
mod local;
mod query;
mod retry;
mod search;
mod start;

pub use global::GlobalSearch;
pub use interface::{Query, StopReason, Strategy};
pub use search::Search;
pub use start::initial_count;
