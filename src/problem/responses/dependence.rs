//! The inputs that a response depends on, where the host knows them.

use super::indices::{ColumnIndex, Members};
use crate::error::{Result, error, require};
use crate::problem::definition::{Definition, listed};
use std::sync::Arc;

impl Definition {
    pub fn set_dependence(&mut self, name: &str, inputs: &[&str]) -> Result<()> {
        let thing = format!("dependence of {name:?}");
        let known = || self.inputs().map(|input| &input.name);
        require!(!inputs.is_empty(), Argument, "{thing}: it names no input; give at least one");
        if let Some(unknown) = inputs.iter().find(|own| known().all(|input| input != *own)) {
            let known = listed(known());
            return Err(error!(
                Argument,
                "{thing}: {unknown:?} is no design or environment variable; use some of: {known}"
            ));
        }
        let own = known().filter(|input| inputs.contains(&input.as_str()));
        let dependence: Option<Arc<[String]>> = Some(own.cloned().collect());
        if let Some((_, output)) = self.outputs.iter_mut().find(|(_, output)| output.name == name) {
            output.dependence = dependence;
            return Ok(());
        }
        let members = self.adjustable(name)?;
        members.iter().for_each(|r| self.responses[r].dependence.clone_from(&dependence));
        Ok(())
    }

    /// Each declared dependence with the name that it is of. An array stands for members that agree.
    pub fn dependences(&self) -> impl Iterator<Item = (&String, &[String])> {
        let of = |members: Members| {
            let first = &self.responses[members.first()].dependence;
            if members.iter().all(|r| self.responses[r].dependence == *first) {
                return vec![(self.declared_name(members.first().column()), first)];
            }
            Vec::from_iter(
                members.iter().map(|r| &self.responses[r]).map(|r| (&r.name, &r.dependence)),
            )
        };
        let outputs = self.outputs.iter().map(|(_, own)| (&own.name, &own.dependence));
        let all = self.declared_responses().flat_map(of).chain(outputs);
        all.filter_map(|(name, inputs)| Some((name, inputs.as_deref()?)))
    }

    /// For each of these inputs, whether a column is declared not to depend on it. Empty if none is.
    pub fn ignored(&self, column: ColumnIndex, inputs: impl Iterator<Item = usize>) -> Vec<bool> {
        let Some(used) = &self.column(column).dependence else { return Vec::new() };
        let all = Vec::from_iter(self.inputs());
        let ignored = Vec::from_iter(inputs.map(|input| !used.contains(&all[input].name)));
        // If only fixed inputs are named, the response is constant, which any model finds.
        if ignored.contains(&true) && ignored.contains(&false) { ignored } else { Vec::new() }
    }
}
