//! The evidence for a verdict.

use super::analysis::{Analysis, Evaluation};
use super::chart::Chart;
use super::markup::{bar, charts, section, table};
use super::overview::{Answer, Overview};
use super::slice_charts;
use super::words::{self, DIGITS, escaped, with_digits};
use crate::numeric::vector::median;
use crate::problem::Definition;

const MOST_BARS: usize = 20;

pub fn convergence(analysis: &Analysis, objective: &str) -> Option<Chart> {
    let edge = |errors: f64| {
        analysis.convergence.iter().map(move |e| (e.samples as f64, e.value + errors * e.error))
    };
    // The first errors can be so large that all else would be one flat line.
    let (last, reach) = (
        edge(0.0).skip(1).next_back()?,
        3.0 * median(analysis.convergence.iter().map(|e| e.error)),
    );
    let mut chart = Chart::new(
        edge(0.0).map(|p| p.0),
        edge(0.0).map(|p| p.1).chain([last.1 - reach, last.1 + reach]),
    );
    chart.trace("band", edge(3.0).chain(edge(-3.0).rev()));
    chart.trace("robust", edge(0.0));
    chart.dot(4.0, last);
    Some(chart.titled(objective, "simulations"))
}

fn price(definition: &Definition, analysis: &Analysis, objective: &str) -> String {
    let [nominal, robust] = &analysis.optima[..] else { return String::new() };
    let row = |name: String, cell: &dyn Fn(&Evaluation) -> String| {
        vec![name, cell(nominal), cell(robust)]
    };
    let measure = words::measure(
        definition.objective().map(|r| definition.responses[r].measure).unwrap_or_default(),
    );
    let mut rows = vec![
        row(format!("{}, as intended", escaped(objective)), &|a| with_digits(a.nominal, 4)),
        row(format!("{}, {measure}", escaped(objective)), &|a| with_digits(a.robust, 4)),
        row("Keeps its limits".into(), &|a| if a.is_feasible { "yes" } else { "<b>no</b>" }.into()),
    ];
    // One unit that is built as intended has no yield.
    rows.drain(..usize::from(definition.yield_objective().is_some()));
    rows.extend(definition.designs.iter().enumerate().map(|(i, design)| {
        row(escaped(&words::headed(definition, &design.name)), &|a| {
            escaped(&words::value(design, a.design[i], DIGITS))
        })
    }));
    table(["", "Nominal", "Robust"].map(String::from), rows.into_iter())
}

fn gains(analysis: &Analysis, objective: &str) -> String {
    let mut gains: Vec<(&str, f64)> =
        analysis.gains.iter().map(|(name, gain)| (name.as_str(), gain.max(0.0))).collect();
    gains.sort_by(|a, b| b.1.total_cmp(&a.1));
    let Some(&(_, largest)) = gains.first() else { return String::new() };
    let row = |&(name, gain): &(&str, f64)| {
        let share = gain / largest.max(f64::MIN_POSITIVE);
        vec![
            escaped(name),
            if share < 1e-3 { "none".into() } else { with_digits(gain, 3) },
            bar(share),
        ]
    };
    table(
        [
            "Uncertainty in".into(),
            format!("Would improve {} by", escaped(objective)),
            String::new(),
        ],
        gains.iter().take(MOST_BARS).map(row),
    )
}

fn loosenings(analysis: &Analysis) -> String {
    if analysis.loosenings.is_empty() {
        return String::new();
    }
    let row = |(name, factor): &(String, f64)| vec![escaped(name), format!("{factor} times")];
    "<p class=\"note\">Any one of these could be wider for nothing: by the model, a design near this one would keep its limits and lose under 0.1% of its objective. Change it and run on to have that checked.</p>".to_owned()
        + &table(["Could be loosened", "By at least"].map(String::from), analysis.loosenings.iter().map(row))
}

pub fn evidence(
    definition: &Definition,
    overview: &Overview,
    answer: &Answer,
    analysis: &Analysis,
) -> String {
    let objective = &words::headed(definition, definition.objective_name());
    let tighten = if overview.is_local {
        "How much of the worst case each one makes, from the slopes there. A local search has no model, so this page has no nominal optimum, slices or test of predictions."
    } else {
        "How much better the best design would be if that one quantity were exactly as intended, by a search near this design."
    };
    [
        section("How the answer settled", "The best robust value that the search knew as simulations came in, with a band of three standard errors.", &charts(convergence(analysis, objective))),
        section("The price of robustness", "The nominal optimum is the best design if every dimension is exact and every condition typical. Both columns come from the model, which knows the robust design better.", &price(definition, analysis, objective)),
        section("What to tighten", tighten, &(gains(analysis, objective) + &loosenings(analysis))),
        slice_charts::sections(definition, answer, &analysis.slices),
]
    .concat()
}
