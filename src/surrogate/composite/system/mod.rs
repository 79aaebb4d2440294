//! Models of components, joined by a cheap function (Rehman 2016, chapters 6 and 7).
//!
//! The mean is that function of the components' means. With `J` its slopes in the instances'
//! outputs and `C` the covariance of their errors, the variance is `J' C J`.

mod parts;
mod reader;
#[cfg(test)]
mod tests;

use crate::surrogate::nonsmooth::hidden_constraint::HiddenConstraint;
use crate::surrogate::warp::{Units, Warp};

use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{Space, SystemFunction};
use crate::surrogate::interface::{Predictor, Surrogate};
use parts::mapped;
pub use parts::{Part, System};
use reader::Reader;
use std::sync::Arc;

/// Points from which the responses' typical size is taken.
const SCALE_POINTS: usize = 48;

impl System {
    /// The responses of each group share their model units.
    pub fn new(
        space: &Space,
        parts: Vec<Part>,
        system_function: SystemFunction,
        groups: Vec<std::ops::Range<usize>>,
    ) -> Self {
        let responses = groups.last().map_or(0, |last| last.end);
        let instances: Vec<_> = space
            .instances
            .iter()
            .map(|instance| (instance.component, space.input_maps(instance)))
            .collect();
        let added = |(instance, (component, _)): (usize, &(usize, _))| {
            let Part { outputs, has_failures, .. } = parts[*component];
            (outputs..outputs + HiddenConstraint::RESPONSES * usize::from(has_failures))
                .map(move |own| (instance, own))
        };
        let outputs = |(instance, (component, _)): (usize, &(usize, _))| {
            (0..parts[*component].outputs).map(move |output| (instance, output))
        };
        let mut system = Self {
            channels: instances.iter().enumerate().flat_map(outputs).collect(),
            hidden_constraints: instances.iter().enumerate().flat_map(added).collect(),
            parts,
            instances,
            ranges: space.input_ranges.clone(),
            scales: space.input_scales.clone(),
            varying: space.varying().collect(),
            grids: space.grids(),
            function: system_function,
            units: vec![Units::new(Warp::None, 0.0, &[0.0]); responses],
            fault: Arc::default(),
        };
        let mut reader = Reader::new(&system);
        let points = latin_hypercube(SCALE_POINTS, space.dimension(), &mut Random::new(0, 0));
        let rows: Vec<Vec<f64>> =
            points.iter().map(|point| reader.responses_at(point).to_vec()).collect();
        drop(reader);
        let units_of = |members: std::ops::Range<usize>| {
            let values: Vec<f64> =
                rows.iter().flat_map(|row| &row[members.clone()]).copied().collect();
            std::iter::repeat_n(Units::new(Warp::None, 0.0, &values), members.len())
        };
        system.units = groups.into_iter().flat_map(units_of).collect();
        system
    }

    /// An instance's point, in its component's own box.
    pub fn point_of(&self, instance: usize, point: &[f64]) -> Vec<f64> {
        mapped(&self.instances[instance].1, point).collect()
    }

    /// The variance that each instance alone adds to a response at a point.
    pub fn variance_shares(&self, response: usize, point: &[f64]) -> Vec<f64> {
        match response.checked_sub(self.units.len()) {
            Some(hidden_constraint) => (0..self.instances.len())
                .map(|i| f64::from(i == self.hidden_constraints[hidden_constraint].0))
                .collect(),
            None => Reader::new(self).variance_shares(response, point),
        }
    }
}

impl Surrogate for System {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader::new(self))
    }

    fn to_model_units(&self, response: usize, value: f64) -> f64 {
        self.units.get(response).map_or(value, |units| units.to_model(value))
    }

    fn to_user_units(&self, response: usize, value: f64) -> f64 {
        self.units.get(response).map_or(value, |units| units.to_user(value))
    }

    fn resolution(&self, _: usize) -> f64 {
        let of = |&(instance, output): &(usize, usize)| {
            self.parts[self.instances[instance].0].surrogate.resolution(output)
        };
        self.channels.iter().map(of).fold(f64::MAX, f64::min)
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let mut system = self.clone();
        for (component, part) in system.parts.iter_mut().enumerate() {
            let own = (0..self.instances.len()).filter(|&i| self.instances[i].0 == component);
            let mapped: Vec<Vec<f64>> =
                own.flat_map(|i| points.iter().map(move |point| self.point_of(i, point))).collect();
            part.surrogate = part
                .surrogate
                .anticipating(&mapped.iter().map(Vec::as_slice).collect::<Vec<_>>(), threads)
                .into();
        }
        Box::new(system)
    }
}
