//! Numbers and names as people read them.

use crate::problem::{ColumnIndex, Definition, Measure, Range, ResponseIndex, Variable};
use crate::robust::Estimate;

pub fn with_digits(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits.max(1) - 1);
    let rounded: f64 = scientific.parse().unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-3..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

pub const DIGITS: usize = 5;

pub fn number(value: f64) -> String {
    with_digits(value, DIGITS)
}

/// The label of a choice, a stock size in full, or else a number with so many digits.
pub fn value(variable: &Variable, value: f64, digits: usize) -> String {
    let is_in_stock =
        variable.stock.as_ref().is_some_and(|stock| stock.levels.nearest(value) == value);
    variable.label(value).map_or_else(
        || if is_in_stock { declared(value) } else { with_digits(value, digits) },
        String::from,
    )
}

/// With as many digits as the error leaves meaning in.
pub fn estimate(Estimate { value, error }: Estimate, plus_minus: &str) -> String {
    // That of an exact formula is only rounding.
    let error = if error < 16.0 * f64::EPSILON * value.abs() { 0.0 } else { error };
    let digits = ((value.abs() / error).log10() + 2.0).clamp(3.0, 7.0) as usize;
    format!("{} {plus_minus} {}", with_digits(value, digits.max(3)), with_digits(error, 2))
}

/// To the place of the error's first digit, and so many digits at most; with that error, or that it is smaller.
pub fn rounded(Estimate { value, error }: Estimate) -> String {
    let decade = |x: f64| x.abs().log10().floor();
    let digits = decade(value) - decade(error) + 1.0;
    if digits > DIGITS as f64 || error == 0.0 {
        return number(value);
    }
    let error = with_digits(error, if digits < 2.0 { 2 } else { 1 });
    format!("{} ± {error}", with_digits(value, digits.max(2.0) as usize))
}

pub fn limit(is_upper: bool, value: f64) -> String {
    format!("{} {}", if is_upper { '≤' } else { '≥' }, declared(value))
}

/// Limits with their sides; every digit, as they were declared.
pub fn limits(Range { lower, upper }: Range) -> String {
    match (lower.is_finite(), upper.is_finite()) {
        (true, true) if lower == upper => format!("= {}", declared(lower)),
        (true, true) => format!("≥ {} and ≤ {}", declared(lower), declared(upper)),
        (true, false) => limit(false, lower),
        (false, true) => limit(true, upper),
        (false, false) => "no limit".into(),
    }
}

/// More digits would show the rounding of a number that was computed.
pub fn declared(value: f64) -> String {
    with_digits(value, 14)
}

/// The complement of a probability, in percent, with the digits that it takes to show the probability.
pub fn percent_passing(probability: f64) -> String {
    let digits = (2.0 - probability.log10().floor()).clamp(4.0, 14.0) as usize;
    with_digits(100.0 * (1.0 - probability), digits) + "%"
}

pub fn measure(measure: Measure) -> String {
    match measure {
        Measure::Worst => "worst case".into(),
        Measure::Mean => "mean".into(),
        Measure::Nominal => "nominal".into(),
        Measure::Reliability(beta) => format!("at reliability index {}", number(beta)),
        Measure::Yield => "share of units that pass".into(),
        Measure::MeanSd(deviations) => {
            format!("mean and {} standard deviations", number(deviations))
        }
        Measure::Quantile(level) => format!("{} quantile", percent_passing(1.0 - level)),
        Measure::Cvar(level) => format!("mean of the worst {}%", number(100.0 * (1.0 - level))),
    }
}

/// A name for a heading or an axis: `stress (MPa)`.
pub fn headed(definition: &Definition, name: &str) -> String {
    name.to_owned() + &definition.unit(name).map_or(String::new(), |unit| format!(" ({unit})"))
}

/// The same for a column, with its label: `stress[3] at the root (MPa)`.
pub fn headed_column(definition: &Definition, column: ColumnIndex) -> String {
    let name = &definition.column(column).name;
    definition.labelled_name(column) + &headed(definition, name)[name.len()..]
}

/// What follows a value of the named quantity: a space and its unit, or nothing.
pub fn unit(definition: &Definition, name: &str) -> String {
    definition.unit(name).map_or(String::new(), |unit| format!(" {unit}"))
}

/// `width = 2.5 mm`.
pub fn assignment(definition: &Definition, variable: &Variable, x: f64, digits: usize) -> String {
    format!(
        "{} = {}{}",
        variable.name,
        value(variable, x, digits),
        unit(definition, &variable.name)
    )
}

/// For the member that governs an array.
pub fn place_in_array(definition: &Definition, response: ResponseIndex) -> Option<String> {
    definition
        .array_of(response.column())
        .map(|array| format!("the worst of {}", count(array.members.count(), "member")))
}

pub fn count(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// Text for a page, in which no character is markup.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
