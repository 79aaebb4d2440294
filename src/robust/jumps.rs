//! Keeping an answer away from the edge of a jump.

use super::criterion::Criterion;
use super::model::RobustModel;
use super::verdict::{Finding, Verdict};
use super::warm_start::WarmStart;
use crate::numeric::random::Random;
use crate::numeric::vector::squared_distance;
use crate::surrogate::hidden_constraint::HiddenConstraint;
use crate::surrogate::{Data, Fit};

/// A jump raises the loss by at least this much; the model can absorb a smaller one.
const JUMP_HEIGHT: f64 = 0.2;
/// No smooth response that so few samples resolve is this steep.
const JUMP_SLOPE: f64 = 30.0;

/// A smooth model cannot place a jump between two samples, and an optimum at its edge may lie
/// over it. This finds the design that keeps to the good side, if that costs little.
pub fn away_from_jumps(
    fit: &Fit,
    model: RobustModel,
    verdict: &Verdict,
    kappa: f64,
    warm_start: &WarmStart,
    random: &mut Random,
) -> Option<Verdict> {
    let Data { points, values, .. } = &fit.training.first().filter(|_| fit.system.is_none())?.data;
    let mut is_beyond = vec![false; points.len()];
    for Finding { criterion, loss: worst, .. } in
        verdict.findings.iter().filter(|f| !f.criterion.is_hidden && f.criterion.is_worst_case())
    {
        let loss = |&y: &f64| {
            criterion.factor * fit.surrogate.to_model_units(criterion.response, y)
                - criterion.offset
        };
        let losses: Vec<f64> = values[criterion.response].iter().map(loss).collect();
        let bar = if criterion.is_constraint {
            0.0
        } else {
            worst.max(verdict.objective().loss) + JUMP_HEIGHT
        };
        for i in (0..points.len()).filter(|&i| losses[i] > bar) {
            let is_below = |j: usize| {
                losses[j] <= bar
                    && losses[i] - losses[j]
                        > JUMP_HEIGHT
                            .max(JUMP_SLOPE * squared_distance(&points[i], &points[j]).sqrt())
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
    let mut criteria = model.criteria.to_vec();
    let first = criteria.iter().map(|criterion| criterion.response + 1).max()?;
    criteria.extend((first..first + HiddenConstraint::RESPONSES).map(Criterion::hidden_constraint));
    let surrogate = HiddenConstraint::new(&good, &bad).after(fit.surrogate.clone(), first);
    let constrained = RobustModel { surrogate: &surrogate, criteria: &criteria, ..model };
    let safe = constrained.recommend(kappa, warm_start, random).design;
    // A model with a jump is rough, so that search may end far off. The nearest safe step is tried first.
    (0..=8).rev().find_map(|halvings| {
        let design = verdict
            .design
            .iter()
            .zip(&safe)
            .map(|(x, safe)| x + (safe - x) / f64::from(1 << halvings))
            .collect();
        let mut careful = constrained.assess(design, kappa, warm_start, random);
        let is_sound = careful.meets_constraints()
            && careful.objective().loss < verdict.objective().loss + JUMP_HEIGHT;
        careful.findings.truncate(model.criteria.len());
        is_sound.then_some(careful)
    })
}
