//! Arrays, scales, formulas and many inputs, through the Rust interface.

mod array_measures;
mod arrays;
mod dependence;
mod design_constraints;
mod formulas;
mod journal;
mod many_inputs;
mod member_formulas;
mod scales;
#[path = "../support/mod.rs"]
mod support;

use support::{NONE, assert_near, assert_refused, drive, written};
