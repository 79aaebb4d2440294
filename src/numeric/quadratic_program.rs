//! Small, dense, strictly convex quadratic programs, by the dual method of Goldfarb and Idnani.

use super::vector::{add_scaled, dot, norm};
use nalgebra::{DMatrix, DMatrixViewMut};

/// A row may be exceeded by this much, relative to its length: a little above rounding.
const FEASIBILITY: f64 = 1e-12;
/// A row this close to the span of the active rows counts as lying in it.
const DEPENDENCE: f64 = 1e-22;

/// Minimises `x' H x / 2 + g' x` subject to rows `a' x <= b`. Buffers are kept between solves.
#[derive(Default)]
pub struct QuadraticProgram {
    size: usize,
    /// `H`, which must be symmetric; `solve` overwrites it.
    pub hessian: Vec<f64>,
    pub gradient: Vec<f64>,
    rows: Vec<f64>,
    limits: Vec<f64>,
    pub solution: Vec<f64>,
    /// One per row, in the order added.
    pub multipliers: Vec<f64>,
    lengths: Vec<f64>,
    /// Columns of `J`, with `J J' = inverse(H)`; the first ones span the active rows.
    basis: Vec<f64>,
    /// Columns of the triangle `R = J' (active rows)`.
    triangle: Vec<f64>,
    active: Vec<usize>,
    projected: Vec<f64>,
    dual_step: Vec<f64>,
}

fn zeroed(buffer: &mut Vec<f64>, length: usize) {
    buffer.clear();
    buffer.resize(length, 0.0);
}

impl QuadraticProgram {
    /// Starts an all-zero program with no rows.
    pub fn reset(&mut self, size: usize) {
        self.size = size;
        zeroed(&mut self.hessian, size * size);
        zeroed(&mut self.gradient, size);
        self.rows.clear();
        self.limits.clear();
    }

    /// Adds a row of zeros, to be filled in by the caller.
    pub fn add_row(&mut self, limit: f64) -> &mut [f64] {
        let start = self.rows.len();
        self.limits.push(limit);
        self.rows.resize(start + self.size, 0.0);
        &mut self.rows[start..]
    }

    pub fn add_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        self.add_row(-lower)[variable] = -1.0;
        self.add_row(upper)[variable] = 1.0;
    }

    /// False if `H` is not positive definite, the rows conflict, or rounding prevents an end.
    pub fn solve(&mut self) -> bool {
        debug_assert_eq!(self.hessian.len(), self.size * self.size);
        debug_assert_eq!(self.rows.len(), self.size * self.limits.len());
        if !self.start_unconstrained() {
            return false;
        }
        for _ in 0..4 * (self.limits.len() + self.size) + 1 {
            match self.most_violated() {
                None => return self.solution.iter().all(|x| x.is_finite()),
                Some(row) if !self.enforce(row) => return false,
                Some(_) => {}
            }
        }
        false
    }

    fn start_unconstrained(&mut self) -> bool {
        let n = self.size;
        let Some(factor) = DMatrix::from_vec(n, n, std::mem::take(&mut self.hessian)).cholesky()
        else {
            return false;
        };
        zeroed(&mut self.basis, n * n);
        let mut basis = DMatrixViewMut::from_slice(&mut self.basis, n, n);
        for i in 0..n {
            // `inverse(L')` is upper triangular, so a column needs only the leading part of `L`.
            basis[(i, i)] = 1.0;
            let leading = factor.l_dirty().view((0, 0), (i + 1, i + 1));
            leading
                .tr_solve_lower_triangular_unchecked_mut(&mut basis.view_mut((0, i), (i + 1, 1)));
        }
        self.hessian = factor.unpack_dirty().data.into();
        zeroed(&mut self.solution, n);
        for column in self.basis.chunks(n.max(1)) {
            add_scaled(&mut self.solution, -dot(column, &self.gradient), column);
        }
        zeroed(&mut self.multipliers, self.limits.len());
        zeroed(&mut self.triangle, n * n);
        zeroed(&mut self.projected, n);
        zeroed(&mut self.dual_step, n);
        self.lengths.clear();
        self.lengths.extend((0..self.limits.len()).map(|k| norm(&self.rows[k * n..][..n])));
        self.active.clear();
        true
    }

    fn excess(&self, row: usize) -> f64 {
        dot(&self.rows[row * self.size..][..self.size], &self.solution) - self.limits[row]
    }

    fn most_violated(&self) -> Option<usize> {
        let mut worst = (None, FEASIBILITY);
        for row in 0..self.limits.len() {
            let distance = self.excess(row) / self.lengths[row];
            if distance > worst.1 && !self.active.contains(&row) {
                worst = (Some(row), distance);
            }
        }
        worst.0
    }

    /// Moves until the row holds, releasing active rows whose multipliers reach zero.
    fn enforce(&mut self, row: usize) -> bool {
        let n = self.size;
        loop {
            let count = self.active.len();
            for k in 0..n {
                self.projected[k] = dot(&self.basis[k * n..][..n], &self.rows[row * n..][..n]);
            }
            let mut blocking = (f64::INFINITY, 0);
            for k in (0..count).rev() {
                let later = (k + 1..count).map(|j| self.triangle[j * n + k] * self.dual_step[j]);
                let step = (self.projected[k] - later.sum::<f64>()) / self.triangle[k * n + k];
                self.dual_step[k] = step;
                if step > 0.0 && self.multipliers[self.active[k]] / step < blocking.0 {
                    blocking = (self.multipliers[self.active[k]] / step, k);
                }
            }
            let freedom = dot(&self.projected[count..], &self.projected[count..]);
            let can_move = freedom > DEPENDENCE * dot(&self.projected, &self.projected);
            let full = if can_move { self.excess(row) / freedom } else { f64::INFINITY };
            let length = full.min(blocking.0);
            if !length.is_finite() {
                return false;
            }
            for k in (count..n).filter(|_| can_move) {
                add_scaled(
                    &mut self.solution,
                    -length * self.projected[k],
                    &self.basis[k * n..][..n],
                );
            }
            for k in 0..count {
                self.multipliers[self.active[k]] -= length * self.dual_step[k];
            }
            self.multipliers[row] += length;
            if full <= blocking.0 {
                self.activate(row);
                return true;
            }
            self.release(blocking.1);
        }
    }

    fn activate(&mut self, row: usize) {
        let (n, count) = (self.size, self.active.len());
        debug_assert!(count < n && !self.active.contains(&row));
        for k in (count..n - 1).rev() {
            let (a, b) = (self.projected[k], self.projected[k + 1]);
            if b != 0.0 {
                let (cosine, sine) = self.rotate_basis(k, a, b);
                self.projected[k] = cosine * a + sine * b;
            }
        }
        self.triangle[count * n..][..=count].copy_from_slice(&self.projected[..=count]);
        self.active.push(row);
    }

    fn release(&mut self, position: usize) {
        let n = self.size;
        self.multipliers[self.active.remove(position)] = 0.0;
        let count = self.active.len();
        self.triangle.copy_within((position + 1) * n..(count + 1) * n, position * n);
        for k in position..count {
            let (cosine, sine) =
                self.rotate_basis(k, self.triangle[k * n + k], self.triangle[k * n + k + 1]);
            for j in k..count {
                let (a, b) = (self.triangle[j * n + k], self.triangle[j * n + k + 1]);
                self.triangle[j * n + k] = cosine * a + sine * b;
                self.triangle[j * n + k + 1] = cosine * b - sine * a;
            }
        }
    }

    /// Applies to columns `k` and `k + 1` the Givens rotation that turns `(a, b)` into `(r, 0)`.
    fn rotate_basis(&mut self, k: usize, a: f64, b: f64) -> (f64, f64) {
        let length = (a * a + b * b).sqrt();
        let (cosine, sine) = if length > 0.0 { (a / length, b / length) } else { (1.0, 0.0) };
        let (first, second) = self.basis[k * self.size..].split_at_mut(self.size);
        for (a, b) in first.iter_mut().zip(second) {
            (*a, *b) = (cosine * *a + sine * *b, cosine * *b - sine * *a);
        }
        (cosine, sine)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn random_programs_meet_the_optimality_conditions() {
        let (mut random, mut program) = (Random::new(3, 0), QuadraticProgram::default());
        for _ in 0..300 {
            let n = 1 + random.below(8);
            program.reset(n);
            let roots: Vec<f64> = (0..n * n).map(|_| random.signed()).collect();
            for (k, entry) in program.hessian.iter_mut().enumerate() {
                let (i, j) = (k / n, k % n);
                *entry = dot(&roots[i * n..][..n], &roots[j * n..][..n]) + 0.01 * f64::from(i == j);
            }
            program.gradient.fill_with(|| 5.0 * random.signed());
            for _ in 0..random.below(25) {
                program.add_row(random.uniform()).fill_with(|| random.signed());
            }
            let hessian = program.hessian.clone();
            assert!(program.solve());
            let mut residual = program.gradient.clone();
            for i in 0..n {
                residual[i] += dot(&hessian[i * n..][..n], &program.solution);
            }
            for (row, &multiplier) in program.multipliers.iter().enumerate() {
                assert!(program.excess(row) < 1e-9 && multiplier > -1e-9);
                assert!((multiplier * program.excess(row)).abs() < 1e-7);
                add_scaled(&mut residual, multiplier, &program.rows[row * n..][..n]);
            }
            assert!(norm(&residual) < 1e-8);
        }
    }

    #[test]
    fn conflicting_rows_are_reported() {
        let mut program = QuadraticProgram::default();
        program.reset(1);
        program.hessian[0] = 1.0;
        program.add_bounds(0, 2.0, 1.0);
        assert!(!program.solve());
    }
}
