//! How bad a design is predicted to be, in one scenario or by a measure over all.

mod band;
mod criterion;
pub(super) mod estimates;
mod joint;
mod measure;
mod member_limits;
mod members;
mod model;
mod point;
mod policy;
mod predictor;
mod scorer;
mod surface;
mod term;
mod tuning;
mod variance_reduction;

pub use band::Band;
pub use criterion::{Criterion, EQUALITY_TOLERANCE, Tuned};
pub use joint::Joint;
pub use measure::{DesignLosses, DesignPoint, Reading, Sampling, resampled};
pub use member_limits::MemberLimits;
pub use members::Members;
pub use model::RobustModel;
pub use policy::{Heeded, Policy, UNCHECKED_MARGIN_SHARE};
pub use scorer::Scorer;
pub use surface::SurfacePoint;
pub use term::{Shape, Term};
pub use tuning::Active;
