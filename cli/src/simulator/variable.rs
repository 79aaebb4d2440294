//! An input of the simulator, by name.

use crate::text;
use anyhow::{Result, anyhow};
use egro::text::number;
use serde_json::Value;

#[derive(Clone, Debug, Default)]
pub struct Variable {
    pub name: String,
    /// Empty unless it is a choice.
    pub labels: Vec<String>,
    /// It takes only the values of a catalogue or of steps, with no tolerance.
    pub is_stock: bool,
    /// It is stock, and all its values are whole.
    pub is_whole: bool,
    /// They are also given without a point, so they are written without one.
    pub is_count: bool,
    pub width: f64,
    /// Its start, or a value near the middle of its range.
    pub usual: f64,
}

impl Variable {
    /// As built, a stock size with a tolerance is none.
    pub fn allow_any_value(&mut self) {
        (self.is_stock, self.is_whole, self.is_count) = (false, false, false);
    }

    pub fn label(&self, value: f64) -> Option<&str> {
        self.labels.get((value as usize).checked_sub(1)?).map(String::as_str)
    }

    /// The value that a user means by a label or a number.
    pub fn parse(&self, word: &str) -> Result<f64> {
        if self.labels.is_empty() {
            return Ok(number::parse(word)?);
        }
        let labels = || self.labels.iter().map(String::as_str);
        let place = labels().position(|label| label == word);
        place.map(|place| place as f64 + 1.0).ok_or_else(|| {
            anyhow!("{word:?} is no label of {:?}; {}", self.name, text::suggest(word, labels()))
        })
    }

    pub fn json(&self, value: f64) -> Value {
        match self.label(value) {
            Some(label) => label.into(),
            None if self.is_whole => (value as i64).into(),
            None => value.into(),
        }
    }
}

/// The value of each variable as `name=value` gives it; `None` for those left out.
pub fn assigned(variables: &[Variable], assignments: &[String]) -> Result<Vec<Option<f64>>> {
    let names = || variables.iter().map(|variable| variable.name.as_str());
    let mut values = vec![None; variables.len()];
    for assignment in assignments {
        let (name, word) = assignment
            .split_once('=')
            .ok_or_else(|| anyhow!("{assignment:?}: write it as name=value"))?;
        let place = names().position(|known| known == name.trim()).ok_or_else(|| {
            anyhow!(
                "{assignment:?} names no variable that can be set; {}",
                text::suggest(name, names())
            )
        })?;
        values[place] = Some(variables[place].parse(word.trim())?);
    }
    Ok(values)
}

/// A JSON object that keeps the order of its members.
pub fn json_object<'a>(members: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let member = |(name, value): (&str, String)| format!("{}: {value}", Value::from(name));
    format!("{{{}}}", members.into_iter().map(member).collect::<Vec<_>>().join(", "))
}

pub fn json_values(variables: &[Variable], values: &[f64]) -> String {
    let members = variables.iter().zip(values);
    json_object(
        members.map(|(variable, &value)| (&*variable.name, variable.json(value).to_string())),
    )
}
