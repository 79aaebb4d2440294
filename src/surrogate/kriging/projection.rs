//! The process averaged over independent errors of its inputs (Janusevskis and Le Riche 2010), in
//! closed form for Gaussian kernels that are a product over the inputs.

use super::kernel::{Kernel, Row};
use super::settings::Profile;
use crate::numeric::distribution::InputNoise;

/// What the special functions may be out by, relative to the process variance.
const ROUNDING: f64 = 1e-13;

pub struct Projection {
    /// In the point's coordinates, and in the kernel's.
    input_noises: Vec<InputNoise>,
    scaled: Vec<InputNoise>,
    /// The stationary part of the average's variance.
    overlap: f64,
    /// `b`, or 1 if the kernel is not factored.
    share: f64,
}

impl Projection {
    pub fn new(kernel: &Kernel, input_noises: &[InputNoise]) -> Option<Self> {
        let form = kernel.settings.form;
        (form.profile == Profile::Gaussian
            && !form.is_sheared
            && !kernel.settings.ignored.contains(&true)
            && kernel.settings.rescalings.is_empty())
        .then(|| {
            let share = if form.is_factored { kernel.interaction } else { 1.0 };
            let scaled: Vec<InputNoise> = input_noises
                .iter()
                .zip(&kernel.rates)
                .map(|(noise, &rate)| noise.scaled(rate))
                .collect();
            let overlap =
                scaled.iter().map(|noise| 1.0 - share + share * noise.overlap()).product();
            Self { input_noises: input_noises.to_vec(), scaled, overlap, share }
        })
    }

    /// As [`Kernel::fill`] with slopes, for the average about a point. Returns its prior variance.
    pub fn fill(&self, kernel: &Kernel, point: &[f64], row: &mut Row) -> f64 {
        let (count, scale) = (kernel.axes.count, kernel.product_scale());
        row.common.fill(1.0);
        row.products.fill(0.0);
        row.covariances.fill(0.0);
        let mut own_spread = 0.0;
        for (i, (noise, scaled)) in self.input_noises.iter().zip(&self.scaled).enumerate() {
            let (centre, samples) = (point[i] - 0.5, kernel.axes.axis(i));
            row.centred[i] = centre + noise.mean;
            own_spread += noise.variance * (2.0 * row.centred[i].powi(2) + noise.variance);
            for (j, sample) in samples.iter().enumerate().take(count) {
                let (gaussian, slope) = scaled.gaussian(kernel.rates[i] * (sample - centre));
                let factor = (1.0 - self.share + self.share * gaussian).max(1e-30);
                row.common[j] *= factor;
                row.slopes_mut(i)[j] = -self.share * slope / factor;
                row.products[j] += scale * row.centred[i] * sample;
                row.covariances[j] += kernel.trends[1] * noise.variance * (scale * sample).powi(2);
            }
        }
        for (j, p) in row.products.iter().enumerate().take(count) {
            row.covariances[j] += row.common[j] + p * (kernel.trends[0] + p * kernel.trends[1]);
        }
        kernel.variance(row) - 1.0
            + self.overlap
            + ROUNDING
            + kernel.trends[1] * scale * scale * own_spread
    }

    /// Adds what [`Kernel::gradient`] leaves out of the gradient of `weight` times that variance.
    pub fn add_gradient(&self, kernel: &Kernel, row: &Row, weight: f64, gradient: &mut [f64]) {
        let factor = 4.0 * weight * kernel.trends[1] * kernel.product_scale().powi(2);
        (0..gradient.len())
            .for_each(|i| gradient[i] += factor * self.input_noises[i].variance * row.centred[i]);
    }
}
