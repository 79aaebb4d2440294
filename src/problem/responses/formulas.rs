//! Responses that are formulas: declaring them, and working them out for a simulation.

use std::sync::Arc;

use super::indices::{ColumnIndex, Members};
use super::measure::Measure;
use crate::error::{Result, error, require};
use crate::numeric::vector::add_scaled;
use crate::problem::definition::{Definition, Goal, Response};
use crate::problem::formula::{Formula, Meaning, Scope, Slope};
use crate::problem::range::Range;

/// The names that the formula of a response may use: any variable or column but itself.
struct ResponseScope<'a> {
    definition: &'a Definition,
    own: &'a str,
}

impl Scope for ResponseScope<'_> {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        let definition = self.definition;
        let array = definition.array_named(name);
        let column = array.as_ref().map(|own| own.start);
        let Some(column) = column.or_else(|| definition.columns().position(|own| own.name == name))
        else {
            return definition.variables().any(|own| own.name == name).then_some(Meaning::Argument);
        };
        let Response { measure, goal, formula, .. } = definition.column(ColumnIndex(column));
        let is_yield = *measure == Measure::Yield && matches!(goal, Goal::Objective(_));
        if is_yield || definition.declared_name(ColumnIndex(column)) == self.own {
            return None;
        }
        Some(match (formula, array, definition.array_around(ColumnIndex(column))) {
            (None, None, _) => Meaning::Argument,
            (None, Some(members), _) => Meaning::Array(members.len()),
            (Some(own), Some(members), _) => Meaning::ArrayFormula(&own.text, members.len()),
            (Some(own), None, Some((_, all))) => {
                Meaning::MemberFormula(&own.text, column - all.start + 1)
            }
            (Some(own), None, None) => Meaning::Formula(&own.text),
        })
    }

    fn names(&self) -> Vec<&str> {
        let arrays = self.definition.all_arrays().map(|own| own.0);
        let all = arrays.chain(self.definition.value_names());
        all.map(String::as_str).filter(|&name| name != self.own).collect()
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

    /// Each array or single response that has a formula, with that.
    pub fn declared_formulas(&self) -> impl Iterator<Item = (Members, &Arc<Formula>)> {
        let formula = |own: Members| Some((own, self.responses[own.first()].formula.as_ref()?));
        self.declared_responses().filter_map(formula)
    }

    fn read_formula(&self, members: Members, text: &str) -> Result<Arc<Formula>> {
        let own = self.declared_name(members.first().column());
        let thing = format!("formula of {own:?}");
        let formula = Formula::new(&thing, text, &ResponseScope { definition: self, own })?;
        match (&formula.array, self.array_of(members.first().column())) {
            (Some((other, count)), None) => Err(error!(
                Argument,
                "{thing}: {other:?} has {count} members, and {own:?} is one value; reduce it with max, min, sum or mean, or declare an array"
            )),
            (Some((other, count)), Some(_)) if *count != members.count() => Err(error!(
                Argument,
                "{thing}: {other:?} has {count} members and {own:?} has {}; declare them with one length",
                members.count()
            )),
            _ => Ok(Arc::new(formula)),
        }
    }

    fn give_formula(&mut self, members: Members, text: &str) -> Result<()> {
        let formula = Some(self.read_formula(members, text)?);
        members.iter().for_each(|r| self.responses[r].formula.clone_from(&formula));
        Ok(())
    }

    pub fn set_formula(&mut self, name: &str, text: &str) -> Result<()> {
        let members = self.adjustable(name)?;
        let declared = self.declared_name(members.first().column());
        require!(
            declared == name,
            Argument,
            "formula of {name:?}: the members of an array share one formula; give it to {declared:?}"
        );
        let users = self.declared_formulas().filter(|own| own.1.uses(name) && own.0 != members);
        let users = Vec::from_iter(users.map(|(user, formula)| (user, formula.clone())));
        if users.is_empty() {
            return self.give_formula(members, text);
        }
        // The formulas that use this response include its text from now on.
        let mut draft = self.clone();
        draft.give_formula(members, text)?;
        users
            .into_iter()
            .try_for_each(|(user, formula)| draft.give_formula(user, &formula.text))?;
        *self = draft;
        Ok(())
    }
}

/// A formula whose arguments are found among the inputs of a simulation, followed by its columns and then
/// the auxiliary variables. The place of an array is that of its first member.
#[derive(Clone)]
pub struct BoundFormula {
    pub responses: std::ops::Range<usize>,
    pub formula: Arc<Formula>,
    pub places: Vec<usize>,
}

impl BoundFormula {
    /// Whether one of its arguments is at a place.
    pub fn reads(&self, place: usize) -> bool {
        let mut all = self.places.iter().zip(&self.formula.counts);
        all.any(|(&first, count)| (first..first + count.unwrap_or(1)).contains(&place))
    }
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
        let place = |name: &String| {
            let array =
                definition.array_named(name).map(|own| definition.input_count() + own.start);
            array.or_else(|| definition.value_names().position(|known| known == name))
        };
        let bind = |(members, formula): (Members, &Arc<Formula>)| BoundFormula {
            responses: members.columns(),
            formula: formula.clone(),
            places: formula.arguments.iter().filter_map(place).collect(),
        };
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
            bound: definition.declared_formulas().map(bind).collect(),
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
        let worked_out: usize = self.bound.iter().map(|own| own.responses.len()).sum();
        let mut columns = vec![0.0; self.simulated.len() + worked_out];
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
        for BoundFormula { responses, formula, places } in &self.bound {
            let mut read =
                |k: usize, member| value_at(places[k] + member, [inputs, columns, auxiliaries]);
            let mut evaluation = formula.evaluation();
            evaluation.begin(1, false, &mut read);
            let values = evaluation.work_out(&Vec::from_iter(0..responses.len()), &mut read);
            columns[responses.clone()].copy_from_slice(values);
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
        for BoundFormula { responses, formula, places } in &self.bound {
            let lists = [inputs, columns, &self.auxiliaries];
            let mut read = |k: usize, member| value_at(places[k] + member, lists);
            let (mut evaluation, mut slopes) = (formula.evaluation(), Vec::new());
            evaluation.begin(1, false, &mut read);
            for (own, response) in responses.clone().enumerate() {
                evaluation.work_out(&[own], &mut read);
                evaluation.write_slopes(&mut slopes);
                let mut row = vec![0.0; inputs.len()];
                for &Slope { argument, member, slope, .. } in &slopes {
                    match (places[argument] + member).checked_sub(inputs.len()) {
                        None => row[places[argument]] += slope,
                        Some(column) if column < columns.len() => {
                            add_scaled(&mut row, slope, &rows[column])
                        }
                        Some(_) => {}
                    }
                }
                rows[response] = row;
            }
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
