//! One round after another, with the test of the gradients beside them.

use super::ascent;
use super::plan::Course;
use super::round::{Errand, Round};
use super::setting::{Seen, Setting};
use super::slopes::{Audit, Mismatch, Observation};
use crate::numeric::random::Random;
use crate::numeric::vector::norm;
use crate::problem::{Definition, Goal, Space};
use crate::robust::{Estimate, Finding, Side, Verdict};
use std::collections::BTreeMap;

/// Ascents from random starts after which a design may be called feasible.
const LEAST_CHECKS: usize = 4;

#[derive(Clone, Default)]
enum Trust {
    #[default]
    Untested,
    Testing(Audit),
    Refuted(Mismatch),
    Settled,
}

#[derive(Clone, Default)]
pub struct Local {
    /// In units in which the first gradients have length one; empty until then.
    sides: Vec<Side>,
    course: Course,
    round: Option<Round>,
    /// By ticket; `None` for the audit.
    errands: BTreeMap<usize, Option<Errand>>,
    trust: Trust,
    /// The objective after each round, by the number of requests.
    pub trail: Vec<(usize, Estimate)>,
}

fn scaled_sides(definition: &Definition, first: &Observation) -> Vec<Side> {
    let slope = |r: usize| first.slopes.as_ref().map_or(0.0, |slopes| norm(&slopes[r]));
    let is_objective = |r: &usize| matches!(definition.responses[*r].goal, Goal::Objective(_));
    let shared = (0..first.values.len()).filter(is_objective).map(slope).fold(0.0, f64::max);
    let unit = |r: usize| {
        let sizes = [
            if is_objective(&r) { shared } else { slope(r) },
            if is_objective(&r) { 0.0 } else { first.values[r].abs() },
        ];
        sizes.into_iter().find(|size| size.is_normal()).unwrap_or(1.0)
    };
    let mut sides = Side::declared(definition, |r, limit| (limit - first.values[r]) / unit(r));
    for side in &mut sides {
        side.factor /= unit(side.response);
        side.offset +=
            if side.is_constraint { side.factor * first.values[side.response] } else { 0.0 };
    }
    sides
}

impl Local {
    pub fn starting_at(design: Vec<f64>) -> Self {
        let mut local = Self::default();
        local.course.start = Some(design);
        local
    }

    /// Takes the result of a ticket; `None` if it failed.
    pub fn absorb(&mut self, setting: Setting, ticket: usize, found: Option<Observation>) {
        match (self.errands.remove(&ticket), &mut self.round, &mut self.trust) {
            (Some(None), _, Trust::Testing(audit)) => match audit.take(found.as_ref()) {
                Ok(true) => {}
                Ok(false) => self.trust = Trust::Settled,
                Err(mismatch) => self.trust = Trust::Refuted(mismatch),
            },
            (Some(Some(errand)), Some(round), trust) => {
                if let (Trust::Untested, Some(found)) = (
                    &trust,
                    found
                        .as_ref()
                        .filter(|found| found.slopes.is_some() && !found.point.is_empty()),
                ) {
                    *trust = Trust::Testing(Audit::new(found.clone(), &mut Random::new(0, 0)));
                }
                let Some(found) = round.complete(errand, found) else { return };
                if self.sides.is_empty() {
                    self.sides = scaled_sides(setting.definition, &found);
                }
                round.advance(setting.space, &self.sides, errand.0, &found);
            }
            _ => {}
        }
    }

    /// The point for a new ticket, or `None` if the search must wait or has settled. `seen` gives
    /// every successful simulation. A wrong gradient is reported once.
    pub fn next(
        &mut self,
        setting: Setting,
        ticket: usize,
        seen: &dyn Seen,
        random: &mut Random,
    ) -> Result<Option<Vec<f64>>, Mismatch> {
        match &self.trust {
            Trust::Testing(audit) if !self.errands.values().any(Option::is_none) => {
                self.errands.insert(ticket, None);
                return Ok(Some(audit.point()));
            }
            Trust::Refuted(mismatch) => {
                let mismatch = mismatch.clone();
                self.trust = Trust::Settled;
                return Err(mismatch);
            }
            _ => {}
        }
        if let Some(over) = self.round.take_if(|round| round.is_over()) {
            self.course.conclude(&self.sides, over.findings());
            self.trail.extend(
                self.verdict(setting.space, 0.0)
                    .map(|(verdict, _)| (ticket - 1, verdict.objective().estimate)),
            );
        }
        if self.round.is_none() {
            self.round = self.course.plan(setting, &self.sides, seen, random);
        }
        let Some((errand, point)) = self.round.as_mut().and_then(|round| round.next(setting.space))
        else {
            return Ok(None);
        };
        self.errands.insert(ticket, Some(errand));
        Ok(Some(point))
    }

    /// To first order, how much of the objective's worst case each uncertain quantity makes.
    pub fn shares(&self, space: &Space) -> Option<Vec<f64>> {
        let site = self.course.best.as_ref()?;
        let worst = site
            .neighbours
            .iter()
            .filter(|n| !self.sides[n.side].is_constraint)
            .max_by(|a, b| a.loss.total_cmp(&b.loss))?;
        let (mut slopes, unit) =
            (vec![0.0; worst.scenario.len()], self.sides[worst.side].factor.abs());
        space.add_scenario_gradient(&site.design, &worst.gradient, &mut slopes);
        Some(
            slopes
                .iter()
                .zip(&worst.scenario)
                .zip(&space.sources)
                .map(|((slope, z), (_, intended))| slope * (z - intended) / unit)
                .collect(),
        )
    }

    /// The best design so far, at the worst that was found of it; and whether it is shown feasible.
    pub fn verdict(&self, space: &Space, kappa: f64) -> Option<(Verdict, bool)> {
        let exploring =
            self.round.as_ref().map(Round::findings).filter(|site| !site.neighbours.is_empty());
        let mut site = match (
            exploring,
            self.course.best.clone().filter(|best| !best.neighbours.is_empty()),
        ) {
            (Some(site), Some(best)) if site.design != best.design => best,
            (site, best) => site.or(best)?,
        };
        site.prune(&self.sides, 0);
        let finding = |(i, &side): (usize, &Side)| {
            let worst = site.worst(i)?;
            let error = if worst.promise.is_finite() {
                worst.promise
            } else {
                ascent::promise(space, &site.design, worst)
            };
            let estimate =
                Estimate { value: side.response_at(worst.loss), error: error / side.factor.abs() };
            Some(Finding {
                side,
                estimate,
                scenario: worst.scenario.clone(),
                loss: worst.loss,
                cautious_loss: worst.loss + kappa * error,
            })
        };
        let verdict = Verdict {
            findings: self.sides.iter().enumerate().map(finding).collect::<Option<_>>()?,
            design: site.design.clone(),
        };
        let is_checked = site.checks >= LEAST_CHECKS
            || space.scenarios.dimension == 0
            || self.sides.iter().all(|side| !side.is_constraint);
        let is_feasible = is_checked && site.failures.is_empty() && verdict.meets_constraints();
        Some((verdict, is_feasible))
    }
}
