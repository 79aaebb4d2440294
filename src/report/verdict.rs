//! The first screen of the report: the verdict, the design beside the start, the limits that decide, and what
//! all that rests on.

use super::analysis::Analysis;
use super::markup::{folded, section, table};
use super::overview::{Answer, Hold, Line, Overview, is_required};
use super::words::{self, DIGITS, count, escaped, headed, number};
use super::{chance, claim, responses, start, validation};
use crate::problem::{Definition, Measure, Range, Variable};
use crate::study::Study;

/// The rest are folded, or left to the table of all responses.
const MOST_VARIABLES: usize = 16;
const MOST_LIMITS: usize = 8;
/// A variable is at a bound within this share of its range, or of that bound.
const NEAR: f64 = 1e-4;

fn has_limits(definition: &Definition, answer: &Answer) -> bool {
    answer.lines[1..].iter().any(|line| is_required(definition, line.response))
}

fn headline(definition: &Definition, overview: &Overview, answer: &Answer) -> String {
    let (class, headline) = match (answer.is_feasible(), has_limits(definition, answer)) {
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
    let (name, objective) = (definition.objective_name(), &answer.lines[0]);
    let gain = overview.start.iter().map(|own| {
        format!(
            " The start's is {}{}. {}",
            words::rounded(own.lines[0].estimate),
            words::unit(definition, name),
            start::gain(definition, own, answer)
        )
    });
    let value = format!(
        "Its {name} is {}{} ({}).{}",
        words::rounded(objective.estimate),
        words::unit(definition, name),
        words::measure(objective.measure),
        String::from_iter(gain)
    );
    let tuned =
        if overview.settings.is_some() { " Each unit must be tuned, as shown below." } else { "" };
    format!("<p class=\"{class}\"><b>{headline}</b> {}{tuned}</p>", escaped(&value))
}

fn bound(variable: &Variable, x: f64) -> &'static str {
    let Range { lower, upper } = variable.range;
    let is_near = |bound: f64| {
        (x - bound).abs() <= NEAR * (upper - lower).min(bound.abs().max(NEAR * (upper - lower)))
    };
    match (is_near(lower), is_near(upper)) {
        _ if variable.is_choice() => "",
        (true, true) => "fixed",
        (true, false) => "at its lower bound",
        (false, true) => "at its upper bound",
        (false, false) => "",
    }
}

fn design(definition: &Definition, start: Option<&Answer>, answer: &Answer) -> String {
    let row = |name: &str, cell: &dyn Fn(&Answer) -> String, remark: &str| {
        let last =
            [format!("<b>{}</b>", escaped(&cell(answer))), format!("<small>{remark}</small>")];
        let first = [headed(definition, name)].into_iter().chain(start.map(cell));
        Vec::from_iter(first.map(|own| escaped(&own)).chain(last))
    };
    let variable = |(i, own): (usize, &Variable)| {
        row(&own.name, &|of| words::value(own, of.design[i], DIGITS), bound(own, answer.design[i]))
    };
    let mut rows = Vec::from_iter(definition.designs.iter().enumerate().map(variable));
    let rest = rows.split_off(rows.len().min(MOST_VARIABLES));
    let objective = |own: &Answer| words::rounded(own.lines[0].estimate);
    rows.push(row(
        definition.objective_name(),
        &objective,
        &words::measure(answer.lines[0].measure),
    ));
    let listed = |rows: Vec<Vec<String>>| {
        let headings = [""].into_iter().chain(start.map(|_| "Start")).chain(["Answer", ""]);
        if rows.is_empty() {
            String::new()
        } else {
            table(headings.map(String::from), rows.into_iter())
        }
    };
    let in_full = definition.designs.iter().zip(&answer.design);
    let in_full =
        Vec::from_iter(in_full.map(|(own, &x)| words::assignment(definition, own, x, 12)));
    let on_start = start
        .map(|own| format!("<p class=\"note\">The start's verdict: {}.</p>", claim::briefly(own)));
    [
        format!("<h2>The design{}</h2>", if start.is_some() { ", beside the start" } else { "" }),
        listed(rows),
        folded(&count(rest.len(), "more variable"), &listed(rest)),
        on_start.unwrap_or_default(),
        folded(
            "The verdict is on the values in full",
            &format!("<p class=\"note\">{}</p>", escaped(&in_full.join(", "))),
        ),
    ]
    .concat()
}

fn deciding_limits(definition: &Definition, answer: &Answer, analysis: &Analysis) -> String {
    let row = |line: &Line| {
        let (state, (limit, _)) =
            (responses::state(definition, answer, analysis, line)?, line.limit?);
        let mut name = escaped(&words::headed_column(definition, line.response.column()));
        if line.measure != Measure::Worst {
            name += &format!("<small>{}</small>", words::measure(line.measure));
        }
        let state = if line.hold == Hold::Binds { String::new() } else { state };
        Some(vec![name, words::rounded(line.estimate), words::limit(line.is_upper, limit), state])
    };
    let rules =
        definition.rules_at(&answer.design).filter(|own| responses::rule_binds(own.1, own.2));
    let rules = rules.map(|(name, value, limits)| {
        vec![
            escaped(&headed(definition, name)),
            number(value),
            words::limits(limits),
            String::new(),
        ]
    });
    let mut rows = Vec::from_iter(answer.lines.iter().filter_map(row).chain(rules));
    let others = rows.split_off(rows.len().min(MOST_LIMITS)).len();
    let body = match rows.len() {
        0 if !has_limits(definition, answer) => return String::new(),
        0 => "<p>No limit holds this design back.</p>".into(),
        _ => table(["", "Value", "Limit", ""].map(String::from), rows.into_iter()),
    };
    let more =
        (others > 0).then(|| format!("<p class=\"note\">And {others} more, listed below.</p>"));
    let by_error = answer.lines.iter().any(|own| own.hold == Hold::BindsByError).then_some(
        "<p class=\"note\">A limit that binds only through the model's error has room, which the design keeps because the model is unsure there. More simulations would free it.</p>",
    );
    format!(
        "<h2>The limits that decide</h2>{body}{}{}",
        more.unwrap_or_default(),
        by_error.unwrap_or_default()
    )
}

fn grounds(study: &Study, overview: &Overview, answer: &Answer) -> String {
    let mut sentences = claim::in_full(study.definition(), answer);
    sentences.push(if overview.is_local {
        "The search was local. A better design may lie elsewhere, and each worst case is the worst that was found.".into()
    } else {
        format!("The values come from a model of {}.", count(study.history().successes(), "simulation"))
    });
    sentences.extend((!overview.is_local && has_limits(study.definition(), answer)).then(|| {
        let kappa = number(study.options().kappa);
        format!("A limit counts as kept only with at least {kappa} of the model's standard errors to spare.")
    }));
    sentences.extend(overview.sign_off.iter().map(|own| format!("Sign-off: {}", own.statement)));
    let paragraphs = sentences.iter().map(|own| format!("<p>{}</p>", escaped(own)));
    section("What the verdict rests on", "", &String::from_iter(paragraphs))
}

pub fn markup(study: &Study, overview: &Overview, answer: &Answer, analysis: &Analysis) -> String {
    let definition = study.definition();
    format!(
        "{}{}<div class=\"columns\"><div>{}</div><div>{}{}</div></div>{}",
        headline(definition, overview, answer),
        validation::warning(&analysis.validations),
        design(definition, overview.start.as_ref(), answer),
        deciding_limits(definition, answer, analysis),
        grounds(study, overview, answer),
        chance::overview(&overview.chances),
    )
}
