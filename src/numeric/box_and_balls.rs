//! The box [-1, 1]^n, with some disjoint groups of coordinates held inside unit balls, and
//! others on grids.

use super::grid::{Grid, Grids, numbered_point, point_count};
use super::random::Random;
use super::vector::separation;

#[derive(Clone, Debug, Default)]
pub struct BoxAndBalls {
    pub dimension: usize,
    pub balls: Vec<Vec<usize>>,
    /// None is of a coordinate in a ball.
    pub grids: Grids,
}

/// From a position on a grid to a coordinate, and back.
pub fn signed(position: f64) -> f64 {
    2.0 * position - 1.0
}

pub fn unsigned(coordinate: f64) -> f64 {
    0.5 * (coordinate + 1.0)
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

    pub fn grid(&self, coordinate: usize) -> Option<&Grid> {
        self.grids.iter().find(|(own, _)| *own == coordinate).map(|(_, grid)| grid)
    }

    /// The coordinates that lie in no ball and on no grid.
    pub fn free_coordinates(&self) -> impl Iterator<Item = usize> {
        let bound = self.balls.iter().flatten().chain(self.grids.iter().map(|(i, _)| i));
        let mut is_free = vec![true; self.dimension];
        bound.for_each(|&i| is_free[i] = false);
        (0..self.dimension).filter(move |&i| is_free[i])
    }

    /// The grids that have no order.
    pub fn choices(&self) -> impl Iterator<Item = &(usize, Grid)> {
        self.grids.iter().filter(|(_, grid)| !grid.is_ordered)
    }

    /// Each label of each choice, as its coordinate and the value of that.
    pub fn labels(&self) -> impl Iterator<Item = (usize, f64)> {
        self.choices()
            .flat_map(|(i, grid)| (0..grid.count()).map(|level| (*i, signed(grid.position(level)))))
    }

    /// How many points there are, if they can be counted.
    pub fn point_count(&self) -> Option<usize> {
        point_count(&self.grids, self.dimension)
    }

    pub fn numbered_point(&self, number: usize) -> Vec<f64> {
        numbered_point(&self.grids, number).map(signed).collect()
    }

    /// The values that a coordinate has in the corners: its two ends, or every label.
    pub fn ends(&self, coordinate: usize) -> Vec<f64> {
        let labels: Vec<f64> =
            self.labels().filter(|label| label.0 == coordinate).map(|label| label.1).collect();
        if labels.is_empty() { vec![-1.0, 1.0] } else { labels }
    }

    /// `None` if they are too many to count.
    pub fn corner_count(&self) -> Option<usize> {
        (0..self.dimension).try_fold(1_usize, |count, i| count.checked_mul(self.ends(i).len()))
    }

    /// The corner of the box, pulled into the balls, on a point's side of every coordinate.
    pub fn nearest_corner(&self, point: &[f64]) -> Vec<f64> {
        let mut corner: Vec<f64> = point.iter().map(|x| x.signum()).collect();
        self.choices().for_each(|(i, _)| corner[*i] = point[*i]);
        self.project(&mut corner);
        corner
    }

    /// The corner that a point is at, if it is at one.
    pub fn corner_at(&self, point: &[f64]) -> Option<Vec<f64>> {
        Some(self.nearest_corner(point)).filter(|corner| separation(corner, point) < 1e-6)
    }

    /// The changes of one coordinate that no ascent makes: to its mirror image, and to its neighbours on a grid.
    pub fn jumps(&self, point: &[f64]) -> Vec<(usize, f64)> {
        let mut jumps: Vec<(usize, f64)> = point.iter().map(|x| -x).enumerate().collect();
        for (i, grid) in &self.grids {
            let mirrored = grid.snap(unsigned(-point[*i]));
            jumps[*i].1 = signed(mirrored);
            jumps.extend(
                grid.neighbours(unsigned(point[*i]))
                    .filter(|&other| other != mirrored)
                    .map(|other| (*i, signed(other))),
            );
        }
        jumps
    }

    /// The same with only the choices on their grids; `None` if there are no others.
    pub fn relaxed(&self) -> Option<Self> {
        let grids: Grids = self.choices().cloned().collect();
        (grids.len() < self.grids.len()).then(|| Self { grids, ..self.clone() })
    }

    /// Moves the point to the nearest one inside.
    pub fn project(&self, point: &mut [f64]) {
        debug_assert_eq!(point.len(), self.dimension);
        for ball in &self.balls {
            let radius = inner(ball, point, point).sqrt().max(1.0);
            ball.iter().for_each(|&i| point[i] /= radius);
        }
        point.iter_mut().for_each(|x| *x = x.clamp(-1.0, 1.0));
        self.grids.iter().for_each(|(i, grid)| point[*i] = signed(grid.snap(unsigned(point[*i]))));
    }

    /// Removes from `vector` the directions in which the boundary, or a grid, stops an ascent along
    /// `gradient`.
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
        self.grids.iter().for_each(|(i, _)| vector[*i] = 0.0);
    }

    /// A random point: inside, on a face or at a corner, about equally often.
    pub fn sample(&self, random: &mut Random, point: &mut [f64]) {
        let stretch = [1.0, 2.0, 1e6][random.below(3)];
        point.fill_with(|| stretch * random.signed());
        self.choices().for_each(|(i, grid)| point[*i] = signed(grid.quantile(random.uniform())));
        self.project(point);
    }
}
