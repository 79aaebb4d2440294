//! Where a study stands, for showing to a person.

use super::state::Study;
use crate::error::Result;
use crate::files::Table;
use crate::problem::{Definition, Goal};
use crate::robust::{Estimate, Finding};

/// A response of the optimum, on its worse side.
pub struct Line {
    pub response: usize,
    pub estimate: Estimate,
    /// The limit on that side, and how far inside it the value is.
    pub limit: Option<(f64, f64)>,
    pub worst_inputs: Vec<f64>,
}

pub struct Answer {
    pub design: Vec<f64>,
    pub is_feasible: bool,
    /// The objective, and then the constraints.
    pub lines: Vec<Line>,
}

/// A component's name, its columns, and its samples with NaN for failed responses.
pub type Samples<'a> = (&'a str, Vec<String>, Vec<Vec<f64>>);

pub struct Overview {
    pub calls: usize,
    /// Of all components together.
    pub budget: usize,
    pub failures: usize,
    /// Until the budget is spent, at the pace so far.
    pub seconds_left: Option<f64>,
    pub stop_reason: &'static str,
    pub is_local: bool,
    /// Or why there is none yet.
    pub answer: Result<Answer>,
}

impl Study {
    pub(crate) fn definition(&self) -> &Definition {
        &self.definition
    }

    pub(crate) fn overview(&mut self) -> Overview {
        let answer = self.judge(|facts, verdict, is_feasible| {
            let line = |finding: &Finding| {
                let (response, estimate, sign) =
                    (finding.side.response, finding.estimate, finding.side.factor.signum());
                let limit = match facts.definition.responses[response].goal {
                    Goal::Constraint(limits) => {
                        Some(if sign > 0.0 { limits.upper } else { limits.lower })
                            .filter(|limit| limit.is_finite())
                    }
                    Goal::Objective(_) => None,
                };
                let worst_inputs =
                    facts.space.inputs_at(&facts.space.point(&verdict.design, &finding.scenario));
                Line {
                    response,
                    estimate,
                    limit: limit.map(|limit| (limit, sign * (limit - estimate.value))),
                    worst_inputs,
                }
            };
            let constraints = (0..facts.definition.responses.len())
                .map(|r| verdict.finding(r))
                .filter(|finding| finding.side.is_constraint);
            let lines = [verdict.objective()].into_iter().chain(constraints).map(line).collect();
            Answer { design: facts.space.nominal_at(&verdict.design), is_feasible, lines }
        });
        let (calls, budget) = (
            self.history.calls(),
            self.budget().saturating_mul(self.definition.component_indices().len()),
        );
        let pace = self
            .clock
            .filter(|&(_, before)| calls > before)
            .map(|(start, before)| start.elapsed().as_secs_f64() / (calls - before) as f64);
        Overview {
            calls,
            budget,
            failures: self.history.failures(),
            seconds_left: pace.map(|pace| pace * budget.saturating_sub(calls) as f64),
            stop_reason: self.stop_reason(),
            is_local: self.is_local(),
            answer,
        }
    }

    pub(crate) fn sample_tables(&self) -> Vec<Samples<'_>> {
        let table = |c: usize| {
            let table = Table::new(&self.definition, c);
            let rows = table.rows(&self.history).collect();
            (self.definition.components.get(c).map_or("", |c| &c.name), table.names, rows)
        };
        self.definition.component_indices().map(table).collect()
    }
}
