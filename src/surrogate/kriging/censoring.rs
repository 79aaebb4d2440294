//! Samples of which only a bound is known, as where a solver prints `max(0, excess)`.
//!
//! In turn, the one that the model is most likely to contradict is given the mean of its truncated
//! normal distribution, and the others are conditioned on that (Schmee and Hahn 1979).

use super::model::Model;
use super::predictor::Reader;
use crate::numeric::normal::log_probability;
use crate::numeric::vector::{add_scaled, position_of_largest};
use crate::surrogate::interface::{Linear, Predictor, VarianceKind};
use crate::surrogate::training::data::Data;

/// A bound that the model already keeps by this many standard errors adds nothing.
const SAFE_SDS: f64 = 4.0;

pub fn censored(model: Model, data: &Data, points: &[Vec<f64>], bound: f64, sign: f64) -> Model {
    let (bound, mut reader) =
        (model.units.to_model(bound), Reader::new(std::slice::from_ref(&model)));
    let mut means: Vec<f64> =
        points.iter().map(|point| reader.predict(0, point, VarianceKind::Ignored).mean).collect();
    let mut covariances = reader.covariances(points);
    let (mut all_points, mut values) = (data.points.clone(), data.values[0].clone());
    let mut left: Vec<usize> = (0..points.len()).collect();
    while !left.is_empty() {
        let sd = |i: usize| covariances[i][i].max(0.0).sqrt().max(model.resolution(0));
        let room = |i: usize| sign * (bound - means[i]);
        let i = left.swap_remove(position_of_largest(left.iter().map(|&i| -room(i) / sd(i))));
        let (room, sd) = (room(i), sd(i));
        if room > SAFE_SDS * sd {
            break;
        }
        let shift = -sign * log_probability(room, sd).per_excess;
        let row = covariances[i].clone();
        all_points.push(points[i].clone());
        values.push(model.units.to_user(means[i] + shift * sd * sd));
        add_scaled(&mut means, shift, &row);
        left.iter().for_each(|&j| add_scaled(&mut covariances[j], -row[j] / (sd * sd), &row));
    }
    model.extended(all_points, values)
}
