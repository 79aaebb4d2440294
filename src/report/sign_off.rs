//! The table of the answer's simulations in the corners of its scenarios.

use super::markup::{section, table};
use super::words::{self, DIGITS, count, escaped, number};
use crate::history::{Simulation, Snapshot};
use crate::problem::{ColumnIndex, MemberIndex, Members};
use crate::robust::{Judge, Verdict, in_corners};

pub struct SignOff {
    /// How many corners were simulated, and how many are missing.
    pub statement: String,
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
}

fn results(judge: Judge, run: &Simulation) -> Vec<String> {
    let definition = judge.snapshot.definition;
    let Some(values) = &run.responses else {
        let blanks = definition.declared_responses().map(|_| String::new());
        return blanks.chain(["failed".into()]).collect();
    };
    let worst = |members: Members| {
        let member = definition.governing(members, values).map_or(1, MemberIndex::number);
        let column = members.columns().start + member - 1;
        let label = definition.member_label(ColumnIndex(column));
        number(values[column]) + &label.map_or(String::new(), |label| format!(" at {label}"))
    };
    let outcome =
        if judge.model().is_refuted_by(definition, run) { "breaks a limit" } else { "passes" };
    definition.declared_responses().map(worst).chain([outcome.into()]).collect()
}

fn statement(snapshot: Snapshot, simulated: usize) -> String {
    let (all, done) = (snapshot.space.scenarios.corner_count(), count(simulated, "corner"));
    let wanted = snapshot.signed_corners();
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
    pub fn new(judge @ Judge { snapshot, .. }: Judge, verdict: &Verdict) -> Self {
        let Snapshot { space, definition, .. } = snapshot;
        let own = judge.own_simulations(&verdict.design);
        let mut runs = in_corners(snapshot, &verdict.design, &own);
        runs.sort_by_cached_key(|run| {
            Vec::from_iter(run.point.iter().map(|x| (1e6 * x).round() as i64))
        });

        let inputs = Vec::from_iter(runs.iter().map(|run| space.inputs_at(&run.point)));
        let nominal = space.nominal_at(&verdict.design);
        let is_uncertain = |&(i, (place, _)): &(usize, (Option<usize>, _))| {
            let is_off =
                |own: &Vec<f64>| place.is_none_or(|k| number(nominal[k]) != number(own[i]));
            inputs.iter().any(is_off)
        };
        let shown = Vec::from_iter(definition.placed_inputs().enumerate().filter(is_uncertain));
        let row = |(run, inputs): (&&Simulation, &Vec<f64>)| {
            let built = shown.iter().map(|&(i, (_, input))| words::value(input, inputs[i], DIGITS));
            built.chain(results(judge, run)).collect()
        };
        let names = shown.iter().map(|(_, (_, input))| input.name.clone());
        Self {
            statement: statement(snapshot, runs.len()),
            headings: names
                .chain(definition.response_names().cloned())
                .map(|name| words::headed(definition, &name))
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
        let rows = table(cells(&self.headings), self.rows.iter().map(cells));
        section("Sign-off", &note, &format!("<div class=\"dense\">{rows}</div>"))
    }
}
