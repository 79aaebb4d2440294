//! Covariances between one point and all samples, in vector registers.
//!
//! `k(x, y) = stationary(A (x - y)) + sum_d trend_d p^d`, where `A` holds the rates and shears and
//! `p` is the mean product of the coordinates, each scaled to [-1, 1].

use super::settings::{DEGREES, Profile, Settings};
use crate::numeric::heartbeat;
use crate::numeric::lanes::{Lanes, exponentiate, padded, registers, registers_mut};
use crate::numeric::vector::{dot, wide_add_scaled, wide_dot};
use pulp::Simd;

/// Rescaled sample coordinates less one half, as one padded array for each axis.
#[derive(Clone)]
pub struct Axes {
    pub count: usize,
    pub dimension: usize,
    values: Vec<f64>,
}

impl Axes {
    fn new(points: &[Vec<f64>], settings: &Settings) -> Self {
        let (count, dimension) = (points.len(), points.first().map_or(0, Vec::len));
        let mut values = vec![0.0; padded(count) * dimension];
        for (j, point) in points.iter().enumerate() {
            for (i, &x) in point.iter().enumerate() {
                values[i * padded(count) + j] = settings.centred(i, x).0;
            }
        }
        Self { count, dimension, values }
    }

    #[inline(always)]
    pub fn axis(&self, i: usize) -> &[f64] {
        &self.values[i * padded(self.count)..][..padded(self.count)]
    }
}

/// The covariances of one point with the samples from `start` on, and the makings of their slopes.
#[derive(Clone)]
pub struct Row {
    pub start: usize,
    /// The point less one half, and its image under `A`.
    pub centred: Vec<f64>,
    pub scaled: Vec<f64>,
    /// The slope of each rescaled coordinate in the point's own.
    pub stretches: Vec<f64>,
    pub covariances: Vec<f64>,
    /// `p`.
    pub products: Vec<f64>,
    /// The stationary part's slope in scaled coordinate `i` is `common * slopes(i)`.
    pub common: Vec<f64>,
    slopes: Vec<f64>,
    /// Its slope in the log-odds of `b` is `common * (1 - b) * interactions`.
    pub interactions: Vec<f64>,
    /// Each axis's part of a factored kernel, kept by a row that is aimed again and again. A search
    /// moves either the design or the scenario, so about half of them stay.
    factors: Vec<f64>,
    /// The scaled coordinate that each was found for, and whether with its slopes.
    known: Vec<(f64, bool)>,
}

impl Row {
    pub fn new(axes: &Axes, start: usize) -> Self {
        let (wide, narrow) = (vec![0.0; padded(axes.count) - start], vec![0.0; axes.dimension]);
        Self {
            start,
            slopes: wide.repeat(axes.dimension),
            centred: narrow.clone(),
            stretches: vec![1.0; axes.dimension],
            scaled: narrow,
            covariances: wide.clone(),
            products: wide.clone(),
            common: wide.clone(),
            interactions: wide,
            factors: Vec::new(),
            known: Vec::new(),
        }
    }

    /// Keeps factors from now on, and forgets those so far. Such a row has no `interactions`.
    pub fn restart_factors(&mut self) {
        self.factors.resize(self.slopes.len(), 0.0);
        self.known.clear();
        self.known.resize(self.centred.len(), (f64::NAN, false));
    }

    /// Reuses the buffers for the samples from a later start on.
    pub fn shorten(&mut self, start: usize) {
        let length = self.common.len() - (start - self.start);
        self.start = start;
        for buffer in
            [&mut self.covariances, &mut self.products, &mut self.common, &mut self.interactions]
        {
            buffer.truncate(length);
        }
    }

    pub fn aim_at(&mut self, kernel: &Kernel, point: &[f64]) {
        for (i, &x) in point.iter().enumerate() {
            (self.centred[i], self.stretches[i]) = kernel.settings.centred(i, x);
        }
    }

    /// Turns a gradient in the rescaled coordinates into one in the point.
    pub fn pull_back(&self, gradient: &mut [f64]) {
        gradient.iter_mut().zip(&self.stretches).for_each(|(slope, stretch)| *slope *= stretch);
    }

    pub fn aim_at_sample(&mut self, axes: &Axes, sample: usize) {
        (0..axes.dimension).for_each(|i| self.centred[i] = axes.axis(i)[sample]);
    }

    pub fn slopes_mut(&mut self, axis: usize) -> &mut [f64] {
        &mut self.slopes[axis * self.common.len()..]
    }

    #[inline(always)]
    pub fn slopes(&self, axis: usize) -> &[f64] {
        &self.slopes[axis * self.common.len()..][..self.common.len()]
    }
}

/// A covariance function bound to samples.
#[derive(Clone)]
pub struct Kernel {
    pub settings: Settings,
    pub axes: Axes,
    pub scaled: Axes,
    /// The axes that it does not leave out.
    used: Vec<usize>,
    pub rates: Vec<f64>,
    /// `b`.
    pub interaction: f64,
    pub trends: [f64; DEGREES],
}

impl Kernel {
    pub fn new(settings: &Settings, points: &[Vec<f64>]) -> Self {
        let axes = Axes::new(points, settings);
        let (scaled, rates) = (axes.clone(), settings.rates.clone());
        let mut kernel = Self {
            settings: settings.clone(),
            used: (0..axes.dimension).filter(|&axis| settings.uses(axis)).collect(),
            axes,
            scaled,
            rates,
            interaction: 1.0,
            trends: [0.0; DEGREES],
        };
        kernel.refresh();
        kernel
    }

    /// Takes up a change of `settings`.
    pub fn refresh(&mut self) {
        let (settings, stride) = (&self.settings, padded(self.axes.count));
        self.interaction = 1.0 / (1.0 + (-settings.interaction).exp());
        self.trends =
            settings.trends.map(|trend| if settings.form.is_extended { trend.exp() } else { 0.0 });
        for (i, scaled) in self.scaled.values.chunks_mut(stride).enumerate() {
            self.rates[i] = settings.rates[i].exp();
            scaled.copy_from_slice(self.axes.axis(i));
            for (earlier, &shear) in settings.shears_of(i).iter().enumerate() {
                crate::numeric::vector::add_scaled(scaled, shear, self.axes.axis(earlier));
            }
            scaled.iter_mut().for_each(|x| *x *= self.rates[i]);
        }
    }

    /// Turns a dot product of centred points into `p`.
    pub fn product_scale(&self) -> f64 {
        4.0 / self.used.len().max(1) as f64
    }

    /// The `p` of a row's point with itself.
    pub fn own_product(&self, row: &Row) -> f64 {
        self.product_scale() * dot(&row.centred, &row.centred)
    }

    /// The covariance of a row's point with itself.
    pub fn variance(&self, row: &Row) -> f64 {
        let p = self.own_product(row);
        1.0 + p * (self.trends[0] + p * self.trends[1])
    }

    /// The diagonal term that stands for rounding, per unit of variance: the least with which
    /// factorisations of this size succeed.
    pub fn rounding(&self) -> f64 {
        f64::EPSILON * (20.0 + 0.5 * self.axes.count as f64)
    }

    /// What is added to the diagonal, for rounding and for noise.
    pub fn nugget(&self) -> f64 {
        self.rounding() * (1.0 + self.trends.iter().sum::<f64>()) + self.settings.noise.exp()
    }

    /// Computes the row for the point it is aimed at.
    pub fn fill(&self, row: &mut Row, with_slopes: bool) {
        heartbeat::beat();
        for (i, scaled) in row.scaled.iter_mut().enumerate() {
            *scaled =
                self.rates[i] * (row.centred[i] + dot(self.settings.shears_of(i), &row.centred));
        }
        fill(self, row, with_slopes);
    }

    /// Writes the gradient in the rescaled point of `weights' covariances + own_weight * variance`.
    /// The row must have its slopes; `scratch` is as long as `weights`.
    pub fn gradient(
        &self,
        row: &Row,
        weights: &[f64],
        own_weight: f64,
        scratch: &mut [f64],
        gradient: &mut [f64],
    ) {
        contract(self, row, weights, scratch, gradient);
        let per_product = self.trends[0] + 2.0 * self.own_product(row) * self.trends[1];
        let factor = 2.0 * own_weight * per_product * self.product_scale();
        crate::numeric::vector::add_scaled(gradient, factor, &row.centred);
    }
}

/// The logarithm of the exponential in a profile, given a distance and its square.
#[inline(always)]
fn exponent<S: Simd, const SMOOTHNESS: u8>(distance: Lanes<S>, square: Lanes<S>) -> S::f64s {
    if SMOOTHNESS == 0 { square * -0.5 } else { distance * -1.0 }.1
}

/// Writes that exponential for each sample, along one axis.
#[inline(always)]
fn write_decays<S: Simd, const SMOOTHNESS: u8>(
    simd: S,
    samples: &[S::f64s],
    x: f64,
    decays: &mut [S::f64s],
) {
    for (decay, &sample) in decays.iter_mut().zip(samples) {
        let back = Lanes(simd, sample) - x;
        *decay = exponent::<S, SMOOTHNESS>(back.abs(), back * back);
    }
    exponentiate(simd, decays);
}

/// A profile at distance `|r|`, given that, its square and the exponential; and its slope divided by `-r`.
#[inline(always)]
fn correlate<S: Simd, const SMOOTHNESS: u8>(
    distance: Lanes<S>,
    square: Lanes<S>,
    decay: Lanes<S>,
) -> (Lanes<S>, Lanes<S>) {
    match SMOOTHNESS {
        0 => (decay, decay),
        3 => (decay.mul_add(distance, decay), decay),
        _ => {
            let fall = decay * distance.line(1.0 / 3.0, 1.0 / 3.0);
            (fall.mul_add(Lanes::splat(decay.0, 3.0), decay * square * (1.0 / 3.0)), fall)
        }
    }
}

#[pulp::with_simd(fill = pulp::Arch::new())]
#[inline(always)]
fn fill_kernel<'a, S: Simd>(simd: S, kernel: &'a Kernel, row: &'a mut Row, with_slopes: bool) {
    match kernel.settings.form.profile {
        Profile::Gaussian => fill_stationary::<S, 0>(simd, kernel, row, with_slopes),
        Profile::Matern32 => fill_stationary::<S, 3>(simd, kernel, row, with_slopes),
        Profile::Matern52 => fill_stationary::<S, 5>(simd, kernel, row, with_slopes),
    }
    if kernel.settings.form.is_extended {
        row.products.fill(0.0);
        for &i in &kernel.used {
            wide_add_scaled(
                simd,
                &mut row.products,
                row.centred[i] * kernel.product_scale(),
                &kernel.axes.axis(i)[row.start..],
            );
        }
        for (k, &p) in
            registers_mut::<S>(&mut row.covariances).iter_mut().zip(registers::<S>(&row.products))
        {
            let p = Lanes(simd, p);
            *k = p.mul_add(p.line(kernel.trends[0], kernel.trends[1]), Lanes(simd, *k)).1;
        }
    }
}

#[inline(always)]
fn fill_stationary<S: Simd, const SMOOTHNESS: u8>(
    simd: S,
    kernel: &Kernel,
    row: &mut Row,
    with_slopes: bool,
) {
    let (is_factored, b) = (kernel.settings.form.is_factored, kernel.interaction);
    let length = row.common.len();
    row.covariances.fill(if is_factored { 1.0 } else { 0.0 });
    row.interactions.fill(kernel.used.len() as f64);
    let totals = registers_mut::<S>(&mut row.covariances);
    let interactions = &mut registers_mut::<S>(&mut row.interactions)[..totals.len()];
    for &i in &kernel.used {
        let x = row.scaled[i];
        let samples = &registers::<S>(&kernel.scaled.axis(i)[row.start..])[..totals.len()];
        let slopes = &mut registers_mut::<S>(&mut row.slopes[i * length..])[..totals.len()];
        if is_factored && let Some(known) = row.known.get_mut(i) {
            let factors = &mut registers_mut::<S>(&mut row.factors[i * length..])[..totals.len()];
            let is_known = known.0 == x && (known.1 || !with_slopes);
            if !is_known {
                *known = (x, with_slopes);
                write_decays::<S, SMOOTHNESS>(simd, samples, x, factors);
                for j in 0..totals.len() {
                    let back = Lanes(simd, samples[j]) - x;
                    let (profile, fall) = correlate::<S, SMOOTHNESS>(
                        back.abs(),
                        back * back,
                        Lanes(simd, factors[j]),
                    );
                    let factor = profile.line(1.0 - b, b);
                    factors[j] = factor.1;
                    if with_slopes {
                        slopes[j] = (back * b * fall / factor).1;
                    }
                }
            }
            for j in 0..totals.len() {
                totals[j] = simd.mul_f64s(totals[j], factors[j]);
            }
            continue;
        }
        if is_factored {
            write_decays::<S, SMOOTHNESS>(simd, samples, x, slopes);
        }
        for j in 0..totals.len() {
            let back = Lanes(simd, samples[j]) - x;
            if !is_factored {
                totals[j] = back.mul_add(back, Lanes(simd, totals[j])).1;
                slopes[j] = back.1;
                continue;
            }
            let (profile, fall) =
                correlate::<S, SMOOTHNESS>(back.abs(), back * back, Lanes(simd, slopes[j]));
            let factor = profile.line(1.0 - b, b);
            totals[j] = (factor * Lanes(simd, totals[j])).1;
            if with_slopes {
                let inverse = Lanes::splat(simd, 1.0) / factor;
                slopes[j] = (back * b * fall * inverse).1;
                interactions[j] = (Lanes(simd, interactions[j]) - inverse).1;
            }
        }
    }
    let commons = registers_mut::<S>(&mut row.common);
    if is_factored {
        return commons.copy_from_slice(totals);
    }
    for (&total, common) in totals.iter().zip(&mut *commons) {
        let square = Lanes(simd, total);
        *common =
            exponent::<S, SMOOTHNESS>(if SMOOTHNESS == 0 { square } else { square.sqrt() }, square);
    }
    exponentiate(simd, commons);
    for (total, common) in totals.iter_mut().zip(commons) {
        let square = Lanes(simd, *total);
        let distance = if SMOOTHNESS == 0 { square } else { square.sqrt() };
        let (profile, fall) = correlate::<S, SMOOTHNESS>(distance, square, Lanes(simd, *common));
        (*total, *common) = (profile.1, fall.1);
    }
}

#[pulp::with_simd(contract = pulp::Arch::new())]
#[inline(always)]
fn contract_kernel<'a, S: Simd>(
    simd: S,
    kernel: &'a Kernel,
    row: &'a Row,
    weights: &'a [f64],
    scratch: &'a mut [f64],
    gradient: &'a mut [f64],
) {
    let weights = registers::<S>(weights);
    for ((s, &w), &common) in
        registers_mut::<S>(scratch).iter_mut().zip(weights).zip(registers::<S>(&row.common))
    {
        *s = simd.mul_f64s(w, common);
    }
    gradient.fill(0.0);
    for &i in &kernel.used {
        gradient[i] = kernel.rates[i] * wide_dot(simd, scratch, row.slopes(i));
        for (earlier, shear) in kernel.settings.shears_of(i).iter().enumerate() {
            gradient[earlier] += shear * gradient[i];
        }
    }
    if kernel.settings.form.is_extended {
        for ((s, &w), &p) in
            registers_mut::<S>(scratch).iter_mut().zip(weights).zip(registers::<S>(&row.products))
        {
            *s = (Lanes(simd, w) * Lanes(simd, p).line(kernel.trends[0], 2.0 * kernel.trends[1])).1;
        }
        for &i in &kernel.used {
            gradient[i] += kernel.product_scale() * wide_dot(simd, scratch, kernel.axes.axis(i));
        }
    }
}
