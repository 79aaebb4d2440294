//! Exploration that needs no model.

use crate::numeric::random::Random;
use crate::numeric::vector::{position_of_largest, squared_distance};
use crate::problem::Space;

const CANDIDATES: usize = 64;

/// Of some random points that a design can lead to, the one farthest from those taken.
pub fn widest_gap(space: &Space, taken: &[&[f64]], random: &mut Random) -> Vec<f64> {
    let mut scenario = vec![0.0; space.scenarios.dimension];
    let draw = |_| {
        space.scenarios.sample(random, &mut scenario);
        space.point(&space.designs.sample(random), &scenario)
    };
    let mut candidates: Vec<Vec<f64>> = (0..CANDIDATES).map(draw).collect();
    let room = |point: &Vec<f64>| {
        taken.iter().map(|other| squared_distance(point, other)).fold(f64::MAX, f64::min)
    };
    candidates.swap_remove(position_of_largest(candidates.iter().map(room)))
}
