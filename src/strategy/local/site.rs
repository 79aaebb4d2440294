//! What has been seen around one design.

use crate::numeric::vector::squared_distance;
use crate::robust::{Side, Standing};

/// Scenarios nearer than this lie on one peak.
const SAME_PEAK: f64 = 0.05;

/// A side's loss in a scenario.
#[derive(Clone)]
pub struct Neighbour {
    pub side: usize,
    pub scenario: Vec<f64>,
    pub loss: f64,
    /// In the point.
    pub gradient: Vec<f64>,
    /// What one more step uphill promises.
    pub promise: f64,
}

#[derive(Clone, Default)]
pub struct Site {
    pub design: Vec<f64>,
    /// The ends of ascents, and each side's worst.
    pub neighbours: Vec<Neighbour>,
    /// Scenarios in which the simulator failed.
    pub failures: Vec<Vec<f64>>,
    /// Ascents from random starts that found nothing worse.
    pub checks: usize,
}

impl Site {
    pub fn worst(&self, side: usize) -> Option<&Neighbour> {
        self.neighbours
            .iter()
            .filter(|neighbour| neighbour.side == side)
            .max_by(|a, b| a.loss.total_cmp(&b.loss))
    }

    pub fn has_near(&self, other: &Neighbour, distance: f64) -> bool {
        self.neighbours.iter().any(|n| {
            n.side == other.side
                && squared_distance(&n.scenario, &other.scenario) < distance * distance
        })
    }

    /// Keeps a neighbour in place of its side's worst, if it is worse.
    pub fn offer(&mut self, side: usize, loss: f64, neighbour: impl FnOnce() -> Neighbour) {
        if self.worst(side).is_none_or(|worst| loss > worst.loss) {
            self.neighbours.retain(|kept| kept.side != side || kept.promise.is_finite());
            self.neighbours.push(neighbour());
        }
    }

    /// `margin` is added to each constraint.
    pub fn standing(&self, sides: &[Side], margin: f64) -> Standing {
        let mut standing = Standing::BEST;
        for Neighbour { side, loss, .. } in &self.neighbours {
            standing.include(
                sides[*side],
                loss + if sides[*side].is_constraint { margin } else { 0.0 },
            );
        }
        standing
    }

    /// Leaves each side's worst, and up to `most` distinct neighbours that are nearest to mattering,
    /// those first. Returns how many of those there are.
    pub fn prune(&mut self, sides: &[Side], most: usize) -> usize {
        let level = self.standing(sides, 0.0).level;
        let gap =
            |n: &Neighbour| if sides[n.side].is_constraint { -n.loss } else { level - n.loss };
        let mut all = std::mem::take(&mut self.neighbours);
        all.sort_by(|a, b| gap(a).total_cmp(&gap(b)));
        for neighbour in all {
            if self.worst(neighbour.side).is_none()
                || (self.neighbours.len() < most && !self.has_near(&neighbour, SAME_PEAK))
            {
                self.neighbours.push(neighbour);
            }
        }
        self.neighbours.len().min(most)
    }
}
