//! Between the user's units and the unit boxes.

use super::axis::Axis;
use super::map::Space;
use crate::error::{Result, require};
use crate::numeric::scale::Scale;
use crate::problem::definition::Variable;
use crate::problem::lengths::{check_finite, check_length};
use crate::problem::range::Range;

impl Space {
    /// The simulator's inputs at a point, never outside their ranges or off their grids.
    pub fn inputs_at(&self, point: &[f64]) -> Vec<f64> {
        let mut inputs: Vec<f64> = self.input_ranges.iter().map(|range| range.lower).collect();
        for (axis, &coordinate) in self.axes.iter().zip(point) {
            inputs[axis.input] = match &axis.grid {
                Some(grid) => grid.levels.value(grid.nearest(coordinate)),
                None => self.input_ranges[axis.input]
                    .at(self.input_scales[axis.input].share(coordinate)),
            };
        }
        inputs
    }

    pub fn point_of(&self, inputs: &[f64]) -> Result<Vec<f64>> {
        let axes = self.input_ranges.iter().copied().zip(self.input_scales.iter().copied());
        positions("inputs", self.word_for_inputs, axes, &self.input_variables, inputs)
    }

    /// The inputs of a simulation, which is refused if one that cannot deviate is not in stock.
    pub fn in_stock(&self, mut inputs: Vec<f64>) -> Result<Vec<f64>> {
        check_length("inputs", inputs.len(), (self.input_variables.len(), self.word_for_inputs))?;
        check_finite("inputs", &inputs)?;
        for axis in self.axes.iter().filter(|axis| axis.grid.is_some()) {
            inputs[axis.input] =
                self.input_variables[axis.input].in_stock("inputs", inputs[axis.input])?;
        }
        Ok(inputs)
    }

    /// The slope of an input, where it has this value, in its coordinate of the point.
    pub fn input_unit(&self, input: usize, value: f64) -> f64 {
        let range = self.input_ranges[input];
        if range.is_fixed() {
            0.0
        } else {
            range.width() * self.input_scales[input].slope(range.share_of(value))
        }
    }

    /// The nominal design in the user's units.
    pub fn nominal_at(&self, design: &[f64]) -> Vec<f64> {
        self.design_axes.nominal_at(design)
    }

    pub fn design_scale(&self, variable: usize) -> Scale {
        self.design_axes.0[variable].1
    }

    pub fn design_of(&self, nominal: &[f64]) -> Result<Vec<f64>> {
        let mut exact = nominal.to_vec();
        for (value, variable) in
            exact.iter_mut().zip(&self.design_variables).filter(|(value, _)| value.is_finite())
        {
            *value = variable.in_stock("design", *value).unwrap_or(*value);
        }
        let axes = self.design_axes.0.iter().copied();
        positions("design", "design variable", axes, &self.design_variables, &exact)
    }

    /// The scenario of a unit of a design on which some uncertain quantities are `measured`, by name: a design
    /// variable as built, a shared error from -1 to 1, or a condition. The others are as intended.
    pub fn measured_scenario(&self, design: &[f64], measured: &[(&str, f64)]) -> Result<Vec<f64>> {
        let mut scenario = self.intended();
        // Shared errors come first, so a variable's own error is what they leave unexplained.
        for (source, (name, _)) in self.sources.iter().enumerate() {
            let Some(&(_, value)) = measured.iter().find(|own| own.0 == name) else { continue };
            let axis = self.axis_named(name);
            let range = axis
                .map_or(Range { lower: -1.0, upper: 1.0 }, |axis| self.input_ranges[axis.input]);
            let Range { lower, upper } = range;
            require!(
                range.excess(value) <= range.width(),
                Argument,
                "measured: {name:?} is {value:?}, far outside its range from {lower:?} to {upper:?}; check its units and its place in the order"
            );
            let Some(axis) = axis else {
                scenario[source] = value;
                continue;
            };
            let (levers, input) = (axis.levers(design), axis.input);
            let own = &self.input_variables[input];
            let value = if own.is_choice() { own.in_stock("measured", value)? } else { value };
            let coordinate = self.input_scales[input].position(range.share_of(value));
            let (mut left, mut reach) = (axis.offset(levers, coordinate), 0.0);
            for (other, slope) in axis.slopes(levers) {
                if other == source { reach = slope } else { left -= scenario[other] * slope }
            }
            if reach != 0.0 {
                scenario[source] = left / reach;
            }
        }
        Ok(scenario)
    }

    /// What is measured of one coordinate of a scenario, as [`Self::measured_scenario`] takes it.
    pub fn measurement(&self, design: &[f64], scenario: &[f64], source: usize) -> f64 {
        self.axis_named(&self.sources[source].0).map_or(scenario[source], |axis| {
            self.inputs_at(&self.point(design, scenario))[axis.input]
        })
    }

    fn axis_named(&self, name: &str) -> Option<&Axis> {
        self.axes.iter().find(|axis| self.input_variables[axis.input].name == name)
    }

    /// Writes the columns that are formulas, as they are for a simulation of this design.
    pub fn work_out_formulas(&self, design: &[f64], point: &[f64], columns: &mut [f64]) {
        let auxiliaries = Vec::from_iter(self.auxiliaries.iter().map(|own| own.exactly_at(design)));
        self.formulas.work_out(&self.inputs_at(point), &auxiliaries, columns);
    }

    /// The same design but for rounding, such that a journal brings it back bit for bit.
    pub fn reproducible(&self, design: Vec<f64>) -> Vec<f64> {
        const ROUND_TRIPS: usize = 4;
        (0..ROUND_TRIPS)
            .fold(design, |design, _| self.design_of(&self.nominal_at(&design)).unwrap_or(design))
    }
}

fn positions(
    array: &str,
    per: &'static str,
    axes: impl ExactSizeIterator<Item = (Range, Scale)>,
    variables: &[Variable],
    values: &[f64],
) -> Result<Vec<f64>> {
    /// Widths outside a range beyond which a value is taken for a mistake of units.
    const FARTHEST: f64 = 100.0;
    check_length(array, values.len(), (axes.len(), per))?;
    check_finite(array, values)?;
    let mut positions = Vec::with_capacity(values.len());
    for (((range, scale), &value), variable) in axes.zip(values).zip(variables) {
        let (Range { lower, upper }, name) = (range, &variable.name);
        // A model can be read between stock sizes, but not between labels.
        let value = if variable.is_choice() { variable.in_stock(array, value)? } else { value };
        if range.is_fixed() {
            require!(
                (value - lower).abs() <= 1e-9 * lower.abs(),
                Argument,
                "{array}: {name:?} is {value:?}, but is fixed at {lower:?}; give that value or widen its bounds"
            );
        } else {
            require!(
                range.share_of(value).abs() <= FARTHEST,
                Argument,
                "{array}: {name:?} is {value:?}, far outside its range from {lower:?} to {upper:?}; check its units and its place in the order"
            );
            positions.push(scale.position(range.share_of(value)));
        }
    }
    Ok(positions)
}
