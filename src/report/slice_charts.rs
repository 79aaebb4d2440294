//! The charts and tables of what happens around the design.

use super::chart::Chart;
use super::markup::{charts, folded, section, table};
use super::overview::Answer;
use super::slices::{Point, Slice};
use super::words::{self, DIGITS, count, escaped, headed, with_digits};
use crate::problem::{Definition, Variable};

/// The limits that are drawn for one variable: those that it moves most.
const MOST_LIMITS: usize = 2;
/// The variables whose charts are not folded.
const MOST_OPEN: usize = 2;
/// A loss that changes by less, in model units, does not depend on the variable.
const LEAST_CHANGE: f64 = 1e-4;

/// A chart of some points, shaded where they are feasible.
fn shaded(
    variable: &Variable,
    points: &[Point],
    is_logarithmic: bool,
    ys: impl IntoIterator<Item = f64>,
) -> Chart {
    let mut chart = Chart::new(points.iter().map(|point| point.x), ys);
    if is_logarithmic {
        chart = chart.with_log_x(points[0].x, points[points.len() - 1].x);
    }
    // A stock size stands for the stretch halfway to the next.
    let edge = |inside: &Point, outside: Option<&Point>| {
        let Some(outside) = outside else { return inside.x };
        let crossing = if outside.is_allowed {
            (inside.excess / (inside.excess - outside.excess)).clamp(0.0, 1.0)
        } else {
            0.0
        };
        inside.x + (outside.x - inside.x) * if variable.stock.is_some() { 0.5 } else { crossing }
    };
    let mut start: usize = 0;
    for run in points.chunk_by(|a, b| a.is_feasible() == b.is_feasible()) {
        if run[0].is_feasible() {
            let before = start.checked_sub(1).map(|i| &points[i]);
            chart.stripe(
                "allowed",
                edge(&run[0], before),
                edge(&run[run.len() - 1], points.get(start + run.len())),
            );
        }
        start += run.len();
    }
    chart
}

fn draw(
    chart: &mut Chart,
    variable: &Variable,
    points: &[Point],
    y: impl Fn(&Point) -> f64,
    chosen: f64,
) {
    chart.trace("robust", points.iter().map(|point| (point.x, y(point))));
    let nearest = points.iter().map(|point| (point.x - chosen).abs()).fold(f64::MAX, f64::min);
    for point in points {
        if (point.x - chosen).abs() == nearest {
            chart.dot(4.0, (point.x, y(point)));
        } else if variable.stock.is_some() {
            chart.dot(2.0, (point.x, y(point)));
        }
    }
}

fn figures(definition: &Definition, answer: &Answer, slice: &Slice) -> Vec<Chart> {
    let (variable, chosen) = (&definition.designs[slice.variable], answer.design[slice.variable]);
    let (whole, near, objective) = (
        &slice.points[..],
        &slice.points[slice.near.clone()],
        &headed(definition, definition.objective_name()),
    );
    let along = headed(definition, &variable.name);
    let close = format!("{along}, near the design");
    let mut chart = shaded(
        variable,
        whole,
        slice.is_logarithmic,
        whole.iter().flat_map(|point| [point.nominal, point.robust]),
    );
    chart.trace("nominal", whole.iter().map(|point| (point.x, point.nominal)));
    draw(&mut chart, variable, whole, |point| point.robust, chosen);
    let mut figures = vec![chart.titled(objective, &along)];
    if near.len() < whole.len() {
        let mut chart = shaded(variable, near, false, near.iter().map(|point| point.robust));
        draw(&mut chart, variable, near, |point| point.robust, chosen);
        figures.push(chart.titled(objective, &close));
    }
    let extremes = |k: usize| {
        near.iter().fold((f64::MAX, f64::MIN), |(low, high), point| {
            (low.min(point.limits[k].1), high.max(point.limits[k].1))
        })
    };
    let change = |k: usize| extremes(k).1 - extremes(k).0;
    let mut limits = Vec::from_iter(
        (0..slice.limits.len())
            .filter(|&k| (slice.limits[k].1 || extremes(k).1 > 0.0) && change(k) > LEAST_CHANGE),
    );
    limits.sort_by(|&a, &b| {
        slice.limits[b].1.cmp(&slice.limits[a].1).then(change(b).total_cmp(&change(a)))
    });
    for k in limits.into_iter().take(MOST_LIMITS) {
        let criterion = slice.limits[k].0;
        let Some(limit) = criterion.limit(definition) else { continue };
        let mut chart = shaded(
            variable,
            near,
            false,
            near.iter().map(|point| point.limits[k].0).chain([limit]),
        );
        chart.trace("limit", [(f64::MIN, limit), (f64::MAX, limit)]);
        draw(&mut chart, variable, near, |point| point.limits[k].0, chosen);
        let title = format!(
            "{} {}",
            headed(definition, definition.declared_name(criterion.column())),
            words::limit(criterion.factor > 0.0, limit)
        );
        figures.push(chart.titled(&title, &close));
    }
    figures
}

fn other_labels(definition: &Definition, answer: &Answer, slice: &Slice) -> String {
    let choice = &definition.designs[slice.variable];
    let row = |point: &Point| {
        let label = escaped(&words::value(choice, point.x, DIGITS));
        vec![
            if point.x == answer.design[slice.variable] {
                format!("<b>{label}</b>")
            } else {
                label
            },
            with_digits(point.robust, 4),
            if point.is_feasible() { "yes" } else { "no" }.into(),
        ]
    };
    table(
        [
            escaped(&choice.name),
            escaped(&headed(definition, definition.objective_name())),
            "Keeps its limits".into(),
        ],
        slice.points.iter().map(row),
    )
}

/// How much the objective and the limits that bind change near the design, in model units.
fn importance(slice: &Slice) -> f64 {
    let near = &slice.points[slice.near.clone()];
    let change = |loss: &dyn Fn(&Point) -> f64| {
        near.iter().map(loss).fold(f64::MIN, f64::max)
            - near.iter().map(loss).fold(f64::MAX, f64::min)
    };
    let binding = (0..slice.limits.len()).filter(|&k| slice.limits[k].1);
    change(&|own| own.loss) + binding.map(|k| change(&|own| own.limits[k].1)).sum::<f64>()
}

/// The charts of each variable that is no choice; those of the one that matters most come first.
pub fn by_variable(definition: &Definition, answer: &Answer, slices: &[Slice]) -> Vec<Vec<Chart>> {
    let mut amounts =
        Vec::from_iter(slices.iter().filter(|own| !definition.designs[own.variable].is_choice()));
    amounts.sort_by(|a, b| importance(b).total_cmp(&importance(a)));
    amounts.into_iter().map(|slice| figures(definition, answer, slice)).collect()
}

pub fn sections(definition: &Definition, answer: &Answer, slices: &[Slice]) -> String {
    let rows = Vec::from_iter(by_variable(definition, answer, slices).into_iter().map(charts));
    let (first, rest) = rows.split_at(rows.len().min(MOST_OPEN));
    let around = first.concat() + &folded(&count(rest.len(), "more variable"), &rest.concat());
    let choices = slices.iter().filter(|own| definition.designs[own.variable].is_choice());
    let others: String = choices.map(|slice| other_labels(definition, answer, slice)).collect();
    section(
        "Around the design",
        "One variable moves at a time, the one that matters most first: over its range, then near the design, with the limits that bind. Solid: the robust value. Dashed: as intended. Red: a limit. Green: where the limits hold and the simulator works. The large dot is the design. Far from it, a worst case may be worse than is drawn.",
        &around,
    ) + &section(
        "Other choices",
        "The model's robust value if only the label changes. With other sizes, a label may do better than it does here.",
        &others,
    )
}
