//! A criterion that is an optimum over a unit's settings. By the envelope theorem, its gradient and its standard
//! error are those of its active pieces, weighted by their multipliers.

use super::problem::{Scope, Solution};
use super::sensitivity::Contribution;
use super::tuner::Tuner;
use crate::numeric::vector::{add_scaled, position_of_largest, separation, squared_distance};
use crate::robust::loss::criterion::{Criterion, Tuned};
use crate::surrogate::{Prediction, VarianceKind};
use std::rc::Rc;

/// An active set is searched from the setting at which it was found, so one that is farther away is another.
const SAME_SETTING: f64 = 0.2;
/// Conditions that are nearer than this are the same to an active set.
const SAME_CONDITION: f64 = 1e-3;

/// One member in one scenario, on which an optimum over settings rests.
pub struct Active {
    pub criterion: Criterion,
    pub scenario: Vec<f64>,
    /// The nearest that can be simulated.
    pub point: Vec<f64>,
    /// Its reducible standard error, times its multiplier.
    pub weighted_sd: f64,
}

impl Tuner<'_> {
    /// The place of each unobserved quantity in its span, which is its whole range here.
    fn condition_of(&self, scenario: &[f64]) -> Vec<f64> {
        self.solver.unobserved.iter().map(|&k| scenario[k]).collect()
    }

    /// The solution of the last stage. The scenario's own conditions are among those that are searched from, so
    /// that a search over scenarios finds a peak which the cloud misses.
    pub fn optimum(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        scenario: &[f64],
    ) -> Rc<Solution> {
        let (is_for_objective, stage) =
            (!criterion.is_constraint, self.model.space.tunings.stages.len() - 1);
        if let Tuned::ActiveSet(number) = criterion.tuned {
            let (unit, known) =
                (self.unit(is_for_objective, stage, design, scenario), &self.active_sets[number]);
            return Rc::new(self.solver.solve_from(
                &unit,
                known.variables.clone(),
                Scope::Only(&known.active),
            ));
        }
        let (usual, own) = (
            self.kept((true, is_for_objective), stage, design, scenario),
            self.condition_of(scenario),
        );
        if self.solver.has_missed(&usual, &own) {
            Rc::new(self.solver.solve(&usual.unit, Some(&own)))
        } else {
            usual
        }
    }

    /// The number of a solution's active set.
    pub fn number_of(&mut self, solution: Rc<Solution>) -> usize {
        let is_same = |known: &Rc<Solution>| {
            let labels =
                || known.active.iter().zip(&solution.active).map(|(a, b)| (&a.label, &b.label));
            known.unit.is_for_objective == solution.unit.is_for_objective
                && known.active.len() == solution.active.len()
                && separation(&known.variables, &solution.variables) < SAME_SETTING
                && labels().all(|(a, b)| {
                    (a.goal, a.member, a.node) == (b.goal, b.member, b.node)
                        && separation(&a.condition, &b.condition) < SAME_CONDITION
                })
        };
        self.active_sets.iter().position(is_same).unwrap_or_else(|| {
            self.active_sets.push(solution);
            self.active_sets.len() - 1
        })
    }

    /// The standard errors that the policy has added to an optimum.
    fn policy_sds(&self, solution: &Solution) -> f64 {
        let (policy, kappa) = (self.model.policy, self.model.heeded.kappa);
        if solution.unit.is_for_objective { policy.objective_sds } else { policy.limit_sds(kappa) }
    }

    /// The loss at an active piece, whose standard error is calibrated.
    fn at_piece(
        &mut self,
        solution: &Solution,
        piece: usize,
        kind: VarianceKind,
    ) -> (Criterion, Prediction) {
        let label = &solution.active[piece].label;
        self.solver.locate(&solution.unit, &solution.variables, label.node, &label.condition);
        let goal = &self.solver.goals[label.goal];
        let criterion = goal.term.criterion.of_member(label.member);
        let loss = self.solver.at.loss(criterion, kind);
        (criterion, Prediction { sd: goal.calibration * loss.sd, ..loss })
    }

    fn sd(&mut self, solution: &Solution, kind: VarianceKind) -> f64 {
        let pieces = (0..solution.active.len()).filter(|_| kind != VarianceKind::Ignored);
        pieces.map(|i| solution.active[i].weight * self.at_piece(solution, i, kind).1.sd).sum()
    }

    /// The optimum as a loss, whose bound with the policy's standard errors is the optimum itself.
    pub fn loss(
        &mut self,
        criterion: Criterion,
        solution: &Solution,
        kind: VarianceKind,
    ) -> Prediction {
        let (sds, own_kind) = (self.policy_sds(solution), self.model.policy.variance_kind);
        let sd = self.sd(solution, kind);
        let added = if sds == 0.0 || kind == own_kind {
            sds * sd
        } else {
            sds * self.sd(solution, own_kind)
        };
        // A search restricts all the limits by a change of this offset.
        let shift = if criterion.is_constraint {
            criterion.offset - self.model.heeded.limits[0].offset
        } else {
            0.0
        };
        Prediction { mean: solution.value() - added - shift, sd }
    }

    /// The gradient of `per_loss * loss + per_sd * sd`, with the last settings held.
    pub fn envelope(
        &mut self,
        solution: &Solution,
        kind: VarianceKind,
        (per_loss, per_sd): (f64, f64),
    ) -> Vec<Contribution> {
        let (sds, mut total) =
            (self.policy_sds(solution), vec![0.0; self.solver.at.gradient.len()]);
        let mut contributions = Vec::new();
        for (i, piece) in solution.active.iter().enumerate() {
            let goal = &self.solver.goals[piece.label.goal];
            let per_own_sd =
                per_loss * goal.term.sds() + goal.calibration * (per_sd - per_loss * sds);
            let kind = if kind == VarianceKind::Ignored && per_own_sd != 0.0 {
                self.model.policy.variance_kind
            } else {
                kind
            };
            let (criterion, _) = self.at_piece(solution, i, kind);
            self.solver.at.differentiate(
                criterion,
                piece.weight * per_loss,
                piece.weight * per_own_sd,
            );
            let (scenario, gradient) =
                (self.solver.scenario.clone(), self.solver.at.gradient.clone());
            add_scaled(&mut total, 1.0, &gradient);
            contributions.push(Contribution { scenario, gradient, stage: solution.unit.stage });
        }
        if let Some(earlier) = &solution.unit.earlier {
            contributions.extend(self.through_settings(earlier, &total));
        }
        contributions
    }

    /// What an optimum over settings rests on.
    pub fn active(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        scenario: &[f64],
    ) -> Vec<Active> {
        let (solution, space) = (self.optimum(criterion, design, scenario), self.model.space);
        let active = |i: usize| {
            let (criterion, loss) = self.at_piece(&solution, i, VarianceKind::Reducible);
            let (located, mut point) =
                (&self.solver.at.point, self.solver.at.point[..space.dimension()].to_vec());
            space.tune(&mut point, &located[space.first_tuning()..]);
            Active {
                criterion,
                scenario: self.solver.scenario.clone(),
                point,
                weighted_sd: solution.active[i].weight * loss.sd,
            }
        };
        (0..solution.active.len()).map(active).collect()
    }

    /// Moves what no tuning observes to the nearest of the conditions that an optimum rests on.
    pub fn move_to_worst_conditions(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        scenario: &mut [f64],
    ) {
        if self.solver.unobserved.is_empty() {
            return;
        }
        let (solution, own) =
            (self.optimum(criterion, design, scenario), self.condition_of(scenario));
        let nearness =
            solution.active.iter().map(|piece| -squared_distance(&piece.label.condition, &own));
        let Some(nearest) = solution.active.get(position_of_largest(nearness)) else { return };
        self.solver
            .unobserved
            .iter()
            .zip(&nearest.label.condition)
            .for_each(|(&k, &z)| scenario[k] = z);
    }
}
