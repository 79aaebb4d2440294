//! A formula's model as a surrogate.

use super::model::FormulaModel;
use super::reader::Reader;
use crate::surrogate::interface::{Predictor, Surrogate};

/// Rounding, for a formula in the variables alone.
const EXACT: f64 = 1e-12;

impl Surrogate for FormulaModel {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader::new(self))
    }

    fn to_model_units(&self, _: usize, value: f64) -> f64 {
        self.units.to_model(value)
    }

    fn to_user_units(&self, _: usize, value: f64) -> f64 {
        self.units.to_user(value)
    }

    fn resolution(&self, member: usize) -> f64 {
        let of =
            |own: std::ops::Range<usize>| self.simulated.resolution(own.start + member % own.len());
        self.outputs().map(of).reduce(f64::max).unwrap_or(EXACT)
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let mut model = self.clone();
        if self.outputs().next().is_some() {
            let points = Vec::from_iter(points.iter().map(|point| &point[..self.dimension]));
            model.simulated = self.simulated.anticipating(&points, threads).into();
        }
        Box::new(model)
    }
}
