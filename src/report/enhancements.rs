//! What became of the slopes, or of the coarse model, that the host gives.

use super::overview::Overview;
use super::words::with_digits;
use crate::problem::Definition;
use crate::study::Study;
use crate::surrogate::{Contradiction, Enhancement};

/// Slopes that are wrong by a smaller share are as good as exact.
const LEAST_ERROR: f64 = 0.005;

fn contradiction(definition: &Definition, input: usize, own: &Contradiction) -> String {
    let cause = if (-2.0..-0.5).contains(&own.factor) {
        "they seem to have the wrong sign".into()
    } else {
        format!("they would fit if multiplied by about {}", with_digits(own.factor, 2))
    };
    format!(
        "The slopes of {} in {} contradict the values, and are not used: {cause}.",
        definition.declared_name(own.column),
        definition.inputs().nth(input).map_or("", |input| &input.name)
    )
}

/// Plain sentences; none while there is no model.
pub fn notes(study: &mut Study, overview: &Overview) -> Vec<String> {
    let is_offered = study.options().has_gradients || study.options().coarse_cost > 0.0;
    if !is_offered || overview.is_local || overview.answer.is_err() {
        return Vec::new();
    }
    let notes = study.consult(|search, snapshot| {
        let (fit, definition) = (&search.model(snapshot)?.fit, snapshot.definition);
        let inputs = Vec::from_iter(snapshot.space.varying());
        let mut notes = Vec::from_iter(
            fit.contradictions.iter().map(|own| contradiction(definition, inputs[own.axis], own)),
        );
        let has_slopes = !fit.training[0].data.slopes.is_empty();
        if snapshot.options.coarse_cost > 0.0 && snapshot.history.coarse_requests == 0 {
            notes.push(
                "The coarse model is not used: the budget pays for too few of its calls.".into(),
            );
        }
        for (column, enhancement) in fit.enhancements() {
            let name = definition.declared_name(column);
            notes.extend(match enhancement {
                Some(Enhancement::Slopes(error)) if error > LEAST_ERROR => Some(format!(
                    "The slopes of {name} seem to be wrong by about {}%, which is allowed for.",
                    with_digits(100.0 * error, 1)
                )),
                None if fit.coarse_samples > 0 => Some(format!(
                    "The coarse model is not used for {name}: it is unlike the simulator, or the fine samples now say more."
                )),
                None if has_slopes => Some(format!(
                    "The slopes of {name} are not used, since its values alone predict it better."
                )),
                _ => None,
            });
        }
        Ok(notes)
    });
    notes.unwrap_or_else(|cause| {
        vec![format!("What became of the slopes or the coarse model is not known: {cause}.")]
    })
}
