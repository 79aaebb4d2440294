//! Which simulation comes next, and whether it is time to stop. `driver.rs` has the loop.

mod acquisition;
mod budget;
mod checkpoint;
mod convergence;
mod driver;
mod gathering;
mod global;
mod goal;
mod incumbent;
mod initial;
mod interface;
mod local;
mod outage;
mod phase;
mod progress;
mod routing;
mod search;
mod state;
mod tradeoff;
mod trust_region;
mod verification;

pub use budget::check_allowance;
pub use checkpoint::checkpoint_spacing;
pub use global::GlobalSearch;
pub use goal::is_confined;
pub use initial::{initial_count, usual_count};
pub use interface::{ConvergencePoint, Decision, Query, Replay, Strategy};
pub use outage::Outcomes;
pub use search::Search;
pub use tradeoff::{at_limit, optimum as optimum_at_limit};
