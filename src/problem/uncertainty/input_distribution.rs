//! How likely scenarios are, and sets of them to average over.

use crate::numeric::box_and_balls::{BoxAndBalls, signed, unsigned};
use crate::numeric::distribution::Distribution;
use crate::numeric::normal;
use crate::numeric::random::Random;
use crate::numeric::sampling::even_shares;
use crate::numeric::scale::Scale;
use crate::problem::definition::Definition;
use crate::problem::definition::ScaleChoice;
use crate::problem::responses::measure::Measure;
use std::sync::OnceLock;

/// How many scenarios an average is taken over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quadrature {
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
/// A normal distribution this many times as wide as its range is uniform to within rounding of its formulas.
const FLAT: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct InputDistribution {
    /// Over the user's units, whatever the scale of a coordinate.
    pub marginals: Vec<Distribution>,
    scales: Vec<Scale>,
    /// How much of an even cover is even in the user's units, for each coordinate.
    linear_shares: Vec<f64>,
    set: BoxAndBalls,
    /// The least share of scenarios that a measure looks at.
    tail: f64,
    nodes: [OnceLock<Vec<Vec<f64>>>; 3],
}

impl InputDistribution {
    /// `sources` names the coordinates of a scenario.
    pub fn new(
        definition: &Definition,
        sources: &[&str],
        scales: Vec<Scale>,
        set: BoxAndBalls,
    ) -> Self {
        let distribution = |name: &str| {
            let normal = definition.normals.iter().find(|normal| normal.name == name)?;
            let (lower, upper) = definition.uncertain_range(name)?;
            let (mean, sd) = (
                2.0 * (normal.mean - lower) / (upper - lower) - 1.0,
                2.0 * normal.sd / (upper - lower),
            );
            (sd < FLAT)
                .then_some(Distribution::Normal { mean: mean.clamp(-1.0, 1.0), sd: sd.max(1e-9) })
        };
        let tails = definition.responses.iter().map(|response| match response.measure {
            Measure::Quantile(level) | Measure::Cvar(level) => 1.0 - level,
            _ => 1.0,
        });
        let marginals = sources
            .iter()
            .map(|name| distribution(name).unwrap_or(Distribution::Uniform))
            .collect();
        // A scale that is only a guess must not leave the upper end of a range unchecked.
        let is_guess = |name: &&str| {
            definition.inputs().any(|input| input.name == *name && input.scale == ScaleChoice::Auto)
        };
        let linear_share = |(name, scale): (&&str, &Scale)| {
            if !scale.is_linear() && is_guess(name) { 0.5 } else { 0.0 }
        };
        Self {
            linear_shares: sources.iter().zip(&scales).map(linear_share).collect(),
            marginals,
            scales,
            set,
            tail: tails.fold(1.0, f64::min),
            nodes: Default::default(),
        }
    }

    /// Scenarios of equal weight.
    pub fn nodes(&self, quadrature: Quadrature) -> &[Vec<f64>] {
        let (in_tail, most) = (TAIL_COUNTS[quadrature as usize], MOST_COUNTS[quadrature as usize]);
        let count = ((in_tail / self.tail) as usize).clamp(COUNTS[quadrature as usize], most);
        // Each level of a grid should be as likely as any other.
        let cycle =
            self.set.grids.iter().map(|(_, grid)| grid.count()).fold(1_usize, |cycle, levels| {
                if cycle.is_multiple_of(levels) || cycle.saturating_mul(levels) > count {
                    cycle
                } else {
                    cycle * levels
                }
            });
        let count = if self.marginals.is_empty() { 1 } else { count.next_multiple_of(cycle) };
        let is_uniform = || self.marginals.iter().all(|own| *own == Distribution::Uniform);
        self.nodes[quadrature as usize].get_or_init(|| match self.set.point_count() {
            // Of few scenarios, each gets its exact weight.
            Some(all) if all <= count && is_uniform() => (0..all)
                .flat_map(|k| vec![self.set.numbered_point(k); count.div_ceil(all)])
                .collect(),
            _ => self.draw(count, 1.0, &mut Random::new(0, quadrature as u64)),
        })
    }

    /// Evenly spread scenarios, from distributions that are `widening` times as wide.
    pub fn draw(&self, count: usize, widening: f64, random: &mut Random) -> Vec<Vec<f64>> {
        let axes = even_shares(count, self.share_count(), random);
        let shares = |i: usize| axes.iter().map(|axis| axis[i]).collect::<Vec<_>>();
        (0..count).map(|i| self.scenario_at(&shares(i), Some(widening))).collect()
    }

    /// One for each coordinate, and one for the radius of each ball.
    pub fn share_count(&self) -> usize {
        self.marginals.len() + self.set.balls.len()
    }

    /// The coordinate at which a quantity has this value, from -1 to 1 in the user's units.
    pub fn coordinate(&self, source: usize, value: f64) -> f64 {
        let scale = self.scales[source];
        if scale.is_linear() {
            value
        } else {
            (2.0 * scale.position(0.5 * (value + 1.0)) - 1.0).min(1.0)
        }
    }

    /// The coordinate below which lies this share of a distribution that is `widening` times as wide.
    pub fn quantile(&self, source: usize, widening: f64, share: f64) -> f64 {
        let distribution = self.marginals[source];
        let coordinate = || self.coordinate(source, distribution.widened(widening).quantile(share));
        match self.set.grid(source) {
            None => coordinate(),
            Some(grid) if distribution == Distribution::Uniform => signed(grid.quantile(share)),
            Some(grid) => signed(grid.snap(unsigned(coordinate()))),
        }
    }

    /// The scenario at these shares of the widened distributions; with no widening, of the coordinates
    /// themselves. A ball is filled uniformly.
    pub fn scenario_at(&self, shares: &[f64], widening: Option<f64>) -> Vec<f64> {
        let coordinate = |k: usize| match widening {
            Some(widening) => self.quantile(k, widening, shares[k]),
            None => signed(match self.set.grid(k) {
                Some(grid) => grid.quantile(shares[k]),
                None => self.scales[k].mixed_quantile(self.linear_shares[k], shares[k]),
            }),
        };
        let mut z: Vec<f64> = (0..self.marginals.len()).map(coordinate).collect();
        for (ball, radius) in self.set.balls.iter().zip(&shares[z.len()..]) {
            ball.iter().for_each(|&k| z[k] = normal::quantile(shares[k]));
            let length =
                ball.iter().map(|&k| z[k] * z[k]).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
            ball.iter().for_each(|&k| z[k] = z[k] / length * radius.powf(1.0 / ball.len() as f64));
        }
        z
    }
}
