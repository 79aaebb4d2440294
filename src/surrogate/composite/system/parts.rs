//! What the model of a system is made of.

use crate::error::Error;
use crate::numeric::grid::Grid;
use crate::numeric::scale::Scale;
use crate::problem::{InputMap, Range, SystemFunction};
use crate::surrogate::interface::Surrogate;
use crate::surrogate::warp::Units;
use std::sync::{Arc, OnceLock};

/// The model of a component. Outputs that several instances share are unwarped.
#[derive(Clone)]
pub struct Part {
    pub surrogate: Arc<dyn Surrogate>,
    pub outputs: usize,
    /// Whether it has failed somewhere, and so has the responses that tell where.
    pub has_failures: bool,
}

#[derive(Clone)]
pub struct System {
    pub(super) parts: Vec<Part>,
    /// Each instance's component, and the making of its point.
    pub(super) instances: Vec<(usize, Vec<InputMap>)>,
    pub(super) ranges: Vec<Range>,
    pub(super) scales: Vec<Scale>,
    pub(super) varying: Vec<usize>,
    /// For each coordinate of a point.
    pub(super) grids: Vec<Option<Grid>>,
    /// The instance and its output, for each argument after the inputs.
    pub(super) channels: Vec<(usize, usize)>,
    /// From the inputs, followed by the channels, to the responses. Its slopes are found by differences.
    pub(super) function: SystemFunction,
    pub(super) units: Vec<Units>,
    /// The instance and its own response, for each response after the problem's.
    pub hidden_constraints: Vec<(usize, usize)>,
    /// The system function's first refusal. It is not called again, and predictions are then meaningless.
    pub fault: Arc<OnceLock<Error>>,
}

pub fn mapped(input_maps: &[InputMap], point: &[f64]) -> impl Iterator<Item = f64> {
    input_maps.iter().map(|map| map.apply(point).0)
}
