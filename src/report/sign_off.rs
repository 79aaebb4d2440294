//! The table of the answer's simulations in the corners of its scenarios.

use super::markup::{section, table};
use super::words::{self, DIGITS, count, escaped, number};
use crate::history::{Simulation, Snapshot, is_same_point};
use crate::problem::{ColumnIndex, Definition, Goal, Measure, Sense};
use crate::robust::{Judge, Verdict, own_simulations};
use std::ops::Range;

pub struct SignOff {
    /// How many corners were simulated, and how many are missing.
    statement: String,
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
}

/// The column of some responses that is worst in a simulation, and whether it breaks a limit there.
fn worst(definition: &Definition, columns: Range<usize>, values: &[f64]) -> (usize, bool) {
    let loss = |&c: &usize| match definition.column(ColumnIndex(c)).goal {
        Goal::Constraint(limits) => limits.excess(values[c]),
        Goal::Objective(Sense::Minimize) => values[c],
        Goal::Objective(Sense::Maximize) => -values[c],
    };
    let column =
        columns.max_by(|a, b| loss(a).total_cmp(&loss(b))).expect("a response has a member");
    let response = definition.column(ColumnIndex(column));
    let is_limit =
        matches!(response.goal, Goal::Constraint(_)) && response.measure == Measure::Worst;
    (column, is_limit && loss(&column) > 0.0)
}

fn results(definition: &Definition, run: &Simulation) -> Vec<String> {
    let Some(values) = &run.responses else {
        let blanks = definition.declared_responses().map(|_| String::new());
        return blanks.chain(["failed".into()]).collect();
    };
    let worst = Vec::from_iter(
        definition.declared_responses().map(|own| worst(definition, own.columns(), values)),
    );
    let outcome = if worst.iter().any(|own| own.1) { "breaks a limit" } else { "passes" };
    worst.iter().map(|own| number(values[own.0])).chain([outcome.into()]).collect()
}

fn statement(Snapshot { space, options, .. }: Snapshot, simulated: usize) -> String {
    let (all, done) = (space.scenarios.corner_count(), count(simulated, "corner"));
    let wanted = options.sign_off.min(all.unwrap_or(usize::MAX));
    let of_all = all.map_or(String::new(), |all| format!(" of {all}"));
    if Some(simulated) == all {
        format!("The design has been simulated in every corner and load case, {simulated} in all.")
    } else if simulated >= wanted {
        format!(
            "The design has been simulated in the {done}{of_all} where it was likeliest to fail."
        )
    } else {
        format!(
            "Incomplete: the design has been simulated in {done}, and {wanted} are asked for. If the run is over, raise the budget."
        )
    }
}

impl SignOff {
    pub fn new(Judge { snapshot, fitted, .. }: Judge, verdict: &Verdict) -> Self {
        let Snapshot { space, definition, .. } = snapshot;
        let own = own_simulations(space, &fitted.fit.simulations, &verdict.design);
        let mut runs = Vec::from_iter(own.into_iter().map(|(_, run)| run));
        runs.retain(|run| snapshot.is_corner_of(&verdict.design, &run.point));
        runs.sort_by_cached_key(|run| {
            Vec::from_iter(run.point.iter().map(|x| (1e6 * x).round() as i64))
        });
        runs.dedup_by(|a, b| is_same_point(&a.point, &b.point));
        let inputs = Vec::from_iter(runs.iter().map(|run| space.inputs_at(&run.point)));
        let nominal = space.nominal_at(&verdict.design);
        let is_uncertain = |&(i, _): &(usize, _)| {
            let is_off =
                |own: &Vec<f64>| nominal.get(i).is_none_or(|&x| number(x) != number(own[i]));
            inputs.iter().any(is_off)
        };
        let shown = Vec::from_iter(definition.inputs().enumerate().filter(is_uncertain));
        let row = |(run, inputs): (&&Simulation, &Vec<f64>)| {
            let built = shown.iter().map(|&(i, input)| words::value(input, inputs[i], DIGITS));
            built.chain(results(definition, run)).collect()
        };
        let names = shown.iter().map(|(_, input)| input.name.clone());
        Self {
            statement: statement(snapshot, runs.len()),
            headings: names
                .chain(definition.response_names().cloned())
                .chain(["outcome".into()])
                .collect(),
            rows: runs.iter().zip(&inputs).map(row).collect(),
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!("Sign-off. {}", self.statement)];
        if !self.rows.is_empty() {
            let all = || [&self.headings].into_iter().chain(&self.rows);
            let width = |k: usize| all().map(|row| row[k].chars().count()).max().unwrap_or(0);
            let widths = Vec::from_iter((0..self.headings.len()).map(width));
            let padded = |(cell, &width): (&String, &usize)| format!("  {cell:width$}");
            let line = |row: &Vec<String>| String::from_iter(row.iter().zip(&widths).map(padded));
            lines.extend(all().map(|row| line(row).trim_end().to_owned()));
        }
        lines
    }

    pub fn markup(&self) -> String {
        let cells = |row: &Vec<String>| Vec::from_iter(row.iter().map(|cell| escaped(cell)));
        let note = format!(
            "{} Each row is a simulation, and an array is shown by its worst member.",
            self.statement
        );
        section("Sign-off", &note, &table(cells(&self.headings), self.rows.iter().map(cells)))
    }
}
