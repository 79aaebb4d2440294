//! How a loss changes by way of the settings, when the design or the scenario moves them.
//!
//! The conditions of optimality of a setting are differentiated (Fiacco 1976), in adjoint form: one linear system
//! gives the slopes in every coordinate of a point.

use super::problem::{Label, Solution};
use super::tuner::Tuner;
use crate::numeric::vector::{add_scaled, largest_magnitude};
use nalgebra::{DMatrix, DVector};

/// The step of the differences that give second derivatives.
const STEP: f64 = 1e-5;
/// Added to the curvature, so that a setting on which nothing depends stays where it is.
const LEAST_CURVATURE: f64 = 1e-3;
/// Lets two pieces that are copies of each other share a multiplier.
const RIDGE: f64 = 1e-9;
/// A smaller violation is the solver's rounding.
const LEAST_VIOLATION: f64 = 1e-6;

/// A gradient in the point of another scenario, which shares with the unit's own what this stage observes.
pub struct Contribution {
    pub scenario: Vec<f64>,
    pub gradient: Vec<f64>,
    pub stage: usize,
}

impl Tuner<'_> {
    /// `factor` times the gradient of a label's bound, at these variables.
    fn contribution(
        &mut self,
        solution: &Solution,
        variables: &[f64],
        label: &Label,
        factor: f64,
    ) -> Contribution {
        self.solver.bound(&solution.unit, variables, label);
        let gradient = self.solver.at.gradient.iter().map(|slope| factor * slope).collect();
        Contribution {
            scenario: self.solver.scenario.clone(),
            gradient,
            stage: solution.unit.stage,
        }
    }

    /// The gradient of the Lagrangian in the variables.
    fn lagrangian_gradient(&mut self, solution: &Solution, variables: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; variables.len()];
        for mut piece in solution.active.iter().cloned() {
            self.solver.evaluate(&solution.unit, variables, &mut piece);
            add_scaled(&mut gradient, piece.weight, &piece.gradient);
        }
        gradient
    }

    /// Solves `K y = slopes`, where `K` is the Jacobian of the conditions of optimality in the `free` variables,
    /// the multipliers, the level and any violation.
    fn adjoint(
        &mut self,
        solution: &Solution,
        free: &[usize],
        slopes: &[f64],
    ) -> Option<DVector<f64>> {
        let (Solution { variables, active, .. }, count) = (solution, free.len());
        let level = count + active.len();
        let is_violated = solution.violation > LEAST_VIOLATION;
        let size = level + 1 + usize::from(is_violated);
        let (mut matrix, mut here) = (DMatrix::zeros(size, size), vec![0.0; variables.len()]);
        for (k, piece) in (count..).zip(active) {
            add_scaled(&mut here, piece.weight, &piece.gradient);
            let own_level = level + usize::from(piece.is_constraint);
            let entries = free.iter().map(|&i| piece.gradient[i]).enumerate();
            for (column, entry) in entries.chain((own_level < size).then_some((own_level, -1.0))) {
                (matrix[(k, column)], matrix[(column, k)]) = (entry, entry);
            }
            matrix[(k, k)] = -RIDGE;
        }
        // At a vertex the active pieces alone fix the variables.
        let is_vertex = active.len() >= size - active.len();
        for (column, &i) in free.iter().enumerate() {
            matrix[(column, column)] = LEAST_CURVATURE;
            if !is_vertex {
                let mut moved = variables.clone();
                moved[i] += STEP;
                let there = self.lagrangian_gradient(solution, &moved);
                free.iter()
                    .enumerate()
                    .for_each(|(row, &j)| matrix[(row, column)] += (there[j] - here[j]) / STEP);
            }
        }
        let right = DVector::from_fn(size, |row, _| free.get(row).map_or(0.0, |&i| slopes[i]));
        matrix.lu().solve(&right).filter(|own| own.iter().all(|x| x.is_finite()))
    }

    /// What slopes in the settings amount to by way of one stage.
    fn through_stage(&mut self, solution: &Solution, in_settings: &[f64]) -> Vec<Contribution> {
        let Solution { unit, variables, active, .. } = solution;
        let own = &self.model.space.tunings.stages[unit.stage].tunings;
        let in_own = Vec::from_iter(
            (0..in_settings.len()).map(|k| f64::from(own.contains(&k)) * in_settings[k]),
        );
        let free = Vec::from_iter(
            (0..variables.len()).filter(|&i| 0.0 < variables[i] && variables[i] < 1.0),
        );
        if free.is_empty() {
            return Vec::new();
        }
        let mut slopes = vec![0.0; variables.len()];
        self.solver.pull_back(unit, variables, 0, &in_own, &mut slopes);
        let Some(adjoint) = self.adjoint(solution, &free, &slopes) else { return Vec::new() };
        let (along, of_pieces) = adjoint.as_slice().split_at(free.len());
        let (length, mut moved) = (largest_magnitude(along), variables.clone());
        let per_step = if length > STEP { length / STEP } else { 0.0 };
        let mut contributions = Vec::new();
        for (piece, of_piece) in active.iter().zip(of_pieces) {
            contributions.push(self.contribution(
                solution,
                variables,
                &piece.label,
                piece.weight * per_step - of_piece,
            ));
        }
        if per_step > 0.0 {
            free.iter().zip(along).for_each(|(&i, along)| moved[i] += along / per_step);
            for piece in active {
                contributions.push(self.contribution(
                    solution,
                    &moved,
                    &piece.label,
                    -piece.weight * per_step,
                ));
            }
        }
        contributions
    }

    /// What a gradient in the point amounts to by way of the settings of a solution and those before it.
    pub fn through_settings(&mut self, solution: &Solution, in_point: &[f64]) -> Vec<Contribution> {
        let space = self.model.space;
        let tunings = space.first_tuning()..space.dimension();
        let (mut slopes, mut contributions) = (in_point[tunings.clone()].to_vec(), Vec::new());
        for solution in std::iter::successors(Some(solution), |own| own.unit.earlier.as_deref()) {
            for own in self.through_stage(solution, &slopes.clone()) {
                add_scaled(&mut slopes, 1.0, &own.gradient[tunings.clone()]);
                contributions.push(own);
            }
        }
        contributions
    }
}
