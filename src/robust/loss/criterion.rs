//! The directions in which responses get worse.

use serde::{Deserialize, Serialize};
use std::ops::Range;

use crate::numeric::vector::position_of_largest;
use crate::problem::{
    self, ColumnIndex, Definition, Goal, Measure, Response, ResponseIndex, Sense,
};
use crate::surrogate::{Prediction, Surrogate};

/// A limit is kept within this of the samples, in model units, so that losses stay finite and precise.
pub(super) const FARTHEST_LIMIT: f64 = 1e6;

/// How far a response may miss limits that are equal, in standard deviations of its samples.
pub const EQUALITY_TOLERANCE: f64 = 1e-5;

/// How a criterion is read where a unit has tunings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Tuned {
    /// In the scenario, at the setting that the library chooses.
    Chosen,
    /// In the scenario, at the setting that leaves the limits most room. A limit that binds the chosen
    /// setting has no room at any design, and so would not tell a search where designs stop being feasible.
    Safest,
    /// As the optimum over the unit's settings of the worst case over all that its tunings do not observe:
    /// of every limit at once if it is a constraint, and otherwise of the objective within the limits.
    Optimum,
    /// The same with only some limits and conditions heeded: the active set of this number. That is a smooth
    /// piece of the optimum, which is the largest of them.
    ActiveSet(usize),
}

/// The objective, or one limit of a constraint, as a *loss*: `factor * response - offset` in model
/// units. A larger loss is worse, and a constraint holds while its loss is not positive.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Criterion {
    pub response: usize,
    /// For an array, the loss is the largest of this many members from `response` on; otherwise 1.
    pub count: usize,
    pub factor: f64,
    pub offset: f64,
    pub measure: Measure,
    pub is_constraint: bool,
    /// Whether it keeps designs away from failed simulations, rather than being the user's.
    pub is_hidden: bool,
    /// The standard errors by which a constraint must hold.
    pub margin: f64,
    /// The joint that it stands for, if any. It is then a copy of one part, and a change of its offset
    /// applies to all of them.
    pub joint: Option<usize>,
    pub tuned: Tuned,
}

impl Criterion {
    /// Every criterion of a problem, the objective first.
    pub fn all(
        definition: &Definition,
        groups: impl Iterator<Item = Range<usize>>,
        surrogate: &dyn Surrogate,
    ) -> Vec<Self> {
        // Each member has a band of its own for a simulation error.
        let parts = |members: Range<usize>| {
            let is_exact = definition.column(ColumnIndex(members.start)).simulation_error.is_none();
            let size = if is_exact { members.len() } else { 1 };
            members.step_by(size).map(move |first| first..first + size)
        };
        let mut criteria = Self::declared(definition, groups.flat_map(parts), |response, limit| {
            surrogate.to_model_units(response, limit)
        });
        for criterion in criteria.iter_mut().filter(|criterion| criterion.is_equality(definition)) {
            criterion.offset += EQUALITY_TOLERANCE;
        }
        if criteria.iter().filter(|criterion| !criterion.is_constraint).count() > 1 {
            share_units(
                criteria.iter_mut().filter(|criterion| !criterion.is_constraint).collect(),
                surrogate,
            );
        }
        criteria
    }

    /// The criteria of these runs of responses as declared, given how a limit is put in model units.
    pub fn declared(
        definition: &Definition,
        runs: impl Iterator<Item = Range<usize>>,
        to_model_units: impl Fn(usize, f64) -> f64,
    ) -> Vec<Self> {
        let mut criteria = Vec::new();
        for members in runs {
            let (response, count) = (members.start, members.len());
            let Response { goal, measure, .. } = *definition.column(ColumnIndex(response));
            match goal {
                Goal::Objective(sense) => {
                    let factor = if sense == Sense::Minimize { 1.0 } else { -1.0 };
                    criteria.push(Self { count, measure, ..Self::extreme(response, factor) });
                }
                Goal::Constraint(limits) => {
                    let limited = |factor: f64, limit: f64| {
                        let limit =
                            if limit.is_finite() { to_model_units(response, limit) } else { limit };
                        let offset = (factor * limit).clamp(-FARTHEST_LIMIT, FARTHEST_LIMIT);
                        Self {
                            count,
                            offset,
                            measure,
                            is_constraint: true,
                            ..Self::extreme(response, factor)
                        }
                    };
                    // A response with no limit at all is watched, and reported at its largest.
                    let has = |factor: f64| {
                        members
                            .clone()
                            .any(|r| limit_of(definition, r, factor).is_some_and(f64::is_finite))
                    };
                    if has(1.0) || !has(-1.0) {
                        criteria.push(limited(1.0, limits.upper));
                    }
                    if has(-1.0) {
                        criteria.push(limited(-1.0, limits.lower));
                    }
                }
            }
        }
        criteria.sort_by_key(|criterion| criterion.is_constraint);
        criteria
    }

    /// The highest value of a response if `factor` is 1, and the lowest if it is -1.
    pub const fn extreme(response: usize, factor: f64) -> Self {
        Self {
            response,
            count: 1,
            factor,
            offset: 0.0,
            measure: Measure::Worst,
            is_constraint: false,
            is_hidden: false,
            margin: 0.0,
            joint: None,
            tuned: Tuned::Chosen,
        }
    }

    pub fn is_array(&self) -> bool {
        self.count > 1
    }

    /// Whether it is the largest of its members' own measures. A worst case and a reliability are of
    /// the worst member in each scenario instead.
    pub fn is_by_member(&self) -> bool {
        self.is_array() && !self.is_worst_case() && !self.measure.is_joint()
    }

    pub fn responses(&self) -> Range<usize> {
        self.response..self.response + self.count
    }

    /// The same criterion for one member alone.
    pub fn of_member(self, response: usize) -> Self {
        Self { response, count: 1, ..self }
    }

    /// Whether the other is of this criterion's response and side, or of one of its members.
    pub fn holds(&self, other: &Self) -> bool {
        self.responses().contains(&other.response) && self.factor * other.factor > 0.0
    }

    /// Whether the other is this criterion, that of one of its members, or stands for the same joint.
    pub fn covers(&self, other: &Self) -> bool {
        self.joint == other.joint && (self.joint.is_some() || self.holds(other))
    }

    /// The member whose value is worst among the responses of a simulation, whatever its limit.
    pub fn governing(&self, values: &[f64]) -> usize {
        self.response
            + position_of_largest(values[self.responses()].iter().map(|y| self.factor.signum() * y))
    }

    /// Whether it is judged in single scenarios, rather than over all.
    pub fn is_worst_case(&self) -> bool {
        self.measure == Measure::Worst
    }

    /// Whether it is a sum over many scenarios.
    pub fn is_summed(&self) -> bool {
        !self.is_worst_case() && self.measure != Measure::Nominal
    }

    /// Whether it is an optimum over the settings of a unit.
    pub fn is_over_settings(&self) -> bool {
        matches!(self.tuned, Tuned::Optimum | Tuned::ActiveSet(_))
    }

    /// The same, but read in one scenario if it is an optimum over settings.
    pub fn in_one_scenario(self) -> Self {
        let tuned = if self.is_constraint { Tuned::Safest } else { Tuned::Chosen };
        if self.is_over_settings() { Self { tuned, ..self } } else { self }
    }

    /// The user's response; `None` for a hidden constraint.
    pub fn declared_response(&self, definition: &Definition) -> Option<ResponseIndex> {
        definition.responses.at(self.column())
    }

    pub fn column(&self) -> ColumnIndex {
        ColumnIndex(self.response)
    }

    fn limits(&self, definition: &Definition) -> Option<problem::Range> {
        match definition.responses[self.declared_response(definition)?].goal {
            Goal::Constraint(limits) => Some(limits),
            Goal::Objective(_) => None,
        }
    }

    pub fn is_equality(&self, definition: &Definition) -> bool {
        self.limits(definition).is_some_and(|limits| limits.is_fixed())
    }

    /// The limit, in the user's units, if it is one of the user's constraints. Of an array, that of its first
    /// member which has one.
    pub fn limit(&self, definition: &Definition) -> Option<f64> {
        let of = |r: usize| limit_of(definition, r, self.factor).filter(|_| self.is_constraint);
        self.responses().filter_map(of).find(|limit| limit.is_finite()).or(of(self.response))
    }

    pub fn hidden_constraint(response: usize) -> Self {
        Self { is_constraint: true, is_hidden: true, ..Self::extreme(response, 1.0) }
    }

    pub fn loss(&self, Prediction { mean, sd }: Prediction) -> Prediction {
        Prediction { mean: self.factor * mean - self.offset, sd: self.factor.abs() * sd }
    }

    /// The loss of a simulated value, which is in the user's units.
    pub fn loss_of(&self, surrogate: &dyn Surrogate, value: f64) -> f64 {
        self.factor * surrogate.to_model_units(self.response, value) - self.offset
    }

    /// The response, in model units, that has this loss.
    pub fn response_at(&self, loss: f64) -> f64 {
        (loss + self.offset) / self.factor
    }
}

/// The upper limit of one of the user's constraints if `factor` is positive, and otherwise its lower one.
fn limit_of(definition: &Definition, response: usize, factor: f64) -> Option<f64> {
    match definition.responses[definition.responses.at(ColumnIndex(response))?].goal {
        Goal::Constraint(limits) => Some(if factor > 0.0 { limits.upper } else { limits.lower }),
        Goal::Objective(_) => None,
    }
}

/// Makes the losses of unwarped responses comparable, in the units of the one that varies most.
fn share_units(criteria: Vec<&mut Criterion>, surrogate: &dyn Surrogate) {
    let line = |criterion: &Criterion| {
        let zero = surrogate.to_user_units(criterion.response, 0.0);
        (zero, surrogate.to_user_units(criterion.response, 1.0) - zero)
    };
    let (top, unit) = criteria
        .iter()
        .map(|criterion| line(criterion))
        .fold((f64::MIN, f64::MIN_POSITIVE), |a, b| (a.0.max(b.0), a.1.max(b.1)));
    for criterion in criteria {
        let (zero, slope) = line(criterion);
        (criterion.factor, criterion.offset) = ((slope / unit).max(1e-12), (top - zero) / unit);
    }
}
