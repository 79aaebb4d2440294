//! What the samples' residuals say: which were outliers, and how much of them is noise.

use super::calibration::Calibration;
use super::model::Model;
use crate::numeric::cholesky::Triangle;
use crate::numeric::vector::largest_magnitude;
use crate::surrogate::interface::Outlier;

/// A fitted nugget up to this many times the scatter of repeats is all noise; a few repeats
/// estimate that scatter no better.
const NOISE_LEEWAY: f64 = 2.5;
/// Noise explains a residual of up to this many standard deviations.
const NOISE_REACH: f64 = 4.0;
/// A residual that it does not explain must lie within this many standard errors.
const COVERAGE: f64 = 3.0;
/// A sample is an outlier if it misses by this many standard errors...
const OUTLIER_SDS: f64 = 2.5;
/// ...and by more than a solver's last digits, in model units.
const LEAST_MISS: f64 = 1e-5;

/// A stationary process hardly ever misses by this many.
const CALIBRATION_SDS: f64 = 2.5;

/// Given a sample's miss by the others, and the standard error of that.
pub fn outlier(point: &[f64], (miss, sd): (f64, f64)) -> Option<Outlier> {
    (miss.abs() > LEAST_MISS.max(OUTLIER_SDS * sd))
        .then(|| Outlier { point: point.to_vec(), residual: miss / sd })
}

impl Model {
    /// Lets the variance differ from place to place, if there are outliers and they lie together.
    pub fn calibrated(mut self) -> Self {
        if self.outliers().iter().any(|outlier| outlier.residual.abs() > CALIBRATION_SDS) {
            let residuals: Vec<f64> =
                self.governing_left_out().map(|(miss, sd)| miss / sd).collect();
            self.calibration = Calibration::new(&self.kernel, &residuals);
        }
        self
    }

    /// Splits the nugget into noise and roughness, by the declared noise or by the values of repeats.
    pub fn with_noise(
        mut self,
        declared: Option<f64>,
        repeats: &[(usize, usize)],
        columns: &[Vec<f64>],
    ) -> Self {
        let (lead, values) = (self.lead(), &columns[self.lead()]);
        let apart = |a: f64, b: f64| self.units.to_model(a) - self.units.to_model(b);
        let squares = repeats.iter().map(|&(a, b)| apart(values[a], values[b]).powi(2));
        let seen = (squares.sum::<f64>() / (2 * repeats.len()).max(1) as f64).sqrt();
        let scatter = declared.map_or(seen, |sd| apart(values[0] + sd, values[0]));
        let fitted = self.resolution(lead);
        let noise = if fitted <= NOISE_LEEWAY * scatter { fitted } else { scatter };
        let residual = self.factor.nugget * largest_magnitude(self.solution.weights(lead));
        let unexplained = (residual - NOISE_REACH * noise).max(0.0) / COVERAGE;
        // A calibrated variance is already wide where the residuals are.
        let unexplained = if self.calibration.is_some() { 0.0 } else { unexplained };
        self.roughness =
            (fitted * fitted - noise * noise).max(unexplained * unexplained) / self.variances[lead];
        self
    }

    /// A sample's value less what the others predict for it, and the standard error of that
    /// (Dubrule 1983): its weight over its diagonal entry of the bordered inverse.
    pub fn left_out(&self, member: usize, sample: usize) -> (f64, f64) {
        let (count, solution) = (self.kernel.axes.count, &self.solution);
        let precisions = self.precisions.get_or_init(|| {
            let (mut inverse, mut ones) = (Triangle::zeros(count), solution.whitened_ones.clone());
            self.factor.triangle.invert(&mut inverse, &mut Triangle::zeros(count));
            self.factor.triangle.solve_transposed(&mut ones);
            let of = |i: usize| {
                (inverse.column(i)[i] - ones[i] * ones[i] / solution.mean_precision)
                    .max(f64::MIN_POSITIVE)
            };
            (0..count).map(of).collect()
        });
        (
            solution.weights(member)[sample] / precisions[sample],
            (solution.variances[member] / precisions[sample]).sqrt(),
        )
    }

    /// Among thousands of members some always surprise, so each sample is judged by its worst.
    fn governing_left_out(&self) -> impl Iterator<Item = (f64, f64)> {
        self.governing.iter().enumerate().map(|(sample, &member)| self.left_out(member, sample))
    }

    pub fn outliers(&self) -> &[Outlier] {
        self.outliers.get_or_init(|| {
            let samples = self.points.iter().zip(self.governing_left_out());
            samples.filter_map(|(point, left_out)| outlier(point, left_out)).collect()
        })
    }
}
