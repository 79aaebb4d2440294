//! Distributions on [-1, 1].

use super::normal::{cdf, density, precise_cdf, quantile};
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distribution {
    Uniform,
    /// Cut at both ends. The mean lies between them.
    Normal {
        mean: f64,
        sd: f64,
    },
}

/// Points of the Gauss-Legendre rule.
const RULE: usize = 64;
/// Below this width a series is more exact than differences of the normal distribution function.
const NARROW: f64 = 1e-3;

/// The `k`th node and weight, by Newton's method on the Legendre polynomial.
fn gauss_legendre(k: usize) -> (f64, f64) {
    let (mut x, mut slope) = ((PI * (k as f64 + 0.75) / (RULE as f64 + 0.5)).cos(), 1.0);
    for _ in 0..5 {
        let step = |(p, q): (f64, f64), j: f64| (((2.0 * j - 1.0) * x * p - (j - 1.0) * q) / j, p);
        let (p, q) = (1..=RULE).map(|j| j as f64).fold((1.0, 0.0), step);
        slope = RULE as f64 * (x * p - q) / (x * x - 1.0);
        x -= p / slope;
    }
    (x, 2.0 / ((1.0 - x * x) * slope * slope))
}

impl Distribution {
    pub fn quantile(self, probability: f64) -> f64 {
        debug_assert!((0.0..=1.0).contains(&probability));
        let Self::Normal { mean, sd } = self else { return 2.0 * probability - 1.0 };
        let (low, high) = (cdf((-1.0 - mean) / sd), cdf((1.0 - mean) / sd));
        (mean + sd * quantile(low + probability * (high - low))).clamp(-1.0, 1.0)
    }

    /// The same distribution, this many times as wide before it is cut.
    pub fn widened(self, factor: f64) -> Self {
        let Self::Normal { mean, sd } = self else { return self };
        Self::Normal { mean, sd: factor * sd }
    }

    /// The expectation of a smooth function.
    pub fn expect(self, function: impl Fn(f64) -> f64) -> f64 {
        let (mean, sd) =
            if let Self::Normal { mean, sd } = self { (mean, sd) } else { (0.0, f64::INFINITY) };
        let (low, high) = ((mean - 8.0 * sd).max(-1.0), (mean + 8.0 * sd).min(1.0));
        let (mut total, mut mass) = (0.0, 0.0);
        for &(x, weight) in NODES.iter() {
            let z = low + 0.5 * (x + 1.0) * (high - low);
            let weight = weight * density((z - mean) / sd);
            (total, mass) = (total + weight * function(z), mass + weight);
        }
        total / mass
    }
}

static NODES: std::sync::LazyLock<[(f64, f64); RULE]> =
    std::sync::LazyLock::new(|| std::array::from_fn(gauss_legendre));

/// `t = width * z` for a `z` of some distribution.
#[derive(Clone, Copy, Debug)]
pub struct InputNoise {
    distribution: Distribution,
    width: f64,
    /// The share of a normal distribution that is left by its cuts.
    mass: f64,
    pub mean: f64,
    pub variance: f64,
}

impl InputNoise {
    pub fn new(distribution: Distribution, width: f64) -> Self {
        let mean = distribution.expect(|z| width * z);
        let mass = if let Distribution::Normal { mean, sd } = distribution {
            precise_cdf((1.0 - mean) / sd) - precise_cdf((-1.0 - mean) / sd)
        } else {
            1.0
        };
        Self {
            distribution,
            width,
            mass,
            mean,
            variance: distribution.expect(|z| (width * z - mean).powi(2)),
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self {
            width: factor * self.width,
            mean: factor * self.mean,
            variance: factor * factor * self.variance,
            ..self
        }
    }

    /// `E exp(-(u - t)^2 / 2)` and its slope in `u` (Janusevskis and Le Riche 2010, with cuts).
    pub fn gaussian(&self, u: f64) -> (f64, f64) {
        let a = self.width.abs();
        if a < NARROW {
            let (u, half) = (u - self.mean, 0.5 * self.variance);
            let gaussian = (-0.5 * u * u).exp();
            return (
                gaussian * (1.0 + half * (u * u - 1.0)),
                -u * gaussian * (1.0 + half * (u * u - 3.0)),
            );
        }
        let Distribution::Normal { mean, sd } = self.distribution else {
            let height = TAU.sqrt() / (2.0 * a);
            return (
                height * (precise_cdf(a - u.abs()) - precise_cdf(-a - u.abs())),
                height * (density(a + u) - density(a - u)),
            );
        };
        let (offset, tau) = (u - self.width * mean, a * sd);
        let v = 1.0 + tau * tau;
        // The product of the two Gaussians is a third, of this centre and width.
        let (centre, c) = (self.width * mean + tau * tau * offset / v, tau / v.sqrt());
        let (low, high) = ((-a - centre) / c, (a - centre) / c);
        let height = (-0.5 * offset * offset / v).exp() / (v.sqrt() * self.mass);
        let value = height * (precise_cdf(high) - precise_cdf(low));
        (value, -offset / v * value + height * c * (density(low) - density(high)))
    }

    /// `E exp(-(t - t')^2 / 2)` for two independent draws.
    pub fn overlap(&self) -> f64 {
        self.distribution.expect(|z| self.gaussian(self.width * z).0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::finite_difference::assert_gradient;

    #[test]
    fn closed_forms_match_sums_over_quantiles() {
        for distribution in [Distribution::Uniform, Distribution::Normal { mean: 0.6, sd: 0.5 }] {
            for width in [5e-4, -0.7, 3.0] {
                let (noise, u) = (InputNoise::new(distribution, width), 0.9);
                let at = |i: i32| width * distribution.quantile((f64::from(i) + 0.5) / 4e4);
                let sum =
                    (0..40_000).map(|i| (-0.5 * (u - at(i)).powi(2)).exp()).sum::<f64>() / 4e4;
                assert!((noise.gaussian(u).0 - sum).abs() < 1e-6, "{distribution:?} {width}");
                assert_gradient(|u| noise.gaussian(u[0]).0, &[u], &[noise.gaussian(u).1]);
            }
        }
    }
}
