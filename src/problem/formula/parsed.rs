//! A formula that has been read, and its value and slopes at one point.

use super::evaluation::Evaluation;
use super::expression::{Expression, Leaf, Rows};

#[derive(Debug, Default)]
pub struct Formula {
    /// As the user wrote it.
    pub text: String,
    /// The names of the arguments, in order; and of the other formulas that it includes.
    pub arguments: Vec<String>,
    pub included: Vec<String>,
    /// The number of members of each argument that is an array.
    pub counts: Vec<Option<usize>>,
    /// An array that it is worked out for member by member, with the number of those.
    pub array: Option<(String, usize)>,
    /// The most members that it reduces to one value.
    pub most_reduced: usize,
    pub(super) expression: Expression,
}

impl Formula {
    pub fn evaluation(&self) -> Evaluation<'_> {
        Evaluation::new(&self.expression)
    }

    /// Whether it names a thing, or a member of it.
    pub fn uses(&self, name: &str) -> bool {
        let is_member = |rest: &str| rest.starts_with('[') && rest.ends_with(']');
        let rests = self.arguments.iter().chain(&self.included).map(|own| own.strip_prefix(name));
        rests.flatten().any(|rest| rest.is_empty() || is_member(rest))
    }

    /// The step and the number of each argument that is one value.
    pub(super) fn singles(&self) -> impl Iterator<Item = (usize, usize)> {
        self.expression.leaves.iter().filter_map(|(step, leaf)| match leaf {
            Leaf::Single(argument) => Some((*step, *argument)),
            _ => None,
        })
    }

    fn steps(&self, argument: impl Fn(usize) -> f64) -> Rows {
        let mut values = Rows::default();
        values.resize(&self.expression, 1);
        self.singles().for_each(|(step, k)| values.row_mut(step)[0] = argument(k));
        self.expression.forward(&mut values);
        values
    }

    /// The value of a formula without arrays, given that of each argument by its place.
    pub fn value(&self, argument: impl Fn(usize) -> f64) -> f64 {
        self.steps(argument).row(self.expression.result)[0]
    }

    /// Its slope in one argument; zero where it has none.
    pub fn slope(&self, of: usize, argument: impl Fn(usize) -> f64) -> f64 {
        let mut slopes = Rows::default();
        self.expression.backward(&self.steps(argument), &mut slopes, |weight| weight.fill(1.0));
        self.singles().find(|own| own.1 == of).map_or(0.0, |(step, _)| slopes.row(step)[0])
    }
}
