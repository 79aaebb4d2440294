//! A surrogate whose responses have models of different kinds.

use super::interface::{Linear, Outlier, Prediction, Predictor, Surrogate, VarianceKind, Weight};
use std::sync::Arc;

/// A pass says nothing of how near it came to failing, so it counts as this far inside.
const FAR: f64 = 1e3;

/// How a response is read from its model.
#[derive(Clone, Copy)]
pub enum Output {
    /// As it is, from a model of all the samples.
    Whole,
    /// As it is, from a model of some.
    Partial,
    /// In the user's units, never beyond `level` on the side away from `sign`.
    Censored { level: f64, sign: f64 },
    /// The model is negative where the response is `pass`, and positive where it is like `fail`. It is
    /// multiplied by `sign`, so that model units rise with the user's.
    PassOrFail { pass: f64, fail: f64, sign: f64 },
}

impl Output {
    fn sign(self) -> f64 {
        if let Self::PassOrFail { sign, .. } = self { sign } else { 1.0 }
    }
}

#[derive(Clone, Copy)]
pub struct Route {
    pub model: usize,
    pub response: usize,
    pub output: Output,
}

pub struct Separate {
    pub models: Vec<Arc<dyn Surrogate>>,
    pub routes: Vec<Route>,
}

impl Separate {
    /// The responses of one model, and then those of another; each has this many.
    pub fn in_sequence(parts: [(Arc<dyn Surrogate>, usize); 2]) -> Self {
        let routes = |model: usize| {
            (0..parts[model].1).map(move |response| Route {
                model,
                response,
                output: Output::Whole,
            })
        };
        Self {
            routes: routes(0).chain(routes(1)).collect(),
            models: parts.map(|part| part.0).into(),
        }
    }
}

impl Surrogate for Separate {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        let predictors = self.models.iter().map(|model| model.predictor()).collect();
        Box::new(Reader { routes: &self.routes, predictors, last: 0 })
    }

    fn to_model_units(&self, response: usize, value: f64) -> f64 {
        let Route { model, response, output } = self.routes[response];
        match output {
            Output::PassOrFail { pass, sign, .. } if value == pass => -sign * FAR,
            Output::PassOrFail { sign, .. } => sign,
            _ => self.models[model].to_model_units(response, value),
        }
    }

    fn to_user_units(&self, response: usize, value: f64) -> f64 {
        let Route { model, response, output } = self.routes[response];
        let own = self.models[model].to_user_units(response, value);
        match output {
            Output::PassOrFail { fail, sign, .. } if sign * value > 0.0 => fail,
            Output::PassOrFail { pass, .. } => pass,
            Output::Censored { level, sign } if sign * (own - level) < 0.0 => level,
            _ => own,
        }
    }

    fn resolution(&self, response: usize) -> f64 {
        let Route { model, response, .. } = self.routes[response];
        self.models[model].resolution(response)
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let models = self.models.iter().map(|model| model.anticipating(points, threads).into());
        Box::new(Self { models: models.collect(), routes: self.routes.clone() })
    }

    fn outliers(&self, response: usize) -> &[Outlier] {
        let Route { model, response, .. } = self.routes[response];
        self.models[model].outliers(response)
    }
}

struct Reader<'a> {
    routes: &'a [Route],
    predictors: Vec<Box<dyn Predictor + 'a>>,
    last: usize,
}

impl Predictor for Reader<'_> {
    fn predict(
        &mut self,
        response: usize,
        point: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        self.last = response;
        let Route { model, response, output } = self.routes[response];
        let Prediction { mean, sd } =
            self.predictors[model].predict(response, point, variance_kind);
        Prediction { mean: output.sign() * mean, sd }
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let Route { model, output, .. } = self.routes[self.last];
        self.predictors[model].gradient(output.sign() * per_mean, per_sd, gradient);
    }

    fn linear(&mut self, response: usize) -> Option<&mut dyn Linear> {
        self.last = response;
        let Route { model, response, output: Output::Whole } = self.routes[response] else {
            return None;
        };
        self.predictors[model].linear(response)
    }

    fn member_bounds(
        &mut self,
        members: &[usize],
        points: &[f64],
        margin: (f64, VarianceKind),
        bounds: &mut [f64],
    ) {
        let own: Vec<usize> = members.iter().map(|&member| self.routes[member].response).collect();
        self.predictors[self.routes[members[0]].model].member_bounds(&own, points, margin, bounds);
    }

    fn predict_members(
        &mut self,
        members: &[usize],
        points: &[f64],
        variance_kind: VarianceKind,
        (means, sds): (&mut [f64], &mut [f64]),
    ) {
        let Route { model, output, .. } = self.routes[members[0]];
        let own = Vec::from_iter(members.iter().map(|&member| self.routes[member].response));
        self.predictors[model].predict_members(&own, points, variance_kind, (means, sds));
        if output.sign() < 0.0 {
            means.iter_mut().for_each(|mean| *mean = -*mean);
        }
    }

    fn weighted_gradient(
        &mut self,
        weights: &[Weight],
        point: &[f64],
        variance_kind: VarianceKind,
        gradient: &mut [f64],
    ) {
        let routed = |own: &Weight| {
            let Route { response, output, .. } = self.routes[own.response];
            Weight { response, per_mean: output.sign() * own.per_mean, ..*own }
        };
        let (model, own) =
            (self.routes[weights[0].response].model, Vec::from_iter(weights.iter().map(routed)));
        self.predictors[model].weighted_gradient(&own, point, variance_kind, gradient);
    }

    fn predict_many(
        &mut self,
        response: usize,
        points: &[f64],
        variance_kind: VarianceKind,
        predictions: &mut [Prediction],
    ) {
        let Route { model, response, output } = self.routes[response];
        self.predictors[model].predict_many(response, points, variance_kind, predictions);
        predictions.iter_mut().for_each(|prediction| prediction.mean *= output.sign());
    }
}
