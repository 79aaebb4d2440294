//! Weak priors on hyperparameters, which matter while samples are few.

use super::settings::{NO_NOISE, Parameter};

/// The mean of the average log rate: length scales near a quarter of the range.
const USUAL_RATE: f64 = 1.4;
/// Its standard deviation: a factor of three either way is no surprise.
const USUAL_RATE_SD: f64 = 1.0;
/// Scale and degrees of freedom of Student's t for one log rate about that average: inputs are
/// taken to be alike, but one that hardly matters is no surprise.
const RATE_SPREAD: f64 = 0.45;
const RATE_FREEDOM: f64 = 8.0;
/// Cost of each factor e of noise, so that noise is raised only on evidence.
const NOISE_COST: f64 = 0.12;
/// The price of one more shear, and of a warp, when forms are compared.
const SHEAR_COST: f64 = 1.0;
const WARP_COST: f64 = 8.0;

/// Minus the log prior. Adds its gradient and Hessian to those given, if any.
pub fn penalty(
    parameters: &[Parameter],
    values: &[f64],
    mut derivatives: Option<(&mut [f64], &mut [f64])>,
) -> f64 {
    let size = parameters.len();
    let rates = parameters.iter().filter(|p| matches!(p, Parameter::Rate(_))).count();
    let count = rates.max(1) as f64;
    let average = values[..rates].iter().sum::<f64>() / count;
    let offset = (average - USUAL_RATE) / USUAL_RATE_SD;
    let mut total = 0.5 * offset * offset;
    for (i, (parameter, &value)) in parameters.iter().zip(values).enumerate() {
        let normal = |mean: f64, sd: f64, cost: f64| {
            (
                cost + 0.5 * ((value - mean) / sd).powi(2),
                (value - mean) / (sd * sd),
                1.0 / (sd * sd),
            )
        };
        let (cost, slope, bend) = match parameter {
            Parameter::Rate(_) => {
                let (distance, spread, tail) = (value - average, RATE_SPREAD, RATE_FREEDOM);
                let breadth = tail * spread * spread;
                let bend = (tail + 1.0) / (breadth + distance * distance);
                (
                    0.5 * (tail + 1.0) * (distance * distance / breadth).ln_1p(),
                    bend * distance,
                    bend,
                )
            }
            Parameter::Shear(..) => normal(0.0, 1.5, SHEAR_COST),
            Parameter::Interaction => normal(0.0, 3.0, 0.0),
            Parameter::Trend(_) => normal(-1.0, 8.0, 0.0),
            Parameter::Noise => (NOISE_COST * (value - NO_NOISE), NOISE_COST, 0.0),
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
                    hessian[j * size..][..rates]
                        .iter_mut()
                        .for_each(|h| *h += bend / (count * count));
                }
            }
        }
    }
    total
}
