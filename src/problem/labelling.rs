//! Setting and finding the units of quantities and the labels of members.

use super::definition::{Definition, listed};
use super::limits;
use super::responses::indices::ColumnIndex;
use crate::error::{Result, error, require};

/// Whether it can stand in a list that commas part, on one line.
fn is_plain(text: &str) -> bool {
    !text.contains(|c: char| c == ',' || c.is_control())
}

impl Definition {
    pub fn set_unit(&mut self, name: &str, unit: &str) -> Result<()> {
        let thing = format!("unit of {name:?}");
        let declared = || self.names().filter(|own| self.array_with(own).is_none());
        require!(
            declared().any(|own| own == name),
            Argument,
            "{thing}: nothing has that name; use one of: {}",
            listed(declared())
        );
        limits::check(&format!("bytes in the {thing}"), unit.len(), limits::NAME_BYTES)?;
        require!(
            is_plain(unit),
            Argument,
            "{thing}: it is {unit:?}; give text with no comma or control character"
        );
        self.captions.units.insert(name.into(), unit.trim().into());
        Ok(())
    }

    /// The array of which this is the name of a member.
    fn array_with<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.rsplit_once('[').map(|own| own.0).filter(|array| self.array_named(array).is_some())
    }

    /// A member has the unit of its array.
    pub fn unit(&self, name: &str) -> Option<&str> {
        let own = self.captions.units.get(self.array_with(name).unwrap_or(name));
        own.map(String::as_str).filter(|unit| !unit.is_empty())
    }

    pub fn set_member_labels(&mut self, array: &str, labels: &[&str]) -> Result<()> {
        let thing = format!("labels of {array:?}");
        let count = self.array_named(array).map(|own| own.len()).ok_or_else(|| {
            let known = listed(self.all_arrays().map(|own| own.0));
            error!(Argument, "{thing}: no array has that name; use one of: {known}")
        })?;
        require!(
            labels.len() == count,
            Argument,
            "{thing}: there are {}, and it has {count} members; give one for each, with no comma in it",
            labels.len()
        );
        for (label, number) in labels.iter().zip(1..) {
            limits::check(&format!("{thing}, bytes in one"), label.len(), limits::NAME_BYTES)?;
            require!(
                !label.trim().is_empty() && is_plain(label),
                Argument,
                "{thing}: that of member {number} is {label:?}; give some text, with no comma or control character"
            );
        }
        let labels = labels.iter().map(|label| label.trim().into()).collect();
        self.captions.member_labels.insert(array.into(), labels);
        Ok(())
    }

    /// Those of an array, or else of an array that its formula takes member by member. Empty if it has none.
    pub fn member_labels(&self, array: &str) -> &[String] {
        let Some(columns) = self.array_named(array) else { return &[] };
        let formula = self.column(ColumnIndex(columns.start)).formula.as_ref();
        let others = formula.iter().filter(|own| own.array.is_some());
        let others = others.flat_map(|own| own.included.iter().chain(&own.arguments));
        let mut known = [array]
            .into_iter()
            .chain(others.map(String::as_str))
            .filter_map(|name| self.captions.member_labels.get(name));
        known.find(|labels| labels.len() == columns.len()).map_or(&[], Vec::as_slice)
    }

    pub fn member_label(&self, column: ColumnIndex) -> Option<&String> {
        let (array, columns) = self.all_arrays().find(|own| own.1.contains(&column.0))?;
        self.member_labels(array).get(column.0 - columns.start)
    }

    /// The name of a column, with its label if it has one: `stress[263] at element 263`.
    pub fn labelled_name(&self, column: ColumnIndex) -> String {
        let name = &self.column(column).name;
        self.member_label(column).map_or(name.clone(), |label| format!("{name} at {label}"))
    }
}
