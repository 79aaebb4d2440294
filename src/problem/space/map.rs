//! Where a design and a scenario lead.

use super::axis::{Axis, Deviation};
use super::stages::Tunings;
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::distribution::InputNoise;
use crate::numeric::region::{LINEAR_SHARE, Region};
use crate::numeric::scale::{Rescaling, Scale};
use crate::problem::definition::Variable;
use crate::problem::range::Range;
use crate::problem::responses::formulas::Formulas;
use crate::problem::system::component::Instance;
use crate::problem::uncertainty::input_distribution::InputDistribution;
use crate::problem::variables::design_formula::Nominal;
use crate::problem::variables::design_region::DesignAxes;
use std::sync::OnceLock;

#[derive(Clone)]
pub struct Space {
    pub designs: Region,
    pub scenarios: BoxAndBalls,
    /// The same between their stock sizes, if they have any.
    pub relaxed_scenarios: Option<BoxAndBalls>,
    pub distribution: InputDistribution,
    pub formulas: Formulas,
    /// The coordinates of a scenario, as they count towards the effort of a search.
    pub scenario_size: f64,
    /// The narrow tolerances that lie in no ball and on no grid; empty unless they are many.
    pub narrow_sources: Vec<usize>,
    /// How each coordinate of a point scatters, if they do so independently and alike at every design.
    pub input_noises: Option<Vec<InputNoise>>,
    /// The design that the host would begin with.
    pub start: Option<Vec<f64>>,
    /// The name of each coordinate of a scenario, and its value when all is as intended.
    pub sources: Vec<(String, f64)>,
    pub(super) axes: Vec<Axis>,
    pub tunings: Tunings,
    pub auxiliaries: Vec<Nominal>,
    pub(super) input_variables: Vec<Variable>,
    pub(super) word_for_inputs: &'static str,
    pub(super) design_variables: Vec<Variable>,
    /// Every point, if they are few; found when first needed.
    pub(super) all_points: OnceLock<Option<Vec<Vec<f64>>>>,
    pub(super) design_axes: DesignAxes,
    pub input_ranges: Vec<Range>,
    pub input_scales: Vec<Scale>,
    /// Both are empty unless the problem is a system.
    pub instances: Vec<Instance>,
    pub(super) parts: Vec<Space>,
}

impl Space {
    /// The same points, with each coordinate of the scenario reaching so many times as far from where it is
    /// intended. A factor of zero holds it there.
    pub fn rescaled(&self, factor: impl Fn(usize) -> f64) -> Self {
        let mut space = Self { input_noises: None, ..self.clone() };
        for Axis { middle, deviations, .. } in &mut space.axes {
            for Deviation { source, reach } in deviations.iter_mut() {
                middle.add_scaled((1.0 - factor(*source)) * self.sources[*source].1, *reach);
                *reach = reach.map(|own| factor(*source) * own);
            }
            deviations.retain(|own| factor(own.source) != 0.0);
        }
        space
    }

    /// The same points, with only these designs allowed.
    pub fn with_designs(&self, designs: Region) -> Self {
        Self { designs, ..self.clone() }
    }

    /// For each coordinate of a design, the value that its coordinate of a point has; `None` for an auxiliary.
    pub fn of_designs(&self, values: &[f64]) -> Vec<Option<f64>> {
        let mut own = vec![None; self.designs.dimension];
        self.axes
            .iter()
            .zip(values)
            .for_each(|(axis, &value)| _ = axis.design.inspect(|&i| own[i] = Some(value)));
        own
    }

    /// The scenario in which all is as intended.
    pub fn intended(&self) -> Vec<f64> {
        self.sources.iter().map(|source| source.1).collect()
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The coordinate of a point at which the tunings begin.
    pub fn first_tuning(&self) -> usize {
        self.axes.len() - self.tunings.count()
    }

    /// The input of each coordinate of a point.
    pub fn varying(&self) -> impl Iterator<Item = usize> {
        self.axes.iter().map(|axis| axis.input)
    }

    /// Writes the point that a design and a scenario lead to.
    pub fn locate(&self, design: &[f64], scenario: &[f64], point: &mut [f64]) {
        for (axis, coordinate) in self.axes.iter().zip(point) {
            *coordinate = axis.coordinate(axis.levers(design), scenario);
        }
    }

    pub fn point(&self, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        let mut point = vec![0.0; self.dimension()];
        self.locate(design, scenario, &mut point);
        point
    }

    /// Gives a point these settings of its tunings, or the nearest that they have.
    pub fn tune(&self, point: &mut [f64], settings: &[f64]) {
        let tunings = point[self.first_tuning()..].iter_mut().zip(&self.tunings.grids);
        for ((coordinate, grid), &setting) in tunings.zip(settings) {
            *coordinate = grid.as_ref().map_or(setting, |grid| grid.snap(setting));
        }
    }

    /// Writes an *extended point*: a point, followed by the position of each auxiliary variable.
    pub fn locate_extended(&self, design: &[f64], scenario: &[f64], point: &mut [f64]) {
        self.locate(design, scenario, point);
        for (own, coordinate) in self.auxiliaries.iter().zip(&mut point[self.axes.len()..]) {
            *coordinate = own.place.map_or(0.0, |i| design[i]);
        }
    }

    /// The coordinates of an extended point that a column is a function of.
    pub fn width(&self, column: usize) -> usize {
        self.axes.len()
            + if self.formulas.sees_auxiliaries(column) { self.auxiliaries.len() } else { 0 }
    }

    /// Turns a gradient in the point, which may be extended, into one in the design.
    pub fn design_gradient(
        &self,
        design: &[f64],
        scenario: &[f64],
        in_point: &[f64],
        gradient: &mut [f64],
    ) {
        gradient.fill(0.0);
        for (axis, &slope) in self.axes.iter().zip(in_point).filter(|own| *own.1 != 0.0) {
            axis.add_design_gradient(design, scenario, slope, gradient);
        }
        for (own, slope) in self.auxiliaries.iter().zip(&in_point[self.axes.len()..]) {
            own.place.inspect(|&i| gradient[i] += slope);
        }
    }

    /// Adds the gradient in the scenario that a gradient in the point amounts to.
    pub fn add_scenario_gradient(
        &self,
        design: &[f64],
        scenario: &[f64],
        in_point: &[f64],
        gradient: &mut [f64],
    ) {
        for (axis, slope) in self.axes.iter().zip(in_point).filter(|own| *own.1 != 0.0) {
            let levers = axis.levers(design);
            let slope = slope * axis.stretch(levers, scenario);
            axis.slopes(levers)
                .for_each(|(source, per_source)| gradient[source] += slope * per_source);
        }
    }

    /// Whether the allowed designs are a polytope, and points are affine in them.
    pub fn is_affine(&self) -> bool {
        self.designs.is_polytope()
            && !self.has_stock()
            && self.tunings.is_empty()
            && self.auxiliaries.is_empty()
            && self.axes.iter().all(|axis| axis.tolerance_formula.is_none())
            && self.input_scales.iter().all(|scale| scale.is_linear())
    }

    /// For each coordinate of a point, the other scale on which a model may take it.
    pub fn alternative_scales(&self) -> Vec<Option<Rescaling>> {
        self.axes.iter().map(|axis| axis.alternative).collect()
    }

    /// Whether some variable takes only a few values.
    pub fn has_stock(&self) -> bool {
        !self.designs.grids.is_empty()
            || !self.scenarios.grids.is_empty()
            || self.tunings.grids.iter().any(Option::is_some)
    }

    /// Moves an evenly drawn point, so that a logarithmic scale which is only a guess leaves some
    /// points to the upper end of its range.
    pub(super) fn spread(&self, point: &mut [f64]) {
        for (axis, x) in self.axes.iter().zip(point) {
            *x = axis.alternative.map_or(*x, |guess| guess.from.mixed_quantile(LINEAR_SHARE, *x));
        }
    }
}
