//! The table of how the answer's units are to be tuned.

use super::markup::{section, table};
use super::words::{self, DIGITS, escaped, number};
use crate::problem::Space;
use crate::robust::{Judge, Verdict};
use crate::study::{Tuning, tuning_in};

/// Where on the way from the intended value to each end an observed quantity is shown, if it is among a few.
const SHARES: [f64; 4] = [-1.0, -0.5, 0.5, 1.0];
const FEW_QUANTITIES: usize = 4;
const MOST_QUANTITIES: usize = 20;
/// The end of a quantity without bounds, in normal scores.
const END_SCORE: f64 = 2.0;
/// The units that are worst for some response.
const MOST_WORST_UNITS: usize = 6;

struct Row {
    unit: String,
    measured: Vec<String>,
    tuning: Tuning,
}

pub struct Settings {
    observed: Vec<String>,
    tunings: Vec<String>,
    rows: Vec<Row>,
}

/// The intended unit with one coordinate moved so far towards an end, from -1 to 1.
fn moved(space: &Space, design: &[f64], source: usize, share: f64) -> Vec<f64> {
    let mut scenario = space.intended();
    scenario[source] = if space.distribution.is_unbounded_at(source) {
        space.distribution.coordinates[source].at_score(END_SCORE * share, 1.0, design)
    } else {
        scenario[source] + share.abs() * (share.signum() - scenario[source])
    };
    space.scenarios.project(&mut scenario);
    scenario
}

/// The units to show, each with its name.
fn units(judge: Judge, verdict: &Verdict, observed: &[usize]) -> Vec<(String, Vec<f64>)> {
    let (space, definition) = (judge.snapshot.space, judge.snapshot.definition);
    let mut units = vec![("As intended".to_owned(), space.intended())];
    for &source in observed.iter().take(MOST_QUANTITIES) {
        let shares =
            SHARES.into_iter().filter(|own| observed.len() <= FEW_QUANTITIES || own.abs() == 1.0);
        let name = |share: f64| {
            let way = if share.abs() < 1.0 { "a little " } else { "" };
            format!("{} {way}{}", space.sources[source].0, if share < 0.0 { "low" } else { "high" })
        };
        units.extend(
            shares.map(|share| (name(share), moved(space, &verdict.design, source, share))),
        );
    }
    let governing =
        definition.declared_responses().filter_map(|own| verdict.governing(own.columns()));
    let tuned = governing.filter(|own| space.tunings.act_on(own.criterion.response));
    units.extend(tuned.take(MOST_WORST_UNITS).map(|own| {
        (
            format!("Worst for {}", definition.declared_name(own.criterion.column())),
            own.scenario.clone(),
        )
    }));
    units
}

impl Settings {
    /// `None` if there is no tuning to set.
    pub fn new(judge: Judge, verdict: &Verdict) -> Option<Self> {
        let (space, definition, design) =
            (judge.snapshot.space, judge.snapshot.definition, &verdict.design);
        let observed = &space.tunings.stages.last()?.observed;
        let mut rows: Vec<Row> = Vec::new();
        for (unit, scenario) in units(judge, verdict, observed) {
            let value = |&source: &usize| {
                let value = space.measurement(design, &scenario, source);
                let own = definition.inputs().find(|own| own.name == space.sources[source].0);
                own.map_or_else(|| number(value), |own| words::value(own, value, DIGITS))
            };
            let measured = Vec::from_iter(observed.iter().map(value));
            if rows.iter().all(|own| own.measured != measured) {
                let tuning = tuning_in(judge, design, &scenario, space.tunings.stages.len() - 1);
                rows.push(Row { unit, measured, tuning });
            }
        }
        Some(Self {
            observed: observed
                .iter()
                .map(|&k| words::headed(definition, &space.sources[k].0))
                .collect(),
            tunings: definition
                .tunings
                .iter()
                .map(|own| words::headed(definition, &own.name))
                .collect(),
            rows,
        })
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |(k, name): (usize, &String)| {
            let settings = || self.rows.iter().map(|row| row.tuning.settings[k]);
            let (least, most) =
                (settings().fold(f64::MAX, f64::min), settings().fold(f64::MIN, f64::max));
            let [typical, least, most] = [self.rows[0].tuning.settings[k], least, most].map(number);
            format!(
                "  {name} = {typical} as intended, and {least} to {most} in the units of the report"
            )
        };
        ["Settings".into()].into_iter().chain(self.tunings.iter().enumerate().map(line)).collect()
    }

    pub fn markup(&self) -> String {
        let headings = (self.observed.iter().map(|name| escaped(name)))
            .chain(self.tunings.iter().map(|name| format!("Set {}", escaped(name))));
        let row = |Row { unit, measured, tuning }: &Row| {
            let holds = if tuning.keeps_limits { "yes" } else { "<b class=\"broken\">no</b>" };
            let settings = tuning.settings.iter().map(|&own| format!("<b>{}</b>", number(own)));
            let cells = [unit].into_iter().chain(measured).map(|cell| escaped(cell));
            cells.chain(settings).chain([holds.into()]).collect()
        };
        section(
            "How to tune a unit",
            "What is measured on a built unit, and the settings for it: the best for the objective among those that keep the limits, with their margins, whatever is not measured. A shared error is given from -1 to 1. The library's tune call gives the settings for any other unit.",
            &table(
                ["Unit".into()].into_iter().chain(headings).chain(["Keeps its limits".into()]),
                self.rows.iter().map(row),
            ),
        )
    }
}
