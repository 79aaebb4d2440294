//! The calls that import and export tables.

use super::state::Study;
use crate::error::Result;
use crate::files::{Table, read_observations};
use std::path::Path;

impl Study {
    /// Adds the rows of a table as samples, finding its columns by name. A refused file adds none.
    /// Rows of totals, means and the like are skipped, and the summary names them.
    pub fn import_csv(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.import(self.whole()?, path.as_ref())
    }

    /// The same for a component, whose columns are `input 1` and so on, then its outputs.
    pub fn import_component_csv(&mut self, component: &str, path: impl AsRef<Path>) -> Result<()> {
        self.import(self.definition.component_index(component)?, path.as_ref())
    }

    /// [`Self::set_observations`] from the columns of a table, for the `egro` command.
    #[doc(hidden)]
    pub fn import_observations(&mut self, names: &[&str], path: impl AsRef<Path>) -> Result<()> {
        let columns = Vec::from_iter(names.iter().map(|&name| name.into()));
        let (rows, skipped) = read_observations(path.as_ref(), &self.definition, &columns)?;
        self.set_observations(names, &rows)?;
        self.skipped_rows.extend(skipped);
        Ok(())
    }

    fn import(&mut self, component: usize, path: &Path) -> Result<()> {
        let space = self.space()?;
        let table = Table::new(&self.definition, component);
        let (samples, skipped) = table.read(path, &space, self.most_samples())?;
        self.add_samples(samples)?;
        self.skipped_rows.extend(skipped);
        Ok(())
    }

    /// Writes every sample, with NaN for the responses of a failed one.
    pub fn export_csv(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.export(self.whole()?, path.as_ref())
    }

    /// The same for a component.
    pub fn export_component_csv(&mut self, component: &str, path: impl AsRef<Path>) -> Result<()> {
        self.export(self.definition.component_index(component)?, path.as_ref())
    }

    fn export(&mut self, component: usize, path: &Path) -> Result<()> {
        self.space()?;
        Table::new(&self.definition, component).write(path, &self.history)
    }
}
