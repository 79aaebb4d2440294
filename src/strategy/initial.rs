//! The initial design.

use super::routing::gaps::widest_gap;
use crate::numeric::distribution::Distribution;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{Method, Options, Space, SurrogateKind};

/// With many inputs and a tight budget, the start shrinks to this share of it, or to about what
/// fixes a plane. A small start is never worth shrinking.
const BUDGET_PER_START: usize = 5;
const LEAST_START: usize = 9;

/// The most points to start with. Slopes or a coarse model say much of what more would.
pub fn most_initial(
    options: &Options,
    dimension: usize,
    is_system: bool,
    has_coarse: bool,
) -> usize {
    let has_slopes = options.has_gradients
        && !is_system
        && options.surrogate == SurrogateKind::Kriging
        && options.method != Method::Counterpart;
    let is_aided = (has_slopes || has_coarse) && options.initial_samples.is_none();
    if is_aided { (dimension / 2 + 1).max(4) } else { usize::MAX }
}

/// How many points to simulate before a model chooses them, given `known` existing samples.
pub fn initial_count(options: &Options, dimension: usize, budget: usize, known: usize) -> usize {
    let usual = match options.method {
        Method::Auto => ((budget + known) / BUDGET_PER_START)
            .max(dimension + 2)
            .max(LEAST_START)
            .min(2 * dimension + 1),
        Method::Egro => 10 * dimension,
        Method::EiVar | Method::EiSample => 5 * dimension,
        Method::Local => 0,
        Method::Counterpart if known > 0 => 0,
        Method::Counterpart => 10 * dimension,
    };
    let for_regression = options
        .surrogate
        .coefficients(dimension)
        .filter(|_| usual > 0)
        .map_or(0, |count| 2 * count);
    // A small budget keeps a third for the search, unless that leaves too few for any model.
    let affordable = if options.method == Method::Counterpart {
        budget
    } else {
        (2 * (budget + known) / 3).max(dimension + 1)
    };
    options
        .initial_samples
        .unwrap_or(usual.min(affordable).max(for_regression))
        .max(1)
        .saturating_sub(known)
        .min(budget)
}

/// How much wider than their distributions the first scenarios are spread.
const WIDENING: f64 = 1.5;

/// A Latin hypercube, moved to points that an allowed design can lead to. If `follows_distributions`,
/// unlikely scenarios are left out.
pub fn initial_points(
    space: &Space,
    count: usize,
    follows_distributions: bool,
    known: &[&[f64]],
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let mut points = Vec::with_capacity(count);
    for drawn in latin_hypercube(count, space.dimension(), random) {
        let (design, mut scenario) = space.drawn(drawn, count);
        for (k, z) in scenario.iter_mut().enumerate() {
            if follows_distributions && space.distribution.marginals[k] != Distribution::Uniform {
                *z = space.distribution.quantile(k, WIDENING, 0.5 * (*z + 1.0));
            }
        }
        let point = space.point(&design, &scenario);
        if space.designs.admits(&design) && !(space.has_stock() && points.contains(&point)) {
            points.push(point);
        }
    }
    while points.len() < count {
        let taken: Vec<&[f64]> =
            points.iter().map(Vec::as_slice).chain(known.iter().copied()).collect();
        points.push(widest_gap(space, &taken, random));
    }
    if let (Some(start), Some(first)) = (&space.start, points.last_mut()) {
        *first = space.point(start, &vec![0.0; space.scenarios.dimension]);
    }
    points
}
