//! The things that the user can ask for, and the parts of a run.

mod busy;
mod dispatch;
mod edits;
mod growth;
pub mod init;
pub mod model;
mod patience;
mod progress;
mod record;
pub mod run;
pub mod status;
mod stored;
pub mod trial;
mod workers;

pub use busy::Busy;
pub use edits::OnEdit;
use std::io::Write;

pub const NOT_FEASIBLE: u8 = 1;
pub const SIMULATION_FAILED: u8 = 1;
pub const ERROR: u8 = 2;
pub const INTERRUPTED: u8 = 130;

/// Prints a line. A closed pipe or terminal is no reason to end a study.
pub fn say(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stdout(), "{line}");
}
