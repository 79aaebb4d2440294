//! What the user asked: variables, uncertainty, responses and options, and the map between the
//! user's units and the unit box.

mod captions;
mod compatibility;
mod definition;
mod formula;
mod labelling;
mod lengths;
pub mod limits;
mod options;
mod outline;
mod range;
mod responses;
mod revision;
mod space;
mod system;
mod translation;
mod uncertainty;
mod variables;

pub use captions::Captions;
pub use compatibility::check_compatibility;
pub use definition::{Array, Definition, Goal, Response, ScaleChoice, Sense, StockKind, Variable};
pub use formula::{Arguments, Evaluation, Formula, Slope};
pub use lengths::{Need, check_length};
pub use options::{
    Method, NOISE_KEY, Options, Setting, Settings, SurrogateKind, TRADEOFF_KEY,
    UNSTATED_LOCAL_BEYOND,
};
pub use outline::differences::{differences, differs, has_same_layout, has_same_scenarios};
pub use range::Range;
pub use responses::formulas::BoundFormula;
pub use responses::indices::{ColumnIndex, MemberIndex, Members, ResponseIndex};
pub use responses::measure::{Measure, SimulationError};
pub use responses::tradeoff::Tradeoff;
pub use space::{InputMap, Space, Tunings};
pub use system::component::{Component, Instance, SystemFunction};
pub use translation::Translation;
pub use uncertainty::description::Description;
pub use uncertainty::marginal::Marginal;
pub use uncertainty::quadrature::Quadrature;
pub use uncertainty::random::REACH_BEYOND;
