//! Damped Newton minimisation in a box, for functions with a cheap approximate Hessian.

use super::quadratic_program::QuadraticProgram;
use super::vector::{dot, largest_magnitude};

pub trait TwiceDifferentiable {
    /// The value, or `None` where it cannot be computed.
    fn value(&mut self, point: &[f64]) -> Option<f64>;
    /// The gradient and a positive semidefinite Hessian, at the point last given to `value`.
    fn derivatives(&mut self, gradient: &mut [f64], hessian: &mut [f64]);
}

/// When to stop.
#[derive(Clone, Copy)]
pub struct StoppingRule {
    pub evaluations: usize,
    /// A step that promises less is not tried.
    pub tolerance: f64,
    /// Give up once progress is too slow to get below this value.
    pub rival: f64,
}

/// The longest step in any coordinate.
const LONGEST_STEP: f64 = 3.0;
/// A search is abandoned when this many steps like its last would still not reach its rival.
const LOOK_AHEAD_STEPS: f64 = 6.0;

/// Moves `point` downhill and returns the value there, or `None` if the start has none.
pub fn minimise(
    function: &mut impl TwiceDifferentiable,
    point: &mut [f64],
    bounds: &[(f64, f64)],
    stopping_rule: StoppingRule,
) -> Option<f64> {
    let n = point.len();
    debug_assert!(bounds.len() == n && bounds.iter().all(|(lower, upper)| lower <= upper));
    point.iter_mut().zip(bounds).for_each(|(x, &(lower, upper))| *x = x.clamp(lower, upper));
    let mut value = function.value(point)?;
    let (mut gradient, mut hessian) = (vec![0.0; n], vec![0.0; n * n]);
    let (mut program, mut trial) = (QuadraticProgram::default(), point.to_vec());
    let (mut damping, mut moved) = (0.1, true);
    for _ in 0..stopping_rule.evaluations {
        if moved {
            function.derivatives(&mut gradient, &mut hessian);
        }
        program.reset(n);
        program.hessian.copy_from_slice(&hessian);
        program.hessian.iter_mut().step_by(n + 1).for_each(|h| *h += damping);
        program.gradient.copy_from_slice(&gradient);
        for (i, (x, (lower, upper))) in point.iter().zip(bounds).enumerate() {
            program.add_bounds(i, (lower - x).max(-LONGEST_STEP), (upper - x).min(LONGEST_STEP));
        }
        if !program.solve() {
            break;
        }
        let step = &program.solution;
        let bend: f64 = hessian.chunks(n).zip(step).map(|(row, s)| s * dot(row, step)).sum();
        let predicted_gain = -dot(&gradient, step) - 0.5 * bend;
        if predicted_gain < stopping_rule.tolerance {
            break;
        }
        for i in 0..n {
            trial[i] = (point[i] + step[i]).clamp(bounds[i].0, bounds[i].1);
        }
        let gain = function.value(&trial).map_or(f64::NEG_INFINITY, |reached| value - reached);
        moved = gain > 0.0;
        if moved {
            point.copy_from_slice(&trial);
            value -= gain;
            if value - LOOK_AHEAD_STEPS * gain.max(predicted_gain) > stopping_rule.rival {
                break;
            }
        }
        if gain < 0.25 * predicted_gain {
            // Enough damping to shorten such a step markedly.
            damping = (4.0 * damping)
                .max(predicted_gain / (dot(step, step) + largest_magnitude(step).powi(2)));
        } else if gain > 0.6 * predicted_gain {
            damping = (damping / 4.0).max(0.01);
        }
    }
    debug_assert!(point.iter().zip(bounds).all(|(x, &(lower, upper))| (lower..=upper).contains(x)));
    Some(value)
}
