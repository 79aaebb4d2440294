//! What the simulator would return at a point, and how sure that is.
//!
//! Surrogates work in *model units*: an increasing function of the user's, of order one over the
//! samples. The worst case is at the same place in both.

mod composite;
mod fit;
mod interface;
pub mod kriging;
mod model;
mod nonsmooth;
mod regression;
mod separate;
mod training;
mod warp;

pub use composite::yield_units::UNITS_PER_BETA;
pub use fit::Fit;
pub use interface::{Prediction, Predictor, Surrogate, VarianceKind};
pub use kriging::Enhancement;
pub use nonsmooth::plateau::Plateau;
pub use nonsmooth::selection::Tunings;
pub use training::contradictions::Contradiction;
#[cfg(test)]
pub use training::data::Data;
pub use training::data::repeats;
pub use training::training_set::{Markers, SAME_PLACE, TrainingSet, is_same_place};
