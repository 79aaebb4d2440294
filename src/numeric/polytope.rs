//! The unit box cut by half-spaces.

use super::quadratic_program::QuadraticProgram;
use super::random::Random;
use super::vector::dot;

/// `normal' x <= limit`.
#[derive(Clone, Debug)]
pub struct HalfSpace {
    pub normal: Vec<f64>,
    pub limit: f64,
}

#[derive(Clone, Debug)]
pub struct Polytope {
    pub dimension: usize,
    pub cuts: Vec<HalfSpace>,
}

/// Share of random coordinates put on a bound, where many optima lie.
const SHARE_ON_BOUNDS: f64 = 0.2;

impl Polytope {
    /// Whether the point is inside, to within rounding.
    pub fn contains(&self, point: &[f64]) -> bool {
        const ROUNDING: f64 = 1e-6;
        point.len() == self.dimension
            && point.iter().all(|x| (0.0..=1.0).contains(x))
            && self.cuts.iter().all(|cut| dot(&cut.normal, point) <= cut.limit + ROUNDING)
    }

    pub fn satisfies_cuts(&self, point: &[f64]) -> bool {
        self.cuts.iter().all(|cut| dot(&cut.normal, point) <= cut.limit)
    }

    /// Keeps a step from `point`, the program's first variables, inside and no longer than `radius`.
    pub fn confine_step(&self, program: &mut QuadraticProgram, point: &[f64], radius: f64) {
        debug_assert!(point.len() == self.dimension && radius > 0.0);
        for (i, x) in point.iter().enumerate() {
            program.add_bounds(i, (-x).max(-radius), (1.0 - x).min(radius));
        }
        for cut in &self.cuts {
            let row = program.add_row(cut.limit - dot(&cut.normal, point));
            row[..self.dimension].copy_from_slice(&cut.normal);
        }
    }

    /// Moves the point to the nearest one inside; false if the polytope is empty.
    pub fn project(&self, point: &mut [f64]) -> bool {
        point.iter_mut().for_each(|x| *x = x.clamp(0.0, 1.0));
        if self.satisfies_cuts(point) {
            return true;
        }
        let mut program = QuadraticProgram::default();
        program.reset(self.dimension);
        program.hessian.iter_mut().step_by(self.dimension + 1).for_each(|h| *h = 1.0);
        self.confine_step(&mut program, point, 1.0);
        let found = program.solve();
        if found {
            take_step(point, &program.solution);
            debug_assert!(self.contains(point));
        }
        found
    }

    /// A random point inside, with some coordinates on their bounds.
    pub fn sample(&self, random: &mut Random) -> Vec<f64> {
        let stretch = 0.5 / (1.0 - SHARE_ON_BOUNDS);
        let mut draw = || -> Vec<f64> {
            (0..self.dimension).map(|_| (0.5 + stretch * random.signed()).clamp(0.0, 1.0)).collect()
        };
        let mut point = draw();
        if !self.satisfies_cuts(&point) {
            // Projection alone would pile the points up on the cuts.
            let mut other = draw();
            self.project(&mut point);
            self.project(&mut other);
            let share = random.uniform().powi(2);
            point.iter_mut().zip(other).for_each(|(x, y)| *x += share * (y - *x));
        }
        point
    }
}

/// Adds a step, landing exactly on any bound that it reaches to within rounding.
pub fn take_step(point: &mut [f64], step: &[f64]) {
    const ROUNDING: f64 = 1e-13;
    for (x, step) in point.iter_mut().zip(step) {
        *x = match *x + step {
            moved if moved < ROUNDING => 0.0,
            moved if moved > 1.0 - ROUNDING => 1.0,
            moved => moved,
        };
    }
}
