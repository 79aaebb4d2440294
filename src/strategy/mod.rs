//! Which simulation comes next, and whether it is time to stop.

mod acquisition;
mod answer;
mod checkpoint;
mod convergence;
mod global;
mod goal;
mod initial;
mod interface;
mod local;
mod retry;
mod routing;
mod search;
mod step;
mod traded;
mod tradeoff;
mod verification;

pub use checkpoint::checkpoint_spacing;
pub use global::GlobalSearch;
pub use initial::{initial_count, usual_count};
pub use interface::{Answer, ConvergencePoint, Decision, Query, Replay, Strategy};
pub use search::Search;
pub use verification::{allowance, cover_count};
