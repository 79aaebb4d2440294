//! Normal tails as logarithms, which keep a slope where the values themselves underflow.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};

/// Below this, a continued fraction replaces formulas that cancel or underflow.
const FAR_TAIL: f64 = -5.0;

fn log_density(z: f64) -> f64 {
    Normal::standard().ln_pdf(z)
}

pub fn density(z: f64) -> f64 {
    Normal::standard().pdf(z)
}

pub fn cdf(z: f64) -> f64 {
    Normal::standard().cdf(z)
}

/// [`cdf`] to the last digit rather than the tenth, for covariances, whose errors the Kriging
/// weights magnify.
pub fn precise_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2)
}

/// The inverse of [`cdf`]; finite even at the ends.
pub fn quantile(probability: f64) -> f64 {
    debug_assert!((0.0..=1.0).contains(&probability));
    Normal::standard().inverse_cdf(probability.clamp(f64::MIN_POSITIVE, 1.0 - f64::EPSILON))
}

/// The `c` of Laplace's fraction `Phi(-t) / phi(t) = 1 / (t + c)`.
fn mills_remainder(t: f64) -> f64 {
    (1..=30).rev().fold(0.0, |rest, k| f64::from(k) / (t + rest))
}

/// A logarithm with its slopes in the two arguments of the function that returned it.
#[derive(Clone, Copy, Debug)]
pub struct LogValue {
    pub value: f64,
    pub per_excess: f64,
    pub per_sd: f64,
}

/// `ln P[X > 0] = ln Phi(excess / sd)` for `X ~ N(excess, sd^2)`.
pub fn log_probability(excess: f64, sd: f64) -> LogValue {
    debug_assert!(sd > 0.0);
    let z = excess / sd;
    let (value, slope) = if z < FAR_TAIL {
        let hazard = mills_remainder(-z) - z;
        (log_density(z) - hazard.ln(), hazard)
    } else {
        (cdf(z).ln(), log_density(z).exp() / cdf(z))
    };
    LogValue { value, per_excess: slope / sd, per_sd: -slope * z / sd }
}

/// `ln E[max(X, 0)] = ln(sd (z Phi(z) + phi(z)))` for `X ~ N(excess, sd^2)`, `z = excess / sd`:
/// expected improvement and deterioration (Rehman and Langelaar 2017, equations 12 and 17).
pub fn log_expected_excess(excess: f64, sd: f64) -> LogValue {
    debug_assert!(sd > 0.0);
    let z = excess / sd;
    let (log_unit, cdf_share, density_share) = if z < FAR_TAIL {
        let c = mills_remainder(-z);
        (log_density(z) + (c / (c - z)).ln(), 1.0 / c, (c - z) / c)
    } else {
        let (below, density) = (cdf(z), density(z));
        let unit = z * below + density;
        (unit.ln(), below / unit, density / unit)
    };
    LogValue { value: log_unit + sd.ln(), per_excess: cdf_share / sd, per_sd: density_share / sd }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::finite_difference::assert_gradient;

    #[test]
    fn slopes_match_on_both_sides_of_the_far_tail() {
        for function in [log_probability, log_expected_excess] {
            for excess in [-400.0, -10.0, -9.9, -1.0, 0.0, 3.0, 50.0] {
                let at = function(excess, 2.0);
                let slopes = [at.per_excess, at.per_sd];
                assert_gradient(|x| function(x[0], x[1]).value, &[excess, 2.0], &slopes);
            }
        }
    }

    #[test]
    fn values_match_tables() {
        assert!((quantile(0.975) - 1.959_963_984_54).abs() < 1e-10 && quantile(0.5).abs() < 1e-10);
        assert!((log_probability(-6.0, 1.0).value.exp() / 9.865_876_45e-10 - 1.0).abs() < 1e-8);
        assert!((log_expected_excess(0.0, 2.0).value.exp() - 0.797_884_560_8).abs() < 1e-9);
    }
}
