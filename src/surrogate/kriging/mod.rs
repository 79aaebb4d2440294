//! Kriging: one Gaussian process for each response. The members of an array share a kernel.

mod alternatives;
mod calibration;
mod censoring;
mod factor;
mod fitting;
mod group;
mod joint;
mod kernel;
mod likelihood;
mod model;
mod predictor;
mod prior;
mod projection;
mod residuals;
mod selection;
mod settings;
mod solution;
#[cfg(test)]
mod tests;

pub use alternatives::Family;
use group::Group;
pub use joint::{Enhancement, JointTuning, Process as JointProcess};
pub use selection::Tuning;

use super::training::data::Data;
use crate::numeric::parallel;
use crate::surrogate::interface::{Outlier, Predictor, Surrogate};
use model::Model;
use std::sync::Arc;

pub struct Kriging {
    models: Vec<Model>,
}

impl Kriging {
    /// Fits every group of responses, starting from `tunings` and leaving the new ones there.
    pub fn fit(data: &Data, family: Family, tunings: &mut [Tuning], threads: usize) -> Self {
        Self { models: fitting::fit_models(data, family, tunings, threads) }
    }

    /// For each group of responses, a model that also uses its slopes or its coarse samples, if that
    /// does better than this one, which was fitted to the same `data`.
    pub fn joint_processes(
        &self,
        data: &Data,
        tunings: Vec<&mut JointTuning>,
        threads: usize,
    ) -> Vec<Option<Arc<JointProcess>>> {
        let fit = |((members, plain), tuning)| {
            joint::fit(&Group::new(data, members), plain, tuning).map(Arc::new)
        };
        if data.slopes.is_empty() && data.coarse.is_none() {
            return vec![None; tunings.len()];
        }
        parallel::map(threads, data.groups().zip(&self.models).zip(tunings).collect(), fit)
    }

    fn model(&self, response: usize) -> &Model {
        &self.models[predictor::locate(&self.models, response).0]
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
        self.model(response).units.to_model(value)
    }

    fn to_user_units(&self, response: usize, value: f64) -> f64 {
        self.model(response).units.to_user(value)
    }

    fn resolution(&self, response: usize) -> f64 {
        self.model(response).resolution(response - self.model(response).first)
    }

    fn outliers(&self, response: usize) -> &[Outlier] {
        self.model(response).outliers()
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let jobs = self.models.iter().collect();
        Box::new(Self {
            models: parallel::map(threads, jobs, |model: &Model| model.anticipating(points)),
        })
    }
}
