//! The upper tail of weighted values, by reliability index: `beta = -inverse Phi(weight beyond)`.

use super::normal::{self, precise_cdf};

/// A sum of weights may be out by this share, and still end exactly at a level.
const ROUNDING: f64 = 1e-9;

/// The weights need to be right only from the top down to the levels that are read, as those of
/// importance sampling are.
#[derive(Default)]
pub struct Tail {
    /// Each value with its place in the sample, the largest first.
    ranked: Vec<(f64, usize)>,
    /// The weight of each rank and of all before it.
    beyond: Vec<f64>,
}

pub fn reliability_index(probability: f64) -> f64 {
    -normal::quantile(probability.clamp(0.0, 1.0))
}

impl Tail {
    pub fn rank(&mut self, values: impl Iterator<Item = f64>, weights: &[f64]) {
        self.ranked.clear();
        self.ranked.extend(values.zip(0..));
        self.ranked.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.beyond.clear();
        self.beyond.extend(self.ranked.iter().scan(0.0, |sum, &(_, i)| {
            *sum += weights[i];
            Some(*sum)
        }));
    }

    fn rank_at(&self, beta: f64) -> usize {
        let tail = precise_cdf(-beta) * (1.0 + ROUNDING);
        self.beyond.partition_point(|&sum| sum <= tail).min(self.ranked.len() - 1)
    }

    /// The least value that is exceeded with a probability of at most `Phi(-beta)`.
    pub fn quantile(&self, beta: f64) -> f64 {
        self.ranked[self.rank_at(beta)].0
    }

    pub fn probability_above(&self, value: f64) -> f64 {
        let above = self.ranked.partition_point(|own| own.0 > value);
        above.checked_sub(1).map_or(0.0, |last| self.beyond[last].min(1.0))
    }

    /// The weight of the largest value, which is the least probability that the sample can show.
    pub fn resolution(&self) -> f64 {
        self.beyond[0]
    }

    /// The places and the weights of the values whose weighted sum is the mean of the quantiles within
    /// `reach` of `beta`. That mean is continuous in the values, and unbiased if they are normal.
    pub fn window(&self, beta: f64, reach: f64) -> impl Iterator<Item = (usize, f64)> {
        let (first, last) = (self.rank_at(beta + reach), self.rank_at(beta - reach));
        (first..=last)
            .scan(beta + reach, move |high, rank| {
                let low =
                    if rank == last { beta - reach } else { reliability_index(self.beyond[rank]) };
                let weight = if first == last { 1.0 } else { (*high - low) / (2.0 * reach) };
                *high = low;
                Some((rank, weight))
            })
            .map(|(rank, weight)| (self.ranked[rank].1, weight))
    }

    pub fn smooth_quantile(&self, beta: f64, reach: f64) -> f64 {
        let values = &self.ranked[self.rank_at(beta + reach)..];
        self.window(beta, reach).zip(values).map(|((_, weight), (value, _))| weight * value).sum()
    }

    /// The slope of [`Self::smooth_quantile`] in `beta`.
    pub fn slope(&self, beta: f64, reach: f64) -> f64 {
        (self.quantile(beta + reach) - self.quantile(beta - reach)) / (2.0 * reach)
    }

    /// The `beta` within bounds at which [`Self::smooth_quantile`] comes nearest to zero.
    pub fn crossing(&self, reach: f64, (least, most): (f64, f64)) -> f64 {
        const HALVINGS: usize = 32;
        let exact = reliability_index(self.probability_above(0.0));
        let (mut low, mut high) = (exact - reach, exact + reach);
        for _ in 0..if low < most && high > least { HALVINGS } else { 0 } {
            let middle = low.midpoint(high);
            *(if self.smooth_quantile(middle, reach) > 0.0 { &mut high } else { &mut low }) =
                middle;
        }
        low.midpoint(high).clamp(least, most)
    }

    /// The places and the weights of the values whose weighted sum is the mean of the largest, which
    /// have this `probability` together.
    pub fn largest(&self, probability: f64) -> impl Iterator<Item = (usize, f64)> {
        self.ranked.iter().zip(&self.beyond).scan(0.0, move |before, (&(_, i), &sum)| {
            let before = std::mem::replace(before, sum);
            (before < probability).then(|| (i, (sum.min(probability) - before) / probability))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ranked(values: &[f64]) -> Tail {
        let mut tail = Tail::default();
        tail.rank(values.iter().copied(), &vec![1.0 / values.len() as f64; values.len()]);
        tail
    }

    #[test]
    fn a_level_that_ends_on_a_value_leaves_that_value_in_the_tail() {
        let tail = ranked(&Vec::from_iter((1..=100).map(f64::from)));
        assert_eq!(tail.quantile(reliability_index(0.1)), 90.0);
        assert_eq!(tail.smooth_quantile(reliability_index(0.099), 0.0), 91.0);
        assert!((tail.probability_above(90.0) - 0.1).abs() < 1e-12);
        let mean: f64 = tail.largest(0.025).map(|(i, weight)| weight * (i + 1) as f64).sum();
        assert!((mean - 99.2).abs() < 1e-9);
    }

    #[test]
    fn normal_values_cross_zero_at_their_mean_over_their_spread() {
        let score = |i: i32| normal::quantile((f64::from(i) + 0.5) / 4e3);
        let tail = ranked(&Vec::from_iter((0..4000).map(|i| 2.0 * score(i) - 3.0)));
        assert!((tail.crossing(0.3, (-2.0, 3.0)) - 1.5).abs() < 1e-4);
        assert!((tail.slope(1.5, 0.3) - 2.0).abs() < 0.02);
        assert_eq!(tail.crossing(0.3, (-2.0, 1.0)), 1.0);
    }
}
