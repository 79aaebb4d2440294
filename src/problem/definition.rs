//! The problem as declared, checked piece by piece. A refused piece changes nothing.

use crate::numeric::grid::Levels;
use std::sync::Arc;

use super::captions::Captions;
use super::formula::Formula;
use super::lengths::{check_finite, check_length};
use super::limits;
use super::range::Range;
use super::responses::indices::{ColumnIndex, List, Members, OutputIndex, ResponseIndex};
use super::responses::measure::{Measure, Normal, SimulationError};
use super::system::component::Component;
use super::uncertainty::marginal::Marginal;
use crate::error::{Result, error, require};

/// Whether the objective should be small or large.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    /// The worst case is the largest value.
    Minimize,
    /// The worst case is the smallest value.
    Maximize,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub range: Range,
    /// How far below and above its nominal value a design variable may be built.
    pub tolerance: (f64, f64),
    /// Whether those are shares of that value's magnitude.
    pub is_relative: bool,
    pub scale: ScaleChoice,
    /// If there is one, `range` spans only its levels.
    pub stock: Option<Stock>,
    /// The distribution of a random condition, or the scatter of a design variable.
    pub marginal: Option<Marginal>,
    /// The unit of the tolerance, or the standard deviation of the scatter, if that depends on the design.
    pub tolerance_formula: Option<Arc<Formula>>,
    /// Whether it is a design variable that only formulas see.
    pub is_auxiliary: bool,
    /// What is known when a tuning is set; `None` for every error, and no condition.
    pub observed: Option<Vec<String>>,
    /// The value that it had in the samples from before it was declared.
    pub earlier_value: Option<f64>,
}

/// The only values that a variable takes.
#[derive(Clone, Debug)]
pub struct Stock {
    pub kind: StockKind,
    /// The bounds as declared, and the values within them.
    pub bounds: Range,
    pub levels: Levels,
    /// Whether a catalogue listed a value more than once.
    pub had_repeats: bool,
}

#[derive(Clone, Debug)]
pub enum StockKind {
    Step(f64),
    /// With its members beyond the bounds.
    Catalogue(Levels),
    /// The values are the labels' positions, from 1.
    Choice(Vec<String>),
}

impl Variable {
    pub(super) fn new(name: String, range: Range) -> Self {
        Self {
            name,
            range,
            tolerance: (0.0, 0.0),
            is_relative: false,
            scale: ScaleChoice::Auto,
            stock: None,
            marginal: None,
            tolerance_formula: None,
            is_auxiliary: false,
            observed: None,
            earlier_value: None,
        }
    }

    /// Empty unless it is a choice.
    pub fn labels(&self) -> &[String] {
        match &self.stock {
            Some(Stock { kind: StockKind::Choice(labels), .. }) => labels,
            _ => &[],
        }
    }

    pub fn is_choice(&self) -> bool {
        !self.labels().is_empty()
    }

    /// The label that a value stands for, if this is a choice.
    pub fn label(&self, value: f64) -> Option<&str> {
        self.labels().get((value as usize).checked_sub(1)?).map(String::as_str)
    }
}

/// The scale on which a variable or a response is modelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ScaleChoice {
    #[default]
    Auto,
    Linear,
    Log,
}

/// One unknown `z` in [-1, 1] that moves several design variables together.
#[derive(Clone, Debug)]
pub struct SharedError {
    pub name: String,
    /// Design variables declared later are not moved.
    pub shift: Vec<f64>,
    pub is_relative: bool,
}

/// The correlation of two quantities' normal scores.
#[derive(Clone, Debug)]
pub struct Correlation {
    pub names: [String; 2],
    pub rho: f64,
}

/// Measured scenarios of some quantities, row by row. Each row is as likely as any other.
#[derive(Clone, Debug)]
pub struct Observations {
    pub names: Vec<String>,
    pub rows: Arc<[f64]>,
}

#[derive(Clone, Copy, Debug)]
pub enum Goal {
    Objective(Sense),
    Constraint(Range),
}

#[derive(Clone, Debug)]
pub struct Response {
    pub name: String,
    pub goal: Goal,
    pub measure: Measure,
    /// Whether the host has set that. A yield takes in the constraints for which it has not.
    pub has_own_measure: bool,
    pub simulation_error: SimulationError,
    pub scale: ScaleChoice,
    /// The only inputs that it depends on, in their order; `None` unless the host has said.
    pub dependence: Option<Arc<[String]>>,
    /// The simulator leaves out a response that has one.
    pub formula: Option<Arc<Formula>>,
}

/// Responses that are one quantity in many places. As an objective, the largest is minimised.
#[derive(Clone, Debug)]
pub struct Array {
    pub name: String,
    pub members: Members,
}

/// Outputs that are one quantity in many places.
#[derive(Clone, Debug)]
pub struct OutputArray {
    pub name: String,
    /// Their places among the outputs.
    pub outputs: std::ops::Range<usize>,
}

#[derive(Clone, Debug)]
pub struct LinearConstraint {
    pub name: String,
    pub coefficients: Vec<f64>,
    pub limits: Range,
}

#[derive(Clone, Debug)]
pub struct DesignConstraint {
    pub name: String,
    pub formula: Arc<Formula>,
    pub limits: Range,
}

#[derive(Clone, Debug, Default)]
pub struct Definition {
    pub designs: Vec<Variable>,
    pub environments: Vec<Variable>,
    pub tunings: Vec<Variable>,
    pub errors: Vec<SharedError>,
    pub balls: Vec<Vec<String>>,
    pub responses: List<ResponseIndex, Response>,
    /// Values that are simulated only for formulas to use, each after this many responses.
    pub outputs: List<OutputIndex, (usize, Response)>,
    pub linear_constraints: Vec<LinearConstraint>,
    pub design_constraints: Vec<DesignConstraint>,
    pub normals: Vec<Normal>,
    pub correlations: Vec<Correlation>,
    pub observations: Vec<Observations>,
    /// The quantities that are taken at their worst for each built unit.
    pub intervals: Vec<String>,
    pub required_yield: Option<f64>,
    pub arrays: Vec<Array>,
    pub output_arrays: Vec<OutputArray>,
    pub captions: Captions,
    /// Empty unless the host names one.
    pub start: Vec<f64>,
    pub components: Vec<Component>,
    /// Each one's component, and the names of its inputs.
    pub instances: Vec<(usize, Vec<String>)>,
}

pub(super) fn listed<'a>(names: impl Iterator<Item = &'a String>) -> String {
    const MOST_LISTED: usize = 100;
    let mut names: Vec<&str> = names.take(MOST_LISTED + 1).map(String::as_str).collect();
    names.iter_mut().skip(MOST_LISTED).for_each(|name| *name = "and others");
    if names.is_empty() { "none yet".into() } else { names.join(", ") }
}

impl Definition {
    /// The design variables, the conditions, and then the tunings.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.designs.iter().chain(&self.environments).chain(&self.tunings)
    }

    pub(super) fn variables_mut(&mut self) -> impl Iterator<Item = &mut Variable> {
        self.designs.iter_mut().chain(&mut self.environments).chain(&mut self.tunings)
    }

    /// The simulator's inputs, in order.
    pub fn inputs(&self) -> impl Iterator<Item = &Variable> {
        self.variables().filter(|own| !own.is_auxiliary)
    }

    /// Each input with its place in a design, if it has one.
    pub fn placed_inputs(&self) -> impl Iterator<Item = (Option<usize>, &Variable)> {
        let inputs = self.variables().enumerate().filter(|(_, own)| !own.is_auxiliary);
        inputs.map(|(i, own)| ((i < self.designs.len()).then_some(i), own))
    }

    pub fn auxiliaries(&self) -> impl Iterator<Item = &Variable> {
        self.designs.iter().filter(|own| own.is_auxiliary)
    }

    /// What is known of a simulation, in order: the responses, then the other outputs.
    pub fn columns(&self) -> impl Iterator<Item = &Response> {
        self.responses.iter().chain(self.outputs.iter().map(|(_, output)| output))
    }

    pub fn column(&self, column: ColumnIndex) -> &Response {
        match (self.responses.at(column), self.responses.output_at(column)) {
            (Some(response), _) => &self.responses[response],
            (_, output) => {
                &self.outputs[output.expect("a column past the responses is an output")].1
            }
        }
    }

    pub(super) fn columns_mut(&mut self) -> impl Iterator<Item = &mut Response> {
        self.responses.iter_mut().chain(self.outputs.iter_mut().map(|(_, output)| output))
    }

    /// The responses that were declared before the output in a column.
    pub(super) fn place_of_output(&self, column: ColumnIndex) -> usize {
        self.responses.output_at(column).map_or(column.0, |output| self.outputs[output].0)
    }

    pub fn column_count(&self) -> usize {
        self.responses.len() + self.outputs.len()
    }

    /// The column of each value that a simulator returns.
    pub fn simulated_columns(&self) -> Vec<ColumnIndex> {
        let all = (0..self.column_count()).map(ColumnIndex);
        let mut columns: Vec<_> = all.filter(|&c| self.column(c).formula.is_none()).collect();
        columns.sort_by_key(|&column| match self.responses.output_at(column) {
            Some(output) => (self.outputs[output].0, false),
            None => (column.0, true),
        });
        columns
    }

    pub fn input_count(&self) -> usize {
        self.inputs().count()
    }

    /// What each input is, for a message.
    pub fn word_for_inputs(&self) -> &'static str {
        let is_plain = self.tunings.is_empty() && self.auxiliaries().next().is_none();
        if is_plain {
            "design and environment variable"
        } else {
            "built design variable, condition and tuning"
        }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &String> {
        (self.variables().map(|v| &v.name))
            .chain(self.errors.iter().map(|e| &e.name))
            .chain(self.columns().map(|r| &r.name))
            .chain(self.design_constraints.iter().map(|c| &c.name))
            .chain(self.all_arrays().map(|(name, _)| name))
            .chain(self.linear_constraints.iter().map(|c| &c.name))
    }

    /// Checks a new name, and returns how messages refer to the thing.
    pub(super) fn introduce(&self, kind: &str, name: &str) -> Result<String> {
        limits::check(&format!("bytes in the name of a {kind}"), name.len(), limits::NAME_BYTES)?;
        let thing = format!("{kind} {name:?}");
        require!(
            !name.is_empty()
                && name == name.trim()
                && !name.contains(|c: char| c == ',' || c.is_control()),
            Argument,
            "{thing}: give a name that is not empty, with no comma, control character or space at an end"
        );
        require!(
            !self.names().any(|taken| taken == name),
            Argument,
            "{thing}: the name is already in use; choose another"
        );
        Ok(thing)
    }

    pub(super) fn variable(
        &self,
        kind: &str,
        name: &str,
        lower: f64,
        upper: f64,
    ) -> Result<Variable> {
        limits::check("inputs", self.variables().count() + 1, limits::INPUTS)?;
        let range = Range::bounds(&self.introduce(kind, name)?, lower, upper)?;
        Ok(Variable::new(name.into(), range))
    }

    pub(super) fn design_index(&self, thing: &str, name: &str) -> Result<usize> {
        self.designs.iter().position(|design| design.name == name).ok_or_else(|| {
            let known = listed(self.designs.iter().map(|design| &design.name));
            error!(Argument, "{thing}: no design variable has that name; use one of: {known}")
        })
    }

    pub(super) fn check_per_design(&self, array: &str, values: &[f64]) -> Result<()> {
        check_length(array, values.len(), (self.designs.len(), "design variable"))?;
        check_finite(array, values)?;
        require!(
            values.iter().any(|&v| v != 0.0),
            Argument,
            "{array}: no value differs from zero; give at least one"
        );
        Ok(())
    }

    pub fn add_design(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        self.designs.push(self.variable("design", name, lower, upper)?);
        Ok(())
    }

    pub fn add_auxiliary(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        let variable = self.variable("auxiliary", name, lower, upper)?;
        self.designs.push(Variable { is_auxiliary: true, ..variable });
        Ok(())
    }

    pub fn add_environment(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        self.environments.push(self.variable("environment", name, lower, upper)?);
        Ok(())
    }

    /// Refuses a nominal design that is out of bounds or of stock; `array` names it in the message.
    /// Returns it with each stock size exact.
    pub fn check_design(&self, array: &str, design: &[f64]) -> Result<Vec<f64>> {
        check_length(array, design.len(), (self.designs.len(), "design variable"))?;
        for (Variable { name, range: Range { lower, upper }, .. }, x) in
            self.designs.iter().zip(design)
        {
            require!(
                (lower..=upper).contains(&x),
                Argument,
                "{array}: {name:?} is {x:?}; give a value from {lower:?} to {upper:?}"
            );
        }
        self.designs.iter().zip(design).map(|(variable, &x)| variable.in_stock(array, x)).collect()
    }

    pub fn set_start(&mut self, design: &[f64]) -> Result<()> {
        self.start = self.check_design("start", design)?;
        Ok(())
    }
}
