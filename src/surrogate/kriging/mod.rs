//! Kriging: one Gaussian process for each response.

mod censoring;
mod kernel;
mod likelihood;
mod model;
mod predictor;
mod prior;
mod projection;
mod residuals;
mod selection;
mod settings;
#[cfg(test)]
mod tests;

pub use selection::{Family, Tuning};

use crate::numeric::parallel;
use crate::surrogate::data::{Data, Requirements, repeats};
use crate::surrogate::interface::{Predictor, Surprise, Surrogate};
use model::Model;

pub struct Kriging {
    models: Vec<Model>,
}

impl Kriging {
    /// Fits every response, starting from `tunings` and leaving the new ones there.
    pub fn fit(data: &Data, family: Family, tunings: &mut Vec<Tuning>, threads: usize) -> Self {
        tunings.resize_with(data.values.len(), Tuning::default);
        selection::tune(data, family, tunings, threads);
        let (jobs, repeats) = ((0..tunings.len()).collect(), repeats(&data.points));
        let build = |r: usize| {
            let (values, Requirements { least_noise, noise, .. }) =
                (&data.values[r], data.requirements(r));
            Model::new(tunings[r].best(), &data.points, values)
                .smoothed(least_noise.max(noise.unwrap_or(0.0)), values)
                .with_noise(noise, &repeats, values)
        };
        Self { models: parallel::map(threads, jobs, build) }
    }

    /// The model of one response, whose `data` are given, told that at these further points it lies
    /// at or beyond `bound`, on the side away from `sign`.
    pub fn censored(self, data: &Data, points: &[Vec<f64>], bound: f64, sign: f64) -> Self {
        let censor = |model| censoring::censored(model, data, points, bound, sign);
        Self { models: self.models.into_iter().map(censor).collect() }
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

    fn surprises(&self, response: usize) -> &[Surprise] {
        self.models[response].surprises()
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let jobs = self.models.iter().collect();
        Box::new(Self {
            models: parallel::map(threads, jobs, |model: &Model| model.anticipating(points)),
        })
    }
}
