//! Costly components, and how their instances are wired to the inputs.

use super::component::{Component, Instance};
use crate::error::{Result, error, require};
use crate::problem::definition::ScaleChoice;
use crate::problem::definition::{Definition, StockKind, Variable, listed};
use crate::problem::limits;
use crate::problem::range::Range;

impl Definition {
    pub fn is_system(&self) -> bool {
        !self.components.is_empty()
    }

    /// A plain problem is its own component 0.
    pub fn component_indices(&self) -> std::ops::Range<usize> {
        0..self.components.len().max(1)
    }

    /// Words for a message that say which component is meant, if there are any.
    pub fn of_component(&self, component: usize) -> String {
        self.components
            .get(component)
            .map_or(String::new(), |c| format!(" of component {:?}", c.name))
    }

    pub fn component_index(&self, name: &str) -> Result<usize> {
        self.components.iter().position(|component| component.name == name).ok_or_else(|| {
            let known = listed(self.components.iter().map(|component| &component.name));
            error!(Argument, "component {name:?}: no component has that name; use one of: {known}")
        })
    }

    /// How many values one simulation of a component gives. A plain problem is its own component 0.
    pub fn output_count(&self, component: usize) -> usize {
        self.components.get(component).map_or_else(
            || self.columns().filter(|column| column.formula.is_none()).count(),
            |component| component.outputs,
        )
    }

    pub fn add_component(&mut self, name: &str, inputs: usize, outputs: usize) -> Result<()> {
        // A component may share its name with the response that it gives.
        let thing = Self::default().introduce("component", name)?;
        require!(
            self.component_index(name).is_err(),
            Argument,
            "{thing}: the name is already in use; choose another"
        );
        require!(
            inputs > 0 && outputs > 0,
            Argument,
            "{thing}: give it at least one input and one output"
        );
        limits::check("inputs of a component", inputs, limits::MODELLED_INPUTS)?;
        limits::check(
            "outputs of components",
            self.components.iter().map(|c| c.outputs).sum::<usize>().saturating_add(outputs),
            limits::RESPONSES,
        )?;
        self.components.push(Component {
            name: name.into(),
            inputs,
            outputs,
            output_names: Vec::new(),
            cost: 1.0,
        });
        Ok(())
    }

    pub fn add_instance(&mut self, name: &str, input_names: &[&str]) -> Result<()> {
        let component = self.component_index(name)?;
        let (given, needed) = (input_names.len(), self.components[component].inputs);
        require!(
            given == needed,
            Argument,
            "instance of {name:?}: {given} inputs are named; name {needed}"
        );
        limits::check("instances", self.instances.len() + 1, limits::RESPONSES)?;
        if let Some(unknown) =
            input_names.iter().find(|&&input| self.inputs().all(|known| known.name != input))
        {
            let known = listed(self.inputs().map(|input| &input.name));
            return Err(error!(
                Argument,
                "instance of {name:?}: {unknown:?} is not a design or environment variable; use one of: {known}"
            ));
        }
        if self.instances.iter().any(|(own, _)| *own == component) {
            for (first, &input) in self.inputs_of(component).into_iter().zip(input_names) {
                require!(
                    self.inputs().all(|own| own.name != input || own.labels() == first.labels()),
                    Argument,
                    "instance of {name:?}: {input:?} stands where another instance has {:?}, and their labels differ; feed that input only with choices of the same labels, or only with numbers",
                    first.name
                );
            }
        }
        self.instances.push((component, input_names.iter().map(|&input| input.into()).collect()));
        Ok(())
    }

    pub fn set_component_outputs(&mut self, name: &str, names: &[&str]) -> Result<()> {
        let component = self.component_index(name)?;
        let (given, needed) = (names.len(), self.components[component].outputs);
        require!(
            given == needed,
            Argument,
            "outputs of {name:?}: {given} are named; name {needed}"
        );
        for (i, output) in names.iter().enumerate() {
            let thing = Self::default().introduce("output", output)?;
            require!(
                !names[..i].contains(output),
                Argument,
                "{thing}: the name is already in use; choose another"
            );
        }
        self.components[component].output_names =
            names.iter().map(|&output| output.into()).collect();
        Ok(())
    }

    pub fn set_component_cost(&mut self, name: &str, cost: f64) -> Result<()> {
        let component = self.component_index(name)?;
        require!(
            cost > 0.0 && cost.is_finite(),
            Argument,
            "cost of {name:?}: it is {cost:?}; give a positive number"
        );
        self.components[component].cost = cost;
        Ok(())
    }

    /// With no system function: which of all the instances' outputs each simulated value is. Unnamed
    /// outputs go by their component's name, or else are the responses in order.
    pub fn direct_outputs(&self) -> Result<Vec<usize>> {
        let components = self.instances.iter().map(|(component, _)| &self.components[*component]);
        let names: Vec<&String> = components
            .flat_map(|c| (0..c.outputs).map(move |k| c.output_names.get(k).unwrap_or(&c.name)))
            .collect();
        let simulated: Vec<&String> =
            self.simulated_columns().into_iter().map(|c| &self.column(c).name).collect();
        let is_unnamed = self
            .components
            .iter()
            .all(|c| c.output_names.is_empty() && !simulated.contains(&&c.name));
        if is_unnamed && names.len() == simulated.len() {
            return Ok((0..names.len()).collect());
        }
        let place = |name: &String| match (0..names.len())
            .filter(|&k| names[k] == name)
            .collect::<Vec<_>>()[..]
        {
            [only] => Ok(only),
            ref found => Err(error!(
                State,
                "response {name:?}: {} outputs of instances have that name; name exactly one so, or set a system function",
                found.len()
            )),
        };
        simulated.into_iter().map(place).collect()
    }

    /// Whether each simulated value is the one output that has its name.
    pub fn names_its_responses(&self) -> bool {
        let is_named = |c: &Component| {
            !c.output_names.is_empty() || self.columns().any(|column| column.name == c.name)
        };
        self.components.iter().any(is_named) && self.direct_outputs().is_ok()
    }

    /// The instances, and for each component the box that holds all of its own.
    pub(in crate::problem) fn wiring(
        &self,
        ranges: &[Range],
    ) -> Result<(Vec<Instance>, Vec<Self>)> {
        let wire = |(component, names): &(usize, Vec<String>)| Instance {
            component: *component,
            inputs: names
                .iter()
                .filter_map(|name| self.inputs().position(|input| input.name == *name))
                .collect(),
        };
        let instances: Vec<Instance> = self.instances.iter().map(wire).collect();
        let part = |(index, component): (usize, &Component)| {
            let own = || instances.iter().filter(move |instance| instance.component == index);
            require!(
                own().next().is_some(),
                State,
                "component {:?}: it is not connected; add an instance of it",
                component.name
            );
            let input = |k: usize| {
                let union = |a: Range, b: Range| Range {
                    lower: a.lower.min(b.lower),
                    upper: a.upper.max(b.upper),
                };
                let range = own().map(|instance| ranges[instance.inputs[k]]).reduce(union)?;
                let scales = own()
                    .filter_map(|instance| self.inputs().nth(instance.inputs[k]))
                    .map(|input| input.scale);
                let scale = scales.reduce(|a, b| if a == b { a } else { ScaleChoice::Auto })?;
                // Instances may differ in their stock sizes, so only a choice is the component's own.
                let stock = self.inputs_of(index)[k]
                    .stock
                    .clone()
                    .filter(|stock| matches!(stock.kind, StockKind::Choice(_)));
                Some(Variable { scale, stock, ..Variable::new(format!("input {}", k + 1), range) })
            };
            Ok(Self {
                designs: (0..component.inputs).filter_map(input).collect(),
                ..Self::default()
            })
        };
        let parts = self.components.iter().enumerate().map(part).collect::<Result<_>>()?;
        Ok((instances, parts))
    }
}
