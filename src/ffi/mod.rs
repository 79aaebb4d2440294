//! The C interface: pointer checks, the guard and statuses. Comments on exported items become the
//! documentation in `egro.h`.
//!
//! # Safety
//!
//! Every function relies on the same contract. A handle is null or comes from `egro_create`, is
//! not yet freed, and is used by one thread at a time. A string is null or ends in a zero byte. An
//! array is null or holds as many values as its length says. Outputs do not overlap.
#![allow(unsafe_code, non_camel_case_types)]

mod answers;
mod arguments;
mod arrays;
mod callbacks;
mod chance;
mod changes;
mod checking;
mod coarse;
mod definition;
mod files;
mod floating_point;
mod formulas;
mod gradients;
mod growth;
mod guard;
mod handle;
mod measures;
mod options;
mod progress;
mod requests;
mod review;
mod state;
mod status;
mod stock;
mod systems;
mod tradeoff;
mod tuning;
