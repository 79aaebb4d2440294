//! The smooth function that parts two sets of points in the unit box by the widest margin: a
//! support vector machine (Boser, Guyon and Vapnik 1992).

use super::quadratic_program::QuadraticProgram;
use super::vector::{add_scaled, median, norm, squared_distance};

/// The weights in the kernel of the quadratic and the Gaussian term, beside the linear one. They
/// are small, so that a border bends only as far as the points demand.
const QUADRATIC: f64 = 0.5;
const GAUSSIAN: f64 = 0.01;
/// `1 / (2 l^2)` for a length scale `l` of a third of the box.
const DECAY: f64 = 4.5;
/// On the diagonal; points nearer than its root are not told apart.
const RIDGE: f64 = 1e-9;
/// Each round adds the points that the function parts worst, up to this many.
const ADDED: usize = 8;
const MOST_ROUNDS: usize = 40;
/// A function that needs more points than this is too intricate to be of use.
const MOST_SUPPORTS: usize = 150;

/// Scaled so that it is about the signed distance to the border, near the points that shape it.
#[derive(Clone, Default)]
pub struct SupportVectorMachine {
    supports: Vec<(Vec<f64>, f64)>,
}

fn product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - 0.5) * (b - 0.5)).sum()
}

fn kernel(a: &[f64], b: &[f64]) -> f64 {
    let p = product(a, b);
    1.0 + p + QUADRATIC * p * p + GAUSSIAN * (-DECAY * squared_distance(a, b)).exp()
}

/// The weight of each point, from the dual program.
fn weights(points: &[(&Vec<f64>, f64)]) -> Option<Vec<f64>> {
    let (size, mut program) = (points.len(), QuadraticProgram::default());
    program.reset(size);
    program.gradient.fill(-1.0);
    for (i, (a, sign)) in points.iter().enumerate() {
        for (j, (b, other)) in points.iter().enumerate() {
            program.hessian[i * size + j] = sign * other * kernel(a, b) + RIDGE * f64::from(i == j);
        }
        program.add_row(0.0)[i] = -1.0;
    }
    program.solve().then(|| {
        program
            .solution
            .iter()
            .zip(&program.multipliers)
            .map(|(&weight, &bound)| if bound > 0.0 { 0.0 } else { weight })
            .collect()
    })
}

impl SupportVectorMachine {
    /// Negative at the first points, and positive at the second.
    pub fn new(negative: &[Vec<f64>], positive: &[Vec<f64>]) -> Self {
        let all: Vec<(&Vec<f64>, f64)> = negative
            .iter()
            .map(|point| (point, -1.0))
            .chain(positive.iter().map(|point| (point, 1.0)))
            .collect();
        let (mut separator, mut working) =
            (Self::default(), vec![negative.len() - 1, all.len() - 1]);
        for _ in 0..MOST_ROUNDS {
            let Some(weights) = weights(&working.iter().map(|&i| all[i]).collect::<Vec<_>>())
            else {
                break;
            };
            let active = working.iter().zip(weights).filter(|(_, weight)| *weight > 0.0);
            (working, separator.supports) =
                active.map(|(&i, weight)| (i, (all[i].0.clone(), all[i].1 * weight))).unzip();
            let margins = (0..all.len())
                .filter(|i| !working.contains(i))
                .map(|i| (all[i].1 * separator.value(all[i].0), i));
            let mut inside: Vec<(f64, usize)> = margins.filter(|margin| margin.0 < 0.9).collect();
            if inside.is_empty() || working.len() > MOST_SUPPORTS {
                break;
            }
            inside.sort_by(|a, b| a.0.total_cmp(&b.0));
            working.extend(inside.iter().take(ADDED).map(|margin| margin.1));
        }
        let slope = median(separator.supports.iter().map(|(point, _)| {
            let mut gradient = vec![0.0; point.len()];
            separator.add_gradient(point, 1.0, &mut gradient);
            norm(&gradient)
        }));
        separator.supports.iter_mut().for_each(|support| support.1 /= slope.max(1e-6));
        separator
    }

    pub fn value(&self, point: &[f64]) -> f64 {
        self.supports.iter().map(|(support, weight)| weight * kernel(point, support)).sum()
    }

    pub fn add_gradient(&self, point: &[f64], factor: f64, gradient: &mut [f64]) {
        for (support, weight) in &self.supports {
            let per_product = factor * weight * (1.0 + 2.0 * QUADRATIC * product(point, support));
            let per_offset = -2.0
                * DECAY
                * GAUSSIAN
                * factor
                * weight
                * (-DECAY * squared_distance(point, support)).exp();
            gradient
                .iter_mut()
                .zip(support)
                .for_each(|(slope, s)| *slope += per_product * (s - 0.5) - per_offset * s);
            add_scaled(gradient, per_offset, point);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::finite_difference::assert_gradient;
    use crate::numeric::random::Random;
    use crate::numeric::sampling::latin_hypercube;

    #[test]
    fn a_wavy_border_is_followed_and_the_gradient_matches() {
        let height = |x: &Vec<f64>| x[1] - 0.5 - 0.2 * (5.0 * x[0]).sin();
        let (above, below): (Vec<_>, Vec<_>) = latin_hypercube(120, 2, &mut Random::new(1, 0))
            .into_iter()
            .partition(|x| height(x) > 0.0);
        let separator = SupportVectorMachine::new(&below, &above);
        for point in latin_hypercube(100, 2, &mut Random::new(2, 0)) {
            assert!(
                separator.value(&point) * height(&point) > 0.0 || height(&point).abs() < 0.06,
                "{point:?}"
            );
            let mut gradient = [0.0; 2];
            separator.add_gradient(&point, 1.0, &mut gradient);
            assert_gradient(|x| separator.value(x), &point, &gradient);
        }
    }
}
