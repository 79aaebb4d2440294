//! What a cell holds: a number, which a spreadsheet may write as accounts do, or a mark of failure.

use crate::text::number::{self, DecimalMark};

/// What a cell holds when a run gave no number, in lower case and without a sign.
const BLANKS: [&str; 8] = ["", "na", "n/a", "null", "none", "nanq", "failed", "error"];

/// Whether a text begins with an error of a spreadsheet, such as `#DIV/0!`, and so is no comment.
pub fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?", "#NULL!"]
        .iter()
        .any(|error| text.starts_with(error))
}

/// What a cell holds when its run gave the other responses, but not this one.
pub const MISSING: &str = "missing";

/// In lower-case ASCII, as far as it has such a form, and with its sign in front.
fn plain(cell: &str) -> String {
    let text = number::plain(cell);
    let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let is_unsigned =
        |rest: &&str| rest.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
    match in_brackets.or(text.strip_suffix('-')).map(str::trim).filter(is_unsigned) {
        Some(magnitude) => format!("-{magnitude}"),
        None => text,
    }
}

/// The value under one decimal mark, where the other may part thousands; NaN for a cell that tells of a failure.
pub fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    let text = plain(cell);
    let unsigned = text.trim_start_matches(['+', '-']);
    let is_overflow = unsigned.bytes().all(|byte| byte == b'*')
        || unsigned.starts_with("1.#")
        || unsigned.starts_with("nan(");
    if is_overflow || BLANKS.contains(&unsigned) || is_spreadsheet_error(cell) {
        return Some(f64::NAN);
    }
    number::with_mark(&text, mark)
}

/// The finite value under a point, or else under a comma.
pub fn finite(cell: &str) -> Option<f64> {
    parse(cell, DecimalMark::Point)
        .or_else(|| parse(cell, DecimalMark::Comma))
        .filter(|value| value.is_finite())
}

/// Half a unit of the last digit that is written.
pub fn rounding(cell: &str, value: f64) -> f64 {
    let text = plain(cell);
    let digits = text
        .split(['e', 'd', 'q'])
        .next()
        .unwrap_or_default()
        .chars()
        .filter(char::is_ascii_digit)
        .skip_while(|&c| c == '0')
        .count();
    if value == 0.0 {
        0.0
    } else {
        0.5 * 10_f64.powf(value.abs().log10().floor() + 1.0 - digits as f64)
    }
}
