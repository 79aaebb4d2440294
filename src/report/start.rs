//! What the answer has gained on the host's start.

use super::claim;
use super::overview::Answer;
use super::words::{self, with_digits};
use crate::problem::Definition;

/// How much better the answer's objective is than the start's.
pub fn gain(definition: &Definition, start: &Answer, answer: &Answer) -> String {
    if start.design == answer.design {
        return "The answer is the start: no design has been shown to be better.".into();
    }
    let [from, to] = [start, answer].map(|own| own.lines[0].estimate.value);
    let gain = if answer.lines[0].is_upper { from - to } else { to - from };
    let share = Some((gain / from).abs()).filter(|&share| share < 10.0);
    let percent = share.map_or(String::new(), |own| format!(" ({}%)", with_digits(100.0 * own, 2)));
    let unit = words::unit(definition, definition.objective_name());
    let direction = if gain < 0.0 { "worse" } else { "better" };
    format!(
        "The answer's objective is {direction} by {}{unit}{percent}.",
        with_digits(gain.abs(), 3)
    )
}

pub fn sentence(definition: &Definition, start: &Answer, answer: &Answer) -> String {
    let (name, value) =
        (definition.objective_name(), words::estimate(start.lines[0].estimate, "+-"));
    format!(
        "Start: {name} {value}{}, {}. {}",
        words::unit(definition, name),
        claim::briefly(start),
        gain(definition, start, answer)
    )
}
