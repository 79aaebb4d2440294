//! The top of the report: the design, and what is claimed of it.

use super::analysis::Analysis;
use super::markup::table;
use super::overview::{Answer, Line, Overview};
use super::slices::Slice;
use super::validation;
use super::words::{self, DIGITS, escaped, number, with_digits};
use super::{chance, claim};
use crate::problem::{Definition, Measure, Range, Variable};

const MOST_COLUMNS: usize = 40;
/// A bound or a constraint on the design binds within this share of its range, or of its limit.
const NEAR: f64 = 1e-4;

fn value((variable, &x): (&Variable, &f64)) -> String {
    let (Range { lower, upper }, shown) = (variable.range, words::value(variable, x, DIGITS));
    let is_near = |bound: f64| {
        (x - bound).abs() <= NEAR * (upper - lower).min(bound.abs().max(NEAR * (upper - lower)))
    };
    let bound = match (is_near(lower), is_near(upper)) {
        _ if variable.is_choice() => "",
        (true, true) => "<small>fixed</small>",
        (true, false) => "<small>at its lower bound</small>",
        (false, true) => "<small>at its upper bound</small>",
        (false, false) => "",
    };
    let exact = words::value(variable, x, 12);
    let exact = if exact == shown { String::new() } else { format!("<small>{exact}</small>") };
    format!("<div>{}<b>{}</b>{exact}{bound}</div>", escaped(&variable.name), escaped(&shown))
}

fn rule((name, value, limits): (&String, f64, Range)) -> Vec<String> {
    let margin = -limits.excess(value);
    let binds = if margin <= NEAR * value.abs() { "<b>binds</b>" } else { "" };
    let margin = if margin.is_finite() { with_digits(margin.max(0.0), 2) } else { String::new() };
    vec![
        escaped(name),
        number(value),
        words::limits(limits),
        margin,
        binds.into(),
        "the nominal design".into(),
    ]
}

pub fn markup(
    definition: &Definition,
    overview: &Overview,
    answer: &Answer,
    analysis: &Analysis,
) -> String {
    let warning = validation::warning(&analysis.validations);
    let has_sizes = |slice: &&Slice| {
        definition.designs[slice.variable].stock.is_some()
            && !definition.designs[slice.variable].is_choice()
    };
    let ruling: Vec<_> = analysis
        .slices
        .iter()
        .filter(has_sizes)
        .flat_map(|slice| slice.ruling_out_better(answer.design[slice.variable]))
        .collect();
    let is_limit = |line: &Line| {
        definition.responses[line.response].measure != Measure::Yield
            || definition.required_yield.is_some()
    };
    let (class, headline) = match (answer.is_feasible(), answer.lines[1..].iter().any(is_limit)) {
        (true, true) if answer.checked == 0 => {
            ("warning", "This design is predicted to meet every limit.")
        }
        (true, true) if !overview.chances.is_empty() => (
            "good",
            "This design keeps its limits as often as is required, with a margin for the error of the estimates.",
        ),
        (true, true) => {
            ("good", "This design meets every limit, with a margin for the error of the estimates.")
        }
        (true, false) => ("good", "This is the best design found."),
        (false, _) => {
            ("warning", "No design has been shown to meet every limit. This one comes closest.")
        }
    };
    let measure = |line: &Line| words::measure(line.measure);
    let (objective, estimate) =
        (escaped(definition.objective_name()), words::rounded(answer.lines[0].estimate));
    let mut html = format!(
        "<p class=\"{class}\"><b>{headline}</b> Its {objective} is {estimate} ({}).</p>{warning}",
        measure(&answer.lines[0])
    );
    html += &format!("<p>{}</p>", escaped(&claim::in_full(definition, answer).join(" ")));
    if overview.is_local {
        html += "<p>The search was local. A better design may lie elsewhere, and each worst case is the worst that was found.</p>";
    }
    html += "<h2>The design</h2><p class=\"note\">The verdict is on the values in full, which are in small print where they have more digits.</p><div class=\"values\">";
    html.extend(definition.designs.iter().zip(&answer.design).map(value));
    html += "</div><h2>Its responses</h2><p class=\"note\">± is one standard error; where none is shown, it is below the last digit. A margin is how far inside its limit a response stays. A limit that binds holds the design back.</p>";
    let name = |line: &Line| escaped(&definition.labelled_name(line.response.column()));
    let row = |line: &Line| {
        let [limit, margin, state] = line.limit.map_or(Default::default(), |(limit, margin)| {
            let state = if margin < 0.0 && !answer.is_feasible() {
                "<b class=\"broken\">broken</b>"
            } else if line.binds {
                "<b>binds</b>"
            } else if ruling.iter().any(|own| {
                own.responses().contains(&line.response.column().0)
                    && (own.factor > 0.0) == line.is_upper
            }) {
                "<b>binds</b> at the next size"
            } else {
                ""
            };
            [words::limit(line.is_upper, limit), with_digits(margin, 2), state.into()]
        });
        let place = words::place_in_array(definition, line.response)
            .map_or(String::new(), |place| format!(", {place}"));
        vec![
            name(line) + &place,
            words::rounded(line.estimate),
            limit,
            margin,
            state,
            measure(line),
        ]
    };
    html += &table(
        ["Response", "Value", "Limit", "Margin", "", "Judged by"].map(String::from),
        answer.lines.iter().map(row).chain(definition.rules_at(&answer.design).map(rule)),
    );
    html += &chance::markup(definition, &overview.chances);
    let is_shown = |line: &&Line| {
        let measure = definition.responses[line.response].measure;
        !measure.is_joint() && measure != Measure::Nominal && definition.unbounded().is_none()
    };
    let shown = Vec::from_iter(answer.lines.iter().filter(is_shown).take(MOST_COLUMNS));
    if shown.is_empty() {
        return html;
    }
    html += "<h2>Where each is worst</h2><p class=\"note\">The dimensions as built, and the conditions.</p>";

    let input = |(i, input): (usize, &Variable)| {
        [escaped(&input.name)]
            .into_iter()
            .chain(
                shown
                    .iter()
                    .map(|line| escaped(&words::value(input, line.worst_inputs[i], DIGITS))),
            )
            .collect()
    };
    html + &table(
        ["Input".into()].into_iter().chain(shown.iter().map(|line| name(line))),
        definition.inputs().enumerate().map(input),
    )
}
