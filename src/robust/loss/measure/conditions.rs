//! The values of the intervals at which a built unit may be worst.
//!
//! A climb for each unit would cost ten times the rest of a measure. So a few units are climbed, and every
//! unit is taken at the worst of the values that those lead to.

use super::design_points::{DesignPoint, IDLE_DISTANCE};
use super::losses::{DesignLosses, spread};
use crate::numeric::ascent::Ascent;
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::random::Random;
use crate::numeric::vector::position_of_largest;
use crate::problem::Quadrature;

/// Random values from the worst of which a climb starts.
const STARTS: usize = 16;

struct Effort {
    units: usize,
    most_conditions: usize,
    /// A value that makes a unit worse by less than this, in scores, is left out.
    tolerance: f64,
}

const FOR_ANSWERS: Effort = Effort { units: 64, most_conditions: 48, tolerance: 0.005 };
const FOR_SEARCHES: Effort = Effort { units: 6, most_conditions: 8, tolerance: 0.1 };

impl DesignLosses<'_, '_> {
    fn interval_box(&self) -> BoxAndBalls {
        let intervals = &self.space.distribution.intervals;
        let grid = |(i, &k): (usize, &usize)| Some((i, self.space.scenarios.grid(k)?.clone()));
        let grids = intervals.iter().enumerate().filter_map(grid).collect();
        BoxAndBalls { dimension: intervals.len(), balls: Vec::new(), grids }
    }

    /// Moves a condition to where a member of a unit is worst, and returns the loss there.
    fn climb_condition(
        &mut self,
        (part, member): (usize, usize),
        unit: &[f64],
        condition: &mut [f64],
        tolerance: f64,
    ) -> f64 {
        let (set, term, mut top) = (self.interval_box(), self.term(part, member), f64::MIN);
        for _ in 0..=set.dimension {
            top = Ascent::new(set.dimension).climb(
                &set,
                condition,
                tolerance,
                |condition, gradient| {
                    let (scenario, mut in_scenario) =
                        (self.under(unit, condition), vec![0.0; unit.len()]);
                    let loss = self.predictor.with_scenario_gradient(
                        &term,
                        self.design,
                        &scenario,
                        &mut in_scenario,
                    );
                    self.space
                        .distribution
                        .intervals
                        .iter()
                        .zip(gradient)
                        .for_each(|(&k, slope)| *slope = in_scenario[k]);
                    loss
                },
            );
            let jumps = set.jumps(condition);
            let image = |&(i, value): &(usize, f64)| {
                self.under(unit, &[&condition[..i], &[value], &condition[i + 1..]].concat())
            };
            let images = Vec::from_iter(jumps.iter().map(image));
            let losses = self.of_members(part, &[member], &images);
            let best = position_of_largest(losses.iter().copied());
            if losses[best] <= top + tolerance {
                break;
            }
            (condition[jumps[best].0], top) = (jumps[best].1, losses[best]);
        }
        top
    }

    /// For each part, the conditions that its units are taken at: one with no values if there is no interval.
    pub fn worst_conditions(
        &mut self,
        points: &[DesignPoint],
        units: &[Vec<f64>],
    ) -> Vec<Vec<Vec<f64>>> {
        let (set, mut random) = (self.interval_box(), Random::new(0, 0));
        if set.dimension == 0 {
            return vec![vec![Vec::new()]; self.parts.len()];
        }
        let effort = if self.quadrature == Quadrature::Fine { FOR_ANSWERS } else { FOR_SEARCHES };
        let mut starts = vec![vec![0.0; set.dimension]; STARTS];
        starts.iter_mut().for_each(|start| set.sample(&mut random, start));
        let of_part = |part: usize| {
            let own = Vec::from_iter(points.iter().filter(|own| own.part == part));
            let mut tried =
                Vec::from_iter(own.iter().map(|own| self.scenario_at(&own.position, own.radius)));
            let count = if own[0].distance < IDLE_DISTANCE { effort.units } else { 0 };
            tried.extend(spread(count, units.len()).map(|i| units[i].clone()));
            let (tolerance, mut found) = (effort.tolerance * own[0].slope, Vec::<Vec<f64>>::new());
            for unit in tried {
                let given =
                    Vec::from_iter(self.space.distribution.intervals.iter().map(|&k| unit[k]));
                let conditions = Vec::from_iter(found.iter().chain(&starts).chain([&given]));
                let scenarios = Vec::from_iter(conditions.iter().map(|own| self.under(&unit, own)));
                let losses = self.of_part(part, &scenarios);
                let known = losses
                    .chunks(scenarios.len())
                    .flat_map(|own| &own[..found.len()])
                    .copied()
                    .fold(f64::MIN, f64::max);
                let best = position_of_largest(losses.iter().copied());
                let member = self.parts[part].members[best / scenarios.len()];
                let mut condition = conditions[best % scenarios.len()].clone();
                let worst =
                    self.climb_condition((part, member), &unit, &mut condition, 0.1 * tolerance);
                if found.is_empty()
                    || (worst > known + tolerance && found.len() < effort.most_conditions)
                {
                    found.push(condition);
                }
            }
            found
        };
        (0..points.iter().map(|own| own.part + 1).max().unwrap_or(0)).map(of_part).collect()
    }
}
