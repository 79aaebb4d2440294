//! How one coordinate of a point follows from a design and a scenario.

use crate::numeric::grid::Grid;
use crate::numeric::scale::{Rescaling, Scale};
use crate::problem::variables::design_formula::DesignFormula;

/// What an input takes from a design.
#[derive(Clone, Copy, Default)]
pub struct Levers {
    /// The share of its range that the design variable has.
    pub x: f64,
    /// The value of its tolerance formula.
    pub size: f64,
}

/// A share of an input's range: `constant + per_design * x + per_size * size`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Affine {
    pub constant: f64,
    pub per_design: f64,
    pub per_size: f64,
}

impl Affine {
    pub fn at(self, Levers { x, size }: Levers) -> f64 {
        self.constant + self.per_design * x + self.per_size * size
    }

    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self {
            constant: function(self.constant),
            per_design: function(self.per_design),
            per_size: function(self.per_size),
        }
    }

    pub fn add_scaled(&mut self, factor: f64, other: Self) {
        self.constant += factor * other.constant;
        self.per_design += factor * other.per_design;
        self.per_size += factor * other.per_size;
    }
}

/// One scenario coordinate's effect on one input, which is `z * reach`.
#[derive(Clone, Debug)]
pub struct Deviation {
    pub source: usize,
    pub reach: Affine,
}

/// The input has the share `middle + deviations` of its range. So errors add up in the user's units, on
/// any scale.
#[derive(Clone, Debug)]
pub struct Axis {
    pub input: usize,
    pub design: Option<usize>,
    pub middle: Affine,
    pub deviations: Vec<Deviation>,
    pub tolerance_formula: Option<DesignFormula>,
    /// From the design to `x`, and from the input's share to the point.
    pub design_scale: Scale,
    pub point_scale: Scale,
    /// The other scale on which a model may take the coordinate.
    pub alternative: Option<Rescaling>,
    /// The input's only values, if it has a stock and nothing deviates from that.
    pub grid: Option<Grid>,
}

impl Axis {
    pub fn is_choice(&self) -> bool {
        self.grid.as_ref().is_some_and(|grid| !grid.is_ordered)
    }

    /// Between stock sizes a tolerance formula may be negative or have no value, and then counts as zero.
    fn size(&self, design: &[f64]) -> f64 {
        self.tolerance_formula.as_ref().map_or(0.0, |formula| formula.value(design).max(0.0))
    }

    pub fn levers(&self, design: &[f64]) -> Levers {
        let x = self.design.map_or(0.0, |i| self.design_scale.share(design[i]));
        Levers { x, size: self.size(design) }
    }

    fn share(&self, levers: Levers, scenario: &[f64]) -> f64 {
        let deviations = self.slopes(levers).map(|(source, slope)| scenario[source] * slope);
        self.middle.at(levers) + deviations.sum::<f64>()
    }

    pub fn coordinate(&self, levers: Levers, scenario: &[f64]) -> f64 {
        self.point_scale.position(self.share(levers, scenario))
    }

    /// The slope of the coordinate in the input's share.
    pub fn stretch(&self, levers: Levers, scenario: &[f64]) -> f64 {
        if self.point_scale.is_linear() {
            return 1.0;
        }
        1.0 / self.point_scale.slope(self.share(levers, scenario))
    }

    /// Adds `factor` times the coordinate's gradient in the design.
    pub fn add_design_gradient(
        &self,
        design: &[f64],
        scenario: &[f64],
        factor: f64,
        gradient: &mut [f64],
    ) {
        let (levers, mut deviations) = (self.levers(design), Affine::default());
        self.deviations
            .iter()
            .for_each(|own| deviations.add_scaled(scenario[own.source], own.reach));
        let stretch = self.stretch(levers, scenario);
        if let Some(i) = self.design {
            let per_design = self.middle.per_design + deviations.per_design;
            gradient[i] += factor * per_design * stretch * self.design_scale.slope(levers.x);
        }
        if let Some(formula) = &self.tolerance_formula {
            let per_size = self.middle.per_size + deviations.per_size;
            formula.add_gradient(design, factor * per_size * stretch, gradient);
        }
    }

    /// Each scenario coordinate that moves the input's share, and by how much.
    pub fn slopes(&self, levers: Levers) -> impl Iterator<Item = (usize, f64)> {
        self.deviations.iter().map(move |own| (own.source, own.reach.at(levers)))
    }

    /// Those that move the coordinate over a good part of its range, at a middling design.
    pub fn wide_sources(&self) -> impl Iterator<Item = usize> {
        const WIDE_SPAN: f64 = 0.06;
        let levers = Levers { x: self.design_scale.share(0.5), size: self.size(&[]) };
        self.slopes(levers)
            .filter(move |(_, slope)| 2.0 * slope.abs() > WIDE_SPAN * self.unit(levers))
            .map(|(source, _)| source)
    }

    /// The farthest that they move it.
    pub fn reach(&self, levers: Levers) -> f64 {
        self.slopes(levers).map(|(_, slope)| slope.abs()).sum()
    }

    /// How far the share at a coordinate is from where the design alone would put it.
    pub fn offset(&self, levers: Levers, coordinate: f64) -> f64 {
        self.point_scale.share(coordinate)
            - self.middle.constant
            - self.middle.per_design * levers.x
            - self.middle.per_size * levers.size
    }

    /// The share that a unit of the coordinate stands for, about the nominal design.
    pub fn unit(&self, levers: Levers) -> f64 {
        self.point_scale.slope(self.middle.at(levers))
    }
}
