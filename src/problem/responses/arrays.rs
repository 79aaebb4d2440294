//! Arrays of responses, such as a stress in every element.

use super::indices::{ColumnIndex, MemberIndex, Members, ResponseIndex};
use crate::error::{Result, error, require};
use crate::numeric::vector::position_of_largest;
use crate::problem::definition::{Array, Definition, Goal, OutputArray, Response, Sense, listed};
use crate::problem::lengths::check_length;
use crate::problem::limits;
use crate::problem::range::Range;

type Columns = std::ops::Range<usize>;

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

    /// The members of a new array, which are all `like` one but for their names.
    fn new_members(
        &self,
        thing: &str,
        name: &str,
        count: usize,
        like: Response,
    ) -> Result<Vec<Response>> {
        require!(count > 0, Argument, "{thing}: the count must be at least 1");
        let members = self.responses.len()
            + self.output_arrays.iter().map(|own| own.outputs.len()).sum::<usize>();
        limits::check(
            "responses and members of arrays",
            members.saturating_add(count),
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
        Ok((1..=count).map(|number| Response { name: member(number), ..like.clone() }).collect())
    }

    fn push_array(&mut self, thing: &str, name: &str, count: usize, goal: Goal) -> Result<()> {
        limits::check("responses", self.response_names().count() + 1, limits::RESPONSES)?;
        let members =
            self.new_members(thing, name, count, self.new_response(String::new(), goal))?;
        let members = self.responses.push_members(members.into_iter());
        self.arrays.push(Array { name: name.into(), members });
        Ok(())
    }

    pub fn add_output_array(&mut self, name: &str, count: usize) -> Result<()> {
        let thing = self.introduce("output array", name)?;
        limits::check("outputs", self.declared_outputs().count() + 1, limits::RESPONSES)?;
        let (first, like) = (self.outputs.len(), Response::new(String::new(), Goal::UNLIMITED));
        for member in self.new_members(&thing, name, count, like)? {
            self.outputs.push((self.responses.len(), member));
        }
        self.output_arrays.push(OutputArray { name: name.into(), outputs: first..first + count });
        Ok(())
    }

    /// The members of an array of constraints.
    pub fn limited_array(&self, name: &str) -> Result<Members> {
        let is_limited =
            |own: &&Array| matches!(self.responses[own.members.first()].goal, Goal::Constraint(_));
        let arrays = || self.arrays.iter().filter(is_limited);
        let members = arrays().find(|own| own.name == name).map(|own| own.members);
        members.ok_or_else(|| {
            let known = listed(arrays().map(|own| &own.name));
            error!(Argument, "member limits of {name:?}: no array of constraints has that name; use one of: {known}")
        })
    }

    pub fn set_member_limits(&mut self, name: &str, lower: &[f64], upper: &[f64]) -> Result<()> {
        let (thing, members) = (format!("member limits of {name:?}"), self.limited_array(name)?);
        check_length(&format!("{thing}, lower"), lower.len(), (members.count(), "member"))?;
        check_length(&format!("{thing}, upper"), upper.len(), (members.count(), "member"))?;
        let of = |(k, r): (usize, ResponseIndex)| {
            Range::limits(&format!("limits of {:?}", self.responses[r].name), lower[k], upper[k])
        };
        let all: Vec<Range> = members.iter().enumerate().map(of).collect::<Result<_>>()?;
        members.iter().zip(all).for_each(|(r, own)| self.responses[r].goal = Goal::Constraint(own));
        Ok(())
    }

    /// Whether some responses differ in their limits.
    pub fn has_member_limits(&self, mut columns: Columns) -> bool {
        let limits = |column: usize| self.column(ColumnIndex(column)).goal.limits();
        let first = columns.next().map(limits);
        columns.any(|column| Some(limits(column)) != first)
    }

    /// The arrays of responses and then those of outputs, each with its columns.
    pub fn all_arrays(&self) -> impl Iterator<Item = (&String, Columns)> {
        let first = self.responses.len();
        let outputs = self.output_arrays.iter();
        let outputs =
            outputs.map(move |own| (&own.name, first + own.outputs.start..first + own.outputs.end));
        self.arrays.iter().map(|own| (&own.name, own.members.columns())).chain(outputs)
    }

    pub fn array_named(&self, name: &str) -> Option<Columns> {
        self.all_arrays().find(|own| own.0 == name).map(|own| own.1)
    }

    /// The name and the columns of the array of responses or outputs that a column is in.
    pub fn array_around(&self, column: ColumnIndex) -> Option<(&String, Columns)> {
        let Some(output) = column.0.checked_sub(self.responses.len()) else {
            return self.array_of(column).map(|own| (&own.name, own.members.columns()));
        };
        let place = self.output_arrays.partition_point(|own| own.outputs.end <= output);
        let own = self.output_arrays.get(place).filter(|own| own.outputs.contains(&output))?;
        let first = self.responses.len() + own.outputs.start;
        Some((&own.name, first..first + own.outputs.len()))
    }

    /// The columns of each array of outputs, and of each output that is in none.
    pub fn declared_outputs(&self) -> impl Iterator<Item = Columns> {
        let from = |column: usize| {
            let array = self.array_around(ColumnIndex(column));
            (column < self.column_count()).then(|| array.map_or(column..column + 1, |own| own.1))
        };
        std::iter::successors(from(self.responses.len()), move |last| from(last.end))
    }

    /// The columns of an output, of an array of them or of one of its members.
    pub(in crate::problem) fn outputs_named(&self, name: &str) -> Option<Columns> {
        let first = self.responses.len();
        let single = || self.outputs.iter().position(|(_, own)| own.name == name);
        let array = self.array_named(name).filter(|own| own.start >= first);
        array.or_else(|| single().map(|k| first + k..first + k + 1))
    }

    pub fn array_of(&self, column: ColumnIndex) -> Option<&Array> {
        let place = self.arrays.partition_point(|array| array.members.columns().end <= column.0);
        self.arrays.get(place).filter(|array| array.members.member_at(column).is_some())
    }

    /// The name of the response or output in a column, or of the array that it is in.
    pub fn declared_name(&self, column: ColumnIndex) -> &String {
        self.array_around(column).map_or(&self.column(column).name, |array| array.0)
    }

    /// Each array, and each response that is in none.
    pub fn declared_responses(&self) -> impl Iterator<Item = Members> {
        let from = |column: usize| {
            let first = self.responses.at(ColumnIndex(column))?;
            Some(self.array_of(first.column()).map_or(Members::only(first), |array| array.members))
        };
        std::iter::successors(from(0), move |last| from(last.columns().end))
    }

    fn is_modelled_like(&self, column: usize, other: usize) -> bool {
        let terms = |column: usize| {
            let Response { measure, simulation_error, scale, dependence, .. } =
                self.column(ColumnIndex(column));
            (measure, simulation_error, scale, dependence)
        };
        terms(column) == terms(other)
    }

    fn runs(&self, columns: Columns, most_separate: usize) -> impl Iterator<Item = Columns> {
        let from = move |start: usize| {
            let array = self.array_around(ColumnIndex(start));
            let shared = array.filter(|(_, members)| members.len() > most_separate);
            let end = shared.map_or(start + 1, |(_, members)| members.end);
            let differs = |&column: &usize| !self.is_modelled_like(column, start);
            (start < columns.end).then(|| start..(start + 1..end).find(differs).unwrap_or(end))
        };
        std::iter::successors(from(columns.start), move |last| from(last.end))
    }

    /// The runs of responses that share one model, and one set of model units. An array is cut wherever
    /// its members are not judged alike, and everywhere if it has up to `most_separate`.
    pub fn groups(&self, most_separate: usize) -> impl Iterator<Item = Columns> {
        self.runs(0..self.responses.len(), most_separate)
    }

    /// The same for the outputs. Neighbouring arrays that one formula takes member by member, such as the
    /// components of a stress, are one run, unless one is `kept_apart`.
    pub fn output_groups(
        &self,
        most_separate: usize,
        is_kept_apart: impl Fn(&String) -> bool,
    ) -> Vec<Columns> {
        let (mut groups, mut last) = (Vec::<Columns>::new(), None::<(&String, Columns)>);
        for run in self.runs(self.responses.len()..self.column_count(), most_separate) {
            let array = self.array_around(ColumnIndex(run.start));
            let array = array.filter(|(name, members)| *members == run && !is_kept_apart(name));
            let joins = last.as_ref().zip(array.as_ref()).is_some_and(|(a, b)| {
                let formula = |own: Members| self.responses[own.first()].formula.as_ref();
                let mut formulas = self.declared_responses().filter_map(formula);
                a.1.len() == b.1.len()
                    && self.is_modelled_like(a.1.start, b.1.start)
                    && formulas
                        .any(|own| own.arguments.contains(a.0) && own.arguments.contains(b.0))
            });
            match groups.last_mut().filter(|_| joins) {
                Some(group) => group.end = run.end,
                None => groups.push(run),
            }
            last = array;
        }
        groups
    }

    /// The member that is worst among the columns of a simulation.
    pub fn governing(&self, members: Members, columns: &[f64]) -> Option<MemberIndex> {
        let excess =
            |r: ResponseIndex| self.responses[r].goal.limits().excess(columns[r.column().0]);
        // A member without limits does not compete with those that have some.
        let is_idle = |r: ResponseIndex| self.responses[r].goal.is_unlimited();
        let has_limits = !members.iter().all(is_idle);
        let excesses =
            members.iter().map(|r| if has_limits && is_idle(r) { f64::MIN } else { excess(r) });
        let worst = members.iter().nth(position_of_largest(excesses))?;
        members.member_at(worst.column())
    }
}

impl Goal {
    /// That of an output, and of a response that is only watched.
    pub const UNLIMITED: Self =
        Self::Constraint(Range { lower: f64::NEG_INFINITY, upper: f64::INFINITY });

    pub fn is_unlimited(self) -> bool {
        matches!(self, Self::Constraint(own) if own.lower.is_infinite() && own.upper.is_infinite())
    }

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
