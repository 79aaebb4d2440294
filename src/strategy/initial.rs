//! The initial design: the requests that are made before a model chooses them.

use super::interface::Query;
use super::routing::fidelity;
use super::routing::gaps::widest_gap;
use super::routing::query::is_repeat;
use crate::history::Snapshot;
use crate::numeric::normal;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{Measure, Method, Options, Space, SurrogateKind};
use std::collections::BTreeMap;

/// On a tight budget, the design of `auto` shrinks to one point for this many calls.
const CALLS_PER_POINT: usize = 5;
/// A design of up to this many points is never worth shrinking.
const LEAST_POINTS: usize = 9;
/// Points beyond the `d + 1` that fix a plane. In many dimensions, more would say nothing of where the
/// search will go.
const MOST_SPARE_POINTS: usize = 16;
/// A model keeps the slopes of only a few samples, so more points than this would lose theirs.
const MOST_SLOPED_POINTS: usize = 11;
/// How much wider than their distributions the first scenarios are spread.
const WIDENING: f64 = 1.5;
/// The stream of random numbers for the design, which no request uses.
const STREAM: u64 = u64::MAX - 1;

/// The size of the initial design without slopes or a coarse model, given `known` samples. For `auto`
/// it is `d + 1 + min(d, MOST_SPARE_POINTS)` points for `d` inputs, or as few as `d + 2` on a tight budget.
pub fn usual_count(options: &Options, dimension: usize, budget: usize, known: usize) -> usize {
    let usual = match options.method {
        Method::Auto => ((budget + known) / CALLS_PER_POINT)
            .max(dimension + 2)
            .max(LEAST_POINTS)
            .min(dimension + 1 + dimension.min(MOST_SPARE_POINTS)),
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

/// The size of a component's initial design. Slopes or a coarse model say much of what more points would.
pub fn initial_count(snapshot: Snapshot, freedoms: usize, known: usize) -> usize {
    let Snapshot { options, definition, space, whole_budget, .. } = snapshot;
    let has_slopes = options.has_gradients
        && !definition.is_system()
        && options.surrogate == SurrogateKind::Kriging
        && options.method != Method::Counterpart;
    let usual = usual_count(options, freedoms, whole_budget, known);
    let is_enhanced = has_slopes || fidelity::first_count(snapshot) > 0;
    if is_enhanced && options.initial_samples.is_none() {
        let most = if has_slopes { MOST_SLOPED_POINTS } else { usize::MAX };
        usual.min((space.freedoms() / 2 + 1).clamp(4, most))
    } else {
        usual
    }
}

/// A Latin hypercube, moved to points that an allowed design can lead to. If `follows_distributions`,
/// unlikely scenarios are left out.
fn initial_points(
    space: &Space,
    count: usize,
    follows_distributions: bool,
    known: &[&[f64]],
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let mut points = Vec::with_capacity(count);
    for drawn in latin_hypercube(count, space.dimension(), random) {
        let [design, mut scenario, settings] = space.drawn(drawn, count);
        for (own, z) in space.distribution.coordinates.iter().zip(&mut scenario) {
            if own.marginal.is_some() || (follows_distributions && !own.is_uniform()) {
                let score = normal::quantile((0.5 * (*z + 1.0)).clamp(0.0, 1.0));
                *z = own.at_score(score, WIDENING, &design).clamp(-1.0, 1.0);
            }
        }
        let mut point = space.point(&design, &scenario);
        space.tune(&mut point, &settings);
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
        *first = space.point(start, &space.intended());
    }
    points
}

#[derive(Default)]
pub struct InitialDesign {
    /// The requests that are still to be handed out, the next one last.
    waiting: Vec<Query>,
    /// Those that were, by ticket, in case one is cancelled.
    handed_out: BTreeMap<i32, Query>,
}

impl InitialDesign {
    /// Draws the design of every component, unless a request has been made.
    pub fn draw(&mut self, snapshot: Snapshot) {
        let Snapshot { options, history, space, definition, .. } = snapshot;
        if history.requests > 0 {
            return;
        }
        let follows_distributions = options.method == Method::Auto
            && definition.responses.iter().all(|r| r.measure != Measure::Worst);
        let known = if definition.is_system() { Vec::new() } else { history.taken(0) };
        let mut random = snapshot.random(STREAM);
        let mut draw = |count: usize, known: &[&[f64]]| {
            initial_points(space, count, follows_distributions, known, &mut random).into_iter()
        };
        self.waiting.clear();
        for component in definition.component_indices() {
            let count = initial_count(
                snapshot,
                space.part(component).freedoms(),
                history.successes_of(component),
            );
            let instances = snapshot.instances_of(component).into_iter().cycle();
            let points = draw(count, &known).zip(instances);
            self.waiting.extend(points.map(|(point, instance)| Query::new(point, instance)));
        }
        if let count @ 1.. = fidelity::first_count(snapshot) {
            let coarse = |point| Query { is_coarse: true, ..Query::new(point, None) };
            self.waiting.extend(draw(count, &[]).map(coarse));
        }
    }

    /// The next request that is new and affordable.
    pub fn next(&mut self, snapshot: Snapshot) -> Option<Query> {
        self.waiting.retain(|query| {
            !is_repeat(snapshot, query) && (!query.is_coarse || fidelity::can_afford(snapshot))
        });
        let is_affordable = |query: &Query| snapshot.can_afford(query.component(snapshot.space));
        let query = self.waiting.remove(self.waiting.iter().rposition(is_affordable)?);
        self.handed_out.insert(snapshot.history.requests as i32 + 1, query.clone());
        Some(query)
    }

    pub fn cancel(&mut self, ticket: i32) {
        self.waiting.extend(self.handed_out.remove(&ticket));
    }
}
