//! An even cover of the scenarios, and of the designs.

use super::design::DesignCheck;
use super::system::query;
use crate::history::{CheckKind, Snapshot};
use crate::numeric::normal;
use crate::numeric::random::Random;
use crate::numeric::sampling::best_candidates;
use crate::numeric::vector::{norm, position_of_largest, squared_distance};
use crate::problem::Measure;
use crate::robust::{Scorer, Term};
use crate::strategy::acquisition::infill::is_new;
use crate::strategy::interface::Query;
use crate::surrogate::VarianceKind;

/// Random designs among which the widest gap is sought.
const GAP_CANDIDATES: usize = 128;
/// A design's room is `min(distance to a sample, WALL_WEIGHT * distance to a vertex of the bounds)`,
/// since a basin is seldom centred in a vertex.
const WALL_WEIGHT: f64 = 3.0;
/// A mode this many scores farther out than the rest still has a twentieth of their probability, at a
/// reliability index of 3.
const BEYOND_BETA: f64 = 0.8;
/// The stream of random numbers for the cover, which no request uses.
const COVER_STREAM: u64 = u64::MAX - 2;

impl DesignCheck<'_> {
    /// The next of the evenly spread scenarios. The sequence goes on from one design to the next, so
    /// that a second check looks between the points of the first.
    pub(super) fn cover(&self) -> Option<Query> {
        let Snapshot { space, definition, .. } = self.snapshot;
        let index = self.all_covers();
        let joint = definition.responses.iter().filter(|own| own.measure.is_joint());
        let rarest = joint.filter_map(|own| definition.beta_of(own.measure)).reduce(f64::max);
        let has_worst_case = !space.distribution.is_unbounded()
            && definition.responses.iter().any(|r| r.measure == Measure::Worst);
        if let Some(beta) = rarest.filter(|_| !(has_worst_case && index.is_multiple_of(2))) {
            return self.around_the_sphere(beta, index).or_else(|| self.untried_scenario());
        }
        let shares = best_candidates(
            index + 1,
            space.distribution.score_count(),
            &mut self.snapshot.random(COVER_STREAM),
        )
        .pop()?;
        // A worst case may lie anywhere; the other measures matter where the scenarios are likely.
        let is_uniform = definition.responses.iter().any(|r| r.measure == Measure::Worst)
            && (index.is_multiple_of(2)
                || definition.responses.iter().all(|r| r.measure == Measure::Worst));
        self.at(
            &space.distribution.scenario_at(&shares, (!is_uniform).then_some(1.0), self.design),
            CheckKind::Cover,
        )
        .or_else(|| self.untried_scenario())
    }

    /// Of some scenarios a little over `beta` normal scores out, the one that is farthest from those of every
    /// sample. A way to fail that matters at that reliability has begun there, and a likely scenario would not show it.
    fn around_the_sphere(&self, beta: f64, index: usize) -> Option<Query> {
        let (Snapshot { space, history, .. }, mut random) =
            (self.snapshot, self.snapshot.random(COVER_STREAM - 1 - index as u64));
        let checks = history.checks.iter().map(|check| &check.point[..]);
        let samples = history.taken(0).into_iter().filter(|_| space.instances.is_empty());
        let seen = Vec::from_iter(
            checks.chain(samples).map(|point| space.nearest_scenario(self.design, point)),
        );
        let draw = |_| {
            let scores = Vec::from_iter(
                (0..space.distribution.score_count()).map(|_| normal::quantile(random.uniform())),
            );
            let scale = (beta + BEYOND_BETA) / norm(&scores);
            let is_drawn = |k: usize| !space.distribution.intervals.contains(&k);
            let scores = Vec::from_iter(
                scores.iter().enumerate().map(|(k, u)| if is_drawn(k) { scale * u } else { *u }),
            );
            let mut scenario = space.distribution.scenario_of(&scores, self.design);
            space.scenarios.project(&mut scenario);
            scenario
        };
        let candidates = Vec::from_iter((0..GAP_CANDIDATES).map(draw));
        let room = |own: &Vec<f64>| {
            seen.iter().map(|other| squared_distance(own, other)).fold(f64::MAX, f64::min)
        };
        self.at(&candidates[position_of_largest(candidates.iter().map(room))], CheckKind::Cover)
    }

    /// Where the scenarios are few, any that is untried.
    fn untried_scenario(&self) -> Option<Query> {
        let set = &self.snapshot.space.scenarios;
        let count = set
            .point_count()
            .filter(|_| set.dimension > 0)?
            .min(self.snapshot.history.requests + 1);
        (0..count).find_map(|number| self.at(&set.numbered_point(number), CheckKind::Cover))
    }

    /// A design far from all that were simulated, and feasible as far as one random scenario tells.
    pub(super) fn gap(&self, random: &mut Random) -> Option<Query> {
        let Snapshot { space, history, definition, .. } = self.snapshot;
        let model = self.judge?.model();
        let whole =
            history.checks.iter().map(|check| &check.point[..]).filter(|_| definition.is_system());
        let plain = history.taken(0).into_iter().filter(|_| !definition.is_system());
        let visited: Vec<Vec<f64>> = whole.chain(plain).map(|point| space.split(point).0).collect();
        let designs: Vec<Vec<f64>> =
            (0..GAP_CANDIDATES).map(|_| space.designs.sample(random)).collect();
        let scenario = space.distribution.sample(self.design, random);
        let (mut scorer, mut scores, mut is_feasible) =
            (Scorer::new(model), Vec::new(), vec![true; designs.len()]);
        for &criterion in model.criteria.iter().filter(|criterion| criterion.is_constraint) {
            scorer.score_many(
                &[Term::bound(criterion, -1.0, VarianceKind::Reducible)],
                designs.iter().map(|design| (&design[..], &scenario[..])),
                &mut scores,
            );
            is_feasible.iter_mut().zip(&scores).for_each(|(is, &score)| *is &= score <= 0.0);
        }
        let room = |(design, is_feasible): (&Vec<f64>, bool)| {
            let nearest = visited
                .iter()
                .map(|other| squared_distance(design, other))
                .fold(f64::MAX, f64::min)
                .sqrt();
            let wall = design.iter().map(|x| x.min(1.0 - x).powi(2)).sum::<f64>().sqrt();
            nearest.min(WALL_WEIGHT * wall) - f64::from(!is_feasible) * design.len() as f64
        };
        let widest = &designs[position_of_largest(designs.iter().zip(is_feasible).map(room))];
        let scenario = if space.distribution.depends_on_design() {
            space.distribution.sample(widest, random)
        } else {
            scenario
        };
        let point = self.point(widest, &scenario);
        (definition.is_system() || is_new(&point, &history.taken(0)))
            .then(|| query(self.snapshot, self.design, point, CheckKind::Gap))?
    }
}
