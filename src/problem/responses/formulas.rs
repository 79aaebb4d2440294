//! Responses that are formulas: declaring them, and working them out for a simulation.

use std::sync::Arc;

use super::indices::ResponseIndex;
use super::measure::Measure;
use crate::error::{Result, require};
use crate::numeric::vector::add_scaled;
use crate::problem::definition::{Definition, Goal, Response};
use crate::problem::formula::{Formula, Meaning, Scope};
use crate::problem::range::Range;

/// The names that the formula of a response may use: any variable or column but itself.
struct ResponseScope<'a> {
    definition: &'a Definition,
    own: &'a str,
}

impl Scope for ResponseScope<'_> {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        let Some(column) = self.definition.columns().find(|column| column.name == name) else {
            return self
                .definition
                .variables()
                .any(|variable| variable.name == name)
                .then_some(Meaning::Argument);
        };
        let is_yield =
            column.measure == Measure::Yield && matches!(column.goal, Goal::Objective(_));
        (name != self.own && !is_yield).then(|| {
            column
                .formula
                .as_ref()
                .map_or(Meaning::Argument, |formula| Meaning::Formula(&formula.text))
        })
    }

    fn names(&self) -> Vec<&str> {
        self.definition.value_names().map(String::as_str).filter(|&name| name != self.own).collect()
    }

    fn kinds(&self) -> &'static str {
        "an input, an output or another response"
    }
}

impl Definition {
    /// The inputs, then the columns, then the auxiliary variables.
    fn value_names(&self) -> impl Iterator<Item = &String> {
        let columns = self.columns().map(|column| &column.name);
        self.inputs()
            .map(|own| &own.name)
            .chain(columns)
            .chain(self.auxiliaries().map(|own| &own.name))
    }

    /// Whether a response is a formula in an auxiliary variable, so that a simulation alone gives it no value.
    pub fn uses_auxiliary(&self, response: &Response) -> bool {
        let arguments = response.formula.iter().flat_map(|own| &own.arguments);
        arguments.into_iter().any(|name| self.auxiliaries().any(|own| own.name == *name))
    }

    fn read_formula(&self, response: ResponseIndex, text: &str) -> Result<Option<Arc<Formula>>> {
        let own = &self.responses[response].name;
        let scope = ResponseScope { definition: self, own };
        Formula::new(&format!("formula of {own:?}"), text, &scope)
            .map(|formula| Some(Arc::new(formula)))
    }

    pub fn set_formula(&mut self, name: &str, text: &str) -> Result<()> {
        let response = self.adjustable(name)?.first();
        require!(
            self.array_of(response.column()).is_none(),
            Argument,
            "formula of {name:?}: the members of an array are simulated; declare a response of its own for a formula"
        );
        let users: Vec<(ResponseIndex, Arc<Formula>)> = self
            .responses
            .indexed()
            .filter_map(|(r, user)| Some((r, user.formula.clone()?)))
            .filter(|(_, formula)| {
                formula.arguments.iter().chain(&formula.included).any(|used| used == name)
            })
            .collect();
        let formula = self.read_formula(response, text)?;
        if users.is_empty() {
            self.responses[response].formula = formula;
            return Ok(());
        }
        // The formulas that use this response include its text from now on.
        let mut draft = self.clone();
        draft.responses[response].formula = formula;
        for (user, formula) in users {
            draft.responses[user].formula = draft.read_formula(user, &formula.text)?;
        }
        *self = draft;
        Ok(())
    }
}

/// A formula whose arguments are found among the inputs of a simulation, followed by its columns and then
/// the auxiliary variables.
#[derive(Clone)]
pub struct BoundFormula {
    pub response: usize,
    pub formula: Arc<Formula>,
    pub places: Vec<usize>,
}

/// From what a simulator returns to every column.
#[derive(Clone, Default)]
pub struct Formulas {
    /// The column of each simulated value.
    pub simulated: Vec<usize>,
    pub bound: Vec<BoundFormula>,
    /// The columns that use an auxiliary variable, in order.
    with_auxiliaries: Vec<usize>,
    /// The auxiliary variables of a middling design, at which a sample's columns are worked out.
    auxiliaries: Vec<f64>,
    /// The column of a yield that is the objective, and the limits of each column that it is of.
    yield_limits: Option<(usize, Vec<(usize, Range)>)>,
}

impl Formulas {
    pub fn new(definition: &Definition, auxiliaries: Vec<f64>) -> Self {
        let place = |name: &String| definition.value_names().position(|known| known == name);
        let bind = |(response, formula): (usize, &Arc<Formula>)| BoundFormula {
            response,
            formula: formula.clone(),
            places: formula.arguments.iter().filter_map(place).collect(),
        };
        let formulas = definition
            .responses
            .iter()
            .enumerate()
            .filter_map(|(r, response)| Some((r, response.formula.as_ref()?)));
        let simulated = definition.simulated_columns().into_iter().map(|column| column.0).collect();
        let in_yield =
            definition.responses.iter().enumerate().filter_map(|(r, own)| match own.goal {
                Goal::Constraint(limits) if own.measure == Measure::Yield => Some((r, limits)),
                _ => None,
            });
        let yield_limits =
            definition.yield_objective().map(|own| (own.column().0, in_yield.collect()));
        let using =
            definition.responses.iter().enumerate().filter(|own| definition.uses_auxiliary(own.1));
        let with_auxiliaries = using.map(|own| own.0).collect();
        Self {
            simulated,
            bound: formulas.map(bind).collect(),
            with_auxiliaries,
            auxiliaries,
            yield_limits,
        }
    }

    pub fn sees_auxiliaries(&self, column: usize) -> bool {
        self.with_auxiliaries.binary_search(&column).is_ok()
    }

    pub fn has_auxiliaries(&self) -> bool {
        !self.with_auxiliaries.is_empty()
    }

    /// Whether the columns are just what the simulator returns.
    pub fn is_idle(&self) -> bool {
        self.bound.is_empty() && self.simulated.is_sorted()
    }

    pub fn columns(&self, inputs: &[f64], simulated: &[f64]) -> Vec<f64> {
        let mut columns = vec![0.0; self.simulated.len() + self.bound.len()];
        self.simulated.iter().zip(simulated).for_each(|(&column, &value)| columns[column] = value);
        self.work_out(inputs, &self.auxiliaries, &mut columns);
        // Another design may give such a formula a value, so the simulation is no failure.
        for &column in &self.with_auxiliaries {
            columns[column] = Some(columns[column]).filter(|own| own.is_finite()).unwrap_or(0.0);
        }
        columns
    }

    /// Writes the columns that are formulas.
    pub fn work_out(&self, inputs: &[f64], auxiliaries: &[f64], columns: &mut [f64]) {
        for BoundFormula { response, formula, places } in &self.bound {
            columns[*response] =
                formula.value(|k| value_at(places[k], [inputs, columns, auxiliaries]));
        }
        self.write_yield(columns);
    }

    /// The yield of one unit is 1 if it keeps the limits, and otherwise 0.
    pub fn write_yield(&self, columns: &mut [f64]) {
        if let Some((column, limits)) = &self.yield_limits {
            columns[*column] = f64::from(limits.iter().all(|(r, own)| own.contains(columns[*r])));
        }
    }

    /// The slopes of the columns, by rows, given those of the simulated values.
    pub fn jacobian(&self, inputs: &[f64], columns: &[f64], simulated: &[f64]) -> Vec<Vec<f64>> {
        let mut rows = vec![vec![0.0; inputs.len()]; columns.len()];
        self.simulated
            .iter()
            .zip(simulated.chunks(inputs.len()))
            .for_each(|(&column, row)| rows[column] = row.to_vec());
        for BoundFormula { response, formula, places } in &self.bound {
            let mut row = vec![0.0; inputs.len()];
            let is_simulated = |own: &(usize, &usize)| *own.1 < inputs.len() + columns.len();
            for (of, &place) in places.iter().enumerate().filter(is_simulated) {
                let slope = formula
                    .slope(of, |k| value_at(places[k], [inputs, columns, &self.auxiliaries]));
                match place.checked_sub(inputs.len()) {
                    Some(column) => add_scaled(&mut row, slope, &rows[column]),
                    None => row[place] += slope,
                }
            }
            rows[*response] = row;
        }
        rows
    }
}

/// The value at a place in some lists that are laid end to end.
fn value_at(place: usize, [inputs, columns, auxiliaries]: [&[f64]; 3]) -> f64 {
    match place.checked_sub(inputs.len()) {
        None => inputs[place],
        Some(place) => {
            columns.get(place).copied().unwrap_or_else(|| auxiliaries[place - columns.len()])
        }
    }
}
