//! A distribution that is given by its family, mean and standard deviation, and is not cut.

use crate::error::{Result, error, require};
use crate::numeric::family::{Family, Quantiles};
use crate::problem::range::Range;
use std::sync::Arc;

/// A uniform scatter of a larger share reaches zero, and a normal one does so in 4% of the parts.
const MOST_SIGNED_SHARE: f64 = 0.57;
/// The most normal scores that simulations reach; a declared condition has this range.
pub const MOST_REACH: f64 = 8.5;

/// The distribution of one quantity.
#[derive(Clone, Debug)]
pub struct Marginal {
    pub quantiles: Arc<Quantiles>,
    /// `None` for a design variable, whose mean is its nominal value.
    pub mean: Option<f64>,
    pub sd: f64,
    /// Whether `sd` is a share of the nominal value's magnitude.
    pub is_relative: bool,
}

impl Marginal {
    /// A positive family that is wider, as `sd / mean`, has most of its mean in tails that no sample finds.
    pub(super) const MOST_VARIATION: f64 = 3.0;

    /// Stands in for a standard deviation that a formula gives, and suits every mean.
    pub const BY_FORMULA: f64 = f64::MIN_POSITIVE;

    /// `means` are the least and the largest that it may have.
    pub(super) fn new(
        thing: &str,
        word: &str,
        means: Range,
        sd: f64,
        is_relative: bool,
    ) -> Result<Self> {
        let Some(&(_, family)) = Family::WORDS.iter().find(|known| known.0 == word) else {
            let known = Family::WORDS.map(|known| known.0).join(", ");
            return Err(error!(
                Argument,
                "{thing}: the family {word:?} is unknown; use one of: {known}"
            ));
        };
        let Range { lower, upper } = means;
        require!(
            lower.is_finite(),
            Argument,
            "{thing}: the mean is {lower:?}; give a finite number"
        );
        require!(
            sd > 0.0 && (1e3 * sd + lower.abs().max(upper.abs())).is_finite(),
            Argument,
            "{thing}: the standard deviation is {sd:?}; give a finite number above zero"
        );
        require!(
            !is_relative || !means.contains(0.0),
            Argument,
            "{thing}: its range from {lower:?} to {upper:?} includes zero, where a share is no scatter at all; move the bound, or give an absolute scatter"
        );
        require!(
            !is_relative || family.is_positive() || sd < MOST_SIGNED_SHARE,
            Argument,
            "{thing}: with a share of {sd:?}, parts would be built with the wrong sign; give a share, such as 0.05 for 5%, or use lognormal"
        );
        let variations = if is_relative { (sd, sd) } else { (sd / upper, sd / lower) };
        if family.is_positive() {
            require!(
                lower > 0.0,
                Argument,
                "{thing}: a {word} distribution has only positive values, and its mean can be {lower:?}; give a mean or a lower bound above zero, or use normal, gumbel or uniform"
            );
            require!(
                variations.1 <= Self::MOST_VARIATION,
                Argument,
                "{thing}: the standard deviation {sd:?} is over {} times the mean; give a smaller one, or let the logarithm be the variable",
                Self::MOST_VARIATION
            );
        }
        Ok(Self {
            quantiles: Arc::new(Quantiles::new(family, variations)),
            mean: None,
            sd,
            is_relative,
        })
    }

    pub fn family(&self) -> Family {
        self.quantiles.family
    }

    /// How far the value at a normal score lies above this mean; as a share of it, if `sd` is one.
    pub fn deviation(&self, score: f64, mean: f64) -> f64 {
        let variation = if self.is_relative { self.sd } else { self.sd / mean };
        self.sd * self.quantiles.deviate(score, variation)
    }

    /// The farthest below and above any of these means that so many scores lead.
    pub(super) fn extent(&self, reach: f64, means: Range) -> (f64, f64) {
        let reach = if self.family() == Family::Uniform { MOST_REACH } else { reach };
        (-self.deviation(-reach, means.upper), self.deviation(reach, means.lower))
    }

    pub(super) fn range(&self, reach: f64, mean: f64) -> Range {
        let (below, above) = self.extent(reach, Range { lower: mean, upper: mean });
        Range { lower: mean - below, upper: mean + above }
    }
}
