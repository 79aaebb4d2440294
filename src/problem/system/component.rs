//! The parts of a system.

use crate::error::Result;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Component {
    pub name: String,
    pub inputs: usize,
    pub outputs: usize,
    /// Empty until they are named.
    pub output_names: Vec<String>,
    pub cost: f64,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub component: usize,
    /// For each input of the component, the problem's input that feeds it.
    pub inputs: Vec<usize>,
}

/// From the inputs and then every instance's outputs, to the responses.
pub type SystemFunction = Arc<dyn Fn(&[f64], &mut [f64]) -> Result<()> + Send + Sync>;
