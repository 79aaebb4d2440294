//! What has been seen around one design.

use crate::numeric::vector::squared_distance;
use crate::robust::{Criterion, Merit};
use serde::{Deserialize, Serialize};

/// Scenarios nearer than this lie on one peak.
const SAME_PEAK: f64 = 0.05;
/// A criterion's further peaks count as this much milder. An objective that ignores a condition has
/// any number of equal ones, which would crowd out a limit that is about to bind.
const FURTHER_PEAK: f64 = 0.1;

/// A criterion's loss in a scenario.
#[derive(Clone, Serialize, Deserialize)]
pub struct Neighbour {
    pub criterion: usize,
    pub scenario: Vec<f64>,
    pub loss: f64,
    /// The loss's gradient in the simulator's point.
    pub gradient: Vec<f64>,
    /// What one more step uphill is predicted to gain.
    pub predicted_gain: f64,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Neighbourhood {
    pub design: Vec<f64>,
    /// The ends of ascents, and each criterion's worst.
    pub neighbours: Vec<Neighbour>,
    /// Scenarios in which the simulator failed.
    pub failures: Vec<Vec<f64>>,
    /// Ascents from random starts that found nothing worse.
    pub checks: usize,
}

impl Neighbourhood {
    pub fn worst(&self, criterion: usize) -> Option<&Neighbour> {
        self.neighbours
            .iter()
            .filter(|neighbour| neighbour.criterion == criterion)
            .max_by(|a, b| a.loss.total_cmp(&b.loss))
    }

    pub fn has_near(&self, other: &Neighbour, distance: f64) -> bool {
        self.neighbours.iter().any(|n| {
            n.criterion == other.criterion
                && squared_distance(&n.scenario, &other.scenario) < distance * distance
        })
    }

    /// Keeps a neighbour in place of its criterion's worst, if it is worse.
    pub fn offer(&mut self, criterion: usize, loss: f64, neighbour: impl FnOnce() -> Neighbour) {
        if self.worst(criterion).is_none_or(|worst| loss > worst.loss) {
            self.neighbours
                .retain(|kept| kept.criterion != criterion || kept.predicted_gain.is_finite());
            self.neighbours.push(neighbour());
        }
    }

    /// `margin` is added to each constraint.
    pub fn merit(&self, criteria: &[Criterion], margin: f64) -> Merit {
        let mut merit = Merit::BEST;
        for Neighbour { criterion, loss, .. } in &self.neighbours {
            merit.include(
                criteria[*criterion],
                loss + if criteria[*criterion].is_constraint { margin } else { 0.0 },
            );
        }
        merit
    }

    /// Keeps up to `most` distinct neighbours that come nearest to deciding the merit, and after them each
    /// criterion's worst. Returns the number of the first kind.
    pub fn prune(&mut self, criteria: &[Criterion], most: usize) -> usize {
        let level = self.merit(criteria, 0.0).level;
        let gap = |n: &Neighbour| {
            if criteria[n.criterion].is_constraint { -n.loss } else { level - n.loss }
        };
        let mut all = std::mem::take(&mut self.neighbours);
        all.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        let mut is_met = vec![false; criteria.len()];
        let ranked = |n: Neighbour| {
            let is_further = std::mem::replace(&mut is_met[n.criterion], true);
            (gap(&n) + if is_further { FURTHER_PEAK } else { 0.0 }, n)
        };
        let mut all = Vec::from_iter(all.into_iter().map(ranked));
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, neighbour) in all {
            if self.worst(neighbour.criterion).is_none()
                || (self.neighbours.len() < most && !self.has_near(&neighbour, SAME_PEAK))
            {
                self.neighbours.push(neighbour);
            }
        }
        self.neighbours.len().min(most)
    }
}
