//! Every response of the answer against its limit, and where each is worst.

use super::analysis::Analysis;
use super::markup::{section, table};
use super::overview::{Answer, Hold, Line};
use super::slices::Slice;
use super::words::{self, DIGITS, escaped, headed, headed_column, number, with_digits};
use crate::problem::{Definition, Measure, Range, Variable};

const MOST_COLUMNS: usize = 40;
/// A constraint on the design binds within this share of its limit.
const NEAR: f64 = 1e-4;

pub fn rule_binds(value: f64, limits: Range) -> bool {
    -limits.excess(value) <= NEAR * value.abs()
}

/// How a limit holds the design back, as markup; `None` if it does not.
pub fn state(
    definition: &Definition,
    answer: &Answer,
    analysis: &Analysis,
    line: &Line,
) -> Option<String> {
    let has_sizes = |slice: &&Slice| {
        let variable = &definition.designs[slice.variable];
        variable.stock.is_some() && !variable.is_choice()
    };
    let slices = analysis.slices.iter().filter(has_sizes);
    let rules_out_a_size = slices
        .flat_map(|slice| slice.ruling_out_better(answer.design[slice.variable]))
        .any(|own| {
            own.responses().contains(&line.response.column().0)
                && (own.factor > 0.0) == line.is_upper
        });
    let words = match line.hold {
        Hold::Broken => "<b class=\"broken\">broken</b>",
        Hold::InDoubt => "<b class=\"broken\">not shown to hold</b>",
        Hold::Binds => "<b>binds</b>",
        _ if rules_out_a_size && line.limit.is_some() => "<b>binds</b> at the next size",
        Hold::BindsByError => "binds only through the model's error",
        Hold::Slack => return None,
    };
    Some(words.into())
}

pub fn all(
    definition: &Definition,
    start: Option<&Answer>,
    answer: &Answer,
    analysis: &Analysis,
) -> String {
    let row = |line: &Line| {
        let [limit, margin] = line.limit.map_or(Default::default(), |(limit, margin)| {
            [words::limit(line.is_upper, limit), with_digits(margin, 2)]
        });
        let place = words::place_in_array(definition, line.response)
            .map(|place| format!("<small>{place}</small>"));
        let declared = |own: &Line| definition.declared_name(own.response.column());
        let at_start = start.map(|start| {
            let same = start.lines.iter().find(|own| declared(own) == declared(line));
            same.map_or(String::new(), |own| words::rounded(own.estimate))
        });
        let name = escaped(&headed_column(definition, line.response.column()))
            + &place.unwrap_or_default();
        let state = state(definition, answer, analysis, line).unwrap_or_default();
        let rest =
            [words::rounded(line.estimate), limit, margin, state, words::measure(line.measure)];
        [name].into_iter().chain(at_start).chain(rest).collect()
    };
    let rule = |(k, (name, value, limits)): (usize, (&String, f64, Range))| {
        let margin = Some(-limits.excess(value)).filter(|own| own.is_finite());
        let at_start =
            start.and_then(|own| definition.rules_at(&own.design).nth(k)).map(|own| number(own.1));
        let rest = [
            number(value),
            words::limits(limits),
            margin.map_or(String::new(), |own| with_digits(own.max(0.0), 2)),
            if rule_binds(value, limits) { "<b>binds</b>" } else { "" }.into(),
            "the nominal design".into(),
        ];
        [escaped(&headed(definition, name))].into_iter().chain(at_start).chain(rest).collect()
    };
    let headings = ["Response"].into_iter().chain(start.map(|_| "Start")).chain([
        "Value",
        "Limit",
        "Margin",
        "",
        "Judged by",
    ]);
    section(
        "Its responses",
        "± is one standard error; where none is shown, it is below the last digit. A margin is how far inside its limit a response stays. A limit that binds holds the design back.",
        &table(
            headings.map(String::from),
            answer
                .lines
                .iter()
                .map(row)
                .chain(definition.rules_at(&answer.design).enumerate().map(rule)),
        ),
    )
}

pub fn worst_cases(definition: &Definition, answer: &Answer) -> String {
    let is_shown = |line: &&Line| {
        let measure = definition.responses[line.response].measure;
        !measure.is_joint() && measure != Measure::Nominal && definition.unbounded().is_none()
    };
    let shown = Vec::from_iter(answer.lines.iter().filter(is_shown).take(MOST_COLUMNS));
    if shown.is_empty() {
        return String::new();
    }
    let input = |(i, input): (usize, &Variable)| {
        let values = shown.iter().map(|line| words::value(input, line.worst_inputs[i], DIGITS));
        [headed(definition, &input.name)]
            .into_iter()
            .chain(values)
            .map(|own| escaped(&own))
            .collect()
    };
    let names = shown.iter().map(|line| escaped(&definition.labelled_name(line.response.column())));
    section(
        "Where each is worst",
        "The dimensions as built, and the conditions.",
        &table(
            ["Input".into()].into_iter().chain(names),
            definition.inputs().enumerate().map(input),
        ),
    )
}
