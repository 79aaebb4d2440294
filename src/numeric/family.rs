//! Distributions that are given by their mean and standard deviation, as functions of a normal score.
//!
//! A value is read from a table, since a search reads millions. The table is found from the
//! distribution function in the lower tail and from its complement in the upper one, where a
//! probability near 1 would have no digits left.

use super::normal::precise_cdf;
use statrs::consts::EULER_MASCHERONI;
use statrs::distribution::{ContinuousCDF, Gamma, Gumbel, LogNormal, Normal, Uniform, Weibull};
use statrs::function::gamma::ln_gamma;
use std::f64::consts::PI;

/// A table reaches this many normal scores each way, with `ENTRIES_PER_SCORE` in each.
const MOST_SCORE: f64 = 10.0;
const ENTRIES_PER_SCORE: f64 = 16.0;
/// Tables for each factor of e in the coefficient of variation. Between them a value is out by about a
/// thousandth of a standard deviation.
const TABLES_PER_E: f64 = 12.0;
/// Below this coefficient of variation a shape no longer changes, and its formulas lose their digits.
const LEAST_VARIATION: f64 = 1e-4;
/// Below this one, the gamma function takes long, and a gamma distribution is lognormal to 0.01
/// standard deviations at a score of 6.
const LEAST_GAMMA_VARIATION: f64 = 2e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Normal,
    Lognormal,
    /// Of largest values.
    Gumbel,
    Weibull,
    Gamma,
    Uniform,
}

/// The root of an increasing function, which lies above `low`.
fn root_above(mut low: f64, mut step: f64, function: impl Fn(f64) -> f64) -> f64 {
    const MOST_DOUBLINGS: usize = 60;
    const HALVINGS: usize = 44;
    for _ in 0..MOST_DOUBLINGS {
        if function(low + step) >= 0.0 {
            break;
        }
        (low, step) = (low + step, 2.0 * step);
    }
    for _ in 0..HALVINGS {
        step *= 0.5;
        low += if function(low + step) < 0.0 { step } else { 0.0 };
    }
    low + 0.5 * step
}

/// For each score of a table, the argument at which the increasing function `value` has that score.
fn tabulate(distribution: impl ContinuousCDF<f64, f64>, value: impl Fn(f64) -> f64) -> Vec<f64> {
    let entries = (MOST_SCORE * ENTRIES_PER_SCORE) as i32;
    let median = root_above(-8.0, 1.0, |x| distribution.cdf(value(x)) - 0.5);
    let side = |sign: f64| {
        let beyond = |x: f64| match sign * x {
            x if sign > 0.0 => distribution.sf(value(x)),
            x => distribution.cdf(value(x)),
        };
        let next = |last: &mut f64, entry: i32| {
            let tail = precise_cdf(-f64::from(entry) / ENTRIES_PER_SCORE);
            *last = root_above(*last, 1.0 / ENTRIES_PER_SCORE, |x| tail - beyond(x));
            Some(sign * *last)
        };
        Vec::from_iter((1..=entries).scan(sign * median, next))
    };
    side(-1.0).into_iter().rev().chain([median]).chain(side(1.0)).collect()
}

/// The cubic through the nearest entries (Catmull and Rom 1974).
fn interpolate(table: &[f64], score: f64) -> f64 {
    let place = ((score + MOST_SCORE) * ENTRIES_PER_SCORE).clamp(1.0, table.len() as f64 - 3.0);
    let (i, t) = (place as usize, place.fract());
    let (a, b, c, d) = (table[i - 1], table[i], table[i + 1], table[i + 2]);
    b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
}

impl Family {
    pub const WORDS: [(&str, Self); 6] = [
        ("normal", Self::Normal),
        ("lognormal", Self::Lognormal),
        ("gumbel", Self::Gumbel),
        ("weibull", Self::Weibull),
        ("gamma", Self::Gamma),
        ("uniform", Self::Uniform),
    ];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].0
    }

    /// Whether it has only positive values. Its shape then depends on the coefficient of variation.
    pub fn is_positive(self) -> bool {
        matches!(self, Self::Lognormal | Self::Weibull | Self::Gamma)
    }

    /// `(value - mean) / sd` by score; for a positive family `ln(value / mean) / variation`.
    fn table(self, variation: f64) -> Vec<f64> {
        const VALID: &str = "the parameters are finite and positive";
        let ratio = |x: f64| (variation * x).exp();
        match self {
            Self::Normal => tabulate(Normal::standard(), |x| x),
            Self::Uniform => {
                tabulate(Uniform::new(-3_f64.sqrt(), 3_f64.sqrt()).expect(VALID), |x| x)
            }
            Self::Gumbel => {
                let scale = 6_f64.sqrt() / PI;
                tabulate(Gumbel::new(-EULER_MASCHERONI * scale, scale).expect(VALID), |x| x)
            }
            Self::Gamma if variation >= LEAST_GAMMA_VARIATION => {
                let shape = variation.powi(-2);
                tabulate(Gamma::new(shape, shape).expect(VALID), ratio)
            }
            Self::Lognormal | Self::Gamma => {
                let variance = variation.powi(2).ln_1p();
                tabulate(LogNormal::new(-0.5 * variance, variance.sqrt()).expect(VALID), ratio)
            }
            Self::Weibull => {
                // With `a = 1 / shape`, `1 + variation^2 = Gamma(1 + 2a) / Gamma(1 + a)^2`.
                let excess = |a: f64| {
                    ln_gamma(1.0 + 2.0 * a) - 2.0 * ln_gamma(1.0 + a) - variation.powi(2).ln_1p()
                };
                let a = root_above(0.0, variation, excess);
                let mean = ln_gamma(1.0 + a).exp();
                tabulate(Weibull::new(1.0 / a, 1.0).expect(VALID), |x| mean * ratio(x))
            }
        }
    }
}

/// The quantile function of a family, over a range of coefficients of variation, `sd / mean`.
#[derive(Debug)]
pub struct Quantiles {
    pub family: Family,
    /// The logarithm of the least variation, and its step from one table to the next.
    log_variations: (f64, f64),
    tables: Vec<Vec<f64>>,
}

impl Quantiles {
    /// The variations matter only to a positive family, and must then be at most 3.
    pub fn new(family: Family, (least, most): (f64, f64)) -> Self {
        let log = |own: f64| if family.is_positive() { own.max(LEAST_VARIATION).ln() } else { 0.0 };
        let steps = (TABLES_PER_E * (log(most) - log(least))).ceil();
        let (first, step) = (log(least), (log(most) - log(least)) / steps.max(1.0));
        let table = |k: usize| family.table((first + k as f64 * step).exp());
        Self {
            family,
            log_variations: (first, step),
            tables: (0..=steps as usize).map(table).collect(),
        }
    }

    /// Whether the shape changes over the range of variations.
    pub fn has_many_shapes(&self) -> bool {
        self.tables.len() > 1
    }

    /// `(value - mean) / sd` at a normal score.
    pub fn deviate(&self, score: f64, variation: f64) -> f64 {
        let variation = variation.max(LEAST_VARIATION);
        let entry = if let [only] = &self.tables[..] {
            interpolate(only, score)
        } else {
            let (first, step) = self.log_variations;
            let place = ((variation.ln() - first) / step).max(0.0);
            let below = (place as usize).min(self.tables.len() - 2);
            let [a, b] = [below, below + 1].map(|k| interpolate(&self.tables[k], score));
            a + (place - below as f64).min(1.0) * (b - a)
        };
        if self.family.is_positive() { (variation * entry).exp_m1() / variation } else { entry }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::normal::density;

    #[test]
    fn every_family_has_its_mean_and_standard_deviation() {
        for (word, family) in Family::WORDS {
            for (range, variation) in [((1e-6, 1e-6), 1e-6), ((0.3, 0.3), 0.3), ((0.05, 1.5), 0.7)]
            {
                let quantiles = Quantiles::new(family, range);
                let moment = |power: i32| {
                    let scores = (-900..=900).map(|k| 0.01 * f64::from(k));
                    scores
                        .map(|u| 0.01 * density(u) * quantiles.deviate(u, variation).powi(power))
                        .sum()
                };
                let (mean, variance): (f64, f64) = (moment(1), moment(2));
                assert!(
                    mean.abs() < 1e-3 && (variance - 1.0).abs() < 2e-3,
                    "{word} {mean} {variance}"
                );
            }
        }
    }

    #[test]
    fn far_tails_keep_their_digits() {
        let (score, tail) = (6.53, precise_cdf(-6.53));
        let deviate = |family, score| Quantiles::new(family, (1.0, 1.0)).deviate(score, 1.0);
        let gumbel = -6_f64.sqrt() / PI * (EULER_MASCHERONI + tail.ln());
        assert!((deviate(Family::Gumbel, score) - gumbel).abs() < 1e-6);
        // With a variation of 1, both of these are exponential.
        for family in [Family::Weibull, Family::Gamma] {
            assert!((deviate(family, score) + 1.0 + tail.ln()).abs() < 1e-5);
            assert!(((deviate(family, -score) + 1.0) / tail - 1.0).abs() < 1e-4);
        }
    }
}
