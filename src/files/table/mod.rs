//! Samples as tables of text.

mod columns;
mod encoding;
mod number;
mod rows;

use super::replace::write_whole;
use crate::error::{Result, error, require};
use crate::history::{History, Sample, usable};
use crate::problem::{Definition, Space, limits};
use std::fmt::Write as _;
use std::path::Path;

/// The layout of one component's samples: its inputs, then its outputs.
pub struct Table {
    component: usize,
    pub names: Vec<String>,
    pub inputs: usize,
}

impl Table {
    pub fn new(definition: &Definition, component: usize) -> Self {
        let names: Vec<String> = if let Some(own) = definition.components.get(component) {
            let output =
                |k: usize| own.output_names.get(k).cloned().unwrap_or(format!("output {}", k + 1));
            (1..=own.inputs)
                .map(|k| format!("input {k}"))
                .chain((0..own.outputs).map(output))
                .collect()
        } else {
            let responses = definition.responses.iter().map(|response| &response.name);
            definition.inputs().map(|input| &input.name).chain(responses).cloned().collect()
        };
        Self { component, inputs: names.len() - definition.output_count(component), names }
    }

    /// The samples, with NaN for the responses of a failed one.
    pub fn rows(&self, history: &History) -> impl Iterator<Item = Vec<f64>> {
        let failed = vec![f64::NAN; self.names.len() - self.inputs];
        history.of(self.component).map(move |sample| {
            [&sample.inputs[..], sample.responses.as_ref().unwrap_or(&failed)].concat()
        })
    }

    /// The samples in a file of at most `most` rows.
    pub fn read(&self, path: &Path, space: &Space, most: usize) -> Result<Vec<Sample>> {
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
        let rows = rows::read(&bytes, &self.names, most + 1).map_err(refusal)?;
        limits::check(&format!("rows in table {path:?}"), rows.len(), most)?;
        let sample = |(line, values): (usize, Vec<f64>)| {
            let (inputs, responses) = values.split_at(self.inputs);
            if let Some(i) = inputs.iter().position(|value| !value.is_finite()) {
                return Err(refusal(format!(
                    "line {line}: input {:?} has no value; fill it in, or delete the row",
                    self.names[i]
                )));
            }
            Sample::new(space, self.component, inputs.to_vec(), usable(responses))
                .map_err(|cause| refusal(format!("line {line}: {cause}")))
        };
        rows.into_iter().map(sample).collect()
    }

    pub fn write(&self, path: &Path, history: &History) -> Result<()> {
        let header: Vec<String> = self.names.iter().map(|name| columns::as_cell(name)).collect();
        let mut text = header.join(",");
        // Without the mark, spreadsheets read the names in a legacy code page.
        if !text.is_ascii() {
            text.insert(0, '\u{feff}');
        }
        for row in self.rows(history) {
            for (i, value) in row.iter().enumerate() {
                let _ = write!(text, "{}{value:?}", if i == 0 { '\n' } else { ',' });
            }
        }
        write_whole("table", path, &(text + "\n"))
    }
}
