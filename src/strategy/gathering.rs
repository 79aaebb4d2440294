//! Drawing the initial design in towards what has worked, once most of it fails.

use super::interface::Query;
use super::routing::query::{is_repeat, own_point, query_at};
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::surrogate::Markers;

/// After a failure at a distance `r`, `reach = min(reach, SHRINKAGE * r)`. Four failures then find a
/// region that holds a thousandth of a box of three inputs.
const SHRINKAGE: f64 = 0.4;
/// After a success, `reach = max(reach, GROWTH * r)`.
const GROWTH: f64 = 1.5;
/// Nearer samples would tell a model no more than one does.
const LEAST_REACH: f64 = 1e-3;

/// The first success of a component, and how far from it to look; `None` unless most have failed.
fn neighbourhood<'a>(snapshot: Snapshot<'a>, component: usize) -> Option<(&'a [f64], f64)> {
    let markers = Markers::new(snapshot, component);
    let samples = || snapshot.history.of(component);
    let centre = &samples().find(|own| !markers.is_failure(snapshot, own))?.point;
    let (mut reach, mut excess): (Option<f64>, _) = (None, 0);
    for sample in samples() {
        let (distance, has_failed) =
            (separation(&sample.point, centre), markers.is_failure(snapshot, sample));
        excess += if has_failed { 1 } else { -1 };
        if !has_failed {
            reach = reach.map(|reach| reach.max(GROWTH * distance));
        } else if reach.is_some() || excess > 0 {
            reach = Some((SHRINKAGE * distance).min(reach.unwrap_or(1.0)).max(LEAST_REACH));
        }
    }
    Some((centre, reach?))
}

/// The query, moved along the line to the first success until it is within reach of that.
pub fn gathered(snapshot: Snapshot, query: Query, random: &mut Random) -> Query {
    let (space, component) = (snapshot.space, query.component(snapshot.space));
    let Some((centre, reach)) = neighbourhood(snapshot, component) else { return query };
    let own = own_point(space, &query);
    let share = reach / separation(&own, centre);
    if share >= 1.0 || query.is_coarse {
        return query;
    }
    let own = Vec::from_iter(centre.iter().zip(own).map(|(c, x)| c + share * (x - c)));
    let mut near = query_at(snapshot, component, &own, random);
    near.point = space.nearest_allowed(&near.point).unwrap_or(near.point);
    if is_repeat(snapshot, &near) { query } else { near }
}
