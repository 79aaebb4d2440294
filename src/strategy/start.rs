//! The initial design.

use super::gaps::widest_gap;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{Method, Options, Space};

/// How many points to simulate before a model chooses them, given `known` existing samples.
pub fn initial_count(options: &Options, dimension: usize, budget: usize, known: usize) -> usize {
    let usual = match options.method {
        Method::Auto => 2 * dimension + 1,
        Method::Egro => 10 * dimension,
    };
    // A small budget keeps a third for the search, unless that leaves too few for any model.
    let affordable = (2 * (budget + known) / 3).max(dimension + 1);
    options
        .initial_samples
        .unwrap_or(usual.min(affordable))
        .max(1)
        .saturating_sub(known)
        .min(budget)
}

/// A Latin hypercube, moved to points that an allowed design can lead to.
pub fn initial_points(
    space: &Space,
    count: usize,
    known: &[&[f64]],
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let mut points = Vec::with_capacity(count);
    for drawn in latin_hypercube(count, space.dimension(), random) {
        let (design, scenario) = space.split(&drawn);
        if space.designs.satisfies_cuts(&design) {
            points.push(space.point(&design, &scenario));
        }
    }
    while points.len() < count {
        let taken: Vec<&[f64]> =
            points.iter().map(Vec::as_slice).chain(known.iter().copied()).collect();
        points.push(widest_gap(space, &taken, random));
    }
    points
}
