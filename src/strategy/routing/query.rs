//! Turning a point of the whole problem into a simulation of one component.

use super::fidelity;
use super::gaps::{random_point, widest_gap};
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::numeric::vector::add_scaled;
use crate::problem::{Measure, Method, Space};
use crate::strategy::acquisition::infill::is_new;
use crate::strategy::initial::{initial_count, initial_points, most_initial};
use crate::strategy::interface::Query;
use crate::surrogate::Fit;

/// An instance that causes less than this share of the variance is not worth simulating.
const LEAST_VARIANCE_SHARE: f64 = 1e-4;
/// Random points among which a new one is sought, when the widest gap is a repeat.
const LAST_DRAWS: usize = 256;

/// The initial design of every component, the first query last.
pub fn initial_queries(snapshot: Snapshot, random: &mut Random) -> Vec<Query> {
    let Snapshot { options, history, space, definition, budget, .. } = snapshot;
    let follows_distributions = options.method == Method::Auto
        && definition.responses.iter().all(|r| r.measure != Measure::Worst);
    let known = if definition.is_system() { Vec::new() } else { history.taken(0) };
    let (mut queries, coarse) = (Vec::new(), fidelity::first_count(snapshot));
    for component in definition.component_indices() {
        let count = initial_count(
            options,
            space.part(component).freedoms(),
            budget,
            history.successes_of(component),
        );
        let count =
            count.min(most_initial(options, space.freedoms(), definition.is_system(), coarse > 0));
        let points = initial_points(space, count, follows_distributions, &known, random);
        let instances = snapshot.instances_of(component).into_iter().cycle();
        queries.extend(
            points.into_iter().zip(instances).map(|(point, instance)| Query::new(point, instance)),
        );
    }
    if coarse > 0 {
        let points = initial_points(space, coarse, follows_distributions, &[], random);
        queries.extend(
            points.into_iter().map(|point| Query { is_coarse: true, ..Query::new(point, None) }),
        );
    }
    queries
}

/// The query that brings an instance as near as it can come to a point of its component.
pub fn query_at(snapshot: Snapshot, component: usize, own: &[f64], random: &mut Random) -> Query {
    let space = snapshot.space;
    let with = |instance: Option<usize>, random: &mut Random| {
        let Some(index) = instance else { return (0.0, Query::new(own.to_vec(), instance)) };
        let (mut point, mut miss) = (widest_gap(space, &[], random), 0.0);
        for (map, x) in space.input_maps(&space.instances[index]).iter().zip(own) {
            map.aim(*x, &mut point);
            miss += (map.apply(&point).0 - x).abs();
        }
        (miss, Query::new(space.nearest_allowed(&point).unwrap_or(point), instance))
    };
    let queries =
        snapshot.instances_of(component).into_iter().map(|instance| with(instance, random));
    queries.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a component has an instance").1
}

/// Whether a point of a component may be asked for as it is.
pub fn is_in_reach(snapshot: Snapshot, component: usize, own: &[f64]) -> bool {
    let space = snapshot.space;
    let is_reached = || {
        let Query { point, instance, .. } =
            query_at(snapshot, component, own, &mut snapshot.random(0));
        let maps = instance
            .map_or_else(|| space.own_input_maps(), |i| space.input_maps(&space.instances[i]));
        space.nearest_allowed(&point).is_none()
            && maps.iter().zip(own).all(|(map, x)| (map.apply(&point).0 - x).abs() < 1e-12)
    };
    own.iter().all(|x| (0.0..=1.0).contains(x))
        && ((space.designs.is_polytope() && !space.has_stock()) || is_reached())
}

/// The point of its component that a query simulates.
fn own_point(space: &Space, Query { point, instance, .. }: &Query) -> Vec<f64> {
    match instance {
        Some(i) => {
            space.input_maps(&space.instances[*i]).iter().map(|map| map.apply(point).0).collect()
        }
        None => point.clone(),
    }
}

/// Whether a query would repeat an earlier one, as only those on grids do by chance.
pub fn is_repeat(snapshot: Snapshot, query: &Query) -> bool {
    let (space, component) =
        (snapshot.space, query.instance.map_or(0, |i| snapshot.space.instances[i].component));
    space.has_stock()
        && !query.is_coarse
        && !is_new(&own_point(space, query), &snapshot.history.taken(component))
}

/// The first of these points that is new to some instance of a component.
fn first_new(
    snapshot: Snapshot,
    component: usize,
    points: impl Iterator<Item = Vec<f64>>,
) -> Option<Query> {
    let (instances, taken) = (snapshot.instances_of(component), snapshot.history.taken(component));
    points
        .flat_map(|point| {
            instances.iter().map(move |&instance| Query::new(point.clone(), instance))
        })
        .find(|query| is_new(&own_point(snapshot.space, query), &taken))
}

/// Whether there are only a few points, and each has been asked for.
pub fn is_exhausted(snapshot: Snapshot) -> bool {
    snapshot.space.all_points().is_some_and(|all| {
        snapshot
            .definition
            .component_indices()
            .all(|c| first_new(snapshot, c, all.iter().cloned()).is_none())
    })
}

/// A query far from a component's samples; `None` if no new one is found.
pub fn gap_query(snapshot: Snapshot, component: usize, random: &mut Random) -> Option<Query> {
    let space = snapshot.space;
    let gap = widest_gap(space.part(component), &snapshot.history.taken(component), random);
    Some(query_at(snapshot, component, &gap, random))
        .filter(|query| !is_repeat(snapshot, query))
        .or_else(|| {
            let draws = (0..LAST_DRAWS).map(|_| random_point(space, random));
            first_new(
                snapshot,
                component,
                draws.chain(space.all_points().into_iter().flatten().cloned()),
            )
        })
}

/// The query for the instance that teaches most about a response at a point, for its cost.
pub fn best_query(
    snapshot: Snapshot,
    fit: &Fit,
    point: Vec<f64>,
    response: Option<usize>,
) -> Option<Query> {
    let Some(system) = &fit.system else {
        return Some(fidelity::cheapest(snapshot, fit, Query::new(point, None), response));
    };
    let instances = &snapshot.space.instances;
    let mut variance_shares = vec![0.0; instances.len()];
    for response in response.map_or(0..snapshot.definition.responses.len(), |r| r..r + 1) {
        add_scaled(&mut variance_shares, 1.0, &system.variance_shares(response, &point));
    }
    let least = LEAST_VARIANCE_SHARE * variance_shares.iter().sum::<f64>();
    let is_useful = |&i: &usize| {
        let component = instances[i].component;
        variance_shares[i] > least
            && snapshot.can_afford(component)
            && is_new(&system.point_of(i, &point), &snapshot.history.taken(component))
    };
    let worth = |&i: &usize| {
        variance_shares[i] / snapshot.definition.components[instances[i].component].cost
    };
    let instance =
        (0..instances.len()).filter(is_useful).max_by(|a, b| worth(a).total_cmp(&worth(b)))?;
    Some(Query::new(point, Some(instance)))
}
