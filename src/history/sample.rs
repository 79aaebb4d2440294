//! Simulations that are finished, and ones that are under way.

use super::event::Rerun;
use crate::error::Result;
use crate::problem::Space;

#[derive(Clone, Debug)]
pub struct Open {
    pub ticket: i32,
    /// Of the whole problem.
    pub inputs: Vec<f64>,
    /// `None` if the bounds have since moved too far from it.
    pub point: Option<Vec<f64>>,
    /// What it will become, once it has its responses.
    pub sample: Sample,
}

/// What a simulator returned: every value, some, or none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Returned {
    pub whole: Option<Vec<f64>>,
    /// Empty unless some values are missing and some are not.
    pub partial: Vec<Option<f64>>,
}

impl Returned {
    /// A value that is not finite makes the simulation a failure.
    pub fn all_or_none(values: &[f64]) -> Self {
        Self { whole: usable(values), partial: Vec::new() }
    }

    /// The values, with NaN for those that are missing; `None` for a failure.
    pub fn values(&self) -> Option<Vec<f64>> {
        let partial = || self.partial.iter().map(|own| own.unwrap_or(f64::NAN)).collect();
        self.whole.clone().or_else(|| (!self.partial.is_empty()).then(partial))
    }

    /// A value that is not finite is missing.
    pub fn as_far_as_known(values: &[f64]) -> Self {
        let known = |value: &f64| value.is_finite().then_some(*value);
        let is_partial = (1..values.len()).contains(&values.iter().filter_map(known).count());
        Self {
            whole: usable(values),
            partial: values.iter().filter(|_| is_partial).map(known).collect(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// From 1, in the order recorded.
    pub number: usize,
    /// Whose inputs, point and responses these are. A plain problem is its own component 0.
    pub component: usize,
    pub inputs: Vec<f64>,
    pub point: Vec<f64>,
    /// Whether it has a point. A change of bounds can leave it too far out, or off a fixed value.
    pub is_placed: bool,
    /// The inputs and the point of its request, if it ran elsewhere.
    pub asked: Option<(Vec<f64>, Vec<f64>)>,
    /// Every column, formulas too. `None` unless each has a value.
    pub responses: Option<Vec<f64>>,
    /// What the simulator returned, where that is not the same.
    returned: Option<Vec<f64>>,
    /// What it returned, if only some values.
    pub partial: Vec<Option<f64>>,
    /// Of what was simulated, by rows, in the user's units; empty if there is none.
    pub jacobian: Vec<f64>,
    /// Zero if the sample was added.
    pub ticket: i32,
    pub is_coarse: bool,
    pub rerun: Option<Rerun>,
    /// Whether it failed in an outage, and is withdrawn for that.
    pub is_lost: bool,
    /// Whether it lacks responses that were added after it was asked for. That is no failure.
    pub predates: bool,
}

/// The point of a simulation that ran at `inputs` and not at `asked`. A fixed input may have been
/// rounded like any other, and has no coordinate to show it.
pub fn moved_point(space: &Space, inputs: &[f64], asked: &[f64]) -> Result<Vec<f64>> {
    /// Three digits.
    const ROUNDING: f64 = 5e-3;
    let mut inputs = inputs.to_vec();
    for ((input, &asked), range) in inputs.iter_mut().zip(asked).zip(&space.input_ranges) {
        if range.is_fixed() && (*input - asked).abs() <= ROUNDING * asked.abs() {
            *input = asked;
        }
    }
    space.point_of(&inputs)
}

impl Sample {
    /// One that the host offers, which is refused unless it fits the problem.
    pub fn new(
        space: &Space,
        component: usize,
        inputs: Vec<f64>,
        returned: Returned,
    ) -> Result<Self> {
        let inputs = space.part(component).in_stock(inputs)?;
        space.part(component).point_of(&inputs)?;
        Ok(Self::at(space, component, inputs).answered(space, returned))
    }

    /// One without an answer, wherever it lies.
    pub(super) fn at(space: &Space, component: usize, inputs: Vec<f64>) -> Self {
        let point = space.part(component).point_of(&inputs);
        Self {
            component,
            inputs,
            is_placed: point.is_ok(),
            point: point.unwrap_or_default(),
            ..Self::default()
        }
    }

    pub(super) fn moved_to(self, space: &Space, inputs: Vec<f64>) -> Self {
        let point = moved_point(space.part(self.component), &inputs, &self.inputs);
        let asked = self.is_placed.then_some((self.inputs, self.point));
        Self { inputs, is_placed: point.is_ok(), point: point.unwrap_or_default(), asked, ..self }
    }

    pub(super) fn answered(self, space: &Space, Returned { whole, partial }: Returned) -> Self {
        let predates = self.predates && !partial.is_empty();
        if !space.instances.is_empty() || space.formulas.is_idle() {
            return Self { responses: whole, partial, predates, ..self };
        }
        let responses =
            whole.as_ref().and_then(|values| usable(&space.formulas.columns(&self.inputs, values)));
        Self { responses, returned: whole, partial, predates, ..self }
    }

    /// What the simulator returned, unless it failed or left some out.
    pub fn simulated(&self) -> Option<&Vec<f64>> {
        self.returned.as_ref().or(self.responses.as_ref())
    }

    /// The `count` values that the simulator returned, with NaN for those that it did not.
    pub fn values(&self, count: usize) -> Vec<f64> {
        let known = |i: usize| self.partial.get(i).copied().flatten().unwrap_or(f64::NAN);
        self.simulated().cloned().unwrap_or_else(|| (0..count).map(known).collect())
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        (self.component, &self.inputs, self.simulated(), &self.partial)
            == (other.component, &other.inputs, other.simulated(), &other.partial)
    }
}

/// The responses, unless one that is not finite makes the simulation a failure.
pub fn usable(responses: &[f64]) -> Option<Vec<f64>> {
    responses.iter().all(|value| value.is_finite()).then(|| responses.to_vec())
}
