//! Weighted scenarios that a measure is summed over, and the loss in each.
//!
//! They stay as they are while the design moves a little, so that the sum is smooth for a search.

use super::design_points::{DesignPoint, IDLE_DISTANCE, PEAK_SPACING, set_distances};
use super::losses::DesignLosses;
use super::mixture;
use crate::numeric::normal::density;
use crate::numeric::tail::Tail;
use crate::numeric::vector::separation;
use crate::problem::Quadrature;
use crate::surrogate::VarianceKind;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// For each `Quadrature`, the reliability index from which a tail is aimed at. A search prefers scenarios
/// that do not depend on the design, while 14 of them lie in the tail.
const LEAST_AIMED_BETA: [f64; 4] = [0.5, 1.6, 0.5, 0.5];
/// After a longer move of the design, another mode may matter.
const LONGEST_MOVE: f64 = 0.1;
/// The same for the worst conditions, which are not followed.
const LONGEST_MOVE_WITH_INTERVALS: f64 = 0.03;
/// Evenly spread scenarios have this share of the error of random ones, or less.
const EVENNESS: f64 = 0.7;
/// An estimate of a larger error, in scores, rests on a few scenarios.
const LARGEST_ERROR: f64 = 0.5;

/// The largest loss in one scenario, and what it is of.
#[derive(Clone, Copy)]
pub struct Reading {
    pub loss: f64,
    pub part: usize,
    pub member: usize,
    pub(super) condition: usize,
}

pub struct Sampling<'a> {
    pub(super) scenarios: Cow<'a, [Vec<f64>]>,
    /// Their scores, if they change with the design; otherwise empty.
    pub scores: Vec<Vec<f64>>,
    pub weights: Vec<f64>,
    /// For each part, the values of the intervals.
    pub(super) conditions: Vec<Vec<Vec<f64>>>,
    /// Empty unless there are intervals or a margin, or the scenarios are aimed at a tail.
    pub points: Vec<DesignPoint>,
    /// Those of the losses that are read in it.
    pub(super) coherences: Vec<f64>,
    /// The reliability index and the design that they were chosen for.
    pub beta: f64,
    design: Vec<f64>,
    /// The standard error of that index that comes of their finite number.
    pub error: f64,
    pub readings: Vec<Reading>,
    pub tail: Tail,
    /// The design of the readings.
    pub(super) read_at: Option<Vec<f64>>,
    /// By part and condition, the losses at the last design for which all were read.
    pub(super) remembered: BTreeMap<(usize, usize), Vec<f64>>,
}

impl<'a> Sampling<'a> {
    /// For a tail at `beta`, which is zero for a mean. If there is none to aim at, any `given` scenarios serve.
    pub fn new(losses: &mut DesignLosses<'_, 'a>, beta: f64, given: Option<Vec<Vec<f64>>>) -> Self {
        let (distribution, quadrature) = (&losses.space.distribution, losses.quadrature);
        losses.coherences.fill(1.0);
        let is_aimed = distribution.is_smooth() && beta > LEAST_AIMED_BETA[quadrature as usize];
        // A search that explores wants all the doubt, and only a margin or an interval lets some average out.
        let term = losses.parts[0].term;
        let has_margin = distribution.is_smooth()
            && term.sds() != 0.0
            && term.variance_kind == VarianceKind::Systematic
            && quadrature != Quadrature::Coarse;
        let needs_points = is_aimed || has_margin || !distribution.intervals.is_empty();
        let points = if needs_points { losses.design_points(beta.max(1.0)) } else { Vec::new() };
        let (mut scores, mut weights) =
            if is_aimed { mixture::draw(losses, &points) } else { Default::default() };
        if !is_aimed && given.is_none() && distribution.depends_on_design() {
            scores =
                distribution.cloud(distribution.nodes(quadrature).len().ilog2() as usize).to_vec();
        }
        let scenarios = if scores.is_empty() {
            given.map_or_else(|| Cow::Borrowed(distribution.nodes(quadrature)), Cow::Owned)
        } else {
            scores.iter().map(|own| distribution.scenario_of(own, losses.design)).collect()
        };
        weights.resize(scenarios.len(), 1.0 / scenarios.len() as f64);
        Self {
            coherences: losses.coherences_at(if has_margin { &points } else { &[] }),
            conditions: losses.worst_conditions(&points, &scenarios),
            scores: if distribution.depends_on_design() { scores } else { Vec::new() },
            design: losses.design.to_vec(),
            error: 0.0,
            readings: Vec::new(),
            tail: Tail::default(),
            read_at: None,
            remembered: BTreeMap::new(),
            scenarios,
            weights,
            points,
            beta,
        }
    }

    /// Whether the design points of these losses are still those that it was aimed at. One that ranks many
    /// designs is kept for all of them.
    pub fn suits(&self, losses: &mut DesignLosses) -> bool {
        let has_intervals = !losses.space.distribution.intervals.is_empty();
        let is_known = self.read_at.as_deref() == Some(losses.design);
        if self.points.is_empty() || is_known || losses.quadrature == Quadrature::Coarse {
            return true;
        }
        if separation(&self.design, losses.design)
            > if has_intervals { LONGEST_MOVE_WITH_INTERVALS } else { LONGEST_MOVE }
        {
            return false;
        }
        let mut moved = Vec::from_iter(self.points.iter().map(|own| losses.climbed(own.clone())));
        set_distances(&mut moved);
        moved.iter().zip(&self.points).all(|(new, old)| {
            new.distance.min(old.distance) > 0.5 * IDLE_DISTANCE
                || new.separation(old).max((new.distance - old.distance).abs()) < PEAK_SPACING
        })
    }

    /// The scenario of a reading, with its intervals at their worst.
    pub fn scenario(&self, losses: &DesignLosses, node: usize) -> Vec<f64> {
        let Reading { part, condition, .. } = self.readings[node];
        losses.under(&self.scenarios[node], &self.conditions[part][condition])
    }

    /// The standard error of the reliability index near `beta`. The scenarios lie in order along the way to
    /// failure, so the variance of a sum over them is that of a stratified sample: half the sum of the
    /// squared differences between neighbours.
    pub fn error_at(&self, losses: &DesignLosses, beta: f64) -> f64 {
        if losses.space.distribution.is_exhaustive(losses.quadrature) {
            return 0.0;
        }
        let level = self.tail.quantile(beta);
        let term = |i: usize| if self.readings[i].loss > level { self.weights[i] } else { 0.0 };
        let variance =
            0.5 * (1..self.readings.len()).map(|i| (term(i) - term(i - 1)).powi(2)).sum::<f64>();
        (EVENNESS * variance.sqrt() / density(beta)).min(LARGEST_ERROR)
    }
}
