//! The map from a design and a scenario to simulator inputs.
//!
//! A *design* holds the design variables that are not fixed, in [0, 1]. A *scenario* holds every
//! tolerance, error and environment variable, in [-1, 1]. A *point* holds the inputs that can vary,
//! each scaled to [0, 1] over all the values it can take. Surrogates see only points. All three are
//! positions on the variables' scales, which may be logarithmic. The tunings are the last coordinates of
//! a point; they follow from no design or scenario, and are middling until a model has chosen them.

mod assembly;
mod axis;
mod discrete;
mod instances;
mod inverse;
mod map;
mod stages;
#[cfg(test)]
mod tests;
mod units;

pub use instances::InputMap;
pub use map::Space;
pub use stages::Tunings;
