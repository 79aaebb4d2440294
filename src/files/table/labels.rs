//! The labels of a choice, as cells.

use super::cell;
use super::columns::{as_cell, folded};

const MONTHS: [&str; 12] =
    ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];

/// A cell that a spreadsheet keeps as text, though it reads like `TRUE` or the date `MAR 5`.
pub fn cell(label: &str) -> String {
    let capitals = label.to_uppercase();
    let is_date = MONTHS.iter().any(|month| capitals.starts_with(month))
        && label.ends_with(|c: char| c.is_ascii_digit());
    if is_date || ["TRUE", "FALSE"].contains(&&*capitals) {
        format!("\"'{}\"", label.replace('"', "\"\""))
    } else {
        as_cell(label)
    }
}

/// The position of the label in a cell, from 1. The cell may hold that number itself, as a host's own
/// log does, unless some label is a number.
pub fn position(cell: &str, labels: &[String]) -> Option<f64> {
    let find = |is_same: &dyn Fn(&String) -> bool| {
        labels.iter().position(is_same).map(|place| place as f64 + 1.0)
    };
    // A label such as 1,250 is a name, whose comma is a decimal mark if anything.
    let value = |text: &str| cell::finite(&text.replace(',', "."));
    let of_number = |given: f64| {
        if labels.iter().any(|label| value(label).is_some()) {
            find(&|label| value(label) == Some(given))
        } else {
            (given.fract() == 0.0 && (1.0..=labels.len() as f64).contains(&given)).then_some(given)
        }
    };
    find(&|label| cell.strip_prefix('\'') == Some(label))
        .or_else(|| find(&|label| label == cell))
        .or_else(|| find(&|label| folded(label) == folded(cell)))
        .or_else(|| of_number(value(cell)?))
}
