//! Dropping a response, and exchanging the objective. Both move the columns that come after.

use super::indices::{ColumnIndex, Members};
use super::measure::Measure;
use crate::error::{Result, error, require};
use crate::problem::definition::{Array, Definition, Goal, OutputArray, Response, Sense, listed};

/// A response or an output as it was declared, which may be an array.
struct Declared {
    name: String,
    is_array: bool,
    is_output: bool,
    members: Vec<Response>,
}

impl Declared {
    fn is_objective(&self) -> bool {
        matches!(self.members[0].goal, Goal::Objective(_))
    }
}

impl Definition {
    /// In the order declared, with the place of the one of a name.
    fn declared(&self, thing: &str, name: &str) -> Result<(Vec<Declared>, usize)> {
        let all = self.declared_responses().map(Members::columns).chain(self.declared_outputs());
        let mut all = Vec::from_iter(all);
        let is_output = |column: usize| column >= self.responses.len();
        all.sort_by_key(|own| {
            (self.place_of_output(ColumnIndex(own.start)), !is_output(own.start))
        });
        let declared = |columns: std::ops::Range<usize>| Declared {
            name: self.declared_name(ColumnIndex(columns.start)).clone(),
            is_array: self.array_around(ColumnIndex(columns.start)).is_some(),
            is_output: is_output(columns.start),
            members: columns.map(|column| self.column(ColumnIndex(column)).clone()).collect(),
        };
        let all = Vec::from_iter(all.into_iter().map(declared));
        let place = all.iter().position(|own| own.name == name).ok_or_else(|| {
            let known = listed(all.iter().map(|own| &own.name));
            error!(
                Argument,
                "{thing}: no response, array or output has that name; use one of: {known}"
            )
        })?;
        Ok((all, place))
    }

    fn declare_again(&mut self, all: Vec<Declared>) {
        (self.responses, self.outputs, self.arrays, self.output_arrays) = Default::default();
        for Declared { name, is_array, is_output, members } in all {
            if is_output {
                let outputs = self.outputs.len()..self.outputs.len() + members.len();
                members.into_iter().for_each(|own| self.outputs.push((self.responses.len(), own)));
                self.output_arrays.extend(is_array.then_some(OutputArray { name, outputs }));
            } else {
                let members = self.responses.push_members(members.into_iter());
                self.arrays.extend(is_array.then_some(Array { name, members }));
            }
        }
    }

    pub fn remove_response(&mut self, name: &str) -> Result<()> {
        let thing = format!("removal of {name:?}");
        let (mut all, place) = self.declared(&thing, name)?;
        require!(
            !all.remove(place).is_objective(),
            Argument,
            "{thing}: it is the objective; make another response that first, with set_objective"
        );
        let of_responses = self.declared_formulas();
        let of_responses =
            of_responses.map(|(own, formula)| (self.declared_name(own.first().column()), formula));
        let of_rules = self.design_constraints.iter().map(|own| (&own.name, &own.formula));
        let of_tolerances = self
            .designs
            .iter()
            .filter_map(|own| Some((&own.name, own.tolerance_formula.as_ref()?)));
        if let Some((user, _)) =
            of_responses.chain(of_rules).chain(of_tolerances).find(|own| own.1.uses(name))
        {
            return Err(error!(
                Argument,
                "{thing}: the formula of {user:?} uses it; change or remove that first, or only take its limits away"
            ));
        }
        self.declare_again(all);
        Ok(())
    }

    /// The former objective is watched from then on; a yield is dropped.
    pub fn set_objective(&mut self, name: &str, sense: Sense) -> Result<()> {
        let thing = format!("objective {name:?}");
        let (mut all, place) = self.declared(&thing, name)?;
        let was_yield = self.yield_objective().is_some();
        require!(
            !(was_yield && all[place].is_objective()),
            Argument,
            "{thing}: it is the yield, which is the objective already; name another response"
        );
        require!(
            sense == Sense::Minimize || !all[place].is_array,
            Argument,
            "{thing}: the peak of an array can only be minimised; maximise a formula of it, such as its min"
        );
        all[place].is_output = false;
        all.retain(|own| !(was_yield && own.is_objective()));
        let is_required = self.required_yield.is_some();
        for Declared { name: own, members, .. } in all.iter_mut().filter(|own| !own.is_output) {
            for Response { goal, measure, has_own_measure, .. } in members {
                if own == name {
                    *goal = Goal::Objective(sense);
                    *has_own_measure &= !measure.is_joint();
                } else if matches!(goal, Goal::Objective(_)) {
                    *goal = Goal::UNLIMITED;
                }
                if !*has_own_measure {
                    *measure =
                        if is_required && own != name { Measure::Yield } else { Measure::Worst };
                }
            }
        }
        self.declare_again(all);
        Ok(())
    }
}
