//! A process variance that differs from place to place.
//!
//! One narrow peak makes a stationary model too unsure everywhere else, and still too sure at the
//! peak. The variance at a point is therefore multiplied by a weighted mean of the squared
//! leave-one-out residuals around it, in standard errors. A sample's weight is
//! `h^2 / (d^2 + h^2)^3` at a distance `d` in the kernel's metric. Here `h` is the distance to its
//! own neighbours, so that a cluster counts for little from afar.

use super::kernel::{Kernel, Row};

/// The neighbour whose distance is a sample's `h`, so that each mean is of several residuals.
const NEIGHBOUR: usize = 3;
/// Added to each squared residual: a few small ones may be luck.
const LEAST_FACTOR: f64 = 0.02;
/// The least gain in log likelihood, for each sample, that shows the variance to vary.
const LEAST_GAIN: f64 = 0.15;

#[derive(Clone)]
pub struct Calibration {
    /// For each sample: its squared residual, and `h^2`.
    squares: Vec<f64>,
    reaches: Vec<f64>,
}

fn write_squared_distances(
    kernel: &Kernel,
    scaled: impl Iterator<Item = f64>,
    count: usize,
    distances: &mut Vec<f64>,
) {
    distances.clear();
    distances.resize(count, 0.0);
    for (axis, x) in scaled.enumerate() {
        distances
            .iter_mut()
            .zip(kernel.scaled.axis(axis))
            .for_each(|(d, sample)| *d += (x - sample).powi(2));
    }
}

impl Calibration {
    /// `None` if the residuals, in standard errors, are as well explained without it.
    pub fn new(kernel: &Kernel, residuals: &[f64]) -> Option<Self> {
        let (count, mut distances) = (residuals.len(), Vec::new());
        let from = |i: usize, distances: &mut Vec<f64>| {
            write_squared_distances(
                kernel,
                (0..kernel.axes.dimension).map(|axis| kernel.scaled.axis(axis)[i]),
                count,
                distances,
            )
        };
        let reach = |i: usize| {
            from(i, &mut distances);
            distances.select_nth_unstable_by(NEIGHBOUR.min(count - 1), f64::total_cmp).1.max(1e-20)
        };
        let calibration = Self {
            reaches: (0..count).map(reach).collect(),
            squares: residuals.iter().map(|z| z * z + LEAST_FACTOR).collect(),
        };
        // Each residual is judged by the factor that the others give it, with tails like Student's.
        let log_density =
            |square: f64, factor: f64| -0.5 * factor.ln() - 2.5 * (0.25 * square / factor).ln_1p();
        let usual = calibration.squares.iter().sum::<f64>() / count as f64;
        let gain = |i: usize| {
            from(i, &mut distances);
            distances[i] = f64::INFINITY;
            let square = calibration.squares[i];
            log_density(square, calibration.mean(&distances).0) - log_density(square, usual)
        };
        ((0..count).map(gain).sum::<f64>() > LEAST_GAIN * count as f64).then_some(calibration)
    }

    /// The weighted mean, and the sum of the weights.
    fn mean(&self, distances: &[f64]) -> (f64, f64) {
        let (mut sum, mut total) = (0.0, 0.0);
        for ((d, reach), square) in distances.iter().zip(&self.reaches).zip(&self.squares) {
            let weight = reach / (d + reach).powi(3);
            (sum, total) = (sum + weight * square, total + weight);
        }
        (sum / total, total)
    }

    /// The factor at a row's point.
    pub fn factor(&self, kernel: &Kernel, row: &Row, scratch: &mut Vec<f64>) -> f64 {
        write_squared_distances(kernel, row.scaled.iter().copied(), self.squares.len(), scratch);
        self.mean(scratch).0
    }

    /// Adds `weight` times the gradient of the factor's logarithm.
    pub fn add_gradient(
        &self,
        kernel: &Kernel,
        row: &Row,
        weight: f64,
        scratch: &mut Vec<f64>,
        gradient: &mut [f64],
    ) {
        write_squared_distances(kernel, row.scaled.iter().copied(), self.squares.len(), scratch);
        let (mean, total) = self.mean(scratch);
        for ((d, reach), square) in scratch.iter_mut().zip(&self.reaches).zip(&self.squares) {
            *d = -6.0 * reach * (square - mean) / ((*d + reach).powi(4) * total * mean);
        }
        for (axis, x) in row.scaled.iter().enumerate() {
            let parts = scratch
                .iter()
                .zip(kernel.scaled.axis(axis))
                .map(|(per, sample)| per * (x - sample));
            let slope = weight * kernel.rates[axis] * parts.sum::<f64>();
            gradient[axis] += slope;
            kernel
                .settings
                .shears_of(axis)
                .iter()
                .zip(&mut *gradient)
                .for_each(|(shear, earlier)| *earlier += shear * slope);
        }
    }
}
