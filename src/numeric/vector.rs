//! Operations on slices: plain ones for a few coordinates, `wide_` ones for a value per sample.

use super::lanes::{Lanes, WIDEST, registers, registers_mut};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use pulp::Simd;

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    if length < 2 * WIDEST {
        return a.iter().zip(b).map(|(a, b)| a * b).sum();
    }
    // The compiler may not reorder one sum, but it keeps several in a register.
    let [(a, a_rest), (b, b_rest)] = [a, b].map(|own| own[..length].as_chunks::<WIDEST>());
    let mut sums = [0.0; WIDEST];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..WIDEST {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// `target += factor * source`.
#[inline(always)]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(t, s)| *t += factor * s);
}

pub fn largest_magnitude(a: &[f64]) -> f64 {
    a.iter().fold(0.0, |largest, a| largest.max(a.abs()))
}

/// The largest difference in any coordinate.
pub fn separation(a: &[f64], b: &[f64]) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    a.iter().zip(b).fold(0.0, |largest, (a, b)| largest.max((a - b).abs()))
}

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

/// The position of the first largest value; NaN never wins.
pub fn position_of_largest(values: impl IntoIterator<Item = f64>) -> usize {
    let keep_larger =
        |best: (usize, f64), next: (usize, f64)| if next.1 > best.1 { next } else { best };
    values.into_iter().enumerate().fold((0, f64::NEG_INFINITY), keep_larger).0
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    if values.is_empty() {
        return 0.0;
    }
    let middle = values.len() / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// The dot product of two padded slices.
#[inline(always)]
pub fn wide_dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    // Two sums hide the latency of the addition.
    let (mut even, mut odd) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
    for (&a, &b) in registers::<S>(a).iter().zip(registers::<S>(b)) {
        (even, odd) = (odd, Lanes(simd, a).mul_add(Lanes(simd, b), even));
    }
    (even + odd).sum()
}

/// `target += factor * source` for padded slices.
#[inline(always)]
pub fn wide_add_scaled<S: Simd>(simd: S, target: &mut [f64], factor: f64, source: &[f64]) {
    let factor = Lanes::splat(simd, factor);
    for (target, &source) in registers_mut::<S>(target).iter_mut().zip(registers::<S>(source)) {
        *target = factor.mul_add(Lanes(simd, source), Lanes(simd, *target)).1;
    }
}

/// Writes the dot product of each of some padded vectors with each of others, by the first. Both
/// are laid end to end.
pub fn cross_products(length: usize, first: &[f64], second: &[f64], products: &mut [f64]) {
    let [first, second] = [first, second]
        .map(|vectors| MatRef::from_column_major_slice(vectors, length, vectors.len() / length));
    let products = MatMut::from_column_major_slice_mut(products, second.ncols(), first.ncols());
    matmul(products, Accum::Replace, second.transpose(), first, 1.0, Par::Seq);
}

/// [`wide_dot`] for callers outside a vector kernel.
#[pulp::with_simd(padded_dot = pulp::Arch::new())]
#[inline(always)]
pub fn padded_dot_kernel<'a, S: Simd>(simd: S, a: &'a [f64], b: &'a [f64]) -> f64 {
    wide_dot(simd, a, b)
}

#[cfg(test)]
mod tests {
    use super::super::lanes::exponentiate;
    use super::*;

    #[pulp::with_simd(exponentials = pulp::Arch::new())]
    fn exponentials_kernel<S: Simd>(simd: S, values: &mut [f64]) {
        // Seven registers at a time take every path.
        for run in registers_mut::<S>(values).chunks_mut(7) {
            exponentiate(simd, run);
        }
    }

    #[test]
    fn exp_is_right_to_rounding_with_and_without_vector_registers() {
        let arguments: Vec<f64> = (0..8000).map(|i| -f64::from(i) * 0.0074).collect();
        let (mut wide, mut scalar) = (arguments.clone(), arguments.clone());
        exponentials(&mut wide);
        exponentials_kernel(pulp::Scalar::new(), &mut scalar);
        for (i, x) in arguments.iter().enumerate() {
            assert!((wide[i] / x.exp() - 1.0).abs() < 7e-16, "{x}");
            assert!((scalar[i] / x.exp() - 1.0).abs() < 7e-16, "{x}");
        }
    }
}
