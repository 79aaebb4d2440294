//! How likely scenarios are, and sets of them to average over.

use super::definition::Definition;
use super::measure::Measure;
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::law::Law;
use crate::numeric::normal;
use crate::numeric::random::Random;
use crate::numeric::sampling::even_shares;
use std::sync::OnceLock;

/// How many scenarios an average is taken over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grain {
    /// To rank many designs.
    Coarse,
    /// To search.
    Usual,
    /// To answer.
    Fine,
}

/// Scenarios at each size of quadrature; each is as many as its use can afford.
const COUNTS: [usize; 3] = [32, 256, 8192];
/// Scenarios that should lie beyond a quantile, for its rank to mean something.
const TAIL_COUNTS: [f64; 3] = [1.0, 6.0, 160.0];
/// Bounds the cost of a very rare tail.
const MOST_COUNTS: [usize; 3] = [128, 2048, 262_144];
/// A normal law this many times as wide as its range is uniform to within rounding of its formulas.
const FLAT: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct Scatter {
    pub laws: Vec<Law>,
    set: BoxAndBalls,
    /// The least share of scenarios that a measure looks at.
    tail: f64,
    nodes: [OnceLock<Vec<Vec<f64>>>; 3],
}

impl Scatter {
    /// `sources` names the coordinates of a scenario.
    pub fn new(definition: &Definition, sources: &[&str], set: BoxAndBalls) -> Self {
        let law = |name: &str| {
            let normal = definition.normals.iter().find(|normal| normal.name == name)?;
            let (lower, upper) = definition.uncertain_range(name)?;
            let (mean, sd) = (
                2.0 * (normal.mean - lower) / (upper - lower) - 1.0,
                2.0 * normal.sd / (upper - lower),
            );
            (sd < FLAT).then_some(Law::Normal { mean: mean.clamp(-1.0, 1.0), sd: sd.max(1e-9) })
        };
        let tails = definition.responses.iter().map(|response| match response.measure {
            Measure::Quantile(level) | Measure::Cvar(level) => 1.0 - level,
            _ => 1.0,
        });
        let laws = sources.iter().map(|name| law(name).unwrap_or(Law::Uniform)).collect();
        Self { laws, set, tail: tails.fold(1.0, f64::min), nodes: Default::default() }
    }

    /// Scenarios of equal weight.
    pub fn nodes(&self, grain: Grain) -> &[Vec<f64>] {
        let (in_tail, most) = (TAIL_COUNTS[grain as usize], MOST_COUNTS[grain as usize]);
        let count = ((in_tail / self.tail) as usize).clamp(COUNTS[grain as usize], most);
        let count = if self.laws.is_empty() { 1 } else { count };
        self.nodes[grain as usize]
            .get_or_init(|| self.draw(count, 1.0, &mut Random::new(0, grain as u64)))
    }

    /// Evenly spread scenarios, from laws that are `widening` times as wide. A ball is filled uniformly.
    pub fn draw(&self, count: usize, widening: f64, random: &mut Random) -> Vec<Vec<f64>> {
        let (size, balls) = (self.laws.len(), &self.set.balls);
        let shares = even_shares(count, size + balls.len(), random);
        let scenario = |i: usize| {
            let mut z: Vec<f64> = self
                .laws
                .iter()
                .zip(&shares)
                .map(|(law, axis)| law.widened(widening).quantile(axis[i]))
                .collect();
            for (ball, radii) in balls.iter().zip(&shares[size..]) {
                ball.iter().for_each(|&k| z[k] = normal::quantile(shares[k][i]));
                let length =
                    ball.iter().map(|&k| z[k] * z[k]).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
                ball.iter()
                    .for_each(|&k| z[k] = z[k] / length * radii[i].powf(1.0 / ball.len() as f64));
            }
            z
        };
        (0..count).map(scenario).collect()
    }
}
