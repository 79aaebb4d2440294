//! Keeping an answer away from the edge of a jump.

use super::fit::Fit;
use crate::numeric::random::Random;
use crate::numeric::vector::squared_distance;
use crate::robust::{Finding, Landscape, Leads, Side, Verdict};
use crate::surrogate::Data;
use crate::surrogate::hazard::Guarded;

/// A rise of the loss by this much, at this slope, is taken for a jump.
const JUMP: (f64, f64) = (0.2, 30.0);

impl Fit {
    /// A smooth model cannot place a jump between two samples, and an optimum at its edge may lie
    /// over it. This finds the design that keeps to the good side, if that costs little.
    pub fn away_from_jumps(
        &self,
        landscape: Landscape,
        verdict: &Verdict,
        kappa: f64,
        leads: &Leads,
        random: &mut Random,
    ) -> Option<Verdict> {
        let Data { points, values, .. } =
            &self.evidence.first().filter(|_| self.system.is_none())?.data;
        let mut is_beyond = vec![false; points.len()];
        for Finding { side, loss: worst, .. } in
            verdict.findings.iter().filter(|f| !f.side.is_hazard && f.side.is_worst_case())
        {
            let loss = |&y: &f64| {
                side.factor * self.surrogate.to_model_units(side.response, y) - side.offset
            };
            let losses: Vec<f64> = values[side.response].iter().map(loss).collect();
            let bar =
                if side.is_constraint { 0.0 } else { worst.max(verdict.objective().loss) + JUMP.0 };
            for i in (0..points.len()).filter(|&i| losses[i] > bar) {
                let is_below = |j: usize| {
                    losses[j] <= bar
                        && losses[i] - losses[j]
                            > JUMP.0.max(JUMP.1 * squared_distance(&points[i], &points[j]).sqrt())
                };
                is_beyond[i] |= (0..points.len()).any(is_below);
            }
        }
        let [good, bad] = [false, true].map(|kind| {
            points
                .iter()
                .zip(&is_beyond)
                .filter(|(_, is)| **is == kind)
                .map(|(point, _)| point.clone())
                .collect::<Vec<_>>()
        });
        if bad.is_empty() || good.is_empty() {
            return None;
        }
        let mut sides = landscape.sides.to_vec();
        let first = sides.iter().map(|side| side.response + 1).max()?;
        sides.extend((first..first + Guarded::RESPONSES).map(Side::hazard));
        let surrogate = Guarded::new(self.surrogate.clone(), first, &good, &bad);
        let guarded = Landscape { surrogate: &surrogate, sides: &sides, ..landscape };
        let safe = guarded.recommend(kappa, leads, random).design;
        // A model with a jump is rough, so that search may end far off. The nearest safe step is tried first.
        (0..=8).rev().find_map(|halvings| {
            let design = verdict
                .design
                .iter()
                .zip(&safe)
                .map(|(x, safe)| x + (safe - x) / f64::from(1 << halvings))
                .collect();
            let careful = guarded.assess(design, kappa, leads, random);
            (careful.meets_constraints()
                && careful.objective().loss < verdict.objective().loss + JUMP.0)
                .then_some(careful)
        })
    }
}
