//! How the search's best design has improved, noted on the way so that no old model is fitted again.

use super::interface::ConvergencePoint;
use crate::robust::{Candidate, Estimate, RobustModel, Scorer};
use crate::surrogate::{Prediction, VarianceKind};

/// Enough for a chart. Beyond them, every other one is dropped.
const MOST_KEPT: usize = 64;
/// The scenarios that shape an optimum come first, and the objective's worst is among these.
const SCENARIOS: usize = 4;

pub fn note(
    convergence: &mut Vec<ConvergencePoint>,
    model: RobustModel,
    samples: usize,
    found: &Candidate,
) {
    if found.merit.violation > 0.0 {
        return;
    }
    let (objective, mut scorer) =
        (model.criteria[0], Scorer::new(RobustModel { is_shortlisted: true, ..model }));
    let middle = vec![0.0; model.space.scenarios.dimension];
    let scenarios = found
        .scenarios
        .iter()
        .take(if objective.is_worst_case() { SCENARIOS } else { 0 })
        .chain([&middle]);
    let losses = scenarios
        .map(|scenario| scorer.loss(objective, &found.design, scenario, VarianceKind::Reducible));
    let sd = losses
        .max_by(|a, b| a.mean.total_cmp(&b.mean))
        .map_or(0.0, |worst| worst.sd / objective.factor.abs());
    let Estimate { value, error } = Estimate::of(
        model.surrogate,
        objective.response,
        Prediction { mean: objective.response_at(found.merit.level), sd },
    );
    convergence.retain(|earlier| earlier.samples < samples);
    if convergence.len() == MOST_KEPT {
        *convergence = convergence.iter().copied().step_by(2).collect();
    }
    convergence.push(ConvergencePoint { samples, value, error });
}
