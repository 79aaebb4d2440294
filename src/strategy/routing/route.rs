//! Which simulator runs a point: the one that removes most variance for its cost.

use super::fidelity;
use crate::history::Snapshot;
use crate::numeric::vector::{add_scaled, position_of_largest};
use crate::problem::ColumnIndex;
use crate::strategy::acquisition::infill::{Proposal, is_new};
use crate::strategy::interface::Query;
use crate::surrogate::Fit;

/// An instance that causes less than this share of the variance is not worth simulating.
const LEAST_VARIANCE_SHARE: f64 = 1e-4;
/// A coarse call counts as this many times its cost, since it checks nothing.
const COARSE_HANDICAP: f64 = 3.0;

/// A way to simulate a point.
struct Route {
    instance: Option<usize>,
    is_coarse: bool,
    variance_removed: f64,
    cost: f64,
}

/// The simulator itself, and the coarse model if it may be run there.
fn fidelities(
    snapshot: Snapshot,
    fit: &Fit,
    point: &[f64],
    column: Option<ColumnIndex>,
) -> Vec<Route> {
    let mut routes =
        vec![Route { instance: None, is_coarse: false, variance_removed: 1.0, cost: 1.0 }];
    if fidelity::may_run(snapshot, point) {
        let is_simulated = |column: &ColumnIndex| {
            let response = snapshot.definition.responses.at(*column);
            response.is_some_and(|own| snapshot.definition.responses[own].formula.is_none())
        };
        let share = |column| fit.coarse_share(column, point);
        let largest = || fit.enhancements().map(|(column, _)| share(column)).fold(0.0, f64::max);
        // Even a dear coarse model is run where it removes nearly all the variance.
        let cost = snapshot.options.coarse_cost;
        routes.push(Route {
            instance: None,
            is_coarse: true,
            variance_removed: column.filter(is_simulated).map_or_else(largest, share),
            cost: (COARSE_HANDICAP * cost).min(cost.midpoint(1.0)),
        });
    }
    routes
}

/// The instances of a system that the budget allows and that would be new, given each one's share
/// of the variance.
fn instances(
    snapshot: Snapshot,
    shares: &[f64],
    point_of: impl Fn(usize) -> Vec<f64>,
) -> Vec<Route> {
    let least = LEAST_VARIANCE_SHARE * shares.iter().sum::<f64>();
    let route = |(instance, &variance_removed): (usize, &f64)| {
        let component = snapshot.space.instances[instance].component;
        let is_useful = variance_removed > least
            && snapshot.can_afford(component)
            && is_new(&point_of(instance), &snapshot.history.taken(component));
        let cost = snapshot.definition.components[component].cost;
        is_useful.then_some(Route {
            instance: Some(instance),
            is_coarse: false,
            variance_removed,
            cost,
        })
    };
    shares.iter().enumerate().filter_map(route).collect()
}

/// The request that teaches most about a proposal's column, or about all, for its cost. `None` if the
/// proposal has no point, or no instance of a system would teach anything there.
pub fn route(snapshot: Snapshot, fit: &Fit, proposal: &Proposal) -> Option<Query> {
    let (point, column) = (proposal.point.clone()?, proposal.column);
    let routes = match &fit.system {
        None => fidelities(snapshot, fit, &point, column),
        Some(system) => {
            let mut shares = vec![0.0; snapshot.space.instances.len()];
            for response in column.map_or(0..snapshot.definition.responses.len(), |c| c.0..c.0 + 1)
            {
                add_scaled(&mut shares, 1.0, &system.variance_shares(response, &point));
            }
            instances(snapshot, &shares, |instance| system.point_of(instance, &point))
        }
    };
    let worths = routes.iter().map(|route| route.variance_removed / route.cost);
    let Route { instance, is_coarse, .. } = *routes.get(position_of_largest(worths))?;
    let is_at_incumbent = proposal.incumbent_gain.is_some_and(|gain| gain > 0.0);
    Some(Query { is_coarse, is_at_incumbent, ..Query::new(point, instance) })
}
