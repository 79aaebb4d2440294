//! The straight line and the shift that take the simulator to its coarse model.

use crate::numeric::vector::median;
use crate::surrogate::interface::{Predictor, VarianceKind};
use crate::surrogate::kriging::model::Model;
use crate::surrogate::kriging::predictor::Reader;
use crate::surrogate::training::data::Data;
use crate::surrogate::warp::Units;
use nalgebra::{DMatrix, DVector};

/// Prior standard deviations: of the log factor, of the offset as a share of the coarse values'
/// spread, and of the shift as a share of each range.
const FACTOR_SD: f64 = 0.2;
const OFFSET_SD: f64 = 0.2;
const SHIFT_SD: f64 = 0.015;

pub struct Calibration<'a> {
    model: &'a Model,
    reader: Reader<'a>,
    /// The centre of the prior of the line, and the standard deviation of its offset.
    factor: f64,
    offset: f64,
    offset_sd: f64,
    /// Zero along the coordinates of a choice.
    shift_sds: Vec<f64>,
    /// The log factor, the offset and the shift, in their prior standard deviations.
    pub parameters: DVector<f64>,
}

impl<'a> Calibration<'a> {
    /// Starts from a constant ratio of coarse to fine values if there is one, or else a difference.
    pub fn new(model: &'a Model, coarse: &Data, pairs: &[(f64, f64)]) -> Self {
        let ratio = median(
            pairs
                .iter()
                .map(|(coarse, fine)| coarse / fine)
                .map(|ratio| if ratio.is_finite() { ratio } else { 1.0 }),
        );
        let alike = pairs
            .iter()
            .filter(|(coarse, fine)| (0.7..1.4).contains(&(coarse / fine / ratio)))
            .count();
        let factor = if ratio > 0.0 && 4 * alike >= 3 * pairs.len() { ratio } else { 1.0 };
        let difference =
            |factor: f64| median(pairs.iter().map(|(coarse, fine)| coarse - factor * fine));
        let spread = model.units.to_user(0.5) - model.units.to_user(-0.5);
        let varies_freely = |axis: usize| {
            coarse.points.iter().any(|point| {
                point[axis] != coarse.points[0][axis] && point[axis] != 1.0 - coarse.points[0][axis]
            })
        };
        let shift_sds: Vec<f64> = (0..coarse.points[0].len())
            .map(|axis| SHIFT_SD * f64::from(varies_freely(axis)))
            .collect();
        let offset_sd = OFFSET_SD * spread
            + if (0.5..2.0).contains(&factor) { difference(1.0).abs() } else { 0.0 };
        let (reader, parameters) =
            (Reader::new(std::slice::from_ref(model)), DVector::zeros(2 + shift_sds.len()));
        Self { model, reader, factor, offset: difference(factor), offset_sd, shift_sds, parameters }
    }

    fn line(&self) -> (f64, f64) {
        (
            self.offset + self.offset_sd * self.parameters[1],
            self.factor * (FACTOR_SD * self.parameters[0]).exp(),
        )
    }

    pub fn shift(&self) -> Vec<f64> {
        self.shift_sds
            .iter()
            .zip(self.parameters.iter().skip(2))
            .map(|(sd, own)| sd * own)
            .collect()
    }

    pub fn shifted(&self, point: &[f64]) -> Vec<f64> {
        point.iter().zip(self.shift()).map(|(x, shift)| x + shift).collect()
    }

    /// The coarse prediction at a point, and the slopes in the parameters of a fine value's miss there.
    /// They rest on the prediction, so that shrinking the fine values cannot explain them away.
    pub fn read(&mut self, member: usize, point: &[f64]) -> (f64, Vec<f64>) {
        let (units, mut gradient) = (&self.model.units, point.to_vec());
        let mean = self.reader.predict(member, &self.shifted(point), VarianceKind::Ignored).mean;
        self.reader.gradient(1.0, 0.0, &mut gradient);
        let (value, (offset, _)) = (units.to_user(mean), self.line());
        let line =
            [FACTOR_SD * (value - offset), self.offset_sd].map(|part| part * units.slope(value));
        (
            mean,
            line.into_iter()
                .chain(gradient.iter().zip(&self.shift_sds).map(|(slope, sd)| -slope * sd))
                .collect(),
        )
    }

    pub fn units(&self) -> Units {
        let (offset, factor) = self.line();
        self.model.units.after(offset, factor)
    }

    pub fn equation(
        &mut self,
        member: usize,
        points: &[Vec<f64>],
        values: &[f64],
    ) -> (DVector<f64>, DMatrix<f64>) {
        let (units, sd) = (self.units(), self.model.variances[member].sqrt());
        let (means, slopes): (Vec<f64>, Vec<Vec<f64>>) =
            points.iter().map(|point| self.read(member, point)).unzip();
        let slopes =
            DMatrix::from_fn(points.len(), self.parameters.len(), |i, k| slopes[i][k] / sd);
        let misses =
            DVector::from_fn(points.len(), |i, _| (units.to_model(values[i]) - means[i]) / sd);
        (misses - &slopes * &self.parameters, slopes)
    }
}
