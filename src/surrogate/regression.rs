//! Linear and quadratic least squares, with a cross-validated error.

use super::interface::{Linear, Prediction, Predictor, Surrogate, VarianceKind};
use super::training::data::Data;
use super::warp::{Units, Warp};
use crate::numeric::vector::{add_scaled, dot};
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use std::sync::Arc;

/// Keeps standard errors positive when the samples are fitted exactly.
const LEAST_ERROR: f64 = 1e-12;
/// Added to the normal equations, for each sample, if the samples leave a coefficient open.
const RIDGE: f64 = 1e-9;

#[derive(Clone)]
struct Fitted {
    units: Units,
    coefficients: Vec<f64>,
    /// The leave-one-out residuals, and their root mean square.
    residuals: Vec<f64>,
    error: f64,
}

#[derive(Clone)]
pub struct Regression {
    is_quadratic: bool,
    /// `inverse(D' D) d` for each sample's row `d` of the design matrix.
    influences: Arc<Vec<Vec<f64>>>,
    responses: Vec<Fitted>,
    /// Whether the samples fix every coefficient.
    pub is_determined: bool,
}

/// One, the centred coordinates, and their products.
fn write_features(point: &[f64], is_quadratic: bool, features: &mut Vec<f64>) {
    features.clear();
    features.push(1.0);
    features.extend(point.iter().map(|x| 2.0 * x - 1.0));
    for i in (1..=point.len()).filter(|_| is_quadratic) {
        (1..=i).for_each(|j| features.push(features[i] * features[j]));
    }
}

fn normal_factor(rows: &[Vec<f64>], ridge: f64) -> Option<Cholesky<f64, Dyn>> {
    let size = rows[0].len();
    let mut normal = DMatrix::from_diagonal_element(size, size, ridge * rows.len() as f64);
    for row in rows.iter().map(|row| DVector::from_column_slice(row)) {
        normal.syger(1.0, &row, &row, 1.0);
    }
    normal.cholesky()
}

impl Regression {
    pub fn fit(data: &Data, is_quadratic: bool) -> Self {
        let mut rows = vec![Vec::new(); data.points.len()];
        rows.iter_mut()
            .zip(&data.points)
            .for_each(|(row, point)| write_features(point, is_quadratic, row));
        let size = rows[0].len();
        let exact = normal_factor(&rows, 0.0)
            .filter(|factor| (0..size).all(|j| factor.l_dirty()[(j, j)].powi(2) > RIDGE));
        let is_determined = exact.is_some();
        let factor = exact
            .or_else(|| [RIDGE, 1.0].into_iter().find_map(|ridge| normal_factor(&rows, ridge)))
            .expect("a ridge makes it positive definite");
        let influence = |row: &Vec<f64>| factor.solve(&DVector::from_column_slice(row)).data.into();
        let influences: Vec<Vec<f64>> = rows.iter().map(influence).collect();
        let fit = |units: Units, values: &Vec<f64>| {
            let mut coefficients = vec![0.0; size];
            influences.iter().zip(values).for_each(|(influence, &y)| {
                add_scaled(&mut coefficients, units.to_model(y), influence)
            });
            let left_out = |i: usize| {
                (units.to_model(values[i]) - dot(&rows[i], &coefficients))
                    / (1.0 - dot(&rows[i], &influences[i])).max(1e-6)
            };
            let residuals: Vec<f64> = (0..rows.len()).map(left_out).collect();
            let error = (dot(&residuals, &residuals) / rows.len() as f64).sqrt();
            Fitted { units, coefficients, residuals, error: error.max(LEAST_ERROR) }
        };
        let fit_group = |members: std::ops::Range<usize>| {
            let units = Units::new(Warp::None, 0.0, &data.values[members.clone()].concat());
            data.values[members].iter().map(move |values| fit(units.clone(), values))
        };
        Self {
            is_quadratic,
            responses: data.groups().flat_map(fit_group).collect(),
            influences: Arc::new(influences),
            is_determined,
        }
    }
}

impl Surrogate for Regression {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader { model: self, response: 0, features: Vec::new(), combined: Vec::new() })
    }

    fn to_model_units(&self, response: usize, value: f64) -> f64 {
        self.responses[response].units.to_model(value)
    }

    fn to_user_units(&self, response: usize, value: f64) -> f64 {
        self.responses[response].units.to_user(value)
    }

    fn resolution(&self, response: usize) -> f64 {
        self.responses[response].error
    }

    /// Its error is one of form, which more samples do not remove.
    fn anticipating(&self, _: &[&[f64]], _: usize) -> Box<dyn Surrogate> {
        Box::new(self.clone())
    }
}

struct Reader<'a> {
    model: &'a Regression,
    response: usize,
    features: Vec<f64>,
    combined: Vec<f64>,
}

impl Reader<'_> {
    fn write_gradient(&self, factor: f64, coefficients: &[f64], gradient: &mut [f64]) {
        let (size, centred) = (gradient.len(), &self.features[1..]);
        gradient.copy_from_slice(&coefficients[1..=size]);
        let pairs = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
        for ((i, j), coefficient) in pairs.zip(&coefficients[size + 1..]) {
            gradient[i] += coefficient * centred[j];
            gradient[j] += coefficient * centred[i];
        }
        gradient.iter_mut().for_each(|slope| *slope *= 2.0 * factor);
    }
}

impl Predictor for Reader<'_> {
    fn predict(
        &mut self,
        response: usize,
        point: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        self.response = response;
        write_features(point, self.model.is_quadratic, &mut self.features);
        let Fitted { coefficients, error, .. } = &self.model.responses[response];
        Prediction {
            mean: dot(&self.features, coefficients),
            sd: if variance_kind == VarianceKind::Ignored { 0.0 } else { *error },
        }
    }

    fn gradient(&mut self, per_mean: f64, _: f64, gradient: &mut [f64]) {
        self.write_gradient(per_mean, &self.model.responses[self.response].coefficients, gradient);
    }

    fn linear(&mut self, response: usize) -> Option<&mut dyn Linear> {
        self.response = response;
        Some(self)
    }
}

impl Linear for Reader<'_> {
    fn weights(&mut self, weights: &mut Vec<f64>) {
        weights.clear();
        weights
            .extend(self.model.influences.iter().map(|influence| dot(influence, &self.features)));
    }

    fn weights_gradient(&mut self, values: &mut Vec<f64>, gradient: &mut [f64]) {
        self.combined.clear();
        self.combined.resize(self.features.len(), 0.0);
        self.model
            .influences
            .iter()
            .zip(values)
            .for_each(|(influence, value)| add_scaled(&mut self.combined, *value, influence));
        self.write_gradient(1.0, &self.combined, gradient);
    }

    fn left_out(&mut self) -> Vec<f64> {
        self.model.responses[self.response].residuals.clone()
    }

    /// An error of form may have one sign everywhere.
    fn covariances(&mut self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        vec![vec![self.model.responses[self.response].error.powi(2); points.len()]; points.len()]
    }
}
