//! The calls that describe a system, and give its components their samples.

use super::drive::Outcome;
use super::state::Study;
use crate::error::{Result, error, require};
use std::sync::Arc;

impl Study {
    /// Adds a costly component with a simulator of its own. `budget` then counts calls of each.
    pub fn add_component(&mut self, name: &str, inputs: usize, outputs: usize) -> Result<()> {
        self.extend(|definition| definition.add_component(name, inputs, outputs))
    }

    /// Feeds a component with these variables. Instances of one component share its model.
    pub fn add_instance(&mut self, component: &str, inputs: &[&str]) -> Result<()> {
        self.extend(|definition| definition.add_instance(component, inputs))
    }

    /// Names a component's outputs. With no system function, those named as responses are them.
    pub fn set_component_outputs(&mut self, component: &str, names: &[&str]) -> Result<()> {
        self.extend(|definition| definition.set_component_outputs(component, names))
    }

    /// Sets what one simulation of a component costs beside the others; 1 by default.
    pub fn set_component_cost(&mut self, component: &str, cost: f64) -> Result<()> {
        self.extend(|definition| definition.set_component_cost(component, cost))
    }

    /// Sets the cheap function from the inputs, followed by each instance's outputs, to the responses.
    pub fn set_system(
        &mut self,
        function: impl Fn(&[f64], &mut [f64]) -> Outcome + Send + Sync + 'static,
    ) {
        self.search.global.forget_fit();
        (self.is_validated, self.lacks_system_function) = (false, false);
        self.system_function = Some(Arc::new(move |arguments, responses| {
            responses.fill(f64::NAN);
            let cause = match function(arguments, responses) {
                Outcome::Done if responses.iter().all(|value| value.is_finite()) => return Ok(()),
                Outcome::Stop => {
                    return Err(error!(
                        Stopped,
                        "the system function asked to stop; call again to carry on"
                    ));
                }
                Outcome::Done => format!("returned {responses:?}"),
                Outcome::Failed => "failed".into(),
            };
            Err(error!(
                State,
                "the system function {cause} for {arguments:?}; it must give finite numbers even for predicted outputs that no component really has, so clamp them"
            ))
        }));
    }

    /// Adds a simulation of a component that was run before, perhaps for another system.
    pub fn add_component_sample(
        &mut self,
        component: &str,
        inputs: &[f64],
        outputs: &[f64],
    ) -> Result<()> {
        self.add_to(self.definition.component_index(component)?, inputs, outputs)
    }

    /// The component that a plain problem is.
    pub(super) fn whole(&self) -> Result<usize> {
        require!(
            !self.definition.is_system(),
            State,
            "a system is simulated by component; use the call that names one"
        );
        Ok(0)
    }

    pub(crate) fn component_names(&self) -> impl Iterator<Item = &str> {
        self.definition.components.iter().map(|component| component.name.as_str())
    }

    /// A count such as `calls:coupler`.
    pub(crate) fn component_count(&self, count: &str, component: &str) -> Result<usize> {
        let index = self.definition.component_index(component)?;
        match count {
            "inputs" => Ok(self.definition.components[index].inputs),
            "outputs" => Ok(self.definition.components[index].outputs),
            "calls" => Ok(self.history.spent(index)
                - self.history.open.iter().filter(|open| open.sample.component == index).count()),
            _ => Err(error!(
                Argument,
                "{count:?} is not a count of a component; use one of: inputs, outputs, calls"
            )),
        }
    }
}
