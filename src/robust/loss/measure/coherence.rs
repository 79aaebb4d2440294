//! How much of a model's error is left in a quantile.
//!
//! A quantile moves by the mean error over the limit surface, whose variance is `w' C w`. That is less than
//! the square of the mean standard error, unless the errors there are all alike.

use super::design_points::DesignPoint;
use super::losses::DesignLosses;
use crate::numeric::vector::{add_scaled, dot};

/// There are `2^5` points on the plane that touches the surface at a design point.
const PROBE_POWER: usize = 5;
/// Half of every standard error counts, whatever the covariances say. That is what covers a mode which the
/// model cannot rule out, and covariances that are wrong.
const LEAST_COHERENCE: f64 = 0.5;

impl DesignLosses<'_, '_> {
    /// `sqrt(sum of C) / sum of sqrt(diagonal of C)`, for the covariances `C` beside a design point.
    fn coherence_at(&mut self, point: &DesignPoint) -> Option<f64> {
        let (centre, distribution) =
            (self.scores(&point.position, point.radius), &self.space.distribution);
        let condition = Vec::from_iter(distribution.intervals.iter().map(|&k| point.position[k]));
        let probe = |scores: &Vec<f64>| {
            let mut moved = scores.clone();
            add_scaled(
                &mut moved,
                1.0 - dot(scores, &centre) / dot(&centre, &centre).max(f64::MIN_POSITIVE),
                &centre,
            );
            let scenario = self.under(&distribution.scenario_of(&moved, self.design), &condition);
            self.predictor.point(
                self.parts[point.part].term.criterion.tuned,
                self.design,
                &scenario,
            )
        };
        let probes = Vec::from_iter(distribution.cloud(PROBE_POWER).iter().map(probe));
        let covariances = self.predictor.at.predictor.linear(point.member)?.covariances(&probes);
        let sds: f64 = covariances.iter().enumerate().map(|(i, row)| row[i].max(0.0).sqrt()).sum();
        let share = covariances.iter().flatten().sum::<f64>().max(0.0).sqrt() / sds;
        share.is_finite().then(|| share.clamp(LEAST_COHERENCE, 1.0))
    }

    /// For each part, that share at its first design point; 1 if there is none, or the model gives no covariances.
    pub fn coherences_at(&mut self, points: &[DesignPoint]) -> Vec<f64> {
        let of_part = |part: usize| points.iter().find(|own| own.part == part);
        (0..self.parts.len())
            .map(|part| of_part(part).and_then(|own| self.coherence_at(own)).unwrap_or(1.0))
            .collect()
    }
}
