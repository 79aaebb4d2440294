//! Turning a point of the whole problem into a simulation of one component.

use super::gaps::widest_gap;
use super::infill::is_new;
use super::interface::Order;
use super::start::{initial_count, initial_points};
use crate::history::Facts;
use crate::numeric::random::Random;
use crate::numeric::vector::add_scaled;
use crate::problem::{Measure, Method};
use crate::surrogate::Fit;

/// An instance that causes less than this share of the variance is not worth simulating.
const LEAST_BLAME: f64 = 1e-4;

/// The initial design of every component, the first order last.
pub fn initial_orders(facts: Facts, random: &mut Random) -> Vec<Order> {
    let Facts { options, history, space, definition, budget, .. } = facts;
    let follows_laws = options.method == Method::Auto
        && definition.responses.iter().all(|r| r.measure != Measure::Worst);
    let known = if definition.is_system() { Vec::new() } else { history.taken(0) };
    let mut orders = Vec::new();
    for component in definition.component_indices() {
        let count = initial_count(
            options,
            space.part(component).dimension(),
            budget,
            history.successes_of(component),
        );
        let points = initial_points(space, count, follows_laws, &known, random);
        let instances = facts.instances_of(component).into_iter().cycle();
        orders.extend(
            points.into_iter().zip(instances).map(|(point, instance)| Order { point, instance }),
        );
    }
    orders
}

/// The order that brings an instance as near as it can come to a point of its component.
pub fn order_at(facts: Facts, component: usize, own: &[f64], random: &mut Random) -> Order {
    let space = facts.space;
    let with = |instance: Option<usize>, random: &mut Random| {
        let Some(index) = instance else { return (0.0, Order { point: own.to_vec(), instance }) };
        let (mut point, mut miss) = (widest_gap(space, &[], random), 0.0);
        for (tap, x) in space.taps(&space.instances[index]).iter().zip(own) {
            let share = tap.axis.map_or(0.0, |axis| {
                point[axis] = ((x - tap.offset) / tap.slope).clamp(0.0, 1.0);
                point[axis]
            });
            miss += (tap.offset + tap.slope * share - x).abs();
        }
        (miss, Order { point, instance })
    };
    let orders = facts.instances_of(component).into_iter().map(|instance| with(instance, random));
    orders.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a component has an instance").1
}

/// An order far from a component's samples.
pub fn gap_order(facts: Facts, component: usize, random: &mut Random) -> Order {
    let gap = widest_gap(facts.space.part(component), &facts.history.taken(component), random);
    order_at(facts, component, &gap, random)
}

/// The order for the instance that teaches most about a response at a point, for its cost.
pub fn best_order(
    facts: Facts,
    fit: &Fit,
    point: Vec<f64>,
    response: Option<usize>,
) -> Option<Order> {
    let Some(system) = &fit.system else { return Some(Order { point, instance: None }) };
    let instances = &facts.space.instances;
    let mut blame = vec![0.0; instances.len()];
    for response in response.map_or(0..facts.definition.responses.len(), |r| r..r + 1) {
        add_scaled(&mut blame, 1.0, &system.blame(response, &point));
    }
    let least = LEAST_BLAME * blame.iter().sum::<f64>();
    let is_useful = |&i: &usize| {
        let component = instances[i].component;
        blame[i] > least
            && facts.can_afford(component)
            && is_new(&system.point_of(i, &point), &facts.history.taken(component))
    };
    let worth = |&i: &usize| blame[i] / facts.definition.components[instances[i].component].cost;
    let instance =
        (0..instances.len()).filter(is_useful).max_by(|a, b| worth(a).total_cmp(&worth(b)))?;
    Some(Order { point, instance: Some(instance) })
}
