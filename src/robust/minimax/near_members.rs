//! The members of an array that a local search looks at. Most of its steps are short, and then only those that
//! were near the limit can have passed it.

use crate::numeric::vector::separation;
use crate::robust::loss::{Scorer, Term};

/// A member within this loss of mattering is near.
pub const NEAR: f64 = 0.05;
/// Once a design has moved by this share of a range, every member is looked at again.
const SHORT_STEP: f64 = 0.02;

#[derive(Clone, Default)]
pub struct NearMembers {
    /// The last design at which every member was looked at.
    design: Vec<f64>,
    members: Vec<usize>,
}

impl NearMembers {
    /// The members whose bounds in a scenario are above a loss, with those bounds; the worst first.
    pub fn above(
        &mut self,
        scorer: &mut Scorer,
        term: &Term,
        place @ (design, _): (&[f64], &[f64]),
        loss: f64,
    ) -> Vec<(usize, f64)> {
        if self.design.is_empty() || separation(design, &self.design) > SHORT_STEP {
            *self = Self { design: design.to_vec(), members: Vec::new() };
        }
        if self.design != design {
            return scorer.loss_predictor.members_above((term, &self.members), place, loss);
        }
        let all = scorer.model.members(term.criterion);
        let mut near = scorer.loss_predictor.members_above((term, all), place, loss - NEAR);
        self.members.extend(near.iter().map(|own| own.0));
        self.members.sort_unstable();
        self.members.dedup();
        near.retain(|own| own.1 > loss);
        near
    }
}
