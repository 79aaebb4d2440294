//! How the search's best design has improved, noted on the way so that no old model is fitted again.

use super::interface::ConvergencePoint;
use crate::robust::{COVERAGE, Candidate, Estimate, Finding, RobustModel, Scorer};
use crate::surrogate::{Prediction, VarianceKind};

/// Enough points for a chart. Beyond them, every other one is dropped.
const MOST_KEPT: usize = 64;
/// An optimum lists the scenarios that shape it first, and the objective's worst is among this many.
const SCENARIOS: usize = 4;

/// The objective of a search's optimum, with the error in its worst scenario; `None` if it is infeasible.
pub fn objective(model: RobustModel, found: &Candidate) -> Option<Finding> {
    let (criterion, level) = (model.criteria[0], found.merit.level);
    let mut scorer = Scorer::new(RobustModel { is_shortlisted: true, ..model });
    let middle = vec![0.0; model.space.scenarios.dimension];
    let count = if criterion.is_worst_case() { SCENARIOS } else { 0 };
    let scenarios = found.scenarios.iter().take(count).chain([&middle]);
    let losses =
        scenarios.map(|own| scorer.loss(criterion, &found.design, own, VarianceKind::Reducible));
    let sd = losses.max_by(|a, b| a.mean.total_cmp(&b.mean))?.sd;
    let response =
        Prediction { mean: criterion.response_at(level), sd: sd / criterion.factor.abs() };
    (found.merit.violation <= 0.0).then(|| Finding {
        estimate: Estimate::of(model.surrogate, criterion.response, response),
        loss_bound: level + COVERAGE * sd,
        ..Finding::bare(criterion, 0.0, middle, level)
    })
}

pub fn note(
    convergence: &mut Vec<ConvergencePoint>,
    samples: usize,
    Estimate { value, error }: Estimate,
) {
    convergence.retain(|earlier| earlier.samples < samples);
    if convergence.len() == MOST_KEPT {
        *convergence = convergence.iter().copied().step_by(2).collect();
    }
    convergence.push(ConvergencePoint { samples, value, error });
}
