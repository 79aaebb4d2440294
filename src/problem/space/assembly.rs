//! Making the space of a definition.

use super::axis::{Affine, Axis, Deviation, Levers};
use super::map::Space;
use super::stages::Tunings;
use crate::error::{Result, error, require};
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::distribution::{Distribution, InputNoise};
use crate::numeric::grid::Grids;
use crate::numeric::scale::{Rescaling, Scale};
use crate::problem::definition::{Definition, ScaleChoice, Variable};
use crate::problem::range::Range;
use crate::problem::responses::formulas::Formulas;
use crate::problem::uncertainty::input_distribution::InputDistribution;
use crate::problem::variables::design_formula::DesignFormula;
use crate::problem::variables::design_region::DesignAxes;
use std::collections::BTreeSet;
use std::sync::OnceLock;

/// Over a narrow tolerance a response hardly bends, and its worst case is soon found at an end.
const NARROW_WEIGHT: f64 = 0.25;
/// With more of them than this, a search uses that, rather than try each on its own.
const FEW_NARROW: usize = 12;
/// Two labels are like the ends of one more quantity.
const LABEL_WEIGHT: f64 = 0.5;

/// The inputs and the coordinates of a scenario, as they are gathered.
struct Assembly<'a> {
    definition: &'a Definition,
    design_axes: &'a DesignAxes,
    may_guess: bool,
    axes: Vec<Axis>,
    input_ranges: Vec<Range>,
    input_scales: Vec<Scale>,
    sources: Vec<&'a str>,
    source_scales: Vec<Scale>,
    source_grids: Grids,
    free_designs: usize,
}

/// The unit of a variable's tolerance, in the user's units.
fn tolerance_unit(variable: &Variable) -> Affine {
    let Range { lower, .. } = variable.range;
    if variable.tolerance_formula.is_some() {
        Affine { per_size: 1.0, ..Affine::default() }
    } else if variable.is_relative {
        let per_design = lower.signum() * variable.range.width();
        Affine { constant: lower.abs(), per_design, per_size: 0.0 }
    } else {
        Affine { constant: 1.0, ..Affine::default() }
    }
}

impl<'a> Assembly<'a> {
    /// What the shared errors do to a design variable, in the user's units.
    fn shared_errors(&self, index: usize, range: Range) -> Vec<Deviation> {
        let errors = self.definition.errors.iter().enumerate();
        let deviations = errors.filter_map(|(source, error)| {
            let shift = *error.shift.get(index).filter(|&&shift| shift != 0.0)?;
            let (constant, per_design) = if error.is_relative {
                (shift * range.lower, shift * range.width())
            } else {
                (shift, 0.0)
            };
            Some(Deviation { source, reach: Affine { constant, per_design, per_size: 0.0 } })
        });
        deviations.collect()
    }

    /// All the values that a design variable may be built with.
    fn built_range(
        &self,
        index: usize,
        errors: &[Deviation],
        formula: Option<&DesignFormula>,
    ) -> Range {
        let variable = &self.definition.designs[index];
        let (range, (below, above)) = (variable.range, variable.tolerance);
        let farthest = |sign: f64, tolerance: f64| {
            let beyond = |size: f64, nominal: f64| {
                let levers = Levers {
                    x: if range.is_fixed() { 0.0 } else { range.share_of(nominal) },
                    size,
                };
                let shared: f64 = errors.iter().map(|own| own.reach.at(levers).abs()).sum();
                sign * nominal + shared + tolerance * tolerance_unit(variable).at(levers)
            };
            sign * match formula {
                Some(formula) => formula.largest(&self.design_axes.nominal(index), beyond).0,
                None => beyond(0.0, range.lower).max(beyond(0.0, range.upper)),
            }
        };
        Range { lower: farthest(-1.0, below), upper: farthest(1.0, above) }
    }

    fn add(&mut self, index: usize, variable: &'a Variable) -> Result<()> {
        let Self { definition, may_guess, .. } = *self;
        let is_design = index < definition.designs.len();
        let is_condition =
            !is_design && index < definition.designs.len() + definition.environments.len();
        let design = (is_design && !variable.range.is_fixed()).then_some(self.free_designs);
        self.free_designs += usize::from(design.is_some());
        if variable.is_auxiliary {
            return Ok(());
        }
        let tolerance_formula = variable
            .tolerance_formula
            .as_ref()
            .map(|own| definition.on_axes(own, self.design_axes));
        let (mut deviations, mut range) = (Vec::new(), variable.range);
        if is_design {
            deviations = self.shared_errors(index, range);
            range = self.built_range(index, &deviations, tolerance_formula.as_ref());
        }
        require!(
            range.width().is_finite(),
            Argument,
            "design {:?}: its errors reach beyond the largest number; use smaller units",
            variable.name
        );
        let (own_scale, log) = (
            definition.scale_of(index, variable, may_guess),
            Scale::logarithmic(range.lower, range.upper),
        );
        // Where a tolerance reaches zero, the variable's own scale serves as a shifted logarithm.
        let scale = log.filter(|_| !own_scale.is_linear()).unwrap_or(own_scale);
        // A condition's scenarios are on its scale already, unless a ball ties them to the user's units.
        let is_in_scenario = is_condition
            && !definition.balls.iter().flatten().any(|member| *member == variable.name);
        let (source_scale, point_scale) =
            if is_in_scenario { (scale, Scale::LINEAR) } else { (Scale::LINEAR, scale) };
        let input = self.input_ranges.len();
        self.input_ranges.push(range);
        self.input_scales.push(scale);
        if range.is_fixed() {
            return Ok(());
        }
        let is_exact = deviations.is_empty() && variable.tolerance == (0.0, 0.0);
        let grid = variable.grid(scale).filter(|_| is_exact);
        // A condition is a design variable that is fixed at its lower bound, with a wide tolerance.
        let (below, above) = if is_condition { (0.0, range.width()) } else { variable.tolerance };
        let unit = tolerance_unit(variable);
        if below + above > 0.0 {
            let (source, reach) = (self.sources.len(), unit.map(|own| 0.5 * (below + above) * own));
            deviations.push(Deviation { source, reach });
            self.source_grids.extend(grid.clone().map(|grid| (source, grid)));
            self.sources.push(&variable.name);
            self.source_scales.push(source_scale);
        }
        let per_design = if is_design { variable.range.width() } else { 0.0 };
        let mut middle =
            Affine { constant: variable.range.lower - range.lower, per_design, per_size: 0.0 };
        middle.add_scaled(0.5 * (above - below), unit);
        for share in deviations.iter_mut().map(|own| &mut own.reach).chain([&mut middle]) {
            *share = share.map(|own| own / range.width());
        }
        if !is_design && !is_condition {
            middle.constant = scale.share(grid.as_ref().map_or(0.5, |grid| grid.snap(0.5)));
        }
        let other = if scale.is_linear() { log } else { Some(Scale::LINEAR) };
        let alternative = other
            .filter(|_| may_guess && variable.scale == ScaleChoice::Auto)
            .map(|to| Rescaling { from: scale, to });
        self.axes.push(Axis {
            input,
            design,
            middle,
            grid,
            deviations,
            tolerance_formula,
            design_scale: own_scale,
            point_scale,
            alternative,
        });
        Ok(())
    }

    fn scenarios(&self) -> BoxAndBalls {
        let place = |name: &String| self.sources.iter().position(|source| source == name);
        let balls =
            self.definition.balls.iter().map(|ball| ball.iter().filter_map(place).collect());
        BoxAndBalls {
            dimension: self.sources.len(),
            balls: balls.collect(),
            grids: self.source_grids.clone(),
        }
    }

    fn input_noises(&self, distribution: &InputDistribution) -> Option<Vec<InputNoise>> {
        let mut is_used = vec![false; self.sources.len()];
        let noise = |axis: &Axis| match axis.deviations[..] {
            [] => Some(InputNoise::new(Distribution::Uniform, 0.0)),
            [Deviation { source, reach: Affine { constant, per_design: 0.0, per_size: 0.0 } }]
                if self.input_scales[axis.input].is_linear()
                    && axis.grid.is_none()
                    && !std::mem::replace(&mut is_used[source], true) =>
            {
                Some(InputNoise::new(distribution.coordinates[source].distribution, constant))
            }
            _ => None,
        };
        let is_independent = distribution.is_independent() && self.definition.tunings.is_empty();
        self.axes.iter().map(noise).collect::<Option<_>>().filter(|_| is_independent)
    }

    /// Each coordinate of a scenario by name, with its value when all is as intended.
    fn intended(
        &self,
        scenarios: &BoxAndBalls,
        distribution: &InputDistribution,
    ) -> Vec<(String, f64)> {
        let intended = |(source, name): (usize, &&str)| {
            let design = self.definition.designs.iter().find(|design| design.name == *name);
            let value = design.map_or(distribution.typical(source), |own| {
                let (below, above) = own.tolerance;
                (below - above) / (below + above)
            });
            (name.to_string(), value)
        };
        let mut sources = Vec::from_iter(self.sources.iter().enumerate().map(intended));
        // No label is more typical than the first.
        scenarios.choices().for_each(|(source, _)| sources[*source].1 = -1.0);
        sources
    }

    fn finish(self) -> Result<Space> {
        let Self { definition, design_axes, may_guess, .. } = self;
        let (scenarios, sources) = (self.scenarios(), &self.sources);
        let distribution = InputDistribution::new(
            definition,
            design_axes,
            sources,
            &self.source_scales,
            scenarios.clone(),
        )?;
        let (instances, parts) = definition.wiring(&self.input_ranges)?;
        let wide = BTreeSet::from_iter(self.axes.iter().flat_map(Axis::wide_sources));
        let narrow = Vec::from_iter(scenarios.free_coordinates().filter(|i| !wide.contains(i)));
        let wide = wide.len() as f64;
        let further_labels =
            scenarios.choices().map(|(_, grid)| grid.count() as f64 - 2.0).sum::<f64>();
        let designs = definition.design_region(design_axes).ok_or_else(|| error!(State, "no design within the bounds meets every constraint on the design; widen their limits"))?;
        let first_tuning = self.input_ranges.len() - definition.tunings.len();
        let tuned = self.axes.iter().filter(|axis| axis.input >= first_tuning);
        let grids = tuned.map(|axis| axis.grid.clone()).collect();
        let is_auxiliary = |&i: &usize| definition.designs[i].is_auxiliary;
        let auxiliaries = (0..definition.designs.len()).filter(is_auxiliary);
        let auxiliaries = Vec::from_iter(auxiliaries.map(|i| design_axes.nominal(i)));
        Ok(Space {
            start: None,
            formulas: Formulas::new(
                definition,
                auxiliaries.iter().map(|own| own.at(&[])).collect(),
            ),
            scenario_size: wide
                + NARROW_WEIGHT * (scenarios.dimension as f64 - wide)
                + LABEL_WEIGHT * further_labels,
            narrow_sources: if narrow.len() > FEW_NARROW { narrow } else { Vec::new() },
            relaxed_scenarios: scenarios.relaxed(),
            sources: self.intended(&scenarios, &distribution),
            tunings: Tunings::new(definition, sources, &distribution, grids)?,
            auxiliaries,
            instances,
            parts: parts.iter().map(|part| Space::new(part, may_guess)).collect::<Result<_>>()?,
            designs,
            input_noises: self.input_noises(&distribution),
            scenarios,
            distribution,
            axes: self.axes,
            input_variables: definition.inputs().cloned().collect(),
            word_for_inputs: definition.word_for_inputs(),
            design_variables: definition.designs.clone(),
            all_points: OnceLock::new(),
            design_axes: design_axes.clone(),
            input_scales: self.input_scales,
            input_ranges: self.input_ranges,
        })
    }
}

impl Space {
    /// With `may_guess`, wide ranges get logarithmic scales unless the definition says otherwise.
    pub fn new(definition: &Definition, may_guess: bool) -> Result<Self> {
        definition.check_tolerance_formulas()?;
        let design_axes = &definition.design_axes(may_guess);
        let definition = &*definition.within_reach(design_axes)?;
        let mut assembly = Assembly {
            definition,
            design_axes,
            may_guess,
            axes: Vec::new(),
            input_ranges: Vec::new(),
            input_scales: Vec::new(),
            sources: definition.errors.iter().map(|error| error.name.as_str()).collect(),
            source_scales: vec![Scale::LINEAR; definition.errors.len()],
            source_grids: Vec::new(),
            free_designs: 0,
        };
        definition.variables().enumerate().try_for_each(|(index, own)| assembly.add(index, own))?;
        let mut space = assembly.finish()?;
        if !definition.start.is_empty() {
            let mut start = space.design_of(&definition.start)?;
            space.designs.project(&mut start);
            space.start = Some(start);
        }
        Ok(space)
    }
}
