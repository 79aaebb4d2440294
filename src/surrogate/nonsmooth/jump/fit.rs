//! Whether a response has a jump, and the models of its two sides.

use super::sides::{sides, steepest, step_across};
use crate::numeric::vector::{position_of_largest, separation};
use crate::surrogate::interface::{Surrogate, VarianceKind};
use crate::surrogate::kriging::{Family, Kriging, Tuning};
use crate::surrogate::training::data::Data;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// No smooth response that a few samples resolve is this steep, in model units per range...
const SURE_SLOPE: f64 = 30.0;
/// ...and from this slope a jump is tried, once checks have spread samples evenly.
const LIKELY_SLOPE: f64 = 10.0;
/// Without so steep a pair, an outlier of this many standard errors may be a second failure mode.
const KINK_SDS: f64 = 4.0;
/// Most outliers are no such thing, so the next try waits for this many times the samples.
const RETRY_GROWTH: f64 = 1.1;
/// The fewest samples on each side.
const LEAST_SAMPLES: usize = 3;
/// Sorting more samples into sides would take longer than all else.
const MOST_SAMPLES: usize = 600;
/// The two models must cut the leave-one-out error to this share of that of one.
const ERROR_SHARE: f64 = 0.3;
/// Across a pair this steep the jump is plain to see, and this share will do. Sorting mere
/// noise by its sign leaves 0.6.
const CLIFF_SLOPE: f64 = 200.0;
const CLIFF_ERROR_SHARE: f64 = 0.45;
/// Rounds of moving a sample to the side that predicts it better; few start on the wrong one.
const MOST_MOVES: usize = 4;
/// A sample is moved if it makes this share of the squared error.
const MOVING_SHARE: f64 = 0.1;

/// The nearest samples of the two sides differ by more than this across a jump, in model units.
const LEAST_STEP: f64 = 0.05;

/// What one fit leaves for the next.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct JumpTuning {
    base: Tuning,
    step: Tuning,
    /// For each sample at the time, if there was a jump.
    is_beyond: Vec<bool>,
    /// The number of samples at the last search that began from an outlier.
    tried: usize,
    /// In an array: the member that showed the jump, and the two models of all members.
    pub(super) lead: Option<usize>,
    pub(super) of_members: [Tuning; 2],
}

/// The two models, for one assignment of the samples.
pub(super) struct Split {
    pub is_beyond: Vec<bool>,
    pub base: Arc<Kriging>,
    pub step: Arc<Kriging>,
    /// For each sample, the squared leave-one-out error on its own side, and the squared error on the other.
    errors: Vec<[f64; 2]>,
}

impl Split {
    fn error(&self) -> f64 {
        self.errors.iter().map(|errors| errors[0]).sum()
    }
}

/// One response, and its model without a jump. Larger values are the worse ones if `sign` is 1.
pub(super) struct JumpSearch<'a> {
    pub data: &'a Data,
    pub whole: &'a dyn Surrogate,
    pub response: usize,
    pub sign: f64,
    pub family: Family,
    /// Whether two sides that meet in a kink are wanted too.
    pub takes_kinks: bool,
}

fn left_out(model: &dyn Surrogate, response: usize) -> Vec<f64> {
    model.predictor().linear(response).map(|linear| linear.left_out()).unwrap_or_default()
}

fn means(model: &Kriging, points: &[Vec<f64>]) -> Vec<f64> {
    let mut predictor = model.predictor();
    points.iter().map(|point| predictor.predict(0, point, VarianceKind::Ignored).mean).collect()
}

impl JumpSearch<'_> {
    fn in_whole(&self, value: f64) -> f64 {
        self.whole.to_model_units(self.response, value)
    }

    fn split(&self, is_beyond: Vec<bool>, tuning: &mut JumpTuning) -> Option<Split> {
        let (points, values) = (&self.data.points, &self.data.values[self.response]);
        let [good, mut bad] =
            [false, true].map(|is| self.data.select(self.response, |i| is_beyond[i] == is));
        if good.points.len().min(bad.points.len()) < LEAST_SAMPLES {
            return None;
        }
        let kriging = |data: &Data, tuning: &mut Tuning| {
            Arc::new(Kriging::fit(data, self.family, std::slice::from_mut(tuning), 1))
        };
        let base = kriging(&good, &mut tuning.base);
        let below = means(&base, points);
        let step_at = |i: usize| base.to_model_units(0, values[i]) - below[i];
        bad.values[0] = (0..points.len()).filter(|&i| is_beyond[i]).map(step_at).collect();
        (bad.requirements[0].is_unwarped, bad.requirements[0].noise) = (true, None);
        let step = kriging(&bad, &mut tuning.step);

        let (steps, mut residuals) =
            (means(&step, points), [&base, &step].map(|model| left_out(&**model, 0).into_iter()));
        let errors = |i: usize| {
            let residual = residuals[usize::from(is_beyond[i])].next().unwrap_or(0.0);
            let predictions = if is_beyond[i] {
                [
                    below[i] + step.to_user_units(0, step.to_model_units(0, step_at(i)) - residual),
                    below[i],
                ]
            } else {
                [
                    base.to_model_units(0, values[i]) - residual,
                    base.to_model_units(0, values[i]) - residual + step.to_user_units(0, steps[i]),
                ]
            };
            predictions.map(|prediction| {
                (self.in_whole(values[i]) - self.in_whole(base.to_user_units(0, prediction)))
                    .powi(2)
            })
        };
        let errors = (0..points.len()).map(errors).collect();
        Some(Split { is_beyond, base, step, errors })
    }

    /// The split that grows from these seeds, with its worst mistakes mended.
    fn refined(
        &self,
        losses: &[f64],
        seeds: &[(usize, bool)],
        tuning: &mut JumpTuning,
    ) -> Option<Split> {
        let mut best = self.split(sides(&self.data.points, losses, seeds), tuning)?;
        for _ in 0..MOST_MOVES {
            let gain = |[own, other]: [f64; 2]| own - 4.0 * other;
            let worst = position_of_largest(best.errors.iter().copied().map(gain));
            if gain(best.errors[worst]) <= MOVING_SHARE * best.error() {
                break;
            }
            let (mut is_beyond, mut trial) = (best.is_beyond.clone(), JumpTuning::default());
            (is_beyond[worst], trial.tried) = (!is_beyond[worst], tuning.tried);
            let Some(moved) =
                self.split(is_beyond, &mut trial).filter(|moved| moved.error() < best.error())
            else {
                break;
            };
            (best, *tuning) = (moved, trial);
        }
        Some(best)
    }

    /// The largest outlier on the bad side, and the sample whose value is least.
    fn outlying_seeds(&self, losses: &[f64]) -> Option<Vec<(usize, bool)>> {
        let outliers = self
            .whole
            .outliers(self.response)
            .iter()
            .filter(|outlier| self.sign * outlier.residual > KINK_SDS);
        let top = outliers
            .max_by(|a, b| (self.sign * a.residual).total_cmp(&(self.sign * b.residual)))?;
        let high =
            self.data.points.iter().position(|point| separation(point, &top.point) < 1e-12)?;
        let low = position_of_largest(losses.iter().map(|loss| -loss));
        (low != high).then(|| vec![(low, false), (high, true)])
    }

    /// The values in model units, of which the larger are the worse.
    fn losses(&self) -> Vec<f64> {
        self.data.values[self.response].iter().map(|&y| self.sign * self.in_whole(y)).collect()
    }

    fn has_outlier(&self) -> bool {
        self.data.requirements(self.response).may_be_local
            && !self.whole.outliers(self.response).is_empty()
    }

    /// The pair of samples from which a jump is tried, if one is steep enough.
    pub fn steep_pair(&self) -> Option<Vec<(usize, bool)>> {
        let least_slope = if self.has_outlier() { LIKELY_SLOPE } else { SURE_SLOPE };
        (self.data.points.len() <= MOST_SAMPLES)
            .then(|| steepest(&self.data.points, &self.losses(), least_slope))?
    }

    /// `None` unless two models predict the response much better than one. With them comes whether
    /// they part at the border, rather than meet in a kink.
    pub fn run(&self, tuning: &mut JumpTuning) -> Option<(Split, bool)> {
        let (points, count) = (&self.data.points, self.data.points.len());
        let known: Vec<(usize, bool)> =
            std::mem::take(&mut tuning.is_beyond).into_iter().take(count).enumerate().collect();
        if count > MOST_SAMPLES {
            return None;
        }
        let (losses, has_outlier) = (self.losses(), self.takes_kinks && self.has_outlier());
        let fresh = self.steep_pair().or_else(|| {
            let seeds = (has_outlier && count as f64 >= RETRY_GROWTH * tuning.tried as f64)
                .then(|| self.outlying_seeds(&losses))??;
            tuning.tried = count;
            Some(seeds)
        });
        let mut starts =
            [Some(known).filter(|known| !known.is_empty()), fresh].into_iter().flatten().peekable();
        starts.peek()?;
        let together: f64 =
            left_out(self.whole, self.response).iter().map(|residual| residual * residual).sum();
        let cliff = steepest(points, &losses, CLIFF_SLOPE);
        let is_plain = |split: &Split| {
            cliff.as_ref().is_some_and(|pair| {
                pair.iter().all(|&(i, is_beyond)| split.is_beyond[i] == is_beyond)
            })
        };
        let split =
            starts.filter_map(|seeds| self.refined(&losses, &seeds, tuning)).find(|split| {
                split.error()
                    < if is_plain(split) { CLIFF_ERROR_SHARE } else { ERROR_SHARE }.powi(2)
                        * together
            })?;
        let is_step = step_across(points, &losses, &split.is_beyond) > LEAST_STEP;
        (is_step || self.takes_kinks).then(|| {
            tuning.is_beyond.clone_from(&split.is_beyond);
            (split, is_step)
        })
    }
}
