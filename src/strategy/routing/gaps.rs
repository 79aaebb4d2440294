//! Exploration that needs no model.

use crate::numeric::random::Random;
use crate::numeric::vector::{position_of_largest, squared_distance};
use crate::problem::Space;

/// Random points among which the widest gap is sought.
const CANDIDATES: usize = 64;

/// A random point that an allowed design can lead to.
pub fn random_point(space: &Space, random: &mut Random) -> Vec<f64> {
    let scenario =
        (!space.distribution.is_unbounded()).then(|| space.distribution.sample(&[], random));
    let design = space.designs.sample(random);
    let scenario = scenario.unwrap_or_else(|| space.distribution.sample(&design, random));
    let mut point = space.point(&design, &scenario);
    space.tune(&mut point, &Vec::from_iter((0..space.tunings.count()).map(|_| random.uniform())));
    point
}

/// Of some random points that a design can lead to, the one farthest from those taken.
pub fn widest_gap(space: &Space, taken: &[&[f64]], random: &mut Random) -> Vec<f64> {
    let mut candidates: Vec<Vec<f64>> =
        (0..CANDIDATES).map(|_| random_point(space, random)).collect();
    let room = |point: &Vec<f64>| {
        taken.iter().map(|other| squared_distance(point, other)).fold(f64::MAX, f64::min)
    };
    candidates.swap_remove(position_of_largest(candidates.iter().map(room)))
}
