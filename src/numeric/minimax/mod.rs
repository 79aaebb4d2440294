//! Local minimisation of the largest of several smooth pieces, while other pieces stay below zero.
//!
//! Sequential quadratic programming on the epigraph, in a trust region. The pieces need not be
//! known beforehand: at each trial point the problem may move them or add new ones.

mod piece;
mod step;

pub use piece::{Piece, levels};

use super::region::{Region, take_step};
use super::vector::{dot, largest_magnitude};
use step::Stepper;

pub trait Problem {
    type Label: Clone;

    /// Sets the value, gradient and precision of a piece.
    fn evaluate(&mut self, point: &[f64], piece: &mut Piece<Self::Label>);

    /// Given evaluated pieces, may move some a little and append others, all left evaluated.
    fn revise(&mut self, _point: &[f64], _pieces: &mut Vec<Piece<Self::Label>>) {}

    /// Whether the search should end with the step it is taking.
    fn is_spent(&self) -> bool {
        false
    }

    /// What a unit of violation costs the objective; `None` if the constraints come first.
    fn violation_price(&self) -> Option<f64> {
        None
    }

    /// Drops pieces that have become copies of others.
    fn merge(&mut self, _pieces: &mut Vec<Piece<Self::Label>>) {}
}

const FIRST_RADIUS: f64 = 0.2;
const LEAST_RADIUS: f64 = 1e-10;
/// A step must deliver this share of what it promised.
const LEAST_GAIN: f64 = 0.05;
/// Surplus pieces that shaped none of this many steps are dropped.
const MOST_IDLE_STEPS: usize = 6;

/// Moves `point`, which must lie in `region`, to a local optimum; leaves `pieces` evaluated there.
pub fn minimise<P: Problem>(
    problem: &mut P,
    region: &Region,
    point: &mut [f64],
    pieces: &mut Vec<Piece<P::Label>>,
    iterations: usize,
) {
    debug_assert_eq!(point.len(), region.dimension);
    debug_assert!(pieces.iter().any(|piece| !piece.is_constraint));
    debug_assert!(pieces.iter().all(|piece| piece.gradient.len() == point.len()));
    pieces.iter_mut().for_each(|piece| problem.evaluate(point, piece));
    problem.revise(point, pieces);
    let most_penalty = problem.violation_price();
    let mut stepper = Stepper::new(point.len(), most_penalty);
    let (mut trial, mut trial_pieces, mut shifts) = (point.to_vec(), Vec::new(), Vec::new());
    let (mut radius, mut penalty, mut predicted_gain) = (FIRST_RADIUS, 0.0, 0.0);
    for iteration in 0..iterations {
        if iteration > 1 && problem.is_spent() {
            break;
        }
        let is_correction = !shifts.is_empty();
        if radius < LEAST_RADIUS || !stepper.solve(region, point, pieces, &shifts, radius) {
            break;
        }
        shifts.clear();
        if !is_correction {
            let price: f64 = pieces.iter().filter(|p| p.is_constraint).map(|p| p.weight).sum();
            penalty = f64::max(2.0 * price, 0.5 * penalty + price) + 1e-3;
            penalty = most_penalty.map_or(penalty, |most| penalty.min(most));
            predicted_gain = stepper.predicted_gain(pieces, penalty);
            if is_finished(pieces, predicted_gain, most_penalty.is_some()) {
                break;
            }
        }
        trial.copy_from_slice(point);
        take_step(&mut trial, stepper.step());
        region.restore(&mut trial);
        debug_assert!(region.contains(&trial));
        trial_pieces.clone_from(pieces);
        trial_pieces.iter_mut().for_each(|piece| problem.evaluate(&trial, piece));
        problem.revise(&trial, &mut trial_pieces);
        stepper.learn_curvature(pieces, &trial_pieces);

        let merit = |pieces: &[Piece<P::Label>]| levels(pieces).0 + penalty * levels(pieces).1;
        let (start, known) = (merit(pieces), pieces.len());
        let length = largest_magnitude(stepper.step());
        let gain = start - merit(&trial_pieces);
        if gain >= LEAST_GAIN * predicted_gain {
            point.copy_from_slice(&trial);
            std::mem::swap(pieces, &mut trial_pieces);
            problem.merge(pieces);
            drop_idle(pieces, point.len());
            if gain > 0.5 * predicted_gain {
                radius = radius.max(2.0 * length);
            }
            continue;
        }
        let new_pieces_spoilt_it =
            start - merit(&trial_pieces[..known]) >= LEAST_GAIN * predicted_gain;
        let on_an_edge = pieces.iter().filter(|piece| piece.weight > 0.0).count() > 1;
        if new_pieces_spoilt_it {
            radius *= 0.9;
        } else if on_an_edge && !is_correction {
            // A second-order correction bends the step back onto a curved edge.
            let bend = |(old, new): (&Piece<_>, &Piece<_>)| {
                new.value - old.value - dot(&old.gradient, stepper.step())
            };
            shifts.extend(pieces.iter().zip(&trial_pieces).map(bend));
        } else {
            radius = 0.35 * length;
        }
        for mut piece in trial_pieces.drain(known..) {
            problem.evaluate(point, &mut piece);
            pieces.push(piece);
        }
    }
}

fn is_finished<L>(pieces: &[Piece<L>], predicted_gain: f64, may_violate: bool) -> bool {
    let shaping = pieces.iter().filter(|piece| !piece.is_constraint && piece.weight > 0.0);
    let precision = shaping.map(|piece| piece.precision).fold(f64::INFINITY, f64::min);
    let holds = pieces.iter().all(|piece| !piece.is_constraint || piece.value <= piece.precision);
    predicted_gain.is_nan()
        || predicted_gain <= if holds || may_violate { precision } else { 1e-6 * levels(pieces).1 }
}

fn drop_idle<L>(pieces: &mut Vec<Piece<L>>, dimension: usize) {
    let (top, _) = levels(pieces);
    let mut surplus = pieces.len().saturating_sub(2 * dimension + 6);
    pieces.retain_mut(|piece| {
        let matters =
            piece.weight > 0.0 || piece.value >= if piece.is_constraint { 0.0 } else { top };
        piece.idle_steps = if matters { 0 } else { piece.idle_steps + 1 };
        let dropped = surplus > 0 && piece.idle_steps > MOST_IDLE_STEPS;
        surplus -= usize::from(dropped);
        !dropped
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::region::HalfSpace;

    /// The larger of `exp(-x)` and `exp(-2 y)`, inside the circle of radius 1/2.
    struct Corner;

    impl Problem for Corner {
        type Label = usize;
        fn evaluate(&mut self, x: &[f64], piece: &mut Piece<usize>) {
            let (a, b) = ((-x[0]).exp(), (-2.0 * x[1]).exp());
            (piece.value, piece.gradient) = match piece.label {
                0 => (a, vec![-a, 0.0]),
                1 => (b, vec![0.0, -2.0 * b]),
                _ => (dot(x, x) - 0.25, vec![2.0 * x[0], 2.0 * x[1]]),
            };
            piece.precision = 1e-12;
        }
    }

    fn solve(cuts: Vec<HalfSpace>, mut point: [f64; 2]) -> [f64; 2] {
        let mut pieces = (0..3).map(|label| Piece::new(label, label == 2, 2)).collect();
        minimise(&mut Corner, &Region::new(2, cuts), &mut point, &mut pieces, 30);
        point
    }

    #[test]
    fn finds_a_kink_on_a_curved_constraint_from_outside() {
        let [x, y] = solve(vec![], [0.1, 1.0]);
        assert!((x - 0.2f64.sqrt()).abs() < 1e-9 && (x - 2.0 * y).abs() < 1e-9, "{x} {y}");
    }

    #[test]
    fn respects_a_half_space() {
        let [x, y] = solve(vec![HalfSpace { normal: vec![1.0, 1.0], limit: 0.3 }], [0.0, 0.3]);
        assert!((x - 0.2).abs() < 1e-9 && (y - 0.1).abs() < 1e-9, "{x} {y}");
    }
}
