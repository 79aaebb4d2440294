//! Requests at a chosen point of one component, and whether they are new.

use super::gaps::{random_point, widest_gap};
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::problem::Space;
use crate::strategy::acquisition::infill::is_new;
use crate::strategy::interface::Query;

/// Random points among which a new one is sought, when the widest gap is a repeat.
const LAST_DRAWS: usize = 256;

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
pub fn own_point(space: &Space, Query { point, instance, .. }: &Query) -> Vec<f64> {
    match instance {
        Some(i) => {
            space.input_maps(&space.instances[*i]).iter().map(|map| map.apply(point).0).collect()
        }
        None => point.clone(),
    }
}

/// Whether a query would repeat an earlier one. Only with stock sizes can that happen by chance.
pub fn is_repeat(snapshot: Snapshot, query: &Query) -> bool {
    let (space, component) = (snapshot.space, query.component(snapshot.space));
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

/// Whether the problem has only a few points, and each has been asked for.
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

/// A query far from the samples of the component that has cost least so far.
pub fn cheapest_gap(snapshot: Snapshot, random: &mut Random) -> Option<Query> {
    let Snapshot { definition, history, space, .. } = snapshot;
    let cost = |&c: &usize| {
        history.spent(c) as f64 * definition.components.get(c).map_or(1.0, |own| own.cost)
    };
    let open = definition
        .component_indices()
        .filter(|&c| snapshot.can_afford(c) && space.part(c).dimension() > 0);
    gap_query(snapshot, open.min_by(|a, b| cost(a).total_cmp(&cost(b)))?, random)
}
