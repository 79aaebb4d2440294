//! The settings of a built unit's tunings, found on the model.
//!
//! This is the inner problem of adjustable robust optimisation (Ben-Tal et al. 2004): given what is
//! observed, the settings that are best in the worst of all that is not.

mod optimum;
mod problem;
mod sensitivity;
mod tree;
mod tuner;

pub use optimum::Active;
pub use problem::Solution;
pub use sensitivity::Contribution;
pub use tuner::{RESOLUTION, Tuner};
