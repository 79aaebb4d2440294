//! What the user asked: variables, uncertainty, responses and options, and the map between the
//! user's units and the unit box.

mod arrays;
mod compatibility;
mod component;
mod definition;
mod design_region;
mod differences;
mod distributions;
mod formula;
mod formulas;
mod from_outline;
mod indices;
mod lengths;
pub mod limits;
mod measure;
mod options;
mod outline;
mod range;
mod responses;
mod revision;
mod scales;
mod scatter;
mod space;
mod stock;
mod system;
mod tolerances;
mod tradeoff;

pub use compatibility::check_compatibility;
pub use component::{Component, Instance, SystemFunction};
pub use definition::{Array, Definition, Goal, Response, ScaleChoice, Sense, StockKind, Variable};
pub use differences::{differences, has_same_scenarios};
pub use formula::Formula;
pub use formulas::BoundFormula;
pub use indices::{ColumnIndex, MemberIndex, Members, ResponseIndex};
pub use lengths::{Need, check_length};
pub use measure::{Measure, SimulationError};
pub use options::{Method, NOISE_KEY, Options, Setting, Settings, SurrogateKind, TRADEOFF_KEY};
pub use range::Range;
pub use scatter::Quadrature;
pub use space::{InputMap, Space};
pub use tradeoff::Tradeoff;
