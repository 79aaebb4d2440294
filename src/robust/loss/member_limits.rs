//! Limits that differ among the members of an array. The array keeps one criterion for each side, and each
//! member's loss is lowered by a *shift* of its own: `factor * response - offset - shift`.

use super::criterion::{Criterion, EQUALITY_TOLERANCE, FARTHEST_LIMIT};
use crate::numeric::vector::position_of_largest;
use crate::problem::{ColumnIndex, Definition, Goal, Range};
use crate::surrogate::Surrogate;

#[derive(Clone, Copy)]
struct Side {
    /// In the user's units, times the factor.
    limit: f64,
    shift: f64,
}

/// For each response of such an array, its lower and its upper side.
#[derive(Default)]
pub struct MemberLimits(Vec<Option<[Side; 2]>>);

impl MemberLimits {
    /// Takes the limits of such arrays out of their criteria.
    pub fn new(
        definition: &Definition,
        criteria: &mut [Criterion],
        surrogate: &dyn Surrogate,
    ) -> Self {
        let mut all = Vec::new();
        for criterion in criteria.iter_mut().filter(|own| own.is_constraint && own.is_array()) {
            if !definition.has_member_limits(criterion.responses()) {
                continue;
            }
            criterion.offset = 0.0;
            all.resize(definition.responses.len(), None);
            for r in criterion.responses() {
                let Goal::Constraint(limits @ Range { lower, upper }) =
                    definition.column(ColumnIndex(r)).goal
                else {
                    continue;
                };
                let side = |(factor, limit): (f64, f64)| {
                    let own =
                        if limit.is_finite() { surrogate.to_model_units(r, limit) } else { limit };
                    let shift = (factor * own).clamp(-FARTHEST_LIMIT, FARTHEST_LIMIT);
                    Side {
                        limit: factor * limit,
                        shift: shift + f64::from(limits.is_fixed()) * EQUALITY_TOLERANCE,
                    }
                };
                all[r] = Some([(-1.0, lower), (1.0, upper)].map(side));
            }
        }
        Self(all)
    }

    fn side(&self, criterion: &Criterion, response: usize) -> Option<Side> {
        let sides =
            self.0.get(response)?.filter(|_| criterion.is_constraint && !criterion.is_hidden)?;
        Some(sides[usize::from(criterion.factor > 0.0)])
    }

    pub fn has(&self, criterion: &Criterion) -> bool {
        self.side(criterion, criterion.response).is_some()
    }

    pub fn shift(&self, criterion: &Criterion, response: usize) -> f64 {
        self.side(criterion, response).map_or(0.0, |own| own.shift)
    }

    /// The criterion of one response, with its shift in its offset: for turning values into losses, and back.
    pub fn folded(&self, criterion: Criterion) -> Criterion {
        Criterion {
            offset: criterion.offset + self.shift(&criterion, criterion.response),
            ..criterion
        }
    }

    /// How bad a member's value is beside those of the others, in the user's units.
    pub fn severity(&self, criterion: &Criterion, response: usize, value: f64) -> f64 {
        criterion.factor.signum() * value
            - self.side(criterion, response).map_or(0.0, |own| own.limit)
    }

    /// The member that is worst among the responses of a simulation.
    pub fn governing(&self, criterion: &Criterion, values: &[f64]) -> usize {
        let severities = criterion.responses().map(|r| self.severity(criterion, r, values[r]));
        criterion.response + position_of_largest(severities)
    }
}
