//! Dense, strictly convex quadratic programs, by the dual method of Goldfarb and Idnani.

use super::vector::{add_scaled, dot, norm};
use nalgebra::{DMatrix, DMatrixViewMut};
use pulp::Simd;
use std::ops::Range;

/// A row may be exceeded by this much, relative to its length: a little above rounding.
const FEASIBILITY: f64 = 1e-12;
/// A row this close to the span of the active rows counts as lying in it.
const DEPENDENCE: f64 = 1e-22;

/// `a' x <= limit`, where `a` is zero but for a run of variables.
struct Row {
    variables: Range<usize>,
    /// Where the coefficients of those begin.
    start: usize,
    limit: f64,
    length: f64,
    is_active: bool,
}

impl Row {
    #[inline(always)]
    fn times(&self, coefficients: &[f64], vector: &[f64]) -> f64 {
        dot(&coefficients[self.start..][..self.variables.len()], &vector[self.variables.clone()])
    }
}

/// Minimises `x' H x / 2 + g' x` subject to rows `a' x <= b`. Buffers are kept between solves.
#[derive(Default)]
pub struct QuadraticProgram {
    size: usize,
    /// `H`, which must be symmetric; `solve` overwrites it.
    pub hessian: Vec<f64>,
    pub gradient: Vec<f64>,
    rows: Vec<Row>,
    coefficients: Vec<f64>,
    pub solution: Vec<f64>,
    /// One per row, in the order added.
    pub multipliers: Vec<f64>,
    /// Columns of `J`, with `J J' = inverse(H)`; the first ones span the active rows.
    basis: Vec<f64>,
    /// Columns of the triangle `R = J' (active rows)`.
    triangle: Vec<f64>,
    active: Vec<usize>,
    projected: Vec<f64>,
    primal_step: Vec<f64>,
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
        self.coefficients.clear();
    }

    fn add_run(&mut self, variables: Range<usize>, limit: f64) -> &mut [f64] {
        let start = self.coefficients.len();
        self.coefficients.resize(start + variables.len(), 0.0);
        self.rows.push(Row { variables, start, limit, length: 0.0, is_active: false });
        &mut self.coefficients[start..]
    }

    /// Adds a row of zeros, to be filled in by the caller.
    pub fn add_row(&mut self, limit: f64) -> &mut [f64] {
        self.add_run(0..self.size, limit)
    }

    pub fn add_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        self.add_run(variable..variable + 1, -lower)[0] = -1.0;
        self.add_run(variable..variable + 1, upper)[0] = 1.0;
    }

    /// False if `H` is not positive definite, the rows conflict, or rounding prevents an end.
    pub fn solve(&mut self) -> bool {
        debug_assert_eq!(self.hessian.len(), self.size * self.size);
        self.start_unconstrained() && enforce_all(self)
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
        zeroed(&mut self.multipliers, self.rows.len());
        zeroed(&mut self.triangle, n * n);
        zeroed(&mut self.projected, n);
        zeroed(&mut self.dual_step, n);
        zeroed(&mut self.primal_step, n);
        for row in &mut self.rows {
            row.length = norm(&self.coefficients[row.start..][..row.variables.len()]);
            row.is_active = false;
        }
        self.active.clear();
        true
    }

    #[inline(always)]
    fn excess(&self, row: usize) -> f64 {
        self.rows[row].times(&self.coefficients, &self.solution) - self.rows[row].limit
    }

    #[inline(always)]
    fn most_violated(&self) -> Option<usize> {
        let mut worst = (None, FEASIBILITY);
        for (index, row) in self.rows.iter().enumerate() {
            let distance = if row.is_active { 0.0 } else { self.excess(index) / row.length };
            if distance > worst.1 {
                worst = (Some(index), distance);
            }
        }
        worst.0
    }

    /// Moves until the row holds, releasing active rows whose multipliers reach zero.
    #[inline(always)]
    fn enforce(&mut self, row: usize) -> bool {
        let n = self.size;
        for k in 0..n {
            self.projected[k] = self.rows[row].times(&self.coefficients, &self.basis[k * n..]);
        }
        loop {
            let (count, mut blocking) = (self.active.len(), (f64::INFINITY, 0));
            self.dual_step.copy_from_slice(&self.projected);
            for k in (0..count).rev() {
                let step = self.dual_step[k] / self.triangle[k * n + k];
                self.dual_step[k] = step;
                add_scaled(&mut self.dual_step[..k], -step, &self.triangle[k * n..]);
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
            if can_move {
                self.primal_step.fill(0.0);
                for k in count..n {
                    add_scaled(&mut self.primal_step, self.projected[k], &self.basis[k * n..]);
                }
                add_scaled(&mut self.solution, -length, &self.primal_step);
            }
            for k in 0..count {
                self.multipliers[self.active[k]] -= length * self.dual_step[k];
            }
            self.multipliers[row] += length;
            if full <= blocking.0 {
                self.activate(row, freedom.sqrt());
                return true;
            }
            self.release(blocking.1);
        }
    }

    /// A Householder reflection of the free columns leaves only the first with a part along the row.
    /// `reach` is the length of the row's projection on them.
    #[inline(always)]
    fn activate(&mut self, row: usize, reach: f64) {
        let (n, count) = (self.size, self.active.len());
        debug_assert!(count < n && !self.rows[row].is_active);
        let shift = reach.copysign(self.projected[count]);
        self.projected[count] += shift;
        add_scaled(&mut self.primal_step, shift, &self.basis[count * n..]);
        let scale = -1.0 / (shift * self.projected[count]);
        for k in count..n {
            add_scaled(&mut self.basis[k * n..], scale * self.projected[k], &self.primal_step);
        }
        self.projected[count] = -shift;
        self.triangle[count * n..][..=count].copy_from_slice(&self.projected[..=count]);
        self.rows[row].is_active = true;
        self.active.push(row);
    }

    #[inline(always)]
    fn release(&mut self, position: usize) {
        let n = self.size;
        let row = self.active.remove(position);
        (self.multipliers[row], self.rows[row].is_active) = (0.0, false);
        let count = self.active.len();
        self.triangle.copy_within((position + 1) * n..(count + 1) * n, position * n);
        for k in position..count {
            let (cosine, sine) =
                self.rotate_basis(k, self.triangle[k * n + k], self.triangle[k * n + k + 1]);
            let columns = self.triangle[k * n..count * n].chunks_mut(n);
            for column in columns.chain([&mut self.projected[..]]) {
                let (a, b) = (column[k], column[k + 1]);
                (column[k], column[k + 1]) = (cosine * a + sine * b, cosine * b - sine * a);
            }
        }
    }

    /// Applies to columns `k` and `k + 1` the Givens rotation that turns `(a, b)` into `(r, 0)`.
    #[inline(always)]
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

/// Everything that this calls is inlined, and so compiled for the widest registers.
#[pulp::with_simd(enforce_all = pulp::Arch::new())]
#[inline(always)]
fn enforce_all_kernel<S: Simd>(_simd: S, program: &mut QuadraticProgram) -> bool {
    for _ in 0..4 * (program.rows.len() + program.size) + 1 {
        match program.most_violated() {
            None => return program.solution.iter().all(|x| x.is_finite()),
            Some(row) if !program.enforce(row) => return false,
            Some(_) => {}
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn random_programs_meet_the_optimality_conditions() {
        let (mut random, mut program) = (Random::new(3, 0), QuadraticProgram::default());
        for _ in 0..300 {
            let n = 1 + random.below(30);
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
            (0..random.below(n)).for_each(|i| program.add_bounds(i, -0.1, random.uniform()));
            let hessian = program.hessian.clone();
            assert!(program.solve());
            let mut residual = program.gradient.clone();
            for i in 0..n {
                residual[i] += dot(&hessian[i * n..][..n], &program.solution);
            }
            for (row, &multiplier) in program.multipliers.iter().enumerate() {
                assert!(program.excess(row) < 1e-9 && multiplier > -1e-9);
                assert!((multiplier * program.excess(row)).abs() < 1e-7);
                let Row { variables, start, .. } = &program.rows[row];
                let own = &mut residual[variables.clone()];
                add_scaled(own, multiplier, &program.coefficients[*start..]);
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
