//! Sets of scenarios, and of normal scores, to average over.

use super::input_distribution::InputDistribution;
use crate::numeric::box_and_balls::signed;
use crate::numeric::normal;
use crate::numeric::random::Random;
use crate::numeric::sampling::even_shares;

/// How many scenarios an average is taken over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quadrature {
    /// To rank many designs.
    Coarse,
    /// To search.
    Usual,
    /// To answer.
    Fine,
    /// To choose a simulation among them, and to refine an answer whose units are tuned.
    Infill,
}

/// Scenarios at each size of quadrature; each is as many as its use can afford.
const COUNTS: [usize; 4] = [32, 256, 8192, 1024];
/// Where no tail can be aimed at, this many scenarios should lie in it, for its rank to mean something.
const TAIL_COUNTS: [f64; 4] = [1.0, 6.0, 160.0, 24.0];
/// Bounds the cost of a very rare tail.
const MOST_COUNTS: [usize; 4] = [128, 2048, 262_144, 8192];

/// Some coordinates, and equally likely entries with a value for each.
type List = (Vec<usize>, Vec<Vec<f64>>);

impl InputDistribution {
    /// The lists that a scenario is drawn from. `None` unless they give all that is drawn, and lead to at most
    /// so many scenarios.
    fn lists(&self, most: usize) -> Option<Vec<List>> {
        let is_observed = |k: &usize| self.observed.iter().any(|own| own.sources.contains(k));
        let others =
            (0..self.set.dimension).filter(|k| !is_observed(k) && !self.intervals.contains(k));
        let grid =
            |k: usize| Some((k, self.set.grid(k).filter(|_| self.coordinates[k].is_uniform())?));
        let grids = others.map(grid).collect::<Option<Vec<_>>>()?;
        let mut sizes = grids
            .iter()
            .map(|own| own.1.count())
            .chain(self.observed.iter().map(|own| own.rows.len()));
        let is_apart = self.copula.is_idle();
        sizes.try_fold(1, usize::checked_mul).filter(|&all| all <= most && is_apart)?;
        let levels = grids.into_iter().map(|(k, grid)| {
            (vec![k], (0..grid.count()).map(|level| vec![signed(grid.position(level))]).collect())
        });
        Some(
            levels
                .chain(self.observed.iter().map(|own| (own.sources.clone(), own.rows.clone())))
                .collect(),
        )
    }

    fn count(&self, quadrature: Quadrature) -> usize {
        let (in_tail, most) = (TAIL_COUNTS[quadrature as usize], MOST_COUNTS[quadrature as usize]);
        let tail = if self.is_smooth() { 1.0 } else { self.tail };
        let count = ((in_tail / tail) as usize).clamp(COUNTS[quadrature as usize], most);
        // Each level of a grid, and each observation, should be as likely as any other.
        let sizes = self.set.grids.iter().map(|(_, grid)| grid.count());
        let cycle = sizes.chain(self.observed.iter().map(|own| own.rows.len())).fold(
            1_usize,
            |cycle, levels| {
                if cycle.is_multiple_of(levels) || cycle.saturating_mul(levels) > count {
                    cycle
                } else {
                    cycle * levels
                }
            },
        );
        count.next_multiple_of(cycle)
    }

    /// Up to this many scenarios are all listed.
    fn most_listed(&self, quadrature: Quadrature) -> usize {
        if quadrature == Quadrature::Fine {
            MOST_COUNTS[quadrature as usize]
        } else {
            self.count(quadrature)
        }
    }

    /// Whether the nodes are every scenario that there is, so that a sum over them has no error.
    pub fn is_exhaustive(&self, quadrature: Quadrature) -> bool {
        !self.is_smooth() && self.lists(self.most_listed(quadrature)).is_some()
    }

    /// Scenarios of equal weight, at a middling design.
    pub fn nodes(&self, quadrature: Quadrature) -> &[Vec<f64>] {
        self.nodes[quadrature as usize].get_or_init(|| {
            let Some(lists) = self.lists(self.most_listed(quadrature)) else {
                return self.draw(
                    self.count(quadrature),
                    1.0,
                    &[],
                    &mut Random::new(0, quadrature as u64),
                );
            };
            let scenario = |mut number: usize| {
                let mut scenario = Vec::from_iter((0..self.set.dimension).map(|k| self.typical(k)));
                for (sources, list) in &lists {
                    sources
                        .iter()
                        .zip(&list[number % list.len()])
                        .for_each(|(&k, &z)| scenario[k] = z);
                    number /= list.len();
                }
                scenario
            };
            (0..lists.iter().map(|own| own.1.len()).product()).map(scenario).collect()
        })
    }

    /// `2^power` evenly spread sets of scores, in the order of their first.
    pub fn cloud(&self, power: usize) -> &[Vec<f64>] {
        self.clouds[power].get_or_init(|| {
            let axes =
                even_shares(1 << power, self.score_count(), &mut Random::new(1, power as u64));
            let scores =
                |i: usize| Vec::from_iter(axes.iter().map(|axis| normal::quantile(axis[i])));
            let mut cloud = Vec::from_iter((0..1 << power).map(scores));
            cloud.sort_by(|a, b| {
                a.first().partial_cmp(&b.first()).unwrap_or(std::cmp::Ordering::Equal)
            });
            cloud
        })
    }
}
