//! Minus the log likelihood of hyperparameters, with the mean and the variance concentrated out.
//!
//! Its slope in a parameter is `(trace(P K') - a' K' a / sigma^2) / 2`, where `a` holds the weights
//! and `P` is the inverse covariance. The Hessian is the average information of Gilmour, Thompson
//! and Cullis (1995), `(K'_i a)' P (K'_j a) / (2 sigma^2)`, which costs little more than the slope.

use super::kernel::{Kernel, Row};
use super::model::{Solution, fill_column};
use super::prior;
use super::settings::{Parameter, Settings};
use crate::numeric::cholesky::{Triangle, column_start};
use crate::numeric::lanes::{Lanes, padded, registers, registers_mut};
use crate::numeric::newton::{self, StoppingRule, TwiceDifferentiable};
use crate::numeric::vector::{add_scaled, padded_dot};
use crate::surrogate::warp::Units;
use pulp::Simd;

pub struct Likelihood<'a> {
    values: &'a [f64],
    parameters: Vec<Parameter>,
    point: Vec<f64>,
    kernel: Kernel,
    rows: Vec<Row>,
    factor: Triangle,
    inverse: Triangle,
    scratch: Triangle,
    solution: Solution,
    /// The slope in the warp's width of the mean log stretch, and of each model value.
    stretch_slope: f64,
    value_slopes: Vec<f64>,
    /// `K' a` for each parameter, padded and laid end to end.
    images: Vec<f64>,
}

impl<'a> Likelihood<'a> {
    pub fn new(settings: &Settings, points: &[Vec<f64>], values: &'a [f64]) -> Self {
        let (kernel, count) = (Kernel::new(settings, points), points.len());
        Self {
            values,
            parameters: settings.parameters(),
            point: Vec::new(),
            rows: (0..count).map(|sample| Row::new(&kernel.axes, column_start(sample))).collect(),
            kernel,
            factor: Triangle::zeros(count),
            inverse: Triangle::zeros(count),
            scratch: Triangle::zeros(count),
            solution: Solution::new(count),
            stretch_slope: 0.0,
            value_slopes: vec![0.0; padded(count)],
            images: Vec::new(),
        }
    }

    /// Improves `settings` and returns their score; infinite if they cannot be factorised.
    pub fn improve(&mut self, settings: &mut Settings, stopping_rule: StoppingRule) -> f64 {
        self.kernel.settings.clone_from(settings);
        self.parameters = settings.parameters();
        let mut point: Vec<f64> =
            self.parameters.iter().map(|&parameter| *settings.slot(parameter)).collect();
        let bounds: Vec<(f64, f64)> =
            self.parameters.iter().map(|parameter| parameter.bounds()).collect();
        let score = newton::minimise(self, &mut point, &bounds, stopping_rule);
        self.parameters
            .iter()
            .zip(point)
            .for_each(|(&parameter, value)| *settings.slot(parameter) = value);
        score.unwrap_or(f64::INFINITY)
    }

    /// Forms `P`. The restricted likelihood takes the mean's share out of the inverse.
    fn invert(&mut self) {
        self.factor.invert(&mut self.inverse, &mut self.scratch);
        if self.kernel.settings.form.is_extended {
            let mut ones = self.solution.whitened_ones.clone();
            self.factor.solve_transposed(&mut ones);
            for j in 0..self.values.len() {
                add_scaled(
                    self.inverse.lower_mut(j),
                    -ones[j] / self.solution.mean_precision,
                    &ones[j..],
                );
            }
        }
    }
}

impl TwiceDifferentiable for Likelihood<'_> {
    fn value(&mut self, point: &[f64]) -> Option<f64> {
        self.point.clear();
        self.point.extend_from_slice(point);
        for (&parameter, &value) in self.parameters.iter().zip(point) {
            *self.kernel.settings.slot(parameter) = value;
        }
        self.kernel.refresh();
        let (settings, nugget) = (&self.kernel.settings, self.kernel.nugget());
        for (sample, row) in self.rows.iter_mut().enumerate() {
            fill_column(&self.kernel, sample, row, true, nugget, &mut self.factor);
        }
        if !self.factor.factorise() {
            return None;
        }
        let units = Units::new(settings.warp, settings.warp_width, self.values);
        self.solution.solve(&self.kernel, &self.factor, &units, self.values);
        let stretch;
        (stretch, self.stretch_slope) = units.stretch(self.values, &mut self.value_slopes);
        let Solution { variance, freedom, mean_precision, .. } = self.solution;
        let mut value =
            freedom * (0.5 * variance.ln() - stretch) + 0.5 * self.factor.log_determinant();
        if settings.form.is_extended {
            value += 0.5 * mean_precision.ln() + prior::penalty(&self.parameters, point, None);
        }
        value.is_finite().then_some(value)
    }

    fn derivatives(&mut self, gradient: &mut [f64], hessian: &mut [f64]) {
        let (size, stride) = (self.parameters.len(), padded(self.values.len()));
        self.invert();
        self.images.clear();
        self.images.resize(size * stride, 0.0);
        gradient.fill(0.0);
        differentiate(self, gradient);
        let Solution { variance, freedom, mean_precision, .. } = self.solution;
        for (i, image) in self.images.chunks_mut(stride).enumerate() {
            if self.parameters[i] == Parameter::WarpWidth {
                add_scaled(image, -2.0, &self.value_slopes);
                gradient[i] -= freedom * self.stretch_slope;
            }
            gradient[i] -= 0.5 * padded_dot(image, &self.solution.weights) / variance;
            // Whitened, less the directions that the mean and the variance absorb.
            self.factor.solve(image);
            let Solution { whitened_ones, innovations, .. } = &self.solution;
            add_scaled(image, -padded_dot(image, whitened_ones) / mean_precision, whitened_ones);
            add_scaled(image, -padded_dot(image, innovations) / (variance * freedom), innovations);
        }
        for (i, first) in self.images.chunks(stride).enumerate() {
            for (j, second) in self.images.chunks(stride).enumerate().take(i + 1) {
                hessian[i * size + j] = 0.5 * padded_dot(first, second) / variance;
                hessian[j * size + i] = hessian[i * size + j];
            }
        }
        if self.kernel.settings.form.is_extended {
            prior::penalty(&self.parameters, &self.point, Some((gradient, hessian)));
        }
    }
}

/// Adds `trace(P K') / 2` to the gradient and `K' a` to the images, one column of `K'` at a time.
#[pulp::with_simd(differentiate = pulp::Arch::new())]
#[inline(always)]
fn differentiate_kernel<'a, 'b, S: Simd>(
    simd: S,
    likelihood: &'a mut Likelihood<'b>,
    gradient: &'a mut [f64],
) {
    let Likelihood { kernel, rows, inverse, solution, images, parameters, .. } = likelihood;
    let stride = solution.weights.len();
    let ones = vec![1.0; stride];
    for (sample, row) in rows.iter_mut().enumerate() {
        let (start, own_product) = (row.start, kernel.own_product(row));
        // Only entries below the diagonal go through the vector loop.
        row.common[..=sample - start].fill(0.0);
        row.products[..=sample - start].fill(0.0);
        let (own_weight, precision) = (solution.weights[sample], inverse.column(sample));
        for ((&parameter, image), slope) in
            parameters.iter().zip(images.chunks_mut(stride)).zip(&mut *gradient)
        {
            // The column is `first * second * (offset + scale * third)`.
            let (first, second, offset, scale, third, diagonal): (&[f64], &[f64], _, _, &[f64], _) =
                match parameter {
                    Parameter::Rate(i) => (
                        &row.common,
                        row.slopes(i),
                        row.scaled[i],
                        -1.0,
                        &kernel.scaled.axis(i)[start..],
                        0.0,
                    ),
                    Parameter::Shear(i, j) => {
                        let rate = kernel.rates[i];
                        (
                            &row.common,
                            row.slopes(i),
                            rate * row.centred[j],
                            -rate,
                            &kernel.axes.axis(j)[start..],
                            0.0,
                        )
                    }
                    Parameter::Interaction => {
                        (&row.common, &row.interactions, 1.0 - kernel.interaction, 0.0, &ones, 0.0)
                    }
                    Parameter::Trend(degree) => {
                        let (trend, second) = (
                            kernel.trends[degree],
                            if degree == 0 { &ones } else { &row.products },
                        );
                        let diagonal =
                            trend * (own_product.powi(degree as i32 + 1) + kernel.rounding());
                        (&row.products, second, trend, 0.0, &ones, diagonal)
                    }
                    Parameter::Noise => (&[], &ones, 0.0, 0.0, &ones, kernel.settings.noise.exp()),
                    Parameter::WarpWidth => continue,
                };
            let first = registers::<S>(first);
            let length = first.len();
            let (second, third) =
                (&registers::<S>(second)[..length], &registers::<S>(third)[..length]);
            let precisions = &registers::<S>(&precision[start..])[..length];
            let weights = &registers::<S>(&solution.weights[start..])[..length];
            let below = &mut registers_mut::<S>(&mut image[start..])[..length];
            let (mut trace, mut own_image) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
            for j in 0..length {
                let entry = Lanes(simd, first[j])
                    * Lanes(simd, second[j])
                    * Lanes(simd, third[j]).line(offset, scale);
                trace = entry.mul_add(Lanes(simd, precisions[j]), trace);
                own_image = entry.mul_add(Lanes(simd, weights[j]), own_image);
                below[j] = entry.mul_add(Lanes::splat(simd, own_weight), Lanes(simd, below[j])).1;
            }
            *slope += trace.sum() + 0.5 * diagonal * precision[sample];
            image[sample] += own_image.sum() + diagonal * own_weight;
        }
    }
}
