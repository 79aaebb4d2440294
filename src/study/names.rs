//! What the entries of each array are called.

use super::state::Study;
use crate::error::{Result, error};
use crate::problem::{Response, Variable};

const KEYS: &str = "designs, auxiliaries, inputs, tunings, outputs, responses, uncertain, observed, reliabilities, arrays, components, labels:VARIABLE, labels:ARRAY, unit:NAME, inputs:COMPONENT, outputs:COMPONENT";

fn of_variables<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> Vec<String> {
    variables.into_iter().map(|variable| variable.name.clone()).collect()
}

fn of_responses<'a>(responses: impl IntoIterator<Item = &'a Response>) -> Vec<String> {
    responses.into_iter().map(|response| response.name.clone()).collect()
}

impl Study {
    /// The names of the `designs`, `inputs`, `outputs` (what a simulator returns) or `responses`, in
    /// order and with each member of an array as `name[k]`; or of the `uncertain` quantities, the
    /// `auxiliaries`, the `tunings`, what those have `observed`, the `reliabilities` (constraints with
    /// one, or in a yield), the `arrays` or the `components`. As in
    /// `labels:material`, the labels of a variable or of an array's members; as in `unit:stress`, a unit; as in `outputs#12`, the
    /// names as they were when a ticket was handed out; and as in `inputs:coupler`, the `inputs` (at its
    /// first instance) or the named `outputs` of a component.
    pub fn names(&self, key: &str) -> Result<Vec<String>> {
        let of_ticket = key.split_once('#').filter(|_| !key.contains(':'));
        let of_ticket = of_ticket
            .and_then(|(key, ticket)| Some((key, self.definition_of(ticket.parse().ok()?))));
        let (key, definition) = of_ticket.unwrap_or((key, &self.definition));
        Ok(match key.split_once(':').map_or((key, None), |(kind, of)| (kind, Some(of))) {
            ("designs", None) => of_variables(&definition.designs),
            ("auxiliaries", None) => of_variables(definition.auxiliaries()),
            ("tunings", None) => of_variables(&definition.tunings),
            ("observed", None) => definition.observed_names().cloned().collect(),
            ("inputs", None) => of_variables(definition.inputs()),
            ("outputs", None) => of_responses(
                definition.simulated_columns().into_iter().map(|c| definition.column(c)),
            ),
            ("responses", None) => of_responses(definition.responses.iter()),
            ("reliabilities", None) => definition
                .with_reliability()
                .map(|own| definition.declared_name(own.first().column()).clone())
                .collect(),
            ("uncertain", None) => definition.uncertain_names().cloned().collect(),
            ("arrays", None) => definition.all_arrays().map(|array| array.0.clone()).collect(),
            ("components", None) => self.component_names().map(String::from).collect(),
            ("inputs", Some(of)) => {
                of_variables(definition.inputs_of(definition.component_index(of)?))
            }
            ("outputs", Some(of)) => {
                definition.components[definition.component_index(of)?].output_names.clone()
            }
            ("unit", Some(of)) => definition.unit(of).map(String::from).into_iter().collect(),
            ("labels", Some(of)) if definition.array_named(of).is_some() => {
                definition.member_labels(of).to_vec()
            }
            ("labels", Some(of)) => {
                let variable =
                    definition.variables().find(|own| own.name == of).ok_or_else(|| {
                        error!(Argument, "labels of {of:?}: name a variable or an array")
                    })?;
                variable.labels().to_vec()
            }
            _ => return Err(error!(Argument, "names of {key:?}: use one of: {KEYS}")),
        })
    }
}
