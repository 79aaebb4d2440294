//! The labels of an array's members, from other columns of the table that holds it.

use super::table::{self, Column};
use anyhow::{Result, ensure};
use egro::text::number;
use std::ops::Range;
use std::path::Path;

/// Numbers of these sizes are written without an exponent.
const PLAIN: Range<f64> = 1e-4..1e9;

/// Text with columns in it, as in `element {{1}} at {{freq}} Hz`.
#[derive(Clone, Debug)]
pub struct Labels {
    /// Each column with the text before it.
    fields: Vec<(String, Column)>,
    end: String,
}

/// A solver's `6.600000E+07` is shown as `66000000`.
fn tidied(cell: &str) -> String {
    match number::parse(cell) {
        Ok(value) if value == 0.0 || PLAIN.contains(&value.abs()) => format!("{value}"),
        Ok(value) => format!("{value:e}"),
        Err(_) => cell.replace(',', " "),
    }
}

impl Labels {
    pub fn parse(source: &str) -> Result<Self> {
        ensure!(!source.contains(','), "a label holds no comma; leave it out");
        let (mut fields, mut rest) = (Vec::new(), source);
        while let Some((before, after)) = rest.split_once("{{") {
            let (inside, after) = after.split_once("}}").unwrap_or_default();
            let column = match inside.trim() {
                "" | "0" => None,
                word => Some(word.parse().map_or(Column::Heading(word.into()), Column::Number)),
            };
            let Some(column) = column else { break };
            fields.push((before.into(), column));
            rest = after;
        }
        ensure!(
            !fields.is_empty() && !rest.contains("{{"),
            "give a list, or text with columns by number or heading, as in \"element {{{{1}}}}\""
        );
        Ok(Self { fields, end: rest.into() })
    }

    pub fn read(&self, path: &Path, section: &Range<usize>, count: usize) -> Result<Vec<String>> {
        let mut labels = vec![String::new(); count];
        for (before, column) in &self.fields {
            for (label, cell) in labels.iter_mut().zip(table::texts(path, section, column, count)?)
            {
                *label += &(before.clone() + &tidied(&cell));
            }
        }
        Ok(labels.into_iter().map(|label| label + &self.end).collect())
    }
}

#[test]
fn labels_are_made_of_columns_by_number_and_by_heading() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("table");
    std::fs::write(&path, "node freq gain\n007 6.600000E+07 1.5\n8 2.5E+10 1.7\n").unwrap();
    let labels = Labels::parse("{{1}}: {{ freq }} Hz").unwrap();
    assert_eq!(
        labels.read(&path, &super::stream::WHOLE, 2).unwrap(),
        ["7: 66000000 Hz", "8: 2.5e10 Hz"]
    );
    for source in ["element", "{{1}}, {{2}}", "{{1}} {{2", "{{}}", "{{0}}"] {
        assert!(Labels::parse(source).is_err(), "{source}");
    }
}
