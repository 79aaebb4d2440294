//! What was asked, so that the page can be signed on its own.

use super::markup::table;
use super::words::{self, count, declared, escaped, headed};
use crate::problem::{
    ColumnIndex, Component, Definition, Goal, Marginal, Measure, Members, Range, Response,
    ScaleChoice, Sense, StockKind, Variable,
};
use crate::study::Study;

/// A longer catalogue is shown by its ends.
const MOST_VALUES: usize = 16;

fn values(variable: &Variable) -> String {
    let Range { lower, upper } = variable.range;
    let span = format!("{} to {}", declared(lower), declared(upper));
    if let Some(own @ Marginal { mean: Some(mean), sd, .. }) = &variable.marginal {
        return format!(
            "{}, mean {}, standard deviation {}",
            own.family().word(),
            declared(*mean),
            declared(*sd)
        );
    }
    match variable.stock.as_ref().map(|stock| (&stock.kind, &stock.levels)) {
        Some((StockKind::Choice(labels), _)) => labels.join(", "),
        _ if lower == upper => format!("fixed at {}", declared(lower)),
        Some((StockKind::Step(step), _)) => format!("{span} in steps of {}", declared(*step)),
        Some((_, levels)) if levels.count() > MOST_VALUES => {
            format!("{} listed values from {span}", levels.count())
        }
        Some((_, levels)) => {
            Vec::from_iter((0..levels.count()).map(|level| declared(levels.value(level))))
                .join(", ")
        }
        None => span,
    }
}

fn tolerance(variable: &Variable) -> Option<String> {
    if let Some(formula) = &variable.tolerance_formula {
        return Some(match &variable.marginal {
            Some(own) => format!("{}, standard deviation {}", own.family().word(), formula.text),
            None => format!("±({})", formula.text),
        });
    }
    let is_relative =
        variable.marginal.as_ref().map_or(variable.is_relative, |own| own.is_relative);
    let size = |size: f64| {
        if is_relative { declared(100.0 * size) + "%" } else { declared(size) }
    };
    if let Some(own @ Marginal { mean: None, sd, .. }) = &variable.marginal {
        return Some(format!("{}, standard deviation {}", own.family().word(), size(*sd)));
    }
    let (below, above) = variable.tolerance;
    (below + above > 0.0).then(|| {
        if below == above {
            format!("±{}", size(below))
        } else {
            format!("−{}, +{}", size(below), size(above))
        }
    })
}

fn scale(scale: ScaleChoice) -> Option<String> {
    (scale != ScaleChoice::Auto).then(|| format!("{} scale", scale.word()))
}

/// The design variables that have a term, each with it.
fn terms(definition: &Definition, terms: &[f64]) -> String {
    let own = definition.designs.iter().zip(terms).filter(|(_, term)| **term != 0.0);
    Vec::from_iter(own.map(|(design, &term)| format!("{} × {}", declared(term), design.name)))
        .join(" + ")
}

/// A row whose last cell lists the details that there are.
fn row<const N: usize>(
    cells: [String; N],
    details: impl IntoIterator<Item = Option<String>>,
) -> Vec<String> {
    let details = Vec::from_iter(details.into_iter().flatten()).join("; ");
    cells.iter().chain([&details]).map(|cell| escaped(cell)).collect()
}

fn quantities(definition: &Definition) -> String {
    let scatter = |name: &String| {
        let normal = definition.normals.iter().find(|normal| normal.name == *name);
        let ball = definition.balls.iter().find(|ball| ball.contains(name));
        let observed = definition.observations.iter().find(|own| own.names.contains(name));
        let correlations = Vec::from_iter(definition.correlations.iter().filter_map(|own| {
            let other = &own.names[1 - own.names.iter().position(|known| known == name)?];
            Some(format!("with {other} by {}", declared(own.rho)))
        }));
        [
            normal.map(|own| {
                format!(
                    "normal, mean {}, standard deviation {}",
                    declared(own.mean),
                    declared(own.sd)
                )
            }),
            ball.map(|ball| format!("in the ball of {}", ball.join(", "))),
            observed.map(|own| {
                format!(
                    "{} of {}",
                    count(own.rows.len() / own.names.len(), "observation"),
                    own.names.join(", ")
                )
            }),
            (!correlations.is_empty()).then(|| format!("correlated {}", correlations.join(", "))),
            definition
                .intervals
                .contains(name)
                .then(|| "an interval, taken at its worst for each unit".into()),
        ]
    };
    let known = |tuning: &Variable| {
        let names =
            definition.uncertain_names().filter(|name| definition.is_known_to(tuning, name));
        let names = Vec::from_iter(names.map(String::as_str)).join(", ");
        format!("observes {}", if names.is_empty() { "nothing" } else { &names })
    };
    let variables = definition.variables().enumerate().map(|(i, own)| {
        let kind = match i.checked_sub(definition.designs.len()) {
            None if own.is_auxiliary => "auxiliary",
            None => "design",
            Some(k) if k < definition.environments.len() => "condition",
            Some(_) => "tuning",
        };
        let details = [
            (kind == "tuning").then(|| known(own)),
            scale(own.scale).filter(|_| !own.is_choice()),
            definition.start.get(i).map(|&x| format!("starts at {}", words::value(own, x, 14))),
        ];
        row(
            [
                headed(definition, &own.name),
                kind.into(),
                values(own),
                tolerance(own).unwrap_or_default(),
            ],
            scatter(&own.name).into_iter().chain(details),
        )
    });
    let errors = definition.errors.iter().map(|own| {
        let moves = definition.designs.iter().zip(&own.shift).filter(|(_, shift)| **shift != 0.0);
        let by = |shift: f64| {
            if own.is_relative { declared(100.0 * shift) + "%" } else { declared(shift) }
        };
        let moves = Vec::from_iter(moves.map(|(design, &shift)| {
            let unit =
                if own.is_relative { String::new() } else { words::unit(definition, &design.name) };
            format!("{} by {}{unit}", design.name, by(shift))
        }))
        .join(", ");
        row(
            [own.name.clone(), "shared error".into(), "-1 to 1".into(), String::new()],
            [Some(format!("moves {moves}"))].into_iter().chain(scatter(&own.name)),
        )
    });
    table(
        ["Quantity", "Kind", "Values", "Tolerance", ""].map(String::from),
        variables.chain(errors),
    )
}

/// What some responses are declared to depend on.
fn dependence<'a>(
    definition: &Definition,
    responses: impl Iterator<Item = &'a Response>,
) -> Option<String> {
    let all = Vec::from_iter(responses.map(|own| own.dependence.as_deref()));
    if all.iter().all(|own| *own == all[0]) {
        return all[0].map(|inputs| format!("depends only on {}", inputs.join(", ")));
    }
    let (declared, inputs) = (all.iter().flatten().count(), definition.input_count());
    Some(format!("{declared} of them declared to depend on only some of the {inputs} inputs"))
}

fn goals(definition: &Definition) -> String {
    let response = |members: Members| {
        let Response { goal, measure, simulation_error: error, scale: own_scale, formula, .. } =
            &definition.responses[members.first()];
        let goal = match goal {
            Goal::Objective(Sense::Minimize) => "minimise".into(),
            Goal::Objective(Sense::Maximize) => "maximise".into(),
            Goal::Constraint(_) if definition.has_member_limits(members.columns()) => {
                "a limit for each member".into()
            }
            Goal::Constraint(limits) => words::limits(*limits),
        };
        let shape = if error.is_ball { "all samples together" } else { "each sample" };
        row(
            [
                headed(definition, definition.declared_name(members.first().column())),
                goal,
                words::measure(*measure),
            ],
            [
                definition
                    .array_of(members.first().column())
                    .map(|_| count(members.count(), "member")),
                formula
                    .as_ref()
                    .filter(|_| Some(members.first()) != definition.yield_objective())
                    .map(|formula| format!("= {}", formula.text)),
                definition
                    .required_yield
                    .filter(|_| *measure == Measure::Yield)
                    .map(|share| format!("a yield of {}% is required", declared(100.0 * share))),
                (!error.is_none()).then(|| {
                    format!(
                        "simulation error of {} and {}% for {shape}",
                        declared(error.absolute),
                        declared(100.0 * error.relative)
                    )
                }),
                scale(*own_scale),
                dependence(definition, members.iter().map(|r| &definition.responses[r])),
            ],
        )
    };
    let rule = |name: &String, limits: Range, text: String| {
        row(
            [headed(definition, name), words::limits(limits), "the nominal design".into()],
            [Some(format!("= {text}"))],
        )
    };
    let component = |(c, own): (usize, &Component)| {
        let instances = definition
            .instances
            .iter()
            .filter(|(of, _)| *of == c)
            .map(|(_, inputs)| Some(format!("at {}", inputs.join(", "))));
        row(
            [own.name.clone(), "component".into(), String::new()],
            [Some(format!("{}, cost {}", count(own.outputs, "output"), declared(own.cost)))]
                .into_iter()
                .chain(instances),
        )
    };
    let rows = definition
        .declared_responses()
        .map(response)
        .chain(definition.declared_outputs().map(|columns| {
            let (first, all) = (
                ColumnIndex(columns.start),
                columns.clone().map(|c| definition.column(ColumnIndex(c))),
            );
            row(
                [
                    headed(definition, definition.declared_name(first)),
                    "output".into(),
                    String::new(),
                ],
                [
                    definition.array_around(first).map(|_| count(columns.len(), "member")),
                    scale(definition.column(first).scale),
                    dependence(definition, all),
                ],
            )
        }))
        .chain(
            definition
                .linear_constraints
                .iter()
                .map(|own| rule(&own.name, own.limits, terms(definition, &own.coefficients))),
        )
        .chain(
            definition
                .design_constraints
                .iter()
                .map(|own| rule(&own.name, own.limits, own.formula.text.clone())),
        )
        .chain(definition.components.iter().enumerate().map(component));
    table(["Response", "Goal", "Judged by", ""].map(String::from), rows)
}

/// Those that bear on the answer, set or not.
fn options(study: &mut Study) -> String {
    let mut all = Vec::new();
    for key in ["budget", "seed", "initial_samples", "check", "sign_off", "gradients"] {
        all.extend(study.get_int(key).map(|value| format!("{key} {value}")));
    }
    for key in ["kappa", "stop_tolerance", "accuracy", "target"] {
        all.extend(
            study
                .get_real(key)
                .ok()
                .filter(|value| value.is_finite())
                .map(|value| format!("{key} {}", declared(value))),
        );
    }
    let options = study.options();
    for (key, usual) in [("method", "auto"), ("surrogate", "kriging")] {
        all.push(format!(
            "{key} {}",
            options.given.get(key).map_or(usual.into(), ToString::to_string)
        ));
    }
    all.extend(
        options.noises.iter().map(|(name, &sd)| format!("noise of {name} {}", declared(sd))),
    );
    all.extend(
        (options.coarse_cost > 0.0)
            .then(|| format!("coarse_cost {}", declared(options.coarse_cost))),
    );
    all.extend(options.tradeoff.iter().map(|own| {
        format!(
            "trade-off of {} from {} to {}",
            own.constraint,
            declared(own.from),
            declared(own.to)
        )
    }));
    escaped(&all.join(", "))
}

pub fn markup(study: &mut Study) -> String {
    let (options, definition) = (options(study), study.definition());
    format!(
        "<h2>The problem</h2><div class=\"declared\">{}{}</div><p class=\"note\">Options: {options}.</p>",
        quantities(definition),
        goals(definition),
    )
}
