//! A range of limits.

use crate::error::{Result, error, require};

/// The limits of a constraint for each of which the optimum is wanted.
#[derive(Clone, Debug, PartialEq)]
pub struct Tradeoff {
    pub constraint: String,
    pub from: f64,
    pub to: f64,
}

impl Tradeoff {
    /// The ends may come in either order.
    pub fn new(constraint: &str, from: f64, to: f64) -> Result<Self> {
        require!(
            (to - from).is_finite() && from != to,
            Argument,
            "trade-off of {constraint:?}: {from:?} to {to:?} is no range; give two finite limits that differ"
        );
        Ok(Self { constraint: constraint.into(), from: from.min(to), to: from.max(to) })
    }

    /// As an option holds it.
    pub fn word(&self) -> String {
        format!("{}, {:?}, {:?}", self.constraint, self.from, self.to)
    }

    pub(in crate::problem) fn parse(word: &str) -> Result<Self> {
        let parts: Vec<&str> = word.split(',').map(str::trim).collect();
        let limit = |k: usize| parts.get(k)?.parse().ok();
        match (limit(1), limit(2)) {
            (Some(from), Some(to)) if parts.len() == 3 => Self::new(parts[0], from, to),
            _ => Err(error!(
                Argument,
                "trade-off {word:?}: give a constraint, and two finite limits that differ"
            )),
        }
    }

    /// The limit at a share of the way; by its logarithm, if both ends have one sign.
    pub fn limit_at(&self, share: f64) -> f64 {
        let (from, to) = (self.from, self.to);
        let limit = if from * to > 0.0 {
            from * (to / from).powf(share)
        } else {
            from + share * (to - from)
        };
        if share >= 1.0 { to } else { limit.clamp(from, to) }
    }
}
