//! Describes a test problem to the library.

use egro::{Error, Sense, Study};

use crate::problem::{Deviation, Limit, Problem, Range, Stock};

pub fn define(problem: &Problem) -> Result<Study, Error> {
    let mut study = Study::new();
    for (i, &range) in problem.design.iter().enumerate() {
        add_input(&mut study, problem, i, &format!("x{i}"), range)?;
    }
    let scenario_names = add_uncertainty(&mut study, problem)?;
    if !problem.ball.is_empty() {
        let members: Vec<&str> = problem.ball.iter().map(|&i| scenario_names[i].as_str()).collect();
        study.add_ball(&members)?;
    }
    match problem.told_count(0) {
        1 => study
            .add_objective("f", if problem.maximize { Sense::Maximize } else { Sense::Minimize })?,
        count => study.add_peak_objective("f", count)?,
    }
    for i in 0..problem.limits.len().saturating_sub(problem.has_late_limit.into()) {
        add_limit(&mut study, problem, i)?;
    }
    for (i, (coefficients, limit)) in problem.linear_limits.iter().enumerate() {
        let (lower, upper) = sides(*limit);
        study.add_linear_constraint(&format!("linear{i}"), coefficients, lower, upper)?;
    }
    Ok(study)
}

pub fn add_limit(study: &mut Study, problem: &Problem, i: usize) -> Result<(), Error> {
    let (lower, upper) = sides(problem.limits[i]);
    match problem.told_count(i + 1) {
        1 => study.add_constraint(&format!("h{i}"), lower, upper),
        count => study.add_constraint_array(&format!("h{i}"), count, lower, upper),
    }
}

fn add_input(
    study: &mut Study,
    problem: &Problem,
    input: usize,
    name: &str,
    (lower, upper): Range,
) -> Result<(), Error> {
    let (is_design, stock) = (input < problem.design.len(), problem.stock_of(input));
    if let Some(Stock::Choice(count)) = stock {
        let labels: Vec<String> =
            (1..=*count).map(|position| format!("label {position}")).collect();
        let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
        return if is_design {
            study.add_design_choice(name, &labels)
        } else {
            study.add_environment_choice(name, &labels)
        };
    }
    if is_design {
        study.add_design(name, lower, upper)?
    } else {
        study.add_environment(name, lower, upper)?
    }
    stock.map_or(Ok(()), |stock| study.set_values(name, &stock.values()))
}

/// Sets an option from its text. A whole number may be meant for a real option, as in `kappa=2`.
pub fn set_option(study: &mut Study, key: &str, text: &str) -> Result<(), Error> {
    match (text.parse::<i32>(), text.parse::<f64>()) {
        (Ok(whole), Ok(real)) => {
            study.set_int(key, whole).or_else(|error| study.set_real(key, real).map_err(|_| error))
        }
        (_, Ok(real)) => study.set_real(key, real),
        _ => study.set_string(key, text),
    }
}

/// Returns the library's name for each scenario coordinate.
fn add_uncertainty(study: &mut Study, problem: &Problem) -> Result<Vec<String>, Error> {
    let mut names = Vec::new();
    for (i, deviation) in problem.deviations.iter().enumerate() {
        let name = match deviation {
            Deviation::Tolerance { design, .. } | Deviation::RelativeTolerance { design, .. } => {
                format!("x{design}")
            }
            Deviation::Shared(_) | Deviation::Relative(_) => format!("z{i}"),
        };
        match deviation {
            Deviation::Tolerance { below, above, .. } => {
                study.set_tolerance(&name, *below, *above)?
            }
            Deviation::RelativeTolerance { share, .. } => {
                study.set_relative_tolerance(&name, *share, *share)?
            }
            Deviation::Shared(shift) => study.add_error(&name, shift)?,
            Deviation::Relative(shift) => study.add_relative_error(&name, shift)?,
        }
        names.push(name);
    }
    for (i, &range) in problem.environment.iter().enumerate() {
        let name = format!("e{i}");
        add_input(study, problem, problem.design.len() + i, &name, range)?;
        names.push(name);
    }
    Ok(names)
}

fn sides(limit: Limit) -> (f64, f64) {
    match limit {
        Limit::AtMost(upper) => (f64::NEG_INFINITY, upper),
        Limit::AtLeast(lower) => (lower, f64::INFINITY),
    }
}
