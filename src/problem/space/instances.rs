//! From a point of a system to the points of its instances.

use super::map::Space;
use crate::numeric::scale::Scale;
use crate::problem::system::component::Instance;

/// Where a coordinate of an instance's point comes from. As shares of their ranges, it is
/// `offset + slope * point[axis]`.
#[derive(Clone, Copy, Debug)]
pub struct InputMap {
    pub axis: Option<usize>,
    offset: f64,
    slope: f64,
    /// Of the system's coordinate, and of the instance's.
    scales: [Scale; 2],
}

impl InputMap {
    /// The instance's coordinate, and its slope in that of the system.
    pub fn apply(&self, point: &[f64]) -> (f64, f64) {
        let [outer, own] = self.scales;
        if let Some(axis) =
            self.axis.filter(|_| (self.offset, self.slope) == (0.0, 1.0) && outer == own)
        {
            return (point[axis], 1.0);
        }
        let from = self.axis.map_or(0.0, |axis| outer.share(point[axis]));
        let share = self.offset + self.slope * from;
        (own.position(share), self.slope * outer.slope(from) / own.slope(share))
    }

    /// Moves the system's point as near as it can come to giving this coordinate.
    pub fn aim(&self, coordinate: f64, point: &mut [f64]) {
        let [outer, own] = self.scales;
        let share = ((own.share(coordinate) - self.offset) / self.slope).clamp(0.0, 1.0);
        self.axis.inspect(|&axis| point[axis] = outer.position(share));
    }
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

    /// Those of a plain problem, taken as the one instance of itself.
    pub fn own_input_maps(&self) -> Vec<InputMap> {
        self.input_maps(&Instance { component: 0, inputs: (0..self.input_ranges.len()).collect() })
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
                scales: [self.input_scales[input], part.input_scales[own]],
            }
        };
        part.varying().map(map).collect()
    }
}
