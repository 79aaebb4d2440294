//! How far reality may lie from a prediction because the samples are wrong (Stinstra and den
//! Hertog 2005, section 4).
//!
//! With weights `w`, samples `y` and errors of sizes `a` and `r`, it is `sum |w| (a + r |y|)` for a
//! box and `a |w| + r |w y|` for a ball.

use crate::problem::SimulationError;
use crate::surrogate::Surrogate;

/// The simulation error of one response, in model units.
#[derive(Clone, Debug)]
pub struct Band {
    pub is_ball: bool,
    /// Each sample's absolute error, and its relative one.
    pub sizes: [Vec<f64>; 2],
}

impl Band {
    /// The response must be unwarped.
    pub fn new(
        error: SimulationError,
        response: usize,
        values: &[f64],
        surrogate: &dyn Surrogate,
    ) -> Option<Self> {
        let unit = (surrogate.to_user_units(response, 1.0)
            - surrogate.to_user_units(response, 0.0))
        .max(f64::MIN_POSITIVE);
        let sizes = || {
            [
                vec![error.absolute / unit; values.len()],
                values.iter().map(|y| error.relative * y.abs() / unit).collect(),
            ]
        };
        (!error.is_none()).then(|| Self { is_ball: error.is_ball, sizes: sizes() })
    }

    /// The band's half-width at a prediction with these weights. Replaces each by the half-width's slope in it.
    pub fn width(&self, weights: &mut [f64]) -> f64 {
        weights.iter_mut().skip(self.sizes[0].len()).for_each(|weight| *weight = 0.0);
        let length = |sizes: &Vec<f64>| {
            let parts = sizes.iter().zip(&*weights).map(|(size, weight)| (size * weight).abs());
            if self.is_ball {
                parts.map(|part| part * part).sum::<f64>().sqrt()
            } else {
                parts.sum()
            }
        };
        let lengths = self.sizes.each_ref().map(length);
        for (j, weight) in weights.iter_mut().enumerate().take(self.sizes[0].len()) {
            let slope = |k: usize| {
                if self.is_ball {
                    self.sizes[k][j].powi(2) * *weight / lengths[k].max(f64::MIN_POSITIVE)
                } else {
                    self.sizes[k][j].copysign(*weight)
                }
            };
            *weight = slope(0) + slope(1);
        }
        lengths[0] + lengths[1]
    }
}
