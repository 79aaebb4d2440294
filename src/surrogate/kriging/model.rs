//! The Gaussian processes of one group of responses, conditioned on their samples.

use super::calibration::Calibration;
use super::factor::{Factor, KeptFactor};
use super::group::Group;
use super::kernel::Kernel;
use super::settings::Settings;
use super::solution::Solution;

use crate::numeric::vector::dot;
use crate::surrogate::interface::Outlier;
use crate::surrogate::warp::Units;
use std::sync::OnceLock;

/// The share of the degrees of freedom that is left however many hyperparameters there are.
const LEAST_FREEDOM: f64 = 0.55;
/// The samples whose misses can widen the standard errors.
const NEWEST: usize = 8;

pub struct Model {
    /// The first of its responses.
    pub first: usize,
    pub points: Vec<Vec<f64>>,
    /// The member that is worst in each sample.
    pub governing: Vec<usize>,
    pub kernel: Kernel,
    pub units: Units,
    pub factor: Factor,
    pub solution: Solution,
    /// The process variance that each member's standard errors are scaled with.
    pub variances: Vec<f64>,

    /// The part of the nugget that is not known to be noise.
    pub roughness: f64,
    pub calibration: Option<Calibration>,
    pub outliers: OnceLock<Vec<Outlier>>,
    /// The diagonal of the bordered inverse.
    pub precisions: OnceLock<Vec<f64>>,
}

/// How much wider than the likelihood's estimate the variance is taken to be.
///
/// Fitted hyperparameters use up degrees of freedom. And the newest samples, which lie where the
/// search is, may have been more surprising than the rest.
fn widening(parameters: usize, solution: &Solution, member: usize, count: usize) -> f64 {
    let left = solution.freedom - parameters as f64 - 2.0;
    let for_fitting = solution.freedom / left.max(LEAST_FREEDOM * solution.freedom);
    let newest = &solution.innovations(member)[count.saturating_sub(NEWEST)..count];
    let surprise = dot(newest, newest) / (newest.len() as f64 * solution.variances[member]);
    for_fitting * surprise.max(1.0)
}

impl Model {
    pub fn new(settings: &Settings, group: &Group, kept: Option<&KeptFactor>) -> Self {
        let points = group.data.points.clone();
        let kernel = Kernel::new(settings, &points);
        let units = Units::new(settings.warp, settings.warp_width, &group.reference);
        let factor = kept
            .and_then(|kept| kept.extended(&kernel, &points))
            .unwrap_or_else(|| Factor::new(&kernel, kernel.nugget()));
        let (mut solution, parameters) = (Solution::default(), settings.parameters().len());
        solution.solve(&kernel, &factor.triangle, &units, group.columns);
        let widened =
            |(member, variance)| variance * widening(parameters, &solution, member, points.len());
        Self {
            first: group.first,
            governing: group.governing.clone(),
            variances: solution.variances.iter().enumerate().map(widened).collect(),
            points,
            kernel,
            units,
            roughness: factor.nugget,
            factor,
            solution,
            calibration: None,
            outliers: OnceLock::new(),
            precisions: OnceLock::new(),
        }
    }

    /// The member that stands for all in what they share, such as the noise.
    pub fn lead(&self) -> usize {
        self.governing.last().copied().unwrap_or(0)
    }

    /// The model with at least this much noise, which keeps the samples' weights moderate.
    pub fn smoothed(mut self, least_noise: f64, columns: &[Vec<f64>]) -> Self {
        let value = columns[self.lead()][0];
        let noise = self.units.to_model(value + least_noise) - self.units.to_model(value);
        let nugget = (noise * noise / self.variances[self.lead()]).min(1.0);
        if nugget > self.factor.nugget {
            self.factor = Factor::new(&self.kernel, nugget);
            self.solution.solve(&self.kernel, &self.factor.triangle, &self.units, columns);
        }
        self
    }

    /// The model of one response with more samples, and its units and hyperparameters as they are.
    pub fn extended(mut self, points: Vec<Vec<f64>>, values: Vec<f64>) -> Self {
        self.kernel = Kernel::new(&self.kernel.settings, &points);
        self.factor = self.factor.extended(&self.kernel, self.points.len());
        self.solution.solve(&self.kernel, &self.factor.triangle, &self.units, &[values]);
        Self { governing: vec![0; points.len()], points, precisions: OnceLock::new(), ..self }
    }

    /// The model after samples at `points` that came out as it predicts.
    pub fn anticipating(&self, points: &[&[f64]]) -> Self {
        let mut all = self.points.clone();
        all.extend(points.iter().map(|point| point.to_vec()));
        let kernel = Kernel::new(&self.kernel.settings, &all);
        let factor = self.factor.extended(&kernel, self.points.len());
        Self {
            solution: self.solution.extended(&factor.triangle, all.len(), |_| true),
            points: all,
            governing: self.governing.clone(),
            kernel,
            units: self.units.clone(),
            factor,
            variances: self.variances.clone(),
            calibration: self.calibration.clone(),
            outliers: OnceLock::new(),
            precisions: OnceLock::new(),
            ..*self
        }
    }

    /// The share of the process variance that these samples alone account for.
    pub fn share_of_variance(&self, samples: std::ops::Range<usize>) -> f64 {
        let own = &self.solution.innovations(self.lead())[samples];
        dot(own, own) / (self.solution.variances[self.lead()] * self.solution.freedom)
    }

    pub fn resolution(&self, member: usize) -> f64 {
        (self.variances[member] * self.factor.nugget).sqrt()
    }
}
