//! Arrays of responses, such as a stress in every element.

use super::indices::{ColumnIndex, MemberIndex, Members};
use crate::error::{Result, require};
use crate::numeric::vector::position_of_largest;
use crate::problem::definition::{Array, Definition, Goal, Response, Sense};
use crate::problem::limits;
use crate::problem::range::Range;

impl Definition {
    pub fn add_peak_objective(&mut self, name: &str, count: usize) -> Result<()> {
        let thing = format!("peak {}", self.introduce_objective(name)?);
        self.push_array(&thing, name, count, Goal::Objective(Sense::Minimize))
    }

    pub fn add_constraint_array(
        &mut self,
        name: &str,
        count: usize,
        lower: f64,
        upper: f64,
    ) -> Result<()> {
        let thing = self.introduce("constraint array", name)?;
        self.push_array(&thing, name, count, Goal::Constraint(Range::limits(&thing, lower, upper)?))
    }

    fn push_array(&mut self, thing: &str, name: &str, count: usize, goal: Goal) -> Result<()> {
        require!(count > 0, Argument, "{thing}: the count must be at least 1");
        let first = self.responses.len();
        limits::check("responses", self.response_names().count() + 1, limits::RESPONSES)?;
        limits::check(
            "responses and members of arrays",
            first.saturating_add(count),
            limits::MEMBERS,
        )?;
        let member = |number: usize| format!("{name}[{number}]");
        let number_in = |taken: &String| {
            let number = taken.strip_prefix(name)?.strip_prefix('[')?.strip_suffix(']')?;
            number.parse().ok().filter(|number| (1..=count).contains(number))
        };
        for number in self.names().filter_map(number_in).chain([count]) {
            self.introduce("member", &member(number))?;
        }
        let like = self.new_response(String::new(), goal);
        let members = (1..=count).map(|number| Response { name: member(number), ..like.clone() });
        let members = self.responses.push_members(members);
        self.arrays.push(Array { name: name.into(), members });
        Ok(())
    }

    pub fn array_of(&self, column: ColumnIndex) -> Option<&Array> {
        let place = self.arrays.partition_point(|array| array.members.columns().end <= column.0);
        self.arrays.get(place).filter(|array| array.members.member_at(column).is_some())
    }

    /// The name of the response or output in a column, or of the array that it is in.
    pub fn declared_name(&self, column: ColumnIndex) -> &String {
        self.array_of(column).map_or(&self.column(column).name, |array| &array.name)
    }

    /// Each array, and each response that is in none.
    pub fn declared_responses(&self) -> impl Iterator<Item = Members> {
        let from = |column: usize| {
            let first = self.responses.at(ColumnIndex(column))?;
            Some(self.array_of(first.column()).map_or(Members::only(first), |array| array.members))
        };
        std::iter::successors(from(0), move |last| from(last.columns().end))
    }

    /// The runs of columns that share one model, and one set of model units. An array is cut wherever
    /// its members are not judged alike, and everywhere if it has up to `most_separate`.
    pub fn groups(&self, most_separate: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
        let terms = |column: usize| {
            let Response { measure, simulation_error, scale, dependence, .. } =
                self.column(ColumnIndex(column));
            (measure, simulation_error, scale, dependence)
        };
        let from = move |start: usize| {
            let array = self.array_of(self.responses.at(ColumnIndex(start))?.column());
            let shared = array.filter(|array| array.members.count() > most_separate);
            let end = shared.map_or(start + 1, |array| array.members.columns().end);
            Some(start..(start..end).find(|&column| terms(column) != terms(start)).unwrap_or(end))
        };
        std::iter::successors(from(0), move |last| from(last.end))
    }

    /// The member that is worst among the columns of a simulation.
    pub fn governing(&self, members: Members, columns: &[f64]) -> Option<MemberIndex> {
        let limits = self.responses[members.first()].goal.limits();
        let excesses = columns[members.columns()].iter().map(|&value| limits.excess(value));
        let worst = members.iter().nth(position_of_largest(excesses))?;
        members.member_at(worst.column())
    }
}

impl Goal {
    /// Limits that a value exceeds more, the worse it is.
    pub fn limits(self) -> Range {
        match self {
            Self::Constraint(limits) if limits.lower.is_finite() || limits.upper.is_finite() => {
                limits
            }
            Self::Objective(Sense::Maximize) => Range { lower: 0.0, upper: f64::INFINITY },
            _ => Range { lower: f64::NEG_INFINITY, upper: 0.0 },
        }
    }
}
