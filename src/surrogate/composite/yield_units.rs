//! The model units of a yield that is the objective. No point has a yield, so nothing is predicted.

use crate::numeric::normal::{precise_cdf, quantile};
use crate::surrogate::interface::{Prediction, Predictor, Surrogate, VarianceKind};
use crate::surrogate::separate::{Output, Route, Separate};
use std::sync::Arc;

/// A yield is `UNITS_PER_BETA * inverse Phi(yield)` in model units, which is of order one.
pub const UNITS_PER_BETA: f64 = 0.25;

struct YieldUnits;

/// A surrogate of so many `responses`, with the units of a yield in one `column`.
pub fn with_yield(
    surrogate: Arc<dyn Surrogate>,
    responses: usize,
    column: usize,
) -> Arc<dyn Surrogate> {
    let route = |response| Route {
        model: usize::from(response == column),
        response,
        output: Output::Whole,
    };
    Arc::new(Separate {
        models: vec![surrogate, Arc::new(YieldUnits)],
        routes: (0..responses).map(route).collect(),
    })
}

impl Surrogate for YieldUnits {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Self)
    }

    fn to_model_units(&self, _: usize, share: f64) -> f64 {
        UNITS_PER_BETA * quantile(share.clamp(0.0, 1.0))
    }

    fn to_user_units(&self, _: usize, value: f64) -> f64 {
        precise_cdf(value / UNITS_PER_BETA)
    }

    fn resolution(&self, _: usize) -> f64 {
        0.0
    }

    fn anticipating(&self, _: &[&[f64]], _: usize) -> Box<dyn Surrogate> {
        Box::new(Self)
    }
}

impl Predictor for YieldUnits {
    fn predict(&mut self, _: usize, _: &[f64], _: VarianceKind) -> Prediction {
        Prediction::default()
    }

    fn gradient(&mut self, _: f64, _: f64, gradient: &mut [f64]) {
        gradient.fill(0.0);
    }
}
