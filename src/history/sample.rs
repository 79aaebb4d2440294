//! Simulations that are finished, and ones that are under way.

use crate::error::Result;
use crate::problem::Space;

#[derive(Clone, Debug)]
pub struct Open {
    pub ticket: i32,
    /// Of the whole problem.
    pub inputs: Vec<f64>,
    pub point: Vec<f64>,
    /// What it will become, once it has its responses.
    pub sample: Sample,
}

#[derive(Clone, Debug)]
pub struct Sample {
    /// Whose inputs, point and responses these are. A plain problem is its own component 0.
    pub component: usize,
    pub inputs: Vec<f64>,
    pub point: Vec<f64>,
    /// `None` if the simulation failed.
    pub responses: Option<Vec<f64>>,
    /// By rows, in the user's units; empty if there is none.
    pub jacobian: Vec<f64>,
    /// Zero if the sample was added.
    pub ticket: i32,
}

impl Sample {
    /// One without a ticket or slopes.
    pub fn new(
        space: &Space,
        component: usize,
        inputs: Vec<f64>,
        responses: Option<Vec<f64>>,
    ) -> Result<Self> {
        let point = space.part(component).point_of(&inputs)?;
        Ok(Self { component, inputs, point, responses, jacobian: Vec::new(), ticket: 0 })
    }
}

/// The responses, unless one that is not finite makes the simulation a failure.
pub fn usable(responses: &[f64]) -> Option<Vec<f64>> {
    responses.iter().all(|value| value.is_finite()).then(|| responses.to_vec())
}
