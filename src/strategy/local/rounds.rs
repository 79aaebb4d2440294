//! One round after another, with the test of the gradients beside them.

use super::ascent;
use super::context::{LocalContext, Observations};
use super::plan::TrustRegion;
use super::round::{Round, Task};
use super::slopes::{GradientTest, Mismatch, Observation};
use crate::numeric::random::Random;
use crate::numeric::vector::norm;
use crate::problem::{ColumnIndex, Definition, Goal, Space};
use crate::robust::{Criterion, Estimate, Finding, Verdict};
use crate::strategy::interface::ConvergencePoint;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Ascents from random starts after which a design may be called feasible.
const LEAST_CHECKS: usize = 4;

#[derive(Clone, Default, Serialize, Deserialize)]
enum GradientStatus {
    #[default]
    Untested,
    Testing(GradientTest),
    Refuted(Mismatch),
    Settled,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Local {
    /// Scaled so that the first gradients have length one; empty until those have come.
    criteria: Vec<Criterion>,
    trust_region: TrustRegion,
    round: Option<Round>,
    /// What each open ticket is for; `None` for the test of the gradients.
    tasks: BTreeMap<usize, Option<Task>>,
    gradients: GradientStatus,
    /// The objective after each round, by the number of requests.
    pub convergence: Vec<ConvergencePoint>,
}

fn scaled_criteria(definition: &Definition, first: &Observation) -> Vec<Criterion> {
    let slope = |r: usize| first.slopes.as_ref().map_or(0.0, |slopes| norm(&slopes[r]));
    let is_objective =
        |r: &usize| matches!(definition.column(ColumnIndex(*r)).goal, Goal::Objective(_));
    let shared = (0..first.values.len()).filter(is_objective).map(slope).fold(0.0, f64::max);
    let unit = |r: usize| {
        let sizes = [
            if is_objective(&r) { shared } else { slope(r) },
            if is_objective(&r) { 0.0 } else { first.values[r].abs() },
        ];
        sizes.into_iter().find(|size| size.is_normal()).unwrap_or(1.0)
    };
    let mut criteria = Criterion::declared(
        definition,
        (0..definition.responses.len()).map(|r| r..r + 1),
        |r, limit| (limit - first.values[r]) / unit(r),
    );
    for criterion in &mut criteria {
        criterion.factor /= unit(criterion.response);
        criterion.offset += if criterion.is_constraint {
            criterion.factor * first.values[criterion.response]
        } else {
            0.0
        };
    }
    criteria
}

impl Local {
    pub fn starting_at(design: Vec<f64>) -> Self {
        let mut local = Self::default();
        local.trust_region.start = Some(design);
        local
    }

    /// Drops the round under way, and keeps the best design.
    pub fn forget_failures(&mut self) {
        self.round = None;
        self.tasks.clear();
        self.trust_region.forget_failures();
    }

    pub fn awaits(&self, ticket: usize) -> bool {
        self.tasks.contains_key(&ticket)
    }

    /// Awaits the result of a ticket under a new one.
    pub fn reassign(&mut self, old: usize, new: usize) {
        if let Some(task) = self.tasks.remove(&old) {
            self.tasks.insert(new, task);
        }
    }

    /// Takes the result of a ticket; `None` if it failed.
    pub fn absorb(&mut self, context: LocalContext, ticket: usize, found: Option<Observation>) {
        match (self.tasks.remove(&ticket), &mut self.round, &mut self.gradients) {
            (Some(None), _, GradientStatus::Testing(test)) => match test.take(found.as_ref()) {
                Ok(true) => {}
                Ok(false) => self.gradients = GradientStatus::Settled,
                Err(mismatch) => self.gradients = GradientStatus::Refuted(mismatch),
            },
            (Some(Some(task)), Some(round), gradients) => {
                if let (GradientStatus::Untested, Some(found)) = (
                    &gradients,
                    found
                        .as_ref()
                        .filter(|found| found.slopes.is_some() && !found.point.is_empty()),
                ) {
                    *gradients = GradientStatus::Testing(GradientTest::new(
                        found.clone(),
                        &mut Random::new(0, 0),
                    ));
                }
                let Some(found) = round.complete(task, found) else { return };
                if self.criteria.is_empty() {
                    self.criteria = scaled_criteria(context.definition, &found);
                }
                round.advance(context.space, &self.criteria, task.0, &found);
            }
            _ => {}
        }
    }

    /// The point for a new ticket, or `None` if the search must wait or has settled. `observations` gives
    /// every successful simulation. A wrong gradient is reported once.
    pub fn next(
        &mut self,
        context: LocalContext,
        ticket: usize,
        observations: &dyn Observations,
        random: &mut Random,
    ) -> Result<Option<Vec<f64>>, Mismatch> {
        match &self.gradients {
            GradientStatus::Testing(test) if !self.tasks.values().any(Option::is_none) => {
                self.tasks.insert(ticket, None);
                return Ok(Some(test.point()));
            }
            GradientStatus::Refuted(mismatch) => {
                let mismatch = mismatch.clone();
                self.gradients = GradientStatus::Settled;
                return Err(mismatch);
            }
            _ => {}
        }
        if let Some(over) = self.round.take_if(|round| round.is_over()) {
            self.trust_region.conclude(&self.criteria, over.findings());
            self.convergence.extend(
                self.verdict(context.space, 0.0).map(|verdict| verdict.objective().estimate).map(
                    |Estimate { value, error }| ConvergencePoint {
                        samples: ticket - 1,
                        value,
                        error,
                    },
                ),
            );
        }
        if self.round.is_none() {
            self.round = self.trust_region.plan(context, &self.criteria, observations, random);
        }
        let Some((task, point)) = self.round.as_mut().and_then(|round| round.next(context.space))
        else {
            return Ok(None);
        };
        self.tasks.insert(ticket, Some(task));
        Ok(Some(point))
    }

    /// To first order, how much of the objective's worst case each uncertain quantity makes.
    pub fn shares(&self, space: &Space) -> Option<Vec<f64>> {
        let neighbourhood = self.trust_region.best.as_ref()?;
        let worst = neighbourhood
            .neighbours
            .iter()
            .filter(|n| !self.criteria[n.criterion].is_constraint)
            .max_by(|a, b| a.loss.total_cmp(&b.loss))?;
        let (mut slopes, unit) =
            (vec![0.0; worst.scenario.len()], self.criteria[worst.criterion].factor.abs());
        space.add_scenario_gradient(
            &neighbourhood.design,
            &worst.scenario,
            &worst.gradient,
            &mut slopes,
        );
        Some(
            slopes
                .iter()
                .zip(&worst.scenario)
                .zip(&space.sources)
                .map(|((slope, z), (_, intended))| slope * (z - intended) / unit)
                .collect(),
        )
    }

    /// Whether ascents from random starts have found nothing worse at the best design.
    pub fn is_checked(&self, space: &Space) -> bool {
        self.trust_region
            .best
            .as_ref()
            .is_some_and(|best| best.checks >= LEAST_CHECKS || space.scenarios.dimension == 0)
    }

    /// The best design so far, at the worst that was found of it.
    pub fn verdict(&self, space: &Space, kappa: f64) -> Option<Verdict> {
        let exploring = self
            .round
            .as_ref()
            .map(Round::findings)
            .filter(|neighbourhood| !neighbourhood.neighbours.is_empty());
        let mut neighbourhood = match (
            exploring,
            self.trust_region.best.clone().filter(|best| !best.neighbours.is_empty()),
        ) {
            (Some(neighbourhood), Some(best)) if neighbourhood.design != best.design => best,
            (neighbourhood, best) => neighbourhood.or(best)?,
        };
        neighbourhood.prune(&self.criteria, 0);
        let finding = |(i, &criterion): (usize, &Criterion)| {
            let worst = neighbourhood.worst(i)?;
            let error = if worst.predicted_gain.is_finite() {
                worst.predicted_gain
            } else {
                ascent::predicted_gain(space, &neighbourhood.design, worst)
            };
            let estimate = Estimate {
                value: criterion.response_at(worst.loss),
                error: error / criterion.factor.abs(),
            };
            let bare = Finding::bare(criterion, estimate.value, worst.scenario.clone(), worst.loss);
            Some(Finding { estimate, loss_bound: worst.loss + kappa * error, ..bare })
        };
        Some(Verdict {
            findings: self.criteria.iter().enumerate().map(finding).collect::<Option<_>>()?,
            design: neighbourhood.design.clone(),
            is_supported: neighbourhood.checks >= LEAST_CHECKS
                || space.scenarios.dimension == 0
                || self.criteria.iter().all(|criterion| !criterion.is_constraint),
            ..Verdict::default()
        })
    }
}
