//! The curve of the optimum against a limit.

use super::chart::Chart;
use super::markup::{charts, section, table};
use super::words::{self, DIGITS, escaped, headed};
use crate::error::Result;
use crate::problem::Definition;
use crate::study::{Study, TradeoffPoint};

const LIMITS: usize = 11;
const MOST_DESIGN_COLUMNS: usize = 12;

/// The trade-off, if the study has one.
pub struct Curve {
    points: Vec<TradeoffPoint>,
    /// The headings of the objective and of the limit.
    objective: String,
    along: String,
}

impl Curve {
    pub fn new(study: &mut Study) -> Result<Option<Self>> {
        let Some(tradeoff) = study.options().tradeoff.clone() else { return Ok(None) };
        let (points, definition) = (study.tradeoff_curve(LIMITS)?, study.definition());
        let along = format!("limit of {}", headed(definition, &tradeoff.constraint));
        Ok(Some(Self { points, objective: headed(definition, definition.objective_name()), along }))
    }

    /// `None` if no design is shown to keep any of the limits.
    pub fn chart(&self) -> Option<Chart> {
        let edge = |errors: f64| {
            self.points.iter().filter_map(move |(limit, best)| {
                best.as_ref().map(|(_, own)| (*limit, own.value + errors * own.error))
            })
        };
        let band = || edge(3.0).chain(edge(-3.0).rev());
        let mut chart =
            Chart::new(self.points.iter().map(|own| own.0), band().map(|point| point.1));
        chart.trace("band", band());
        chart.trace("robust", edge(0.0));
        edge(0.0).for_each(|point| chart.dot(2.5, point));
        edge(0.0).next().map(|_| chart.titled(&self.objective, &self.along))
    }
}

pub fn markup(definition: &Definition, curve: &Curve) -> String {
    let designs = &definition.designs[..definition.designs.len().min(MOST_DESIGN_COLUMNS)];
    let row = |(limit, best): &TradeoffPoint| {
        let mut cells = vec![words::number(*limit)];
        match best {
            Some((design, estimate)) => {
                cells.push(words::rounded(*estimate));
                cells.extend(
                    designs
                        .iter()
                        .zip(design)
                        .map(|(own, &x)| escaped(&words::value(own, x, DIGITS))),
                );
            }
            None => cells.push("no design is shown to keep it".into()),
        }
        cells
    };
    let names = designs.iter().map(|own| headed(definition, &own.name));
    let headings = [curve.along.clone(), curve.objective.clone()].into_iter().chain(names);
    section(
        "The trade-off",
        "The best robust value at each limit, with a band of three standard errors. These designs are predicted to keep their limits; have the one that you pick checked.",
        &(charts(curve.chart())
            + &table(headings.map(|own| escaped(&own)), curve.points.iter().map(row))),
    )
}
