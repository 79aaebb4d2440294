//! Whether the samples are enough for a model's verdict on a design to count.

use super::finding::{Finding, Verdict};
use crate::history::Snapshot;
use crate::problem::{Goal, Instance, SurrogateKind, Variable};
use crate::surrogate::Fit;

/// The samples that are enough with their slopes, or beside a coarse model.
const LEAST_ENHANCED_SAMPLES: usize = 5;
/// A border is guessed from the nearest samples, and may be out by this much in model units.
const BORDER_REACH: f64 = 0.5;

/// Whether Kriging's standard errors are more than a guess: it has over `2d` samples of `d` inputs.
pub fn has_enough_samples(snapshot: Snapshot, fit: &Fit) -> bool {
    let samples = |component: usize| match fit.system {
        Some(_) => fit.training[component].data.points.len(),
        None => fit.simulations.iter().filter(|run| run.responses.is_some()).count(),
    };
    if snapshot
        .lacks_variation(snapshot.history.samples.iter().filter(|own| own.responses.is_some()))
    {
        return false;
    }
    let has_enough = |c: usize| samples(c) > 2 * snapshot.space.part(c).dimension();
    let is_enhanced =
        || fit.enhancements().next().is_some() && fit.enhancements().all(|(_, own)| own.is_some());
    snapshot.options.surrogate != SurrogateKind::Kriging
        || snapshot.definition.component_indices().all(has_enough)
        || (samples(0) >= LEAST_ENHANCED_SAMPLES && is_enhanced())
}

/// Whether each load case, and each label of a design, has been simulated at all. A model knows
/// nothing of one that has not.
fn has_met_its_labels(snapshot: Snapshot, design: &[f64]) -> bool {
    let Snapshot { definition, history, space, .. } = snapshot;
    let nominal = space.nominal_at(design);
    let has_met = |(input, label): (usize, f64)| {
        let is_at = |c: usize, k: usize| {
            history.of(c).any(|sample| sample.responses.is_some() && sample.inputs[k] == label)
        };
        let fed = |instance: &Instance| {
            (0..instance.inputs.len())
                .all(|k| instance.inputs[k] != input || is_at(instance.component, k))
        };
        if definition.is_system() { space.instances.iter().all(fed) } else { is_at(0, input) }
    };
    let labels = |(input, (place, variable)): (usize, (Option<usize>, &Variable))| {
        let own = place.map(|i| nominal[i]);
        (1..=variable.labels().len())
            .map(move |position| (input, position as f64))
            .filter(move |label| own.is_none_or(|own| own == label.1))
    };
    definition.placed_inputs().enumerate().flat_map(labels).all(has_met)
}

/// Whether a design may be near a limit that rests on a guess of where a border lies. On the good
/// side of a jump, a response's value does not tell how near that is.
fn is_by_a_border(fit: &Fit, verdict: &Verdict) -> bool {
    verdict.findings.iter().any(|&Finding { criterion, loss, .. }| {
        let has_border = criterion.is_constraint && fit.is_discontinuous(criterion.column());
        let jumps = has_border && fit.plateaus[criterion.response].is_none();
        jumps || ((has_border || criterion.is_hidden) && loss > -BORDER_REACH)
    })
}

/// Whether a design lies by a border, and has been simulated in fewer than the `required` corners.
pub fn lacks_corners(fit: &Fit, verdict: &Verdict, required: usize) -> bool {
    !verdict.is_complete && verdict.corners < required && is_by_a_border(fit, verdict)
}

pub fn is_supported(snapshot: Snapshot, fit: &Fit, verdict: &Verdict, corners: usize) -> bool {
    let has_no_limits =
        snapshot.definition.responses.iter().all(|own| matches!(own.goal, Goal::Objective(_)));
    let is_modelled =
        || has_enough_samples(snapshot, fit) && has_met_its_labels(snapshot, &verdict.design);
    (has_no_limits || verdict.is_complete || is_modelled()) && !lacks_corners(fit, verdict, corners)
}
