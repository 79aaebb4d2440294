//! What the simulator would return at a point, and how sure that is.
//!
//! Surrogates work in *model units*: an increasing function of the user's, of order one over the
//! samples. The worst case is at the same place in both.

mod border;
mod contradictions;
mod data;
mod fit;
mod formulas;
mod hidden_constraint;
mod interface;
mod jump;
pub mod kriging;
mod metric;
mod model;
mod one_hot;
mod partial;
mod plateau;
mod regression;
mod requirements;
mod rough;
mod separate;
mod simulations;
mod system;
#[cfg(test)]
mod tests;
mod training;
mod valley;
mod warp;

pub use contradictions::Contradiction;
#[cfg(test)]
pub use data::Data;
pub use data::repeats;
pub use fit::Fit;
pub use interface::{Prediction, Predictor, Surrogate, VarianceKind};
pub use kriging::Enhancement;
pub use plateau::Plateau;
pub use rough::Tunings;
pub use training::{SAME_PLACE, TrainingSet, is_same_place};
