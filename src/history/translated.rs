//! An event from before variables or responses came or went, with its numbers in their present places.

use super::check::Check;
use super::event::Event;
use super::record::History;
use super::sample::Returned;
use crate::error::Result;
use crate::problem::{Translation, check_length};

fn inputs_of(translation: &Translation, inputs: &[f64]) -> Result<Vec<f64>> {
    check_length("inputs", inputs.len(), (translation.former_inputs, "input"))?;
    Ok(translation.inputs(inputs))
}

fn design_of(translation: &Translation, design: &[f64]) -> Result<Vec<f64>> {
    check_length("design", design.len(), (translation.former_designs, "design variable"))?;
    Ok(translation.design(design))
}

/// What was returned stays a result, even if none of it is simulated any more.
fn returned_of(translation: &Translation, returned: Returned) -> Result<Returned> {
    let Some(values) = returned.values() else { return Ok(returned) };
    check_length("responses", values.len(), (translation.former_values, "response"))?;
    let values = translation.values(&values);
    let known = Returned::as_far_as_known(&values);
    let is_void = known == Returned::default() && translation.adds_values();
    Ok(if is_void { Returned { whole: None, partial: vec![None; values.len()] } } else { known })
}

impl History {
    /// An event that comes after the last outline, as the present definition has it.
    pub fn translated(&self, event: Event) -> Result<Event> {
        let Some(own) = &self.translation else { return Ok(event) };
        // The samples of a system are its components', whose numbers never move.
        let is_moved = !own.keeps_the_simulator();
        Ok(match event {
            Event::Ask { ticket, inputs, instance, check, coarse, rerun, checkpoint } => {
                let inputs = inputs_of(own, &inputs)?;
                let moved = |Check { design, kind }| {
                    design_of(own, &design).map(|design| Check { design, kind })
                };
                let check = check.map(moved).transpose()?;
                Event::Ask { ticket, inputs, instance, check, coarse, rerun, checkpoint }
            }
            Event::Check(design) => Event::Check(design_of(own, &design)?),
            Event::CheckAt { design, limit } => {
                Event::CheckAt { design: design_of(own, &design)?, limit }
            }
            Event::Tell { ticket, inputs, responses, partial, jacobian } if is_moved => {
                let inputs = inputs.map(|inputs| inputs_of(own, &inputs)).transpose()?;
                let Returned { whole, partial } =
                    returned_of(own, Returned { whole: responses, partial })?;
                Event::Tell {
                    ticket,
                    inputs,
                    responses: whole,
                    partial,
                    jacobian: own.jacobian(&jacobian),
                }
            }
            Event::Sample { inputs, responses, partial, component, predates } if is_moved => {
                let (inputs, predates) = (inputs_of(own, &inputs)?, predates || own.adds_values());
                let Returned { whole, partial } =
                    returned_of(own, Returned { whole: responses, partial })?;
                Event::Sample { inputs, responses: whole, partial, component, predates }
            }
            Event::Completion { sample, values } => {
                let values =
                    own.values(&Vec::from_iter(values.iter().map(|own| own.unwrap_or(f64::NAN))));
                let values = values.into_iter().map(|own| own.is_finite().then_some(own)).collect();
                Event::Completion { sample, values }
            }
            other => other,
        })
    }
}
