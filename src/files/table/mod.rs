//! Samples as tables of text.

mod cell;
mod columns;
mod decimal_mark;
mod labels;
mod rows;
mod saving;
mod totals;

pub use saving::{write_predictions, write_tradeoff};

use crate::error::{Result, error, require};
use crate::history::{History, Returned, Sample};
use crate::problem::{Array, Goal, ResponseIndex, Variable};
use crate::problem::{Definition, Space, Translation, limits};
use std::path::Path;

fn contents(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |cause: std::io::Error| {
        error!(File, "table {path:?}: {cause}; give the path of a file that can be read")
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
    std::fs::read(path).map_err(unreadable)
}

/// Words for a row that is skipped.
fn skipped_row(path: &Path, (line, label): (usize, String)) -> String {
    let label = if label.is_empty() { label } else { format!(" ({label:?})") };
    format!("line {line}{label} of table {path:?}, which sums up other rows")
}

/// The values in the columns with these names, row by row, and words for each row that is skipped.
pub fn read_columns(
    path: &Path,
    definition: &Definition,
    names: &[String],
) -> Result<(Vec<f64>, Vec<String>)> {
    let refusal = |cause: String| error!(File, "table {path:?}: {cause}");
    let labels_of = |name: &String| {
        definition.inputs().find(|own| own.name == *name).map_or(&[][..], Variable::labels)
    };
    let labels = Vec::from_iter(names.iter().map(labels_of));
    let rows =
        rows::read(&contents(path)?, names, &labels, 2 * limits::OBSERVATIONS).map_err(refusal)?;
    let mut values = Vec::new();
    for (line, cells) in rows.samples {
        for (name, cell) in names.iter().zip(cells) {
            let missing = || {
                refusal(format!(
                    "line {line}: {name:?} has no value; fill it in, or delete the row"
                ))
            };
            values.push(cell.filter(|value| value.is_finite()).ok_or_else(missing)?);
        }
    }
    Ok((values, rows.skipped.into_iter().map(|row| skipped_row(path, row)).collect()))
}

/// The layout of one component's samples: its inputs, then its outputs.
pub struct Table<'a> {
    definition: &'a Definition,
    component: usize,
    names: Vec<String>,
    inputs: usize,
}

impl<'a> Table<'a> {
    pub fn new(definition: &'a Definition, component: usize) -> Self {
        let names: Vec<String> = if let Some(own) = definition.components.get(component) {
            let output =
                |k: usize| own.output_names.get(k).cloned().unwrap_or(format!("output {}", k + 1));
            (1..=own.inputs)
                .map(|k| format!("input {k}"))
                .chain((0..own.outputs).map(output))
                .collect()
        } else {
            let responses = definition
                .simulated_columns()
                .into_iter()
                .map(|column| &definition.column(column).name);
            definition.inputs().map(|input| &input.name).chain(responses).cloned().collect()
        };
        Self {
            definition,
            component,
            inputs: names.len() - definition.output_count(component),
            names,
        }
    }

    /// The arrays whose governing members are listed. A program that has only a peak objective
    /// may rely on its last member being the last column.
    fn arrays(&self) -> impl Iterator<Item = &'a Array> {
        let Definition { arrays, responses, .. } = self.definition;
        let is_listed = !self.definition.is_system()
            && arrays
                .iter()
                .any(|array| matches!(responses[array.members.first()].goal, Goal::Constraint(_)));
        arrays.iter().filter(move |_| is_listed)
    }

    fn formulas(&self) -> impl Iterator<Item = ResponseIndex> {
        let (responses, is_plain) = (&self.definition.responses, !self.definition.is_system());
        responses
            .indexed()
            .filter(move |(_, own)| {
                is_plain && own.formula.is_some() && !self.definition.uses_auxiliary(own)
            })
            .map(|(r, _)| r)
    }

    /// The columns that are read, then those that follow from them.
    pub fn headings(&self) -> Vec<String> {
        let governing = self.arrays().map(|array| format!("governing member of {}", array.name));
        let formulas = self.formulas().map(|r| self.definition.responses[r].name.clone());
        self.names.iter().cloned().chain(formulas).chain(governing).collect()
    }

    /// Those of its component that were not withdrawn.
    pub fn samples<'b>(&self, history: &'b History) -> Vec<&'b Sample> {
        history.standing().into_iter().filter(|sample| sample.component == self.component).collect()
    }

    /// A value under each heading; NaN where there is none.
    pub fn row(&self, sample: &Sample) -> Vec<f64> {
        let mut row =
            [sample.inputs.clone(), sample.values(self.names.len() - self.inputs)].concat();
        let values = sample.responses.as_ref();
        let number = |Array { members, .. }: &Array| {
            Some(self.definition.governing(*members, values?)?.number())
        };
        row.extend(self.formulas().map(|r| values.map_or(f64::NAN, |values| values[r.column().0])));
        row.extend(
            self.arrays().map(|array| number(array).map_or(f64::NAN, |number| number as f64)),
        );
        row
    }

    pub fn has_its_columns_in(&self, path: &Path) -> bool {
        contents(path).is_ok_and(|bytes| rows::has_header(&bytes, &self.names))
    }

    /// The samples in a file of at most `most` rows, and words for each row that is skipped. The `translation`
    /// leads from this table's definition to that of the space.
    pub fn read(
        &self,
        path: &Path,
        space: &Space,
        translation: Option<&Translation>,
        most: usize,
    ) -> Result<(Vec<Sample>, Vec<String>)> {
        let refusal = |cause: String| error!(File, "table {path:?}: {cause}");
        let bytes = contents(path)?;
        let labels: Vec<&[String]> =
            self.definition.inputs_of(self.component).into_iter().map(Variable::labels).collect();
        let rows::Rows { samples: rows, skipped } =
            rows::read(&bytes, &self.names, &labels, 2 * most).map_err(refusal)?;
        limits::check(&format!("rows in table {path:?}"), rows.len(), most)?;
        let sample = |(line, cells): (usize, Vec<Option<f64>>)| {
            let values = Vec::from_iter(cells.iter().map(|cell| cell.unwrap_or(f64::NAN)));
            let (inputs, responses) = values.split_at(self.inputs);
            if let Some(i) = inputs.iter().position(|value| !value.is_finite()) {
                return Err(refusal(format!(
                    "line {line}: input {:?} has no value; fill it in, or delete the row",
                    self.names[i]
                )));
            }
            let returned = if cells.contains(&None) {
                Returned::as_far_as_known(responses)
            } else {
                Returned::all_or_none(responses)
            };
            let (inputs, returned) = match translation.zip(returned.values()) {
                Some((own, values)) => {
                    (own.inputs(inputs), Returned::as_far_as_known(&own.values(&values)))
                }
                None => (translation.map_or(inputs.to_vec(), |own| own.inputs(inputs)), returned),
            };
            let mut sample = Sample::new(space, self.component, inputs, returned)
                .map_err(|cause| refusal(format!("line {line}: {cause}")))?;
            sample.predates =
                translation.is_some_and(Translation::adds_values) && !sample.partial.is_empty();
            Ok(sample)
        };
        Ok((
            rows.into_iter().map(sample).collect::<Result<_>>()?,
            skipped.into_iter().map(|row| skipped_row(path, row)).collect(),
        ))
    }

    pub fn write(&self, path: &Path, history: &History) -> Result<()> {
        let inputs = self.definition.inputs_of(self.component);
        let row = |sample: &Sample| {
            let cell = |(i, value): (usize, f64)| {
                if value.is_nan() && !sample.partial.is_empty() {
                    cell::MISSING.into()
                } else {
                    saving::cell(inputs.get(i).copied(), value)
                }
            };
            self.row(sample).into_iter().enumerate().map(cell).collect()
        };
        saving::write(path, &self.headings(), self.samples(history).into_iter().map(row))
    }
}
