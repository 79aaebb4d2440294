//! A check of a system simulates every instance at one point.

use crate::history::{CheckKind, Snapshot};
use crate::strategy::interface::Query;

/// The first instance that has not been asked for at a point.
fn missing_instance(snapshot: Snapshot, point: &[f64]) -> Option<usize> {
    let Snapshot { space, history, .. } = snapshot;
    let inputs = space.inputs_at(point);
    (0..space.instances.len()).find(|&instance| {
        let (component, own) = space.feed(Some(instance), &inputs);
        let mut asked = history.samples.iter().chain(history.open.iter().map(|open| &open.sample));
        !asked.any(|sample| {
            sample.component == component
                && sample.asked.as_ref().map_or(&sample.inputs, |(asked, _)| asked) == &own
        })
    })
}

/// The next request for a check at a point, if one is needed and the budget allows it.
pub fn query(
    snapshot: Snapshot,
    design: &[f64],
    point: Vec<f64>,
    kind: CheckKind,
) -> Option<Query> {
    let instance = if snapshot.definition.is_system() {
        Some(missing_instance(snapshot, &point)?)
    } else {
        None
    };
    snapshot.can_afford(instance.map_or(0, |i| snapshot.space.instances[i].component)).then(|| {
        Query {
            check: Some((design.to_vec(), kind)),
            is_at_incumbent: kind != CheckKind::Gap,
            ..Query::new(point, instance)
        }
    })
}

/// The next instance of a system that the last check still lacks.
pub fn unfinished(snapshot: Snapshot) -> Option<Query> {
    let last = snapshot.history.last_check().filter(|_| snapshot.definition.is_system())?;
    query(snapshot, &last.design, last.point.clone(), CheckKind::Instance)
}
