//! Where a design and a scenario lead.

use crate::error::{Result, require};
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::distribution::{Distribution, InputNoise};
use crate::numeric::polytope::Polytope;
use crate::problem::component::Instance;
use crate::problem::definition::Definition;
use crate::problem::range::Range;
use crate::problem::scatter::Scatter;

/// One scenario coordinate's effect on one input: `z * (constant + per_design * x)`.
#[derive(Clone, Debug)]
pub(super) struct Deviation {
    pub source: usize,
    pub constant: f64,
    pub per_design: f64,
}

/// One coordinate of a point: `base + slope * x + pushes`.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub input: usize,
    pub design: Option<usize>,
    pub base: f64,
    pub slope: f64,
    pub deviations: Vec<Deviation>,
}

#[derive(Clone, Debug)]
pub struct Space {
    pub designs: Polytope,
    pub scenarios: BoxAndBalls,
    pub scatter: Scatter,
    /// How each coordinate of a point scatters, if they do so independently and alike at every design.
    pub input_noises: Option<Vec<InputNoise>>,
    /// The design that the host would begin with.
    pub start: Option<Vec<f64>>,
    /// The name of each coordinate of a scenario, and its value when all is as intended.
    pub sources: Vec<(String, f64)>,
    pub(super) axes: Vec<Axis>,
    pub(super) names: Vec<String>,
    pub(super) design_ranges: Vec<Range>,
    pub input_ranges: Vec<Range>,
    /// Both are empty unless the problem is a system.
    pub instances: Vec<Instance>,
    pub(super) parts: Vec<Space>,
}

impl Space {
    pub fn new(definition: &Definition) -> Result<Self> {
        let mut sources: Vec<&str> =
            definition.errors.iter().map(|error| error.name.as_str()).collect();
        let (mut axes, mut input_ranges, mut free_designs) = (Vec::new(), Vec::new(), 0);
        for (input, variable) in definition.inputs().enumerate() {
            let is_design = input < definition.designs.len();
            let Range { lower, upper } = variable.range;
            // An environment variable is a fixed design variable with a wide tolerance.
            let (nominal, (below, above)) = if is_design {
                (variable.range, variable.tolerance)
            } else {
                (Range { lower, upper: lower }, (0.0, upper - lower))
            };
            let mut deviations = Vec::new();
            for (source, error) in definition.errors.iter().enumerate() {
                if let Some(&shift) =
                    error.shift.get(input).filter(|&&shift| is_design && shift != 0.0)
                {
                    let (constant, per_design) = if error.is_relative {
                        (shift * lower, shift * nominal.width())
                    } else {
                        (shift, 0.0)
                    };
                    deviations.push(Deviation { source, constant, per_design });
                }
            }
            let reach = |x: f64| {
                deviations
                    .iter()
                    .map(|deviation| (deviation.constant + deviation.per_design * x).abs())
                    .sum::<f64>()
            };
            let range = if is_design {
                Range {
                    lower: f64::min(lower - reach(0.0), upper - reach(1.0)) - below,
                    upper: f64::max(lower + reach(0.0), upper + reach(1.0)) + above,
                }
            } else {
                variable.range
            };
            let width = range.width();
            require!(
                width.is_finite(),
                Argument,
                "design {:?}: its errors reach beyond the largest number; use smaller units",
                variable.name
            );
            input_ranges.push(range);
            if range.is_fixed() {
                continue;
            }
            if below + above > 0.0 {
                deviations.push(Deviation {
                    source: sources.len(),
                    constant: 0.5 * (below + above),
                    per_design: 0.0,
                });
                sources.push(&variable.name);
            }
            for deviation in &mut deviations {
                (deviation.constant, deviation.per_design) =
                    (deviation.constant / width, deviation.per_design / width);
            }
            let design = (!nominal.is_fixed()).then_some(free_designs);
            free_designs += usize::from(design.is_some());
            let base = (lower - range.lower + 0.5 * (above - below)) / width;
            axes.push(Axis { input, design, base, slope: nominal.width() / width, deviations });
        }
        let coordinates = |ball: &Vec<String>| -> Vec<usize> {
            ball.iter()
                .filter_map(|name| sources.iter().position(|source| source == name))
                .collect()
        };
        let scenarios = BoxAndBalls {
            dimension: sources.len(),
            balls: definition.balls.iter().map(coordinates).collect(),
        };
        let scatter = Scatter::new(definition, &sources, scenarios.clone());
        let mut is_used = vec![false; sources.len()];
        let noise = |axis: &Axis| match axis.deviations[..] {
            [] => Some(InputNoise::new(Distribution::Uniform, 0.0)),
            [Deviation { source, constant, per_design: 0.0 }]
                if !std::mem::replace(&mut is_used[source], true) =>
            {
                Some(InputNoise::new(scatter.distributions[source], constant))
            }
            _ => None,
        };
        let intended = |(name, distribution): (&&str, &Distribution)| {
            let tolerance = definition
                .designs
                .iter()
                .find(|design| design.name == *name)
                .map(|design| design.tolerance);
            let usual =
                if let Distribution::Normal { mean, .. } = distribution { *mean } else { 0.0 };
            (
                name.to_string(),
                tolerance.map_or(usual, |(below, above)| (below - above) / (below + above)),
            )
        };
        let sources = sources.iter().zip(&scatter.distributions).map(intended).collect();
        let (instances, parts) = definition.wiring(&input_ranges)?;
        let mut space = Self {
            start: None,
            sources,
            instances,
            parts: parts.iter().map(Self::new).collect::<Result<_>>()?,
            designs: definition.design_region(),
            input_noises: axes
                .iter()
                .map(noise)
                .collect::<Option<_>>()
                .filter(|_| scenarios.balls.is_empty()),
            scenarios,
            scatter,
            axes,
            names: definition.inputs().map(|variable| variable.name.clone()).collect(),
            design_ranges: definition.designs.iter().map(|design| design.range).collect(),
            input_ranges,
        };
        if !definition.start.is_empty() {
            let mut start = space.design_of(&definition.start)?;
            space.designs.project(&mut start);
            space.start = Some(start);
        }
        Ok(space)
    }

    /// The same points, with some coordinates of the scenario held as intended.
    pub fn pinned(&self, is_pinned: impl Fn(usize) -> bool) -> Self {
        let mut space = Self { input_noises: None, ..self.clone() };
        for axis in &mut space.axes {
            for Deviation { source, constant, per_design } in
                axis.deviations.extract_if(.., |deviation| is_pinned(deviation.source))
            {
                axis.base += self.sources[source].1 * constant;
                axis.slope += self.sources[source].1 * per_design;
            }
        }
        space
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The input of each coordinate of a point.
    pub fn varying(&self) -> impl Iterator<Item = usize> {
        self.axes.iter().map(|axis| axis.input)
    }

    /// Writes the point that a design and a scenario lead to.
    pub fn locate(&self, design: &[f64], scenario: &[f64], point: &mut [f64]) {
        for (axis, coordinate) in self.axes.iter().zip(point) {
            let x = axis.design.map_or(0.0, |i| design[i]);
            let deviations = axis
                .deviations
                .iter()
                .map(|p| scenario[p.source] * (p.constant + p.per_design * x));
            *coordinate = axis.base + axis.slope * x + deviations.sum::<f64>();
        }
    }

    pub fn point(&self, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        let mut point = vec![0.0; self.dimension()];
        self.locate(design, scenario, &mut point);
        point
    }

    /// Turns a gradient in the point into one in the design.
    pub fn design_gradient(&self, scenario: &[f64], in_point: &[f64], gradient: &mut [f64]) {
        for (axis, slope) in self.axes.iter().zip(in_point) {
            if let Some(i) = axis.design {
                let deviations = axis
                    .deviations
                    .iter()
                    .map(|deviation| scenario[deviation.source] * deviation.per_design);
                gradient[i] = slope * (axis.slope + deviations.sum::<f64>());
            }
        }
    }

    /// Adds the gradient in the scenario that a gradient in the point amounts to.
    pub fn add_scenario_gradient(&self, design: &[f64], in_point: &[f64], gradient: &mut [f64]) {
        for (axis, slope) in self.axes.iter().zip(in_point) {
            let x = axis.design.map_or(0.0, |i| design[i]);
            for deviation in &axis.deviations {
                gradient[deviation.source] +=
                    slope * (deviation.constant + deviation.per_design * x);
            }
        }
    }
}
