//! The calls that import and export tables.

use super::state::Study;
use crate::error::{Result, require};
use crate::files::{Table, read_columns, write_predictions};
use crate::history::Event;
use crate::problem::{Definition, Translation};
use crate::robust::Estimate;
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
        let (rows, skipped) = read_columns(path.as_ref(), &self.definition, &columns)?;
        self.set_observations(names, &rows)?;
        self.skipped_rows.extend(skipped);
        Ok(())
    }

    fn import(&mut self, component: usize, path: &Path) -> Result<()> {
        let space = self.space()?;
        let read = |former: Option<&Definition>| {
            let translation = former.and_then(|former| Translation::new(former, &self.definition));
            let table = Table::new(former.unwrap_or(&self.definition), component);
            table.read(path, &space, translation.as_ref(), self.most_samples())
        };
        // A table from before a variable or a response was added has no column for it.
        let fits = |own: &Definition| Table::new(own, component).has_its_columns_in(path);
        let outlines = self.history.events.iter().rev().filter_map(Event::outline).skip(1);
        let mut formers = outlines.filter_map(|own| Definition::from_outline(own).ok()).peekable();
        let is_former =
            formers.peek().is_some() && !self.definition.is_system() && !fits(&self.definition);
        let (samples, skipped) = read(is_former.then(|| formers.find(fits)).flatten().as_ref())?;
        self.empty_tables.extend(samples.is_empty().then(|| path.into()));
        self.add_samples(samples)?;
        self.skipped_rows.extend(skipped);
        Ok(())
    }

    /// Writes the predictions for the points in one table as another, for the `egro` command. Returns their number.
    #[doc(hidden)]
    pub fn predict_csv(&mut self, points: &Path, output: &Path) -> Result<usize> {
        let names = self.names("inputs")?;
        let (inputs, _) = read_columns(points, &self.definition, &names)?;
        require!(
            !inputs.is_empty(),
            File,
            "table {points:?}: it has a header, but no points; add a row for each"
        );
        let estimates = self.predict_many(&inputs)?;
        let row = |(inputs, estimates): (&[f64], &[Estimate])| {
            inputs
                .iter()
                .copied()
                .chain(estimates.iter().flat_map(|own| [own.value, own.error]))
                .collect()
        };
        let rows = inputs.chunks(names.len()).zip(estimates.chunks(self.per_response().0)).map(row);
        write_predictions(output, &self.definition, rows)?;
        Ok(inputs.len() / names.len())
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
