//! The host's start beside the answer, and what was gained.

use super::claim;
use super::markup::{section, table};
use super::overview::Answer;
use super::words::{self, DIGITS, escaped, with_digits};
use crate::problem::Definition;

/// How much better the answer's objective is than the start's.
fn gain(start: &Answer, answer: &Answer) -> String {
    if start.design == answer.design {
        return "The answer is the start: no design has been shown to be better.".into();
    }
    let [from, to] = [start, answer].map(|own| own.lines[0].estimate.value);
    let gain = if answer.lines[0].is_upper { from - to } else { to - from };
    let share = Some((gain / from).abs()).filter(|&share| share < 10.0);
    let percent = share.map_or(String::new(), |own| format!(" ({}%)", with_digits(100.0 * own, 2)));
    let direction = if gain < 0.0 { "worse" } else { "better" };
    format!("The answer's objective is {direction} by {}{percent}.", with_digits(gain.abs(), 3))
}

pub fn sentence(definition: &Definition, start: &Answer, answer: &Answer) -> String {
    let (name, value) =
        (definition.objective_name(), words::estimate(start.lines[0].estimate, "+-"));
    format!("Start: {name} {value}, {}. {}", claim::briefly(start), gain(start, answer))
}

pub fn markup(definition: &Definition, start: &Answer, answer: &Answer) -> String {
    let row = |name: &str, cell: &dyn Fn(&Answer) -> String| {
        Vec::from([name, &cell(start), &cell(answer)].map(escaped))
    };
    let variables = definition.designs.iter().enumerate().map(|(i, variable)| {
        row(&variable.name, &|own| words::value(variable, own.design[i], DIGITS))
    });
    let responses = definition.declared_responses().zip(definition.response_names().cloned());
    let responses = responses.map(|(members, name)| {
        row(&name, &|own| {
            let line =
                own.lines.iter().find(|line| members.columns().contains(&line.response.column().0));
            line.map_or(String::new(), |line| words::rounded(line.estimate))
        })
    });
    let rows = variables.chain(responses).chain([row("Verdict", &claim::briefly)]);
    let headings = ["", "Start", "Answer"].map(String::from);
    section("Beside the start", &escaped(&gain(start, answer)), &table(headings, rows))
}
