//! How likely scenarios are. Every scenario that is drawn is a function of independent standard normal
//! *scores*: one for each coordinate, and one for the radius of each ball.

use super::coordinate::Coordinate;
use super::copula::Copula;
use super::observed::Observed;
use crate::error::Result;
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::family::Family;
use crate::numeric::normal::{self, precise_cdf};
use crate::numeric::random::Random;
use crate::numeric::sampling::even_shares;
use crate::numeric::scale::Scale;
use crate::problem::definition::Definition;
use crate::problem::variables::design_region::DesignAxes;
use std::sync::{Arc, OnceLock};

/// The step of a difference, in a score or in a design. Both maps are cheap and smooth.
const STEP: f64 = 1e-6;
/// Where other quantities are spread over their ranges, one without bounds is this many times as wide
/// as its distribution. At the ends of all its reach at once, a solver would be asked for nonsense.
const SURVEY_WIDENING: f64 = 1.5;

#[derive(Clone, Debug)]
pub struct InputDistribution {
    pub coordinates: Vec<Coordinate>,
    pub(super) copula: Copula,
    pub(super) observed: Arc<[Observed]>,
    pub(super) set: BoxAndBalls,
    /// The coordinates that are taken at their worst for each built unit, whatever was drawn.
    pub intervals: Vec<usize>,
    /// Those that are drawn, and are smooth functions of their scores.
    pub(super) smooth: Vec<usize>,
    /// The normal scores that simulations reach.
    pub reach: f64,
    /// The least share of scenarios that a measure looks at.
    pub(super) tail: f64,
    /// The sets of scenarios and of scores that have been asked for.
    pub(super) nodes: Arc<[OnceLock<Vec<Vec<f64>>>; 4]>,
    pub(super) clouds: Arc<[OnceLock<Vec<Vec<f64>>>; 20]>,
}

impl InputDistribution {
    /// `sources` names the coordinates of a scenario, which lie on these `scales`.
    pub fn new(
        definition: &Definition,
        axes: &DesignAxes,
        sources: &[&str],
        scales: &[Scale],
        set: BoxAndBalls,
    ) -> Result<Self> {
        definition.observations.iter().try_for_each(|own| definition.check_observations(own))?;
        let coordinate = |k: usize| {
            Coordinate::new(definition, axes, sources[k], scales[k], set.grid(k).cloned())
        };
        let coordinates = Vec::from_iter((0..sources.len()).map(coordinate));
        let observed = definition
            .observations
            .iter()
            .filter_map(|own| Observed::new(own, sources, &coordinates));
        let observed = Arc::<[Observed]>::from_iter(observed);
        let is_interval = |k: &usize| definition.intervals.iter().any(|name| name == sources[*k]);
        let is_smooth = |k: &usize| {
            !is_interval(k)
                && set.grid(*k).is_none()
                && !set
                    .balls
                    .iter()
                    .chain(observed.iter().map(|own| &own.sources))
                    .any(|own| own.contains(k))
        };
        let betas = definition.responses.iter().filter_map(|own| definition.beta_of(own.measure));
        Ok(Self {
            copula: Copula::new(&definition.correlations, sources)?,
            intervals: (0..sources.len()).filter(is_interval).collect(),
            smooth: (0..sources.len()).filter(is_smooth).collect(),
            reach: definition.reach(),
            tail: betas.map(|beta| precise_cdf(-beta)).fold(1.0, f64::min),
            nodes: Arc::default(),
            clouds: Arc::default(),
            coordinates,
            observed,
            set,
        })
    }

    pub fn score_count(&self) -> usize {
        self.coordinates.len() + self.set.balls.len()
    }

    /// For each score, the first score of its group. Quantities are in one group if a correlation, observations
    /// or a ball tie them together, so the groups are independent of each other.
    pub fn groups(&self) -> Vec<usize> {
        let balls = self.set.balls.iter().zip(self.coordinates.len()..);
        let of_balls = balls.flat_map(|(ball, radius)| ball.iter().map(move |&k| [k, radius]));
        let observed =
            self.observed.iter().flat_map(|own| own.sources.iter().map(|&k| [k, own.sources[0]]));
        let mut groups = Vec::from_iter(0..self.score_count());
        for link in self.copula.links().chain(of_balls).chain(observed) {
            let ends = link.map(|k| groups[k]);
            groups
                .iter_mut()
                .filter(|own| ends.contains(own))
                .for_each(|own| *own = ends[0].min(ends[1]));
        }
        groups
    }

    /// Whether some quantity is drawn as a smooth function of its score, so that a tail can be aimed at.
    pub fn is_smooth(&self) -> bool {
        !self.smooth.is_empty()
    }

    /// Whether some single value of a quantity that is drawn has a probability of its own.
    pub fn has_atoms(&self) -> bool {
        !self.observed.is_empty() || self.set.grids.iter().any(|(k, _)| !self.intervals.contains(k))
    }

    /// Whether every coordinate is drawn by itself from its `distribution`.
    pub fn is_independent(&self) -> bool {
        self.copula.is_idle()
            && self.observed.is_empty()
            && self.intervals.is_empty()
            && self.set.balls.is_empty()
            && self.coordinates.iter().all(|own| own.marginal.is_none())
    }

    pub fn is_unbounded_at(&self, source: usize) -> bool {
        self.coordinates[source]
            .marginal
            .as_ref()
            .is_some_and(|own| own.family() != Family::Uniform)
    }

    /// Whether some quantity has no bounds, so that the scenarios have no corners and no worst case.
    pub fn is_unbounded(&self) -> bool {
        (0..self.coordinates.len()).any(|k| self.is_unbounded_at(k))
    }

    pub fn depends_on_design(&self) -> bool {
        self.coordinates.iter().any(|own| !own.shaping.is_empty())
    }

    /// The coordinate of a quantity's mean.
    pub fn typical(&self, source: usize) -> f64 {
        let mut means = self.observed.iter().flat_map(|own| own.sources.iter().zip(&own.means));
        means
            .find(|own| *own.0 == source)
            .map_or_else(|| self.coordinates[source].typical(), |own| *own.1)
    }

    /// The scenario of a design at these scores, of distributions that are `widening` times as wide. A ball
    /// is filled uniformly. It may lie beyond the reach of simulations.
    fn widened(&self, scores: &[f64], widening: f64, design: &[f64]) -> Vec<f64> {
        let (mut scenario, radii) =
            (scores[..self.coordinates.len()].to_vec(), &scores[self.coordinates.len()..]);
        self.copula.correlate(&mut scenario);
        for (own, z) in self.coordinates.iter().zip(&mut scenario) {
            *z = own.at_score(*z, widening, design);
        }
        for (ball, &radius) in self.set.balls.iter().zip(radii) {
            let length = ball.iter().map(|&k| scores[k].powi(2)).sum::<f64>().sqrt();
            let radius = precise_cdf(radius).powf(1.0 / ball.len() as f64);
            ball.iter()
                .for_each(|&k| scenario[k] = scores[k] / length.max(f64::MIN_POSITIVE) * radius);
        }
        for observed in self.observed.iter() {
            let row = observed.row_at(widening * scores[observed.sources[0]]);
            observed.sources.iter().zip(row).for_each(|(&k, &z)| scenario[k] = z);
        }
        scenario
    }

    /// The scenario of a design at these scores. It may lie beyond the reach of simulations.
    pub fn scenario_of(&self, scores: &[f64], design: &[f64]) -> Vec<f64> {
        self.widened(scores, 1.0, design)
    }

    /// Turns a gradient in the scenario at these scores into one in the scores. Those of the intervals
    /// are left as they are.
    pub fn pull_back(&self, scores: &[f64], design: &[f64], gradient: &mut [f64]) {
        let mut correlated = scores.to_vec();
        self.copula.correlate(&mut correlated);
        for (k, slope) in
            gradient.iter_mut().enumerate().filter(|(k, _)| !self.intervals.contains(k))
        {
            let at = |step: f64| self.coordinates[k].at_score(correlated[k] + step, 1.0, design);
            *slope *=
                if self.smooth.contains(&k) { (at(STEP) - at(-STEP)) / (2.0 * STEP) } else { 0.0 };
        }
        self.copula.pull_back(gradient);
    }

    /// Adds the gradient in the design that a gradient in the scenario amounts to, at fixed scores.
    pub fn add_design_gradient(
        &self,
        scores: &[f64],
        design: &[f64],
        in_scenario: &[f64],
        gradient: &mut [f64],
    ) {
        let mut correlated = scores.to_vec();
        self.copula.correlate(&mut correlated);
        for (k, own) in self.coordinates.iter().enumerate() {
            for &i in &own.shaping {
                let at = |design: &[f64]| own.at_score(correlated[k], 1.0, design);
                let step = STEP.copysign(0.5 - design[i]);
                let moved = [&design[..i], &[design[i] + step], &design[i + 1..]].concat();
                gradient[i] += in_scenario[k] * (at(&moved) - at(design)) / step;
            }
        }
    }

    /// The scenario to simulate at these shares of the widened distributions; with no widening, of the
    /// coordinates themselves, as far as those have bounds.
    pub fn scenario_at(&self, shares: &[f64], widening: Option<f64>, design: &[f64]) -> Vec<f64> {
        let scores = Vec::from_iter(shares.iter().map(|&share| normal::quantile(share)));
        let mut scenario = self.widened(&scores, widening.unwrap_or(SURVEY_WIDENING), design);
        for (k, z) in scenario.iter_mut().enumerate() {
            let is_even = widening.is_none()
                && !self.is_unbounded_at(k)
                && self.set.balls.iter().all(|own| !own.contains(&k));
            *z = if is_even { self.coordinates[k].evenly(shares[k]) } else { z.clamp(-1.0, 1.0) };
        }
        scenario
    }

    /// Evenly spread scenarios to simulate, from distributions that are `widening` times as wide.
    pub fn draw(
        &self,
        count: usize,
        widening: f64,
        design: &[f64],
        random: &mut Random,
    ) -> Vec<Vec<f64>> {
        let axes = even_shares(count, self.score_count(), random);
        let shares = |i: usize| axes.iter().map(|axis| axis[i]).collect::<Vec<_>>();
        (0..count).map(|i| self.scenario_at(&shares(i), Some(widening), design)).collect()
    }

    /// A random scenario to explore in: inside, on a face or at a corner, if there are such.
    pub fn sample(&self, design: &[f64], random: &mut Random) -> Vec<f64> {
        if self.is_unbounded() {
            let shares = Vec::from_iter((0..self.score_count()).map(|_| random.uniform()));
            return self.scenario_at(&shares, None, design);
        }
        let mut scenario = vec![0.0; self.set.dimension];
        self.set.sample(random, &mut scenario);
        scenario
    }
}
