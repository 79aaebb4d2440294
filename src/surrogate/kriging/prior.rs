//! Weak priors on hyperparameters, which matter while samples are few.

use super::settings::{NO_NOISE, Parameter};
use crate::surrogate::training::data::Data;

/// The mean of the average log rate: length scales near a quarter of the range.
const USUAL_RATE: f64 = 1.4;
/// Its standard deviation: a factor of three either way is no surprise.
const USUAL_RATE_SD: f64 = 1.0;
/// Scale and degrees of freedom of Student's t for one log rate about that average: inputs are
/// taken to be alike, but one that hardly matters is no surprise.
const RATE_SPREAD: f64 = 0.45;
const RATE_FREEDOM: f64 = 8.0;
/// The scale for a well-sampled label: that two are nearly alike is no surprise at all.
const LABEL_SPREAD: f64 = 1.2;
/// Cost of each factor e of noise, so that noise is raised only on evidence, and not to smooth
/// over a kink: no sample can shrink the margin that it costs.
const NOISE_COST: f64 = 0.4;
/// The price of one more shear, and of a warp, when forms are compared.
const SHEAR_COST: f64 = 1.0;
const WARP_COST: f64 = 8.0;

/// Responses to positive sizes and loads are mostly near power laws: length scales near the whole
/// range, and a linear term that outweighs the rest. The tails leave room for an exact plane.
const POSITIVE_RATE: f64 = 0.2;
const POSITIVE_TREND: f64 = 3.0;
const TREND_SPREAD: f64 = 1.5;
const TREND_FREEDOM: f64 = 4.0;

/// Minus the log density of Student's t, its slope, and a bound on its curvature.
fn student(distance: f64, spread: f64, freedom: f64) -> (f64, f64, f64) {
    let breadth = freedom * spread * spread;
    let bend = (freedom + 1.0) / (breadth + distance * distance);
    (0.5 * (freedom + 1.0) * (distance * distance / breadth).ln_1p(), bend * distance, bend)
}

/// Minus the log prior. Adds its gradient and Hessian to those given, if any.
pub fn penalty(
    data: &Data,
    parameters: &[Parameter],
    values: &[f64],
    mut derivatives: Option<(&mut [f64], &mut [f64])>,
) -> f64 {
    let (size, has_positive_inputs) = (parameters.len(), data.has_positive_inputs);
    let rates = parameters.iter().filter(|p| matches!(p, Parameter::Rate(_))).count();
    let count = rates.max(1) as f64;
    let average = values[..rates].iter().sum::<f64>() / count;
    let offset =
        (average - if has_positive_inputs { POSITIVE_RATE } else { USUAL_RATE }) / USUAL_RATE_SD;
    let (mut total, mut all_bends) = (0.5 * offset * offset, 0.0);
    for (i, (parameter, &value)) in parameters.iter().zip(values).enumerate() {
        let normal = |mean: f64, sd: f64, cost: f64| {
            (
                cost + 0.5 * ((value - mean) / sd).powi(2),
                (value - mean) / (sd * sd),
                1.0 / (sd * sd),
            )
        };
        let (cost, slope, bend) = match parameter {
            Parameter::Rate(axis)
                if data.well_sampled_labels().any(|block| block.contains(axis)) =>
            {
                student(value - average, LABEL_SPREAD, RATE_FREEDOM)
            }
            Parameter::Rate(_) => student(value - average, RATE_SPREAD, RATE_FREEDOM),
            Parameter::Shear(..) => normal(0.0, 1.5, SHEAR_COST),
            Parameter::Interaction => normal(0.0, 3.0, 0.0),
            Parameter::Trend(0) if has_positive_inputs => {
                student(value - POSITIVE_TREND, TREND_SPREAD, TREND_FREEDOM)
            }
            Parameter::Trend(_) => normal(-1.0, 8.0, 0.0),
            Parameter::Noise | Parameter::SlopeNoise => {
                (NOISE_COST * (value - NO_NOISE), NOISE_COST, 0.0)
            }
            Parameter::WarpWidth => normal(0.0, 2.0, WARP_COST),
        };
        total += cost;
        if let Some((gradient, hessian)) = &mut derivatives {
            gradient[i] += slope;
            hessian[i * size + i] += bend;
            if i < rates {
                gradient[i] += offset / (USUAL_RATE_SD * count);
                // Each rate moves the average, and with it the distance of every other.
                for j in 0..rates {
                    gradient[j] -= slope / count;
                    hessian[i * size + j] += (USUAL_RATE_SD * count).powi(-2) - bend / count;
                    hessian[j * size + i] -= bend / count;
                }
                all_bends += bend;
            }
        }
    }
    if let Some((_, hessian)) = derivatives {
        let among_rates = hessian.chunks_mut(size).take(rates).flat_map(|row| &mut row[..rates]);
        among_rates.for_each(|entry| *entry += all_bends / (count * count));
    }
    total
}
