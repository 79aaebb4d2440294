//! Kriging: one Gaussian process for each response.

mod kernel;
mod likelihood;
mod model;
mod predictor;
mod prior;
mod projection;
mod selection;
mod settings;
#[cfg(test)]
mod tests;

pub use selection::{Family, Tuning};

use crate::numeric::parallel;
use crate::surrogate::data::Data;
use crate::surrogate::interface::{Predictor, Surrogate};
use model::Model;

pub struct Kriging {
    models: Vec<Model>,
}

impl Kriging {
    /// Fits every response, starting from `tunings` and leaving the new ones there.
    pub fn fit(data: &Data, family: Family, tunings: &mut Vec<Tuning>, threads: usize) -> Self {
        tunings.resize_with(data.values.len(), Tuning::default);
        selection::tune(data, family, tunings, threads);
        let jobs = (0..tunings.len()).collect();
        let build = |r: usize| {
            Model::new(tunings[r].best(), &data.points, &data.values[r])
                .smoothed(data.requirements(r).least_noise, &data.values[r])
        };
        Self { models: parallel::map(threads, jobs, build) }
    }
}

impl Surrogate for Kriging {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(predictor::Reader::new(&self.models))
    }

    fn to_model_units(&self, response: usize, value: f64) -> f64 {
        self.models[response].units.to_model(value)
    }

    fn to_user_units(&self, response: usize, value: f64) -> f64 {
        self.models[response].units.to_user(value)
    }

    fn resolution(&self, response: usize) -> f64 {
        self.models[response].resolution()
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let jobs = self.models.iter().collect();
        Box::new(Self {
            models: parallel::map(threads, jobs, |model: &Model| model.anticipating(points)),
        })
    }
}
