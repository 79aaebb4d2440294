//! A Gaussian process that is conditioned on observations of any kind.

use crate::numeric::cholesky::Triangle;
use crate::numeric::lanes::padded;
use crate::numeric::vector::padded_dot;
use crate::surrogate::interface::Outlier;
use crate::surrogate::kriging::residuals::outlier;
use crate::surrogate::kriging::solution::Solution;
use crate::surrogate::warp::Units;
use nalgebra::{DMatrix, DVector};
use std::ops::Range;
use std::sync::OnceLock;

/// What a process is conditioned on besides the simulator's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Enhancement {
    /// Slopes, which seem to be wrong by this share.
    Slopes(f64),
    Coarse,
}

/// The newest samples, whose outliers can widen the standard errors.
const NEWEST: usize = 4;

/// Between the simulator's value at a point and the observations, for a process variance of one.
pub trait Covariance: Send + Sync {
    fn rows(&self) -> Box<dyn Rows + '_>;

    /// With values at these points as further observations, after the others.
    fn with_values_at(&self, points: &[&[f64]]) -> Box<dyn Covariance>;
}

/// A reader of a [`Covariance`], with buffers of its own.
pub trait Rows {
    /// Writes the covariances of a point, and returns its variance.
    fn fill(&mut self, point: &[f64], row: &mut [f64]) -> f64;

    /// The same for the coarse model's value, if there is one. Its variance is all that the two have in
    /// common, and comes with its nugget.
    fn fill_coarse(&mut self, _point: &[f64], _row: &mut [f64]) -> Option<(f64, f64)> {
        None
    }

    /// Writes the gradient of `weights' row + own_weight * variance`, at the point last filled.
    fn gradient(&mut self, weights: &[f64], own_weight: f64, gradient: &mut [f64]);
}

/// The factor of a matrix that `fill` writes, given how many times its usual nugget to add.
pub fn factorised(size: usize, fill: impl Fn(f64, &mut Triangle)) -> Option<Triangle> {
    let mut matrix = Triangle::zeros(size);
    let mut succeeds = |power: i32| {
        fill(10f64.powi(power), &mut matrix);
        matrix.factorise()
    };
    (0..12).any(&mut succeeds).then_some(matrix)
}

/// The factor of `known` observations with values at `points` after them, and the nugget that those needed.
pub fn bordered(
    factor: &Triangle,
    known: usize,
    covariance: &dyn Covariance,
    points: &[&[f64]],
    nugget: f64,
) -> Option<(Triangle, f64)> {
    if points.is_empty() {
        return Some((factor.clone(), nugget));
    }
    let size = known + points.len();
    let (mut columns, mut rows) = (vec![0.0; points.len() * padded(size)], covariance.rows());
    for (point, column) in points.iter().zip(columns.chunks_mut(padded(size))) {
        rows.fill(point, column);
    }
    (0..12).find_map(|power| {
        let (mut columns, nugget) = (columns.clone(), nugget * 10f64.powi(power));
        for (k, column) in columns.chunks_mut(padded(size)).enumerate() {
            column[known + k] += nugget;
        }
        Some((factor.bordered(size, &columns)?, nugget))
    })
}

pub struct Process {
    pub covariance: Box<dyn Covariance>,
    pub factor: Triangle,
    pub is_value: Vec<bool>,
    pub solution: Solution,
    /// Each member's process variance.
    pub variances: Vec<f64>,
    pub units: Units,
    /// On the diagonal of a value; and the part of that which is not known to be noise.
    pub nugget: f64,
    pub roughness: f64,
    /// The simulator's samples: each one's point, its observations from its value on, and its worst member.
    pub samples: Vec<(Vec<f64>, Range<usize>, usize)>,
    pub enhancement: Enhancement,
    pub derived: Derived,
}

/// What is worked out when it is first needed.
#[derive(Default)]
pub struct Derived {
    /// For each sample, the first column of the inverse of its block of the bordered inverse.
    left_out: OnceLock<Vec<Vec<f64>>>,
    outliers: OnceLock<Vec<Outlier>>,
}

impl Process {
    /// `(1 - f' inverse(K) k) / (f' inverse(K) f)`, where `f` marks the values.
    pub fn mean_share(&self, whitened: &[f64]) -> f64 {
        (1.0 - padded_dot(&self.solution.whitened_ones, whitened)) / self.solution.mean_precision
    }

    /// What the observations take off the covariance of two points, given `inverse(L) k` of each.
    pub fn explained(&self, first: &[f64], second: &[f64]) -> f64 {
        padded_dot(first, second)
            - self.mean_share(first) * self.mean_share(second) * self.solution.mean_precision
    }

    fn left_out_weights(&self) -> Vec<Vec<f64>> {
        let (size, solution) = (self.is_value.len(), &self.solution);
        let (mut inverse, mut ones) = (Triangle::zeros(size), solution.whitened_ones.clone());
        self.factor.invert(&mut inverse, &mut Triangle::zeros(size));
        self.factor.solve_transposed(&mut ones);
        let of = |(_, rows, _): &(_, Range<usize>, _)| {
            let entry = |i: usize, j: usize| {
                let (row, column) = (rows.start + i.max(j), rows.start + i.min(j));
                inverse.column(column)[row] - ones[row] * ones[column] / solution.mean_precision
            };
            let first = DVector::from_fn(rows.len(), |i, _| f64::from(i == 0));
            let block = DMatrix::from_fn(rows.len(), rows.len(), entry).cholesky();
            block.map_or(first.clone(), |block| block.solve(&first)).data.into()
        };
        self.samples.iter().map(of).collect()
    }

    /// A sample's value less what the others predict for it, and the standard error of that. Its
    /// slopes are left out with it.
    pub fn left_out(&self, member: usize, sample: usize) -> (f64, f64) {
        let own = &self.derived.left_out.get_or_init(|| self.left_out_weights())[sample];
        let weights = &self.solution.weights(member)[self.samples[sample].1.clone()];
        (
            own.iter().zip(weights).map(|(a, b)| a * b).sum(),
            (self.variances[member] * own[0]).sqrt(),
        )
    }

    pub fn outlying_samples(&self) -> &[Outlier] {
        let of = |(sample, (point, _, member)): (usize, &(Vec<f64>, _, usize))| {
            outlier(point, self.left_out(*member, sample))
        };
        self.derived
            .outliers
            .get_or_init(|| self.samples.iter().enumerate().filter_map(of).collect())
    }

    /// With variances that allow for this many fitted hyperparameters, and for new values that were more
    /// surprising than the rest.
    pub fn widened(mut self, parameters: usize) -> Option<Self> {
        let solution = &self.solution;
        let for_fitting =
            solution.freedom / (solution.freedom - parameters as f64).max(0.5 * solution.freedom);
        for (member, variance) in self.variances.iter_mut().enumerate() {
            let newest = self.samples.iter().rev().take(NEWEST);
            let squares =
                newest.map(|(_, rows, _)| solution.innovations(member)[rows.start].powi(2));
            *variance = for_fitting * variance.max(squares.sum::<f64>() / NEWEST as f64);
        }
        self.variances.iter().all(|variance| variance.is_finite()).then_some(self)
    }

    /// The process after values at `points` that came out as it predicts.
    pub fn extended(&self, points: &[&[f64]]) -> Option<Self> {
        let (known, covariance) = (self.is_value.len(), self.covariance.with_values_at(points));
        let size = known + points.len();
        let (factor, _) = bordered(&self.factor, known, &*covariance, points, self.nugget)?;
        let mut is_value = self.is_value.clone();
        is_value.resize(size, true);
        Some(Self {
            solution: self.solution.extended(&factor, size, |i| is_value[i]),
            variances: self.variances.clone(),
            units: self.units.clone(),
            samples: self.samples.clone(),
            derived: Derived::default(),
            covariance,
            factor,
            is_value,
            ..*self
        })
    }
}
