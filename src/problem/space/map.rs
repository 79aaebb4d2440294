//! Where a design and a scenario lead.

use crate::problem::definition::Variable;
use crate::problem::responses::formulas::Formulas;
use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::axis::{Axis, Deviation};
use crate::error::{Result, error, require};
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::distribution::{Distribution, InputNoise};
use crate::numeric::region::LINEAR_SHARE;
use crate::numeric::region::Region;
use crate::numeric::scale::{Rescaling, Scale};
use crate::problem::definition::Definition;
use crate::problem::definition::ScaleChoice;
use crate::problem::range::Range;
use crate::problem::system::component::Instance;
use crate::problem::uncertainty::input_distribution::InputDistribution;
use crate::problem::variables::design_region::DesignAxes;

/// Over a narrow tolerance a response hardly bends, and its worst case is soon found at an end.
const NARROW_WEIGHT: f64 = 0.25;
/// With more of them than this, a search uses that, rather than try each on its own.
const FEW_NARROW: usize = 12;
/// Two labels are like the ends of one more quantity.
const LABEL_WEIGHT: f64 = 0.5;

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
    pub(super) variables: Vec<Variable>,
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
    /// With `may_guess`, wide ranges get logarithmic scales unless the definition says otherwise.
    pub fn new(definition: &Definition, may_guess: bool) -> Result<Self> {
        let definition = &*definition.within_reach();
        let mut sources: Vec<&str> =
            definition.errors.iter().map(|error| error.name.as_str()).collect();
        let (mut axes, mut input_ranges, mut free_designs) = (Vec::new(), Vec::new(), 0);
        let (mut input_scales, mut source_scales) =
            (Vec::new(), vec![Scale::LINEAR; sources.len()]);
        let mut source_grids = Vec::new();
        for (input, variable) in definition.inputs().enumerate() {
            let is_design = input < definition.designs.len();
            let Range { lower, upper } = variable.range;
            // An environment variable is a fixed design variable with a wide tolerance.
            let (nominal, (below, above)) = if is_design {
                (variable.range, variable.tolerance)
            } else {
                (Range { lower, upper: lower }, (0.0, upper - lower))
            };
            // A tolerance is in units of `size + growth * x`, at a share `x` of the range.
            let (size, growth) = if variable.is_relative {
                (lower.abs(), lower.signum() * nominal.width())
            } else {
                (1.0, 0.0)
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
                    lower: f64::min(
                        lower - reach(0.0) - below * size,
                        upper - reach(1.0) - below * (size + growth),
                    ),
                    upper: f64::max(
                        lower + reach(0.0) + above * size,
                        upper + reach(1.0) + above * (size + growth),
                    ),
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
            let (own_scale, log) = (
                definition.scale_of(input, variable, may_guess),
                Scale::logarithmic(range.lower, range.upper),
            );
            // Where a tolerance reaches zero, the variable's own scale serves as a shifted logarithm.
            let scale = log.filter(|_| !own_scale.is_linear()).unwrap_or(own_scale);
            // A condition's scenarios are on its scale already, unless a ball ties them to the user's units.
            let is_in_scenario = !is_design
                && !definition.balls.iter().flatten().any(|member| *member == variable.name);
            let (source_scale, point_scale) =
                if is_in_scenario { (scale, Scale::LINEAR) } else { (Scale::LINEAR, scale) };
            input_ranges.push(range);
            input_scales.push(scale);
            if range.is_fixed() {
                continue;
            }
            let is_exact = !is_design || (deviations.is_empty() && below + above == 0.0);
            let grid = variable.grid(scale).filter(|_| is_exact);
            if below + above > 0.0 {
                deviations.push(Deviation {
                    source: sources.len(),
                    constant: 0.5 * (below + above) * size,
                    per_design: 0.5 * (below + above) * growth,
                });
                source_grids.extend(grid.clone().map(|grid| (sources.len(), grid)));
                sources.push(&variable.name);
                source_scales.push(source_scale);
            }
            for deviation in &mut deviations {
                (deviation.constant, deviation.per_design) =
                    (deviation.constant / width, deviation.per_design / width);
            }
            let design = (!nominal.is_fixed()).then_some(free_designs);
            free_designs += usize::from(design.is_some());
            let base = (lower - range.lower + 0.5 * (above - below) * size) / width;
            let other = if scale.is_linear() { log } else { Some(Scale::LINEAR) };
            let alternative = other
                .filter(|_| may_guess && variable.scale == ScaleChoice::Auto)
                .map(|to| Rescaling { from: scale, to });
            axes.push(Axis {
                input,
                design,
                base,
                slope: (nominal.width() + 0.5 * (above - below) * growth) / width,
                grid,
                deviations,
                design_scale: own_scale,
                point_scale,
                alternative,
            });
        }
        let coordinates = |ball: &Vec<String>| -> Vec<usize> {
            ball.iter()
                .filter_map(|name| sources.iter().position(|source| source == name))
                .collect()
        };
        let scenarios = BoxAndBalls {
            dimension: sources.len(),
            balls: definition.balls.iter().map(coordinates).collect(),
            grids: source_grids,
        };
        let design_axes = definition.design_axes(may_guess);
        let joint = InputDistribution::new(
            definition,
            &design_axes,
            &sources,
            &source_scales,
            scenarios.clone(),
        )?;
        let mut is_used = vec![false; sources.len()];
        let noise = |axis: &Axis| match axis.deviations[..] {
            [] => Some(InputNoise::new(Distribution::Uniform, 0.0)),
            [Deviation { source, constant, per_design: 0.0 }]
                if input_scales[axis.input].is_linear()
                    && axis.grid.is_none()
                    && !std::mem::replace(&mut is_used[source], true) =>
            {
                Some(InputNoise::new(joint.coordinates[source].distribution, constant))
            }
            _ => None,
        };
        let intended = |(source, name): (usize, &&str)| {
            let tolerance = definition
                .designs
                .iter()
                .find(|design| design.name == *name)
                .map(|design| design.tolerance);

            (
                name.to_string(),
                tolerance.map_or(joint.typical(source), |(below, above)| {
                    (below - above) / (below + above)
                }),
            )
        };
        let mut sources: Vec<_> = sources.iter().enumerate().map(intended).collect();
        // No label is more typical than the first.
        scenarios.choices().for_each(|(source, _)| sources[*source].1 = -1.0);
        let (instances, parts) = definition.wiring(&input_ranges)?;
        let wide = BTreeSet::from_iter(axes.iter().flat_map(Axis::wide_sources));
        let narrow = Vec::from_iter(scenarios.free_coordinates().filter(|i| !wide.contains(i)));
        let wide = wide.len() as f64;
        let further_labels =
            scenarios.choices().map(|(_, grid)| grid.count() as f64 - 2.0).sum::<f64>();
        let designs = definition.design_region(&design_axes).ok_or_else(|| error!(State, "no design within the bounds meets every constraint on the design; widen their limits"))?;
        let mut space = Self {
            start: None,
            formulas: Formulas::new(definition),
            scenario_size: wide
                + NARROW_WEIGHT * (scenarios.dimension as f64 - wide)
                + LABEL_WEIGHT * further_labels,
            narrow_sources: if narrow.len() > FEW_NARROW { narrow } else { Vec::new() },
            relaxed_scenarios: scenarios.relaxed(),
            sources,
            instances,
            parts: parts.iter().map(|part| Self::new(part, may_guess)).collect::<Result<_>>()?,
            designs,
            input_noises: axes
                .iter()
                .map(noise)
                .collect::<Option<_>>()
                .filter(|_| joint.is_independent()),
            scenarios,
            distribution: joint,
            axes,
            variables: definition.inputs().cloned().collect(),
            all_points: OnceLock::new(),
            design_axes,
            input_scales,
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

    /// The same points, with only these designs allowed.
    pub fn with_designs(&self, designs: Region) -> Self {
        Self { designs, ..self.clone() }
    }

    /// Of one value for each coordinate of a point, those of the design variables.
    pub fn of_designs(&self, values: &[f64]) -> Vec<f64> {
        let own = self.axes.iter().zip(values).filter(|(axis, _)| axis.design.is_some());
        own.map(|(_, &value)| value).collect()
    }

    /// The scenario in which all is as intended.
    pub fn intended(&self) -> Vec<f64> {
        self.sources.iter().map(|source| source.1).collect()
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
            *coordinate = axis.coordinate(design, scenario);
        }
    }

    pub fn point(&self, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        let mut point = vec![0.0; self.dimension()];
        self.locate(design, scenario, &mut point);
        point
    }

    /// Turns a gradient in the point into one in the design.
    pub fn design_gradient(
        &self,
        design: &[f64],
        scenario: &[f64],
        in_point: &[f64],
        gradient: &mut [f64],
    ) {
        for (axis, slope) in self.axes.iter().zip(in_point) {
            if let Some(i) = axis.design {
                let (x, deviations) = (
                    axis.design_share(design),
                    axis.deviations.iter().map(|d| scenario[d.source] * d.per_design),
                );
                gradient[i] = slope
                    * (axis.slope + deviations.sum::<f64>())
                    * axis.stretch(x, scenario)
                    * axis.design_scale.slope(x);
            }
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
        for (axis, slope) in self.axes.iter().zip(in_point) {
            let x = axis.design_share(design);
            let slope = slope * axis.stretch(x, scenario);
            axis.slopes(x).for_each(|(source, per_source)| gradient[source] += slope * per_source);
        }
    }

    /// Whether the allowed designs are a polytope, and points are affine in them.
    pub fn is_affine(&self) -> bool {
        self.designs.is_polytope()
            && !self.has_stock()
            && self.input_scales.iter().all(|scale| scale.is_linear())
    }

    /// For each coordinate of a point, the other scale on which a model may take it.
    pub fn alternative_scales(&self) -> Vec<Option<Rescaling>> {
        self.axes.iter().map(|axis| axis.alternative).collect()
    }

    /// Whether some variable takes only a few values.
    pub fn has_stock(&self) -> bool {
        !self.designs.grids.is_empty() || !self.scenarios.grids.is_empty()
    }

    /// Moves an evenly drawn point, so that a logarithmic scale which is only a guess leaves some
    /// points to the upper end of its range.
    pub(super) fn spread(&self, point: &mut [f64]) {
        for (axis, x) in self.axes.iter().zip(point) {
            *x = axis.alternative.map_or(*x, |guess| guess.from.mixed_quantile(LINEAR_SHARE, *x));
        }
    }
}
