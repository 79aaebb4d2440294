//! How well the model predicts where it matters: near the answer, and near the limits.

use super::chart::Chart;
use super::markup::{charts, folded, section};
use super::words::{count, escaped, headed_column, with_digits};
use crate::history::Snapshot;
use crate::numeric::vector::{dot, median};
use crate::problem::ColumnIndex;
use crate::robust::Verdict;
use crate::surrogate::Fit;

/// A model whose errors there are over this share of the response's variance is called poor.
const POOR: f64 = 0.2;
/// Half of the samples are shown, and at least these.
const LEAST_SHOWN: usize = 10;
/// An error this many times those of four samples in five is drawn at the edge.
const OUTLIER: f64 = 5.0;
const MOST_CHARTS: usize = 9;
const MOST_OPEN: usize = 3;

/// How well one output is predicted from the other samples.
pub struct Validation {
    name: String,
    /// Simulated and predicted, for the samples nearest to the answer's value or to its limit.
    pairs: Vec<(f64, f64)>,
    left_out: usize,
    limit: Option<f64>,
    /// The mean square of their errors over the variance of all samples, in model units.
    unexplained: f64,
}

pub fn validations(snapshot: Snapshot, fit: &Fit, verdict: &Verdict) -> Vec<Validation> {
    let definition = snapshot.definition;
    let validate = |(component, members): (usize, std::ops::Range<usize>)| {
        let (model, data) = (&fit.parts[component].surrogate, &fit.training[component].data);
        let finding = verdict
            .governing(members.clone())
            .filter(|own| !definition.is_system() && !own.criterion.is_hidden);
        let output = finding.map_or_else(
            || data.governing(members, data.points.len() - 1),
            |finding| finding.criterion.response,
        );
        let (values, residuals) =
            (&data.values[output], model.predictor().linear(output)?.left_out());
        let limit = finding
            .filter(|finding| finding.binds())
            .and_then(|finding| finding.criterion.limit(definition));
        // With no verdict to go by, the newest samples are those near the answer.
        let centre = finding.map_or_else(
            || median(values.iter().rev().take(LEAST_SHOWN).copied()),
            |finding| finding.estimate.value,
        );
        let distance = |&i: &usize| {
            (values[i] - centre)
                .abs()
                .min(limit.map_or(f64::MAX, |limit| (values[i] - limit).abs()))
        };
        let mut near: Vec<usize> = (0..values.len().min(residuals.len())).collect();
        near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        near.truncate(LEAST_SHOWN.max(values.len() / 2));
        let mut deviations: Vec<f64> =
            values.iter().map(|&y| model.to_model_units(output, y)).collect();
        let mean = deviations.iter().sum::<f64>() / values.len() as f64;
        let pairs = near
            .iter()
            .map(|&i| (values[i], model.to_user_units(output, deviations[i] - residuals[i])))
            .collect();
        deviations.iter_mut().for_each(|y| *y -= mean);
        let missed = near.iter().map(|&i| residuals[i].powi(2)).sum::<f64>() / near.len() as f64;
        let name = match definition.components.get(component) {
            Some(own) => format!(
                "{} of {}",
                own.output_names.get(output).cloned().unwrap_or(format!("output {}", output + 1)),
                own.name
            ),
            None => headed_column(definition, ColumnIndex(output)),
        };
        let unexplained = missed * values.len() as f64 / dot(&deviations, &deviations).max(1e-12);
        Some(Validation { name, pairs, left_out: values.len() - near.len(), limit, unexplained })
    };
    let groups =
        fit.training.iter().enumerate().flat_map(|(component, own)| {
            own.data.groups().map(move |members| (component, members))
        });
    let mut all: Vec<Validation> = groups.filter_map(validate).collect();
    all.sort_by(|a, b| b.unexplained.total_cmp(&a.unexplained));
    all
}

pub fn warning(validations: &[Validation]) -> String {
    let poor: Vec<String> = validations
        .iter()
        .filter(|own| own.unexplained > POOR)
        .take(MOST_CHARTS)
        .map(|own| escaped(&own.name))
        .collect();
    if poor.is_empty() {
        return String::new();
    }
    format!(
        "<p class=\"warning\"><b>The model is poor for {}.</b> Rely on the simulations of this design alone, or raise the budget.</p>",
        poor.join(", ")
    )
}

fn figure(Validation { name, pairs, left_out, limit, .. }: &Validation) -> Chart {
    let errors = || pairs.iter().map(|(simulated, predicted)| predicted - simulated);
    let largest = errors().map(f64::abs).fold(0.0, f64::max);
    let mut sizes = Vec::from_iter(errors().map(f64::abs));
    sizes.sort_by(f64::total_cmp);
    let reach = largest.min(OUTLIER * sizes[(sizes.len() - 1) * 4 / 5]);
    let mut chart = Chart::new(pairs.iter().map(|pair| pair.0).chain(*limit), [-reach, reach]);
    chart.trace("nominal", [(f64::MIN, 0.0), (f64::MAX, 0.0)]);
    limit.inspect(|&limit| chart.trace("limit", [(limit, f64::MIN), (limit, f64::MAX)]));
    pairs.iter().zip(errors()).for_each(|(pair, error)| chart.dot(2.5, (pair.0, error)));
    let along = if *left_out > 0 {
        format!("simulated; {} not shown", count(*left_out, "farther sample"))
    } else {
        "simulated".into()
    };
    chart.titled(
        &format!(
            "error in {name}: typically {}, at most {}",
            with_digits(median(errors().map(f64::abs)), 2),
            with_digits(largest, 2)
        ),
        &along,
    )
}

pub fn figures(validations: &[Validation]) -> impl Iterator<Item = Chart> {
    validations.iter().take(MOST_CHARTS).map(figure)
}

pub fn markup(validations: &[Validation]) -> String {
    let note = "The error of each sample as predicted from all the others, for those nearest to the design's value and to a limit that binds (red). An outlier is drawn at the edge. The least well predicted response is first.";
    section(
        "How good the model is",
        note,
        &(charts(figures(validations).take(MOST_OPEN))
            + &folded("The other responses", &charts(figures(validations).skip(MOST_OPEN)))),
    )
}
