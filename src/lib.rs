//! Finds the design that is best in the worst case, and still meets its limits, in few runs of a
//! costly simulator.
//!
//! [`Study`] is the whole Rust interface; `include/egro.h` is the same for C.
//!
//! ```
//! use egro::{Outcome, Sense, Study};
//!
//! let mut study = Study::new();
//! study.add_design("size", 0.5, 2.0)?;
//! study.set_tolerance("size", 0.1, 0.1)?;
//! study.add_environment("load", 1.0, 2.0)?;
//! study.add_objective("cost", Sense::Minimize)?;
//! study.add_constraint("stress", f64::NEG_INFINITY, 2.0)?;
//! study.run(|inputs, responses| {
//!     responses.copy_from_slice(&[inputs[0].exp(), inputs[1] / inputs[0]]);
//!     Outcome::Done
//! })?;
//! assert!((study.optimum()?[0] - 1.1).abs() < 1e-3);
//! assert_eq!(study.get_int("feasible")?, 1);
//! # Ok::<(), egro::Error>(())
//! ```

mod error;
mod ffi;
mod files;
mod history;
mod numeric;
mod problem;
mod report;
mod robust;
mod strategy;
mod study;
mod surrogate;
#[doc(hidden)]
pub mod text;

pub use error::{Error, ErrorKind};
#[doc(hidden)]
pub use files::is_journal;
#[doc(hidden)]
pub use history::Solver;
pub use problem::Sense;
pub use robust::{Estimate, Probability, Standing};
pub use study::{Next, Outcome, Reliability, Request, Step, Study, Tuning, with_heartbeat};
