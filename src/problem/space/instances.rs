//! From a point of a system to the points of its instances.

use super::map::Space;
use crate::problem::component::Instance;

/// Where a coordinate of an instance's point comes from: `offset + slope * point[axis]`.
#[derive(Clone, Copy, Debug)]
pub struct InputMap {
    pub axis: Option<usize>,
    pub offset: f64,
    pub slope: f64,
}

impl Space {
    pub fn part(&self, component: usize) -> &Self {
        self.parts.get(component).unwrap_or(self)
    }

    /// An instance's component, and its share of the problem's inputs.
    pub fn feed(&self, instance: Option<usize>, inputs: &[f64]) -> (usize, Vec<f64>) {
        match instance.map(|instance| &self.instances[instance]) {
            Some(instance) => {
                (instance.component, instance.inputs.iter().map(|&i| inputs[i]).collect())
            }
            None => (0, inputs.to_vec()),
        }
    }

    pub fn input_maps(&self, instance: &Instance) -> Vec<InputMap> {
        let part = self.part(instance.component);
        let map = |own: usize| {
            let (input, within) = (instance.inputs[own], part.input_ranges[own]);
            let range = self.input_ranges[input];
            InputMap {
                axis: self.varying().position(|i| i == input),
                offset: within.share_of(range.lower),
                slope: range.width() / within.width(),
            }
        };
        part.varying().map(map).collect()
    }
}
