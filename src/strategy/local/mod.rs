//! Robust local search with gradients, after Bertsimas, Nohadani and Teo (2007). It fits no model.
//!
//! A round climbs from a design's bad neighbours to their peaks. A move then leads away from them,
//! and is kept if the next round finds it better. The peaks go along as that round's starts.

mod ascent;
mod context;
mod moves;
mod neighbourhood;
mod plan;
mod round;
mod rounds;
mod search;
mod slopes;

pub use search::LocalSearch;
