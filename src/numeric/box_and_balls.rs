//! The box [-1, 1]^n, with some disjoint groups of coordinates held inside unit balls.

use super::random::Random;
use super::vector::separation;

#[derive(Clone, Debug)]
pub struct BoxAndBalls {
    pub dimension: usize,
    pub balls: Vec<Vec<usize>>,
}

fn inner(ball: &[usize], a: &[f64], b: &[f64]) -> f64 {
    ball.iter().map(|&i| a[i] * b[i]).sum()
}

impl BoxAndBalls {
    /// Whether the point is inside, to within rounding.
    pub fn contains(&self, point: &[f64]) -> bool {
        const REACH: f64 = 1.0 + 1e-8;
        point.len() == self.dimension
            && point.iter().all(|x| x.abs() <= REACH)
            && self.balls.iter().all(|ball| inner(ball, point, point) <= REACH)
    }

    /// Whether a point is a corner of the box, pulled into the balls.
    pub fn is_corner(&self, point: &[f64]) -> bool {
        let mut corner: Vec<f64> = point.iter().map(|x| x.signum()).collect();
        self.project(&mut corner);
        separation(&corner, point) < 1e-6
    }

    /// Moves the point to the nearest one inside.
    pub fn project(&self, point: &mut [f64]) {
        debug_assert_eq!(point.len(), self.dimension);
        for ball in &self.balls {
            let radius = inner(ball, point, point).sqrt().max(1.0);
            ball.iter().for_each(|&i| point[i] /= radius);
        }
        point.iter_mut().for_each(|x| *x = x.clamp(-1.0, 1.0));
    }

    /// Removes from `vector` the directions in which the boundary stops an ascent along `gradient`.
    pub fn remove_blocked(&self, point: &[f64], gradient: &[f64], vector: &mut [f64]) {
        for ball in &self.balls {
            if inner(ball, point, point) > 1.0 - 1e-12 && inner(ball, point, gradient) > 0.0 {
                let outward = inner(ball, point, vector);
                ball.iter().for_each(|&i| vector[i] -= outward * point[i]);
            }
        }
        for i in 0..self.dimension {
            if point[i].abs() >= 1.0 && point[i] * gradient[i] > 0.0 {
                vector[i] = 0.0;
            }
        }
    }

    /// A random point: inside, on a face or at a corner, about equally often.
    pub fn sample(&self, random: &mut Random, point: &mut [f64]) {
        let stretch = [1.0, 2.0, 1e6][random.below(3)];
        point.fill_with(|| stretch * random.signed());
        self.project(point);
    }
}
