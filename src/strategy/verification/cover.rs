//! An even cover of the scenarios, and of the designs.

use super::design::DesignCheck;
use super::system::query;
use crate::history::{CheckKind, Snapshot};
use crate::numeric::random::Random;
use crate::numeric::sampling::best_candidates;
use crate::numeric::vector::{position_of_largest, squared_distance};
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
/// The stream of random numbers for the cover, which no request uses.
const COVER_STREAM: u64 = u64::MAX - 2;

impl DesignCheck<'_> {
    /// The next of the evenly spread scenarios. The sequence goes on from one design to the next, so
    /// that a second check looks between the points of the first.
    pub(super) fn cover(&self) -> Option<Query> {
        let Snapshot { space, definition, .. } = self.snapshot;
        let index = self.all_covers();
        let shares = best_candidates(
            index + 1,
            space.distribution.share_count(),
            &mut self.snapshot.random(COVER_STREAM),
        )
        .pop()?;
        // A worst case may lie anywhere; the other measures matter where the scenarios are likely.
        let is_uniform = definition.responses.iter().any(|r| r.measure == Measure::Worst)
            && (index.is_multiple_of(2)
                || definition.responses.iter().all(|r| r.measure == Measure::Worst));
        self.at(
            &space.distribution.scenario_at(&shares, (!is_uniform).then_some(1.0)),
            CheckKind::Cover,
        )
        .or_else(|| self.untried_scenario())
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
        let mut scenario = vec![0.0; space.scenarios.dimension];
        space.scenarios.sample(random, &mut scenario);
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
        let point = space.point(widest, &scenario);
        (definition.is_system() || is_new(&point, &history.taken(0)))
            .then(|| query(self.snapshot, self.design, point, CheckKind::Gap))?
    }
}
