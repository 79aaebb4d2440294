//! From a point back to a design and a scenario.

use super::axis::{Axis, Levers};
use super::map::Space;
use crate::numeric::quadratic_program::QuadraticProgram;
use crate::numeric::vector::{add_scaled, separation};
use crate::problem::limits::MODELLED_INPUTS;

/// What a point may be out by, after a round trip through the user's units.
const ROUNDING: f64 = 1e-9;
/// The same for a point on grids, which makes no such trip.
const STOCK_ROUNDING: f64 = 1e-14;
/// Picks the shortest of the scenarios that lead to a point, and moves it by less than rounding.
const RIDGE: f64 = 1e-11;

impl Space {
    /// The scenario in which a design comes nearest to a point.
    pub fn nearest_scenario(&self, design: &[f64], point: &[f64]) -> Vec<f64> {
        let mut scenario = vec![0.0; self.scenarios.dimension];
        if self.axes.iter().any(|axis| axis.deviations.len() > 1)
            && scenario.len() <= MODELLED_INPUTS
        {
            scenario = self.least_squares(design, point).unwrap_or(scenario);
        } else {
            let mut weights = vec![f64::MIN_POSITIVE; scenario.len()];
            for (axis, &coordinate) in self.axes.iter().zip(point) {
                let levers = axis.levers(design);
                for (source, slope) in axis.slopes(levers) {
                    let slope = slope / axis.unit(levers);
                    scenario[source] += slope * axis.offset(levers, coordinate) / axis.unit(levers);
                    weights[source] += slope * slope;
                }
            }
            scenario.iter_mut().zip(weights).for_each(|(z, weight)| *z /= weight);
        }
        self.scenarios.project(&mut scenario);
        scenario
    }

    fn least_squares(&self, design: &[f64], point: &[f64]) -> Option<Vec<f64>> {
        let (size, mut program) = (self.scenarios.dimension, QuadraticProgram::default());
        program.reset(size);
        for (axis, &coordinate) in self.axes.iter().zip(point) {
            let levers = axis.levers(design);
            let reach = axis.reach(levers).max(ROUNDING * axis.unit(levers));
            let mut row = vec![0.0; size];
            axis.slopes(levers).for_each(|(source, slope)| row[source] = slope / reach);
            add_scaled(&mut program.gradient, -axis.offset(levers, coordinate) / reach, &row);
            program
                .hessian
                .chunks_mut(size)
                .zip(&row)
                .for_each(|(line, &a)| add_scaled(line, a, &row));
        }
        for i in 0..size {
            program.hessian[i * (size + 1)] += RIDGE;
            program.add_bounds(i, -1.0, 1.0);
        }
        program.solve().then_some(program.solution)
    }

    /// A scenario in which a design leads to a point, whatever its settings, if one is found.
    pub fn own_scenario(&self, design: &[f64], point: &[f64]) -> Option<Vec<f64>> {
        let untuned = self.first_tuning();
        let is_in_reach = |(axis, &coordinate): (&Axis, &f64)| {
            let levers = axis.levers(design);
            axis.offset(levers, coordinate).abs()
                <= axis.reach(levers) + ROUNDING * axis.unit(levers)
        };
        self.axes[..untuned]
            .iter()
            .zip(point)
            .all(is_in_reach)
            .then(|| self.nearest_scenario(design, point))
            .filter(|scenario| {
                separation(&self.point(design, scenario)[..untuned], &point[..untuned]) <= ROUNDING
            })
    }

    /// A point near this one that an allowed design leads to; `None` if this one is such.
    pub fn nearest_allowed(&self, point: &[f64]) -> Option<Vec<f64>> {
        let mut design = self.split(point).0;
        if !self.has_stock() && self.designs.satisfies_curves(&design) {
            return None;
        }
        self.designs.project(&mut design);
        let is_own = self.scenarios.dimension > 0 && self.own_scenario(&design, point).is_some();
        let mut nearest = if is_own {
            point.to_vec()
        } else {
            self.point(&design, &self.nearest_scenario(&design, point))
        };
        self.tune(&mut nearest, &point[self.first_tuning()..]);
        (separation(&nearest, point) > if self.has_stock() { STOCK_ROUNDING } else { 0.0 })
            .then_some(nearest)
    }

    /// Whether some allowed design, in some scenario, leads to these inputs.
    pub fn allows(&self, inputs: &[f64]) -> bool {
        let is_reached = |point: Vec<f64>| {
            self.nearest_allowed(&point).is_none() && self.designs.contains(&self.split(&point).0)
        };
        inputs.iter().zip(&self.input_ranges).all(|(&x, range)| range.contains(x))
            && self.point_of(inputs).is_ok_and(is_reached)
    }

    /// The largest share of an input's range that the scenarios of a design span.
    pub fn scenario_span(&self, design: &[f64]) -> f64 {
        let span = |axis: &Axis| {
            let levers = axis.levers(design);
            2.0 * axis.reach(levers) / axis.unit(levers)
        };
        self.axes.iter().map(span).fold(0.0, f64::max)
    }

    /// Whether they span enough of some input's range to leave room for a peak between corners.
    pub fn has_wide_scenarios(&self, design: &[f64]) -> bool {
        const WIDE_SPAN: f64 = 0.2;
        self.scenario_span(design) > WIDE_SPAN
    }

    /// A design within its bounds and a scenario that lead to the point, or near it when shared
    /// errors or balls put the point out of reach. The design ignores the constraints on it, and its
    /// auxiliary variables are those of a design that keeps them.
    pub fn split(&self, point: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let middling = || vec![0.5; self.designs.dimension];
        let mut design = self.designs.inside.clone().unwrap_or_else(middling);
        let mut scenario = vec![0.0; self.scenarios.dimension];
        let mut weights = vec![f64::MIN_POSITIVE; self.scenarios.dimension];
        for (axis, coordinate) in self.axes.iter().zip(point) {
            axis.design.inspect(|&i| design[i] = coordinate.clamp(0.0, 1.0));
        }
        for (axis, coordinate) in self.axes.iter().zip(point) {
            let x = coordinate.clamp(0.0, 1.0);
            for (source, strength) in axis.slopes(axis.levers(&design)) {
                scenario[source] += strength * (2.0 * x - 1.0);
                weights[source] += strength.abs();
            }
        }
        scenario.iter_mut().zip(weights).for_each(|(z, weight)| *z /= weight);
        self.scenarios.project(&mut scenario);
        for (i, grid) in &self.designs.grids {
            // The stock size is the one nearest to the value as built.
            let built = self.axes.iter().zip(point).find(|(axis, _)| axis.design == Some(*i));
            let Some((axis, &coordinate)) = built else { continue };
            let share = axis.offset(Levers::default(), coordinate) / axis.middle.per_design;
            design[*i] = grid.snap(grid.scale.position(share.clamp(0.0, 1.0)));
        }
        (design, scenario)
    }
}
