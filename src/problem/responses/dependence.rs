//! The inputs that a response depends on, where the host knows them.

use super::indices::{ColumnIndex, Members};
use crate::error::{Result, error, require};
use crate::problem::definition::{Definition, Response, listed};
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
        let responses = || self.adjustable(name).map(Members::columns);
        let columns = self.outputs_named(name).map_or_else(responses, Ok)?;
        let own = self.columns_mut().take(columns.end).skip(columns.start);
        own.for_each(|column| column.dependence.clone_from(&dependence));
        Ok(())
    }

    /// A property of some columns by name: once if they all agree, and otherwise for each.
    pub(in crate::problem) fn by_name<'a, T: PartialEq>(
        &'a self,
        columns: std::ops::Range<usize>,
        property: impl Fn(&'a Response) -> T,
    ) -> Vec<(&'a String, T)> {
        let (first, all) =
            (ColumnIndex(columns.start), columns.map(|c| self.column(ColumnIndex(c))));
        let shared = property(self.column(first));
        if all.clone().all(|own| property(own) == shared) {
            return vec![(self.declared_name(first), shared)];
        }
        all.map(|own| (&own.name, property(own))).collect()
    }

    /// Each declared dependence with the name that it is of. An array stands for members that agree.
    pub fn dependences(&self) -> impl Iterator<Item = (&String, &[String])> {
        let all = self.declared_responses().map(Members::columns).chain(self.declared_outputs());
        let all = all.flat_map(|columns| self.by_name(columns, |own| &own.dependence));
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
