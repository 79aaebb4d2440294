//! The quadratic model of a min-max problem, and the step that minimises it.

use super::piece::{Piece, levels};
use crate::numeric::quadratic_program::QuadraticProgram;
use crate::numeric::region::Region;
use crate::numeric::vector::{add_scaled, dot};

/// Curvature given to the epigraph variable to make the program strictly convex. It acts on the
/// change of level, so it leaves the optimum where it is.
const LEVEL_CURVATURE: f64 = 1e-3;
/// The price of violation: high enough to put feasibility first for pieces of order one.
const VIOLATION_PRICE: f64 = 1e3;
/// Keeps the program well conditioned when the pieces are linear.
const LEAST_CURVATURE: f64 = 1e-7;

pub struct Stepper {
    dimension: usize,
    violation_price: Option<f64>,
    /// The BFGS estimate of the Lagrangian's Hessian.
    curvature: Vec<f64>,
    program: QuadraticProgram,
    change: Vec<f64>,
    image: Vec<f64>,
}

impl Stepper {
    pub fn new(dimension: usize, violation_price: Option<f64>) -> Self {
        let mut curvature = vec![0.0; dimension * dimension];
        curvature.iter_mut().step_by(dimension + 1).for_each(|b| *b = 1.0);
        let vector = vec![0.0; dimension];
        let program = QuadraticProgram::default();
        Self {
            dimension,
            violation_price,
            curvature,
            program,
            change: vector.clone(),
            image: vector,
        }
    }

    pub fn step(&self) -> &[f64] {
        &self.program.solution[..self.dimension]
    }

    /// Finds the step, with `shifts` added to the first pieces' values, and sets every weight.
    pub fn solve<L>(
        &mut self,
        region: &Region,
        point: &[f64],
        pieces: &mut [Piece<L>],
        shifts: &[f64],
        radius: f64,
    ) -> bool {
        let (n, program) = (self.dimension, &mut self.program);
        let (level, violation, size) = (n, n + 1, n + 2);
        program.reset(size);
        for i in 0..n {
            program.hessian[i * size..][..n].copy_from_slice(&self.curvature[i * n..][..n]);
            program.hessian[i * size + i] += LEAST_CURVATURE;
        }
        program.hessian[level * size + level] = LEVEL_CURVATURE;
        program.hessian[violation * size + violation] =
            self.violation_price.map_or(VIOLATION_PRICE, |price| LEVEL_CURVATURE * price);
        program.gradient[level] = 1.0;
        program.gradient[violation] = self.violation_price.unwrap_or(VIOLATION_PRICE);
        let (top, _) = levels(pieces);
        for (k, piece) in pieces.iter().enumerate() {
            let value = piece.value + shifts.get(k).unwrap_or(&0.0);
            let row = program.add_row(if piece.is_constraint { -value } else { top - value });
            row[..n].copy_from_slice(&piece.gradient);
            row[if piece.is_constraint { violation } else { level }] = -1.0;
        }
        program.add_row(0.0)[violation] = -1.0;
        region.confine_step(program, point, radius);
        if !program.solve() {
            return false;
        }
        pieces.iter_mut().zip(&program.multipliers).for_each(|(piece, &m)| piece.weight = m);
        true
    }

    /// The fall of `level + penalty * violation` that the model expects from the step.
    pub fn predicted_gain<L>(&self, pieces: &[Piece<L>], penalty: f64) -> f64 {
        let (n, step, solution) = (self.dimension, self.step(), &self.program.solution);
        let bend: f64 = (0..n).map(|i| step[i] * dot(&self.curvature[i * n..][..n], step)).sum();
        penalty * (levels(pieces).1 - solution[n + 1]) - solution[n] - 0.5 * bend
    }

    /// The BFGS update, with Powell's damping, from the pieces at both ends of the step.
    pub fn learn_curvature<L>(&mut self, before: &[Piece<L>], after: &[Piece<L>]) {
        let n = self.dimension;
        let (step, change, image) =
            (&self.program.solution[..n], &mut self.change, &mut self.image);
        change.fill(0.0);
        for (old, new) in before.iter().zip(after) {
            add_scaled(change, old.weight, &new.gradient);
            add_scaled(change, -old.weight, &old.gradient);
        }
        (0..n).for_each(|i| image[i] = dot(&self.curvature[i * n..][..n], step));
        let (expected, mut seen) = (dot(step, image), dot(step, change));
        if expected < 1e-24 || !seen.is_finite() {
            return;
        }
        if seen < 0.2 * expected {
            let kept = 0.8 * expected / (expected - seen);
            (0..n).for_each(|i| change[i] = kept * change[i] + (1.0 - kept) * image[i]);
            seen = 0.2 * expected;
        }
        for (i, row) in self.curvature.chunks_mut(n).enumerate() {
            add_scaled(row, change[i] / seen, change);
            add_scaled(row, -image[i] / expected, image);
        }
    }
}
