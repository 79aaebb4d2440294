//! Samples as tables of text.

mod columns;
mod encoding;
mod number;
mod rows;

use super::Study;
use super::journal::is_journal;
use crate::error::{Result, error, require};
use crate::problem::limits;
use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

/// Replaces a file at once, so that a failure leaves the old one whole. Never a journal.
pub fn write_whole(kind: &str, path: &Path, text: &str) -> Result<()> {
    require!(!is_journal(path), File, "{kind} {path:?}: that file is a journal; give another path");
    let target = path.canonicalize().unwrap_or(path.into());
    require!(
        target.is_file() || !target.exists(),
        File,
        "{kind} {path:?}: it is not a regular file; give another path"
    );
    let draft = target.with_file_name(format!(
        ".{}.{}.part",
        target.file_name().unwrap_or_default().display(),
        std::process::id()
    ));
    let write =
        |mut file: std::fs::File| file.write_all(text.as_bytes()).and_then(|()| file.sync_data());
    std::fs::File::create(&draft)
        .and_then(write)
        .and_then(|()| std::fs::rename(&draft, &target))
        .map_err(|cause| {
            let _ = std::fs::remove_file(&draft);
            error!(File, "{kind} {path:?}: {cause}; give a path that can be written")
        })
}

impl Study {
    /// A component's samples, with NaN for the responses of a failed one.
    pub(super) fn rows(&self, component: usize) -> impl Iterator<Item = Vec<f64>> {
        let failed = vec![f64::NAN; self.per_output(component).0];
        self.history.of(component).map(move |sample| {
            [&sample.inputs[..], sample.responses.as_ref().unwrap_or(&failed)].concat()
        })
    }

    pub(super) fn column_names(&self, component: usize) -> Vec<String> {
        let Some(own) = self.definition.components.get(component) else {
            let responses = self.definition.responses.iter().map(|response| &response.name);
            return self
                .definition
                .inputs()
                .map(|input| &input.name)
                .chain(responses)
                .cloned()
                .collect();
        };
        let output =
            |k: usize| own.output_names.get(k).cloned().unwrap_or(format!("output {}", k + 1));
        (1..=own.inputs).map(|k| format!("input {k}")).chain((0..own.outputs).map(output)).collect()
    }

    /// Adds the rows of a table as samples, finding its columns by name. A refused file adds none.
    pub fn import_csv(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.import(self.whole()?, path.as_ref())
    }

    /// The same for a component, whose columns are `input 1` and so on, then its outputs.
    pub fn import_component_csv(&mut self, component: &str, path: impl AsRef<Path>) -> Result<()> {
        self.import(self.definition.component_index(component)?, path.as_ref())
    }

    fn import(&mut self, component: usize, path: &Path) -> Result<()> {
        self.space()?;
        let refusal = |cause: String| error!(File, "table {path:?}: {cause}");
        let unreadable = |cause: std::io::Error| {
            refusal(format!("{cause}; give the path of a file that can be read"))
        };
        let metadata = path.metadata().map_err(unreadable)?;
        require!(
            metadata.is_file(),
            File,
            "table {path:?}: it is not a regular file; give another path"
        );
        limits::check(
            &format!("bytes in table {path:?}"),
            metadata.len() as usize,
            limits::CSV_BYTES as usize,
        )?;
        let bytes = std::fs::read(path).map_err(unreadable)?;
        let (names, most) = (self.column_names(component), self.most_samples());
        let inputs = names.len() - self.per_output(component).0;
        let rows = rows::read(&bytes, &names, most + 1).map_err(refusal)?;
        limits::check(&format!("rows in table {path:?}"), rows.len(), most)?;
        let mut samples = Vec::new();
        for (line, values) in rows {
            if let Some(i) = values[..inputs].iter().position(|value| !value.is_finite()) {
                return Err(refusal(format!(
                    "line {line}: input {:?} has no value; fill it in, or delete the row",
                    names[i]
                )));
            }
            let sample = self.sample(component, &values[..inputs], &values[inputs..]);
            samples.push(sample.map_err(|cause| refusal(format!("line {line}: {cause}")))?);
        }
        self.add_samples(samples)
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
        let header: Vec<String> =
            self.column_names(component).iter().map(|name| columns::as_cell(name)).collect();
        let mut text = header.join(",");
        // Without the mark, spreadsheets read the names in a legacy code page.
        if !text.is_ascii() {
            text.insert(0, '\u{feff}');
        }
        for row in self.rows(component) {
            for (i, value) in row.iter().enumerate() {
                let _ = write!(text, "{}{value:?}", if i == 0 { '\n' } else { ',' });
            }
        }
        write_whole("table", path, &(text + "\n"))
    }
}
