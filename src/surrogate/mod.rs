//! What the simulator would return at a point, and how sure that is.
//!
//! Surrogates work in *model units*: an increasing function of the user's, of order one over the
//! samples. The worst case is at the same place in both.

pub mod hazard;
pub mod kriging;

/// Successful simulations: `values[response][sample]` at `points[sample]`.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub points: Vec<Vec<f64>>,
    pub values: Vec<Vec<f64>>,
}

/// Which standard error a prediction should carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// None, which is much cheaper.
    Ignored,
    /// The part that more samples would remove.
    Reducible,
    /// That part and the simulator's noise.
    Total,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Prediction {
    pub mean: f64,
    pub sd: f64,
}

pub trait Surrogate: Send + Sync {
    /// A reader with buffers of its own, for one thread.
    fn predictor(&self) -> Box<dyn Predictor + '_>;
    fn to_model_units(&self, response: usize, value: f64) -> f64;
    fn to_user_units(&self, response: usize, value: f64) -> f64;
    /// The standard error that is left at a sample, in model units.
    fn resolution(&self, response: usize) -> f64;
    /// The same means, with the standard errors that samples at these points will leave.
    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate>;
}

pub trait Predictor {
    fn predict(&mut self, response: usize, point: &[f64], doubt: Doubt) -> Prediction;

    /// Writes the gradient of `per_mean * mean + per_sd * sd` for the last call of `predict`.
    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]);

    /// Fills `predictions` for points laid end to end.
    fn predict_many(
        &mut self,
        response: usize,
        points: &[f64],
        doubt: Doubt,
        predictions: &mut [Prediction],
    );
}

/// [`Predictor::predict_many`] for a predictor that gains nothing from a batch.
fn predict_each(
    predictor: &mut impl Predictor,
    response: usize,
    points: &[f64],
    doubt: Doubt,
    predictions: &mut [Prediction],
) {
    let size = points.len() / predictions.len().max(1);
    for (i, prediction) in predictions.iter_mut().enumerate() {
        *prediction = predictor.predict(response, &points[i * size..][..size], doubt);
    }
}
