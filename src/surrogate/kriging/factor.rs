//! The Cholesky factor of the samples' covariance.

use serde::{Deserialize, Serialize};
use std::sync::Arc;

use super::kernel::{Kernel, Row};
use super::settings::Settings;
use crate::numeric::cholesky::{Triangle, column_start};

/// With fewer samples, a new factor costs less than keeping the last.
const LEAST_KEPT: usize = 200;

/// Writes a sample's column of the covariance matrix.
pub fn fill_column(
    kernel: &Kernel,
    sample: usize,
    row: &mut Row,
    with_slopes: bool,
    nugget: f64,
    matrix: &mut Triangle,
) {
    row.aim_at_sample(&kernel.axes, sample);
    kernel.fill(row, with_slopes);
    let column = matrix.lower_mut(sample);
    column.copy_from_slice(&row.covariances[sample - row.start..][..column.len()]);
    column[0] += nugget;
}

/// Writes the whole covariance matrix.
pub fn fill_columns(kernel: &Kernel, nugget: f64, matrix: &mut Triangle) {
    let mut row = Row::new(&kernel.axes, 0);
    for sample in 0..kernel.axes.count {
        row.shorten(column_start(sample));
        fill_column(kernel, sample, &mut row, false, nugget, matrix);
    }
}

#[derive(Clone)]
pub struct Factor {
    pub triangle: Arc<Triangle>,
    /// What was added to the diagonal.
    pub nugget: f64,
}

impl Factor {
    pub fn new(kernel: &Kernel, mut nugget: f64) -> Self {
        let mut factor = Triangle::zeros(kernel.axes.count);
        // Settings tuned on fewer samples can need more on the diagonal; this reaches any amount.
        for _ in 0..40 {
            fill_columns(kernel, nugget, &mut factor);
            if factor.factorise() {
                break;
            }
            nugget *= 10.0;
        }
        Self { triangle: Arc::new(factor), nugget }
    }

    /// The factor for a kernel whose first `known` samples are this one's, in `n^2` operations for
    /// each further one.
    pub fn extended(&self, kernel: &Kernel, known: usize) -> Self {
        let (count, mut row, mut columns) =
            (kernel.axes.count, Row::new(&kernel.axes, 0), Vec::new());
        if count == known {
            return self.clone();
        }
        for sample in known..count {
            row.aim_at_sample(&kernel.axes, sample);
            kernel.fill(&mut row, false);
            row.covariances[sample] += self.nugget;
            columns.extend_from_slice(&row.covariances);
        }
        let bordered = self.triangle.bordered(count, &columns);
        bordered.map_or_else(
            || Self::new(kernel, self.nugget),
            |triangle| Self { triangle: Arc::new(triangle), ..*self },
        )
    }
}

/// A large factor, kept from one fit for the next.
#[derive(Clone, Serialize, Deserialize)]
pub struct KeptFactor {
    settings: Settings,
    /// The samples with which it was made, and after each extension. Its rounding depends on them.
    counts: Vec<usize>,
    /// Of the samples' points.
    checksum: u32,
    /// A checkpoint leaves it out, and it is then made again in the same steps.
    #[serde(skip)]
    factor: Option<Factor>,
}

fn checksum(points: &[Vec<f64>]) -> u32 {
    crc32fast::hash(&Vec::from_iter(points.iter().flatten().flat_map(|x| x.to_le_bytes())))
}

impl KeptFactor {
    /// `former` is what the factor was to be extended from.
    pub fn new(
        kernel: &Kernel,
        points: &[Vec<f64>],
        factor: &Factor,
        former: Option<&Self>,
    ) -> Option<Self> {
        (points.len() >= LEAST_KEPT).then(|| {
            let mut counts = former
                .filter(|former| former.suits(kernel, points))
                .map_or(Vec::new(), |former| former.counts.clone());
            counts.push(points.len());
            counts.dedup();
            Self {
                settings: kernel.settings.clone(),
                counts,
                checksum: checksum(points),
                factor: Some(factor.clone()),
            }
        })
    }

    fn count(&self) -> usize {
        self.counts.last().copied().unwrap_or(0)
    }

    /// Whether the kernel is the same, and the samples have only grown.
    fn suits(&self, kernel: &Kernel, points: &[Vec<f64>]) -> bool {
        Settings { warp_width: self.settings.warp_width, ..kernel.settings.clone() }
            == self.settings
            && points.get(..self.count()).is_some_and(|known| checksum(known) == self.checksum)
    }

    fn remade(&self, points: &[Vec<f64>]) -> Factor {
        let kernel = |count: usize| Kernel::new(&self.settings, &points[..count]);
        let first = kernel(self.counts[0]);
        self.counts.windows(2).fold(Factor::new(&first, first.nugget()), |factor, step| {
            factor.extended(&kernel(step[1]), step[0])
        })
    }

    pub fn extended(&self, kernel: &Kernel, points: &[Vec<f64>]) -> Option<Factor> {
        let factor = || self.factor.clone().unwrap_or_else(|| self.remade(points));
        self.suits(kernel, points).then(|| factor().extended(kernel, self.count()))
    }
}
