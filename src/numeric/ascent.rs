//! Local maximisation over a box and balls, by projected limited-memory BFGS.

use super::box_and_balls::BoxAndBalls;
use super::vector::{add_scaled, dot, largest_magnitude};

/// Step and gradient-change pairs kept.
const MEMORY: usize = 6;
const MOST_ITERATIONS: usize = 40;
const MOST_BACKTRACKS: usize = 8;
/// The longest move of any coordinate before curvature is known.
const FIRST_STEP: f64 = 0.25;
/// Moves to the ends that the slopes point to; the first leaves few coordinates on the wrong one.
const MOST_CORNER_STEPS: usize = 3;

/// The buffers of an ascent, kept so that repeated ones allocate nothing.
pub struct Ascent {
    /// The coordinates in which the function is nearly straight, so that its top is at one end.
    pub straight: Vec<usize>,
    gradient: Vec<f64>,
    free_gradient: Vec<f64>,
    direction: Vec<f64>,
    trial: Vec<f64>,
    trial_gradient: Vec<f64>,
    steps: Vec<Vec<f64>>,
    changes: Vec<Vec<f64>>,
}

impl Ascent {
    pub fn new(dimension: usize) -> Self {
        let vector = vec![0.0; dimension];
        Self {
            straight: Vec::new(),
            steps: vec![vector.clone(); MEMORY],
            changes: vec![vector.clone(); MEMORY],
            gradient: vector.clone(),
            free_gradient: vector.clone(),
            direction: vector.clone(),
            trial: vector.clone(),
            trial_gradient: vector,
        }
    }

    /// Moves `point` uphill until a step promises less than `tolerance`; returns the value there.
    /// `function` returns the value and writes the gradient.
    pub fn climb(
        &mut self,
        set: &BoxAndBalls,
        point: &mut [f64],
        tolerance: f64,
        mut function: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> f64 {
        debug_assert!(set.contains(point) && tolerance >= 0.0);
        let mut value = function(point, &mut self.gradient);
        for _ in 0..MOST_CORNER_STEPS {
            let Some(higher) = self.step_to_corner(point, value, tolerance, &mut function) else {
                break;
            };
            point.copy_from_slice(&self.trial);
            std::mem::swap(&mut self.gradient, &mut self.trial_gradient);
            value = higher;
        }
        let (mut pairs, mut reach) = (0, FIRST_STEP);
        for _ in 0..MOST_ITERATIONS {
            self.free_gradient.copy_from_slice(&self.gradient);
            set.remove_blocked(point, &self.gradient, &mut self.free_gradient);
            self.choose_direction(pairs, reach);
            set.remove_blocked(point, &self.gradient, &mut self.direction);
            let predicted_gain = dot(&self.direction, &self.free_gradient);
            if predicted_gain <= tolerance || !predicted_gain.is_finite() {
                break;
            }
            let Some(higher) = self.search_line(set, point, value, tolerance, &mut function) else {
                if pairs == 0 {
                    break;
                }
                pairs = 0;
                continue;
            };
            if self.remember_pair(set, point) {
                pairs = (pairs + 1).min(MEMORY);
            } else {
                // Convex along the step, so the top is at the boundary: stride towards it.
                (pairs, reach) = (0, (3.0 * reach).min(2.0));
            }
            point.copy_from_slice(&self.trial);
            std::mem::swap(&mut self.gradient, &mut self.trial_gradient);
            value = higher;
        }
        debug_assert!(set.contains(point));
        value
    }

    /// A Frank-Wolfe step in the straight coordinates. Steps along the gradient bring them to their
    /// ends one at a time, since their slopes differ by orders of magnitude.
    fn step_to_corner(
        &mut self,
        point: &[f64],
        value: f64,
        tolerance: f64,
        function: &mut impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> Option<f64> {
        let gain = |&i: &usize| self.gradient[i].abs() - self.gradient[i] * point[i];
        if self.straight.iter().map(gain).sum::<f64>() <= tolerance {
            return None;
        }
        self.trial.copy_from_slice(point);
        for &i in self.straight.iter().filter(|i| gain(i) > 0.0) {
            self.trial[i] = self.gradient[i].signum();
        }
        Some(function(&self.trial, &mut self.trial_gradient)).filter(|&reached| reached > value)
    }

    /// The two-loop recursion; the newest pair comes first.
    fn choose_direction(&mut self, pairs: usize, reach: f64) {
        let direction = &mut self.direction;
        direction.copy_from_slice(&self.free_gradient);
        let mut weights = [0.0; MEMORY];
        for (k, weight) in weights.iter_mut().enumerate().take(pairs) {
            *weight = dot(&self.steps[k], direction) / dot(&self.steps[k], &self.changes[k]);
            add_scaled(direction, -*weight, &self.changes[k]);
        }
        let scale = match pairs {
            0 => reach / largest_magnitude(direction).max(f64::MIN_POSITIVE),
            _ => dot(&self.steps[0], &self.changes[0]) / dot(&self.changes[0], &self.changes[0]),
        };
        direction.iter_mut().for_each(|d| *d *= scale);
        for k in (0..pairs).rev() {
            let back = dot(&self.changes[k], direction) / dot(&self.steps[k], &self.changes[k]);
            add_scaled(direction, weights[k] - back, &self.steps[k]);
        }
    }

    fn search_line(
        &mut self,
        set: &BoxAndBalls,
        point: &[f64],
        value: f64,
        tolerance: f64,
        function: &mut impl FnMut(&[f64], &mut [f64]) -> f64,
    ) -> Option<f64> {
        let slope = dot(&self.direction, &self.free_gradient);
        let mut length = (2.0 / largest_magnitude(&self.direction)).min(1.0);
        for _ in 0..MOST_BACKTRACKS {
            self.trial.copy_from_slice(point);
            add_scaled(&mut self.trial, length, &self.direction);
            set.project(&mut self.trial);
            let reached = function(&self.trial, &mut self.trial_gradient);
            if reached > value {
                return Some(reached);
            }
            // The top of the parabola through the two values and the slope.
            let predicted = slope * length;
            length *= (0.5 * predicted / (predicted + value - reached)).max(0.01);
            // A gain that rounding loses in the value makes the length infinite.
            if slope * length <= tolerance || length.is_infinite() {
                break;
            }
        }
        None
    }

    /// Stores the step just taken, if the function was concave along it.
    fn remember_pair(&mut self, set: &BoxAndBalls, point: &[f64]) -> bool {
        self.steps.rotate_right(1);
        self.changes.rotate_right(1);
        let (step, change) = (&mut self.steps[0], &mut self.changes[0]);
        change.copy_from_slice(&self.trial_gradient);
        set.remove_blocked(&self.trial, &self.trial_gradient, change);
        for i in 0..point.len() {
            step[i] = self.trial[i] - point[i];
            change[i] = self.free_gradient[i] - change[i];
        }
        set.remove_blocked(&self.trial, &self.trial_gradient, step);
        set.remove_blocked(&self.trial, &self.trial_gradient, change);
        dot(step, change) > 1e-10 * (dot(step, step) * dot(change, change)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn climbs_to_a_sphere_a_face_and_an_inner_top_at_once() {
        let set = BoxAndBalls { dimension: 4, balls: vec![vec![0, 1]], grids: Vec::new() };
        let mut point = [-0.5, 0.1, 0.0, 0.9];
        let value = Ascent::new(4).climb(&set, &mut point, 1e-13, |x, gradient| {
            gradient.copy_from_slice(&[3.0, 4.0, -(-x[2]).exp(), -(x[3] - 0.2).sin()]);
            3.0 * x[0] + 4.0 * x[1] + (-x[2]).exp() + (x[3] - 0.2).cos()
        });
        assert!((value - 6.0 - 1f64.exp()).abs() < 1e-10, "{value} at {point:?}");
    }

    #[test]
    fn many_straight_coordinates_reach_their_ends_together() {
        let set = BoxAndBalls { dimension: 100, ..BoxAndBalls::default() };
        let slope = |i: usize| (-0.9_f64).powi(i as i32);
        let (mut ascent, mut point, mut calls) = (Ascent::new(100), [0.0; 100], 0);
        ascent.straight = (0..100).collect();
        ascent.climb(&set, &mut point, 1e-13, |x, gradient| {
            calls += 1;
            (0..100).for_each(|i| gradient[i] = slope(i) * (0.1 * x[i]).exp());
            10.0 * gradient.iter().sum::<f64>()
        });
        assert!((0..100).all(|i| point[i] == slope(i).signum()));
        assert_eq!(calls, 2);
    }
}
