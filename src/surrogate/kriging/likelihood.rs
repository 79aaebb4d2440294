//! Minus the log likelihood of hyperparameters, with the mean and the variance concentrated out.
//!
//! Its slope in a parameter is `(trace(P K') - a' K' a / sigma^2) / 2`, where `a` holds the weights
//! and `P` is the inverse covariance. The Hessian is the average information of Gilmour, Thompson
//! and Cullis (1995), `(K'_i a)' P (K'_j a) / (2 sigma^2)`, which costs little more than the slope.
//!
//! Members that share a kernel are far from independent, so `m` of them count as `sqrt(m)`
//! responses. The Hessian is that of the first.

use super::factor::{fill_column, fill_columns};
use super::group::Group;
use super::kernel::{Kernel, Row};
use super::prior;
use super::settings::{Parameter, Settings};
use super::solution::Solution;
use crate::numeric::cholesky::{Triangle, column_start};
use crate::numeric::lanes::{Lanes, padded, registers, registers_mut};
use crate::numeric::newton::{self, StoppingRule, TwiceDifferentiable};
use crate::numeric::vector::{add_scaled, padded_dot};
use crate::surrogate::warp::Units;
use pulp::Simd;

/// The most slopes of covariances that are kept for the derivatives. More would leave the cache, and are
/// then found again about as fast as they are read.
const MOST_KEPT_SLOPES: usize = 2_000_000;

pub struct Likelihood<'a> {
    columns: &'a [Vec<f64>],
    group: &'a Group<'a>,
    parameters: Vec<Parameter>,
    point: Vec<f64>,
    kernel: Kernel,
    /// For each sample; empty if they are too large to keep.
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
    pub fn new(
        settings: &Settings,
        points: &[Vec<f64>],
        columns: &'a [Vec<f64>],
        group: &'a Group,
    ) -> Self {
        let (kernel, count) = (Kernel::new(settings, points), points.len());
        let kept =
            if count * count / 2 * kernel.axes.dimension <= MOST_KEPT_SLOPES { count } else { 0 };
        Self {
            columns,
            group,
            parameters: settings.parameters(),
            point: Vec::new(),
            rows: (0..kept).map(|sample| Row::new(&kernel.axes, column_start(sample))).collect(),
            kernel,
            factor: Triangle::zeros(count),
            inverse: Triangle::zeros(count),
            scratch: Triangle::zeros(count),
            solution: Solution::default(),
            stretch_slope: 0.0,
            value_slopes: vec![0.0; columns.len() * padded(count)],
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

    /// The root mean square, in model units, by which the newest quarter of the samples was missed
    /// by a prediction from those before; for the last settings that were tried.
    pub fn miss(&self) -> f64 {
        let count = self.kernel.axes.count;
        let newest = count * 3 / 4..count;
        let of = |member: usize| {
            newest
                .clone()
                .map(|i| (self.solution.innovations(member)[i] * self.factor.column(i)[i]).powi(2))
                .sum::<f64>()
        };
        ((0..self.solution.means.len()).map(of).reduce(f64::max).unwrap_or(f64::INFINITY)
            / newest.len() as f64)
            .sqrt()
    }

    /// The independent responses that the members count as.
    fn weight(&self) -> f64 {
        (self.columns.len() as f64).sqrt()
    }

    /// A member's weight in the mean of `a a' / sigma^2`, less what the first member's images supply.
    fn correction(&self, member: usize) -> f64 {
        (1.0 / self.columns.len() as f64 - f64::from(member == 0)) / self.solution.variances[member]
    }

    /// Takes that off `P`, so that one trace gives the slope for all members.
    fn add_other_members(&mut self) {
        for member in (0..self.columns.len()).filter(|_| self.columns.len() > 1) {
            let (correction, weights) = (self.correction(member), self.solution.weights(member));
            for j in 0..self.kernel.axes.count {
                add_scaled(self.inverse.lower_mut(j), -correction * weights[j], &weights[j..]);
            }
        }
    }

    /// Forms `P`. The restricted likelihood takes the mean's share out of the inverse.
    fn invert(&mut self) {
        self.factor.invert(&mut self.inverse, &mut self.scratch);
        if self.kernel.settings.form.is_extended {
            let mut ones = self.solution.whitened_ones.clone();
            self.factor.solve_transposed(&mut ones);
            for j in 0..self.kernel.axes.count {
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
        if self.rows.is_empty() {
            fill_columns(&self.kernel, nugget, &mut self.factor);
        }
        if !self.factor.factorise() {
            return None;
        }
        let units = Units::new(settings.warp, settings.warp_width, &self.group.reference);
        self.solution.solve(&self.kernel, &self.factor, &units, self.columns);
        let Solution { freedom, mean_precision, .. } = self.solution;
        let (mut value, share) =
            (0.5 * self.factor.log_determinant(), 1.0 / self.columns.len() as f64);
        self.stretch_slope = 0.0;
        for ((values, slopes), variance) in self
            .columns
            .iter()
            .zip(self.value_slopes.chunks_mut(self.solution.stride()))
            .zip(&self.solution.variances)
        {
            let (stretch, slope) = units.stretch(values, self.group.idle, slopes);
            value += share * freedom * (0.5 * variance.ln() - stretch);
            self.stretch_slope += share * slope;
        }
        if settings.form.is_extended {
            value += 0.5 * mean_precision.ln();
        }
        value *= self.weight();
        if settings.form.is_extended {
            value += prior::penalty(self.group.data, &self.parameters, point, None);
        }
        value.is_finite().then_some(value)
    }

    fn derivatives(&mut self, gradient: &mut [f64], hessian: &mut [f64]) {
        let (size, stride) = (self.parameters.len(), self.solution.stride());
        self.invert();
        self.add_other_members();
        self.images.clear();
        self.images.resize(size * stride, 0.0);
        gradient.fill(0.0);
        differentiate(self, gradient);
        let Solution { freedom, mean_precision, .. } = self.solution;
        let (variance, innovations) = (self.solution.variances[0], self.solution.innovations(0));
        let mut images = std::mem::take(&mut self.images);
        for (i, image) in images.chunks_mut(stride).enumerate() {
            if self.parameters[i] == Parameter::WarpWidth {
                add_scaled(image, -2.0, &self.value_slopes);
                gradient[i] -= freedom * self.stretch_slope;
                for (member, slopes) in self.value_slopes.chunks(stride).enumerate() {
                    gradient[i] +=
                        self.correction(member) * padded_dot(slopes, self.solution.weights(member));
                }
            }
            gradient[i] -= 0.5 * padded_dot(image, self.solution.weights(0)) / variance;
            // Whitened, less the directions that the mean and the variance absorb.
            self.factor.solve(image);
            let whitened_ones = &self.solution.whitened_ones;
            add_scaled(image, -padded_dot(image, whitened_ones) / mean_precision, whitened_ones);
            add_scaled(image, -padded_dot(image, innovations) / (variance * freedom), innovations);
        }
        self.images = images;
        for (i, first) in self.images.chunks(stride).enumerate() {
            for (j, second) in self.images.chunks(stride).enumerate().take(i + 1) {
                hessian[i * size + j] = 0.5 * padded_dot(first, second) / variance;
                hessian[j * size + i] = hessian[i * size + j];
            }
        }
        gradient.iter_mut().chain(&mut *hessian).for_each(|slope| *slope *= self.weight());
        if self.kernel.settings.form.is_extended {
            prior::penalty(
                self.group.data,
                &self.parameters,
                &self.point,
                Some((gradient, hessian)),
            );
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
    let (stride, weights) = (solution.stride(), solution.weights(0));
    let ones = vec![1.0; stride];
    let mut spare = Row::new(&kernel.axes, 0);
    for sample in 0..kernel.axes.count {
        let row = rows.get_mut(sample).unwrap_or_else(|| {
            spare.shorten(column_start(sample));
            spare.aim_at_sample(&kernel.axes, sample);
            kernel.fill(&mut spare, true);
            &mut spare
        });
        let (start, own_product) = (row.start, kernel.own_product(row));
        // Only entries below the diagonal go through the vector loop.
        row.common[..=sample - start].fill(0.0);
        row.products[..=sample - start].fill(0.0);
        let (own_weight, precision) = (weights[sample], inverse.column(sample));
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
                    Parameter::WarpWidth | Parameter::SlopeNoise => continue,
                };
            let first = registers::<S>(first);
            let length = first.len();
            let (second, third) =
                (&registers::<S>(second)[..length], &registers::<S>(third)[..length]);
            let precisions = &registers::<S>(&precision[start..])[..length];
            let weights = &registers::<S>(&weights[start..])[..length];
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
