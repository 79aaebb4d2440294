//! What the user asked: variables, uncertainty, responses and options, and the map between the
//! user's units and the unit box.

mod compatibility;
mod definition;
pub mod limits;
mod measure;
mod options;
mod outline;
mod range;
mod scatter;
mod space;
mod system;

pub use compatibility::check_compatibility;
pub use definition::{Definition, Goal, Response, Sense};
pub use measure::{Measure, SimulationError};
pub use options::{Method, Model, Options, Setting, Settings};
pub use range::Range;
pub use scatter::Grain;
pub use space::Space;
pub use system::{Joiner, Tap};

use crate::error::{Result, require};

/// How many values an array must hold, and what there is one value for.
pub type Need = (usize, &'static str);

/// Refuses an array whose length is not the number of things it describes.
pub fn check_length(array: &str, given: usize, (needed, per): Need) -> Result<()> {
    require!(
        given == needed,
        Argument,
        "{array}: the length is {given}, but must be {needed}, one for each {per}"
    );
    Ok(())
}

pub fn check_finite(array: &str, values: &[f64]) -> Result<()> {
    for (i, value) in values.iter().enumerate() {
        let (place, count) = (i + 1, values.len());
        require!(
            value.is_finite(),
            Argument,
            "{array}: value {place} of {count} is {value}; give a finite number"
        );
    }
    Ok(())
}
