//! Reading what a simulation gave. Every file is read as a stream.

mod json;
mod labels;
mod listing;
mod pattern;
pub mod stream;
mod table;
#[cfg(test)]
mod tests;
mod units;
mod values;

pub use labels::Labels;
pub use table::Column;
pub use values::{Notation, Value};

use anyhow::{Context, Result, anyhow, ensure};
use listing::Listing;
use regex::Regex;
use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;

/// How a value is picked out of its file.
#[derive(Clone, Debug, Default)]
pub enum Selector {
    #[default]
    Name,
    Pattern(Regex),
    Column(Column),
}

/// Where a value that the simulator returns, or an array of them, is found.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub name: String,
    pub count: usize,
    pub file: String,
    /// Only the text between the last match of one and the next of the other is read.
    pub after: Option<Regex>,
    pub before: Option<Regex>,
    pub selector: Selector,
    pub notation: Notation,
    pub labels: Option<Labels>,
}

/// A unit that the study cannot use. That is no fault of the design, so it stops the study.
#[derive(Debug)]
pub struct WrongUnit(String);

impl Display for WrongUnit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for WrongUnit {}

/// Whether numbers with these two words after them cannot be compared.
pub fn units_differ(first: &str, second: &str) -> bool {
    let is_unit = |word: &str| units::is_known(word) || units::is_scaled(word);
    if first.is_empty() || second.is_empty() {
        return units::is_scaled(first) || units::is_scaled(second);
    }
    let factor = units::factor(first, second);
    factor.map_or(is_unit(first) || is_unit(second), |factor| !units::is_one(factor))
}

impl Reading {
    pub fn place(&self) -> String {
        format!("{:?} in {}", self.name, self.file)
    }

    fn section(&self, path: &Path) -> Result<Range<usize>> {
        stream::section(path, self.after.as_ref(), self.before.as_ref())?
            .context("nothing matches `after`")
    }

    /// Those of its members, if the solver's table gives them.
    pub fn read_labels(&self, folder: &Path) -> Option<Result<Vec<String>>> {
        let (labels, path) = (self.labels.as_ref()?, folder.join(&self.file));
        let found =
            self.section(&path).and_then(|section| labels.read(&path, &section, self.count));
        Some(found.with_context(|| format!("the labels of {}", self.place())))
    }

    fn convert(&self, value: &mut Value) -> Result<(), WrongUnit> {
        let Some(wanted) = &self.notation.unit else { return Ok(()) };
        let factor = match &value.unit[..] {
            "" if self.notation.has_spice_suffixes => Some(1.0 / units::spice_size(wanted)),
            "" => Some(1.0),
            printed => units::factor(printed, wanted),
        };
        let factor = factor.ok_or_else(|| {
            WrongUnit(format!(
                "line {} has it in {:?}, which cannot be converted to {wanted:?}; correct `unit`, or if that word is no unit, end a `pattern` with it",
                value.line, value.unit
            ))
        })?;
        (value.number, value.unit) = (units::scaled(value.number, factor), wanted.clone());
        Ok(())
    }

    fn checked(&self, mut found: Vec<Value>) -> Result<Vec<Value>> {
        ensure!(found.len() == self.count, "it has {} values, not {}", found.len(), self.count);
        for value in &mut found {
            self.convert(value)?;
            ensure!(value.number.is_finite(), "it has the value {}", value.number);
        }
        Ok(found)
    }

    /// Notes the unit that values are in, which must be that of all earlier ones.
    pub fn note_unit(&self, values: &[Value], known: &mut BTreeMap<String, String>) -> Result<()> {
        // Zero is the same in every unit, and is often printed with none.
        for Value { unit, line, .. } in values.iter().filter(|value| value.number != 0.0) {
            let earlier = known.entry(self.name.clone()).or_insert_with(|| unit.clone());
            if units_differ(earlier, unit) && self.notation.unit.is_none() {
                let named = |unit: &str| {
                    if unit.is_empty() { "no unit".into() } else { format!("{unit:?}") }
                };
                let mend = if earlier.is_empty() {
                    "the `unit` of the earlier ones".into()
                } else {
                    format!("unit = {earlier:?}")
                };
                let (now, before) = (named(unit), named(earlier));
                let cause = format!(
                    "line {line} has it in {now}, and an earlier value was in {before}; give it {mend}"
                );
                return Err(anyhow!(WrongUnit(cause)).context(self.place()));
            } else if !units::is_known(earlier) && units::is_known(unit) {
                earlier.clone_from(unit);
            }
        }
        Ok(())
    }
}

fn listing(
    path: &Path,
    section: &Range<usize>,
    readings: &[Reading],
    notation: &Notation,
) -> Result<Listing> {
    let names = readings.iter().map(|reading| (&reading.name[..], reading.count));
    let mut listing = Listing::new(names, notation.clone());
    stream::lines(path, section.end, |line| {
        listing.read(stream::Line { text: line.within(section), ..line })
    })?;
    listing.finish()
}

/// Each reading's values, or why there are none.
pub fn read(folder: &Path, readings: &[Reading]) -> Vec<Result<Vec<Value>>> {
    let names: Vec<&str> = readings.iter().map(|reading| reading.name.as_str()).collect();
    let mut listings = BTreeMap::new();
    let mut values = |reading @ Reading { name, count, file, notation, .. }: &Reading| {
        let path = folder.join(file);
        let section = reading.section(&path)?;
        reading.checked(match &reading.selector {
            Selector::Pattern(own) => pattern::read(&path, &section, own, *count, notation)?,
            Selector::Column(own) => table::read(&path, &section, own, *count, notation)?,
            Selector::Name => {
                let key = (file.clone(), section.start, section.end);
                if !listings.contains_key(&key) {
                    listings.insert(key.clone(), listing(&path, &section, readings, notation)?);
                }
                listings[&key].values(name, *count, notation, &names)?
            }
        })
    };
    readings.iter().map(|reading| values(reading).with_context(|| reading.place())).collect()
}
