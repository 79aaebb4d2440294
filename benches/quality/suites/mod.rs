//! The test problems, by suite.

mod constrained;
mod engineering;
mod members;
mod minimax;
mod narrow;
mod physical;
mod stock;
mod tolerance;
mod traps;

use crate::problem::{Deviation, Problem, Target};

fn suites() -> [(&'static str, Vec<Problem>); 9] {
    [
        ("constrained", constrained::problems()),
        ("minimax", minimax::problems()),
        ("tolerance", tolerance::problems()),
        ("engineering", engineering::problems()),
        ("physical", physical::problems()),
        ("members", members::problems()),
        ("stock", stock::problems()),
        ("traps", traps::problems()),
        ("narrow", narrow::problems()),
    ]
}

/// The problems that these names of suites and problems stand for; all of them for no names.
pub fn select(names: &[String]) -> Result<Vec<Problem>, String> {
    if names.is_empty() {
        return Ok(suites().into_iter().flat_map(|(_, problems)| problems).collect());
    }
    let mut selected = Vec::new();
    for name in names {
        selected.extend(named(name)?);
    }
    Ok(selected)
}

/// Those of other suites that are smooth and have 4 to 8 inputs.
const SMOOTH: &str = "P1 P2 P3 f1 f2 f3 f4 f5 f6 f12 f13 ie8 c1 cliff cantilever strut cold_plate heat_sink transistor";

fn named(name: &str) -> Result<Vec<Problem>, String> {
    if name == "smooth" {
        return select(&Vec::from_iter(SMOOTH.split(' ').map(String::from)));
    }
    let mut choices = format!("\n  smooth: {SMOOTH}");
    for (suite, problems) in suites() {
        if suite == name {
            return Ok(problems);
        }
        let members: Vec<_> = problems.iter().map(|problem| problem.name).collect();
        choices += &format!("\n  {suite}: {}", members.join(" "));
        if let Some(problem) = problems.into_iter().find(|problem| problem.name == name) {
            return Ok(vec![problem]);
        }
    }
    Err(format!("no suite or problem \"{name}\"; choose from{choices}"))
}

fn target(calls: u32, optimum: f64, tolerance: f64) -> Target {
    Target { calls, optimum, tolerance }
}

/// An error of its own for each design variable, up to its width either way.
fn independent_errors(widths: &[f64]) -> Vec<Deviation> {
    let only = |i: usize| {
        let mut shift = vec![0.0; widths.len()];
        shift[i] = widths[i];
        Deviation::Shared(shift)
    };
    (0..widths.len()).map(only).collect()
}

/// The same, as shares of the nominal values.
fn relative_errors(shares: &[f64]) -> Vec<Deviation> {
    let only = |i: usize| {
        Deviation::Relative((0..shares.len()).map(|j| f64::from(i == j) * shares[i]).collect())
    };
    (0..shares.len()).map(only).collect()
}
