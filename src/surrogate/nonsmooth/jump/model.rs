//! The model of a response with a jump, or of the members of an array that share one.
//!
//! With `g` and `b` the distances to the nearest sample on the good and on the bad side, and `d`
//! that between the two, a point is a share `(1 + (g - b) / d) / 2` of the way from good to bad. The
//! mean takes the step half way. The border may lie anywhere between the samples, so the upper
//! bound takes it sooner, and allows for the bad side to go on rising up to the good sample.

use crate::numeric::vector::{add_scaled, median, position_of_largest, squared_distance};
use crate::surrogate::nonsmooth::border::{Border, Distances};

use crate::surrogate::interface::{Outlier, Prediction, Predictor, Surrogate, VarianceKind};

use crate::surrogate::kriging::Kriging;
use std::sync::Arc;

/// The shares of the way from good to bad at which the bound starts to take the step, the mean
/// starts to, and the mean has; and from which the border is out of reach.
const BOUND_STARTS: f64 = 0.35;
const MEAN_STARTS: f64 = 0.45;
const MEAN_ENDS: f64 = 0.55;
const BORDER_ENDS: f64 = 0.9;
/// The bound that the standard error is made for.
const COVERAGE: f64 = 3.0;
/// The least slope of the bad side across the border that is allowed for.
const LEAST_SLOPE: f64 = 0.3;
/// The border is never taken as known more finely, since it may move with the design.
const STANDOFF: f64 = 5e-4;
/// Within this distance of a bad sample, a margin takes the step whatever the good ones say. Once bisection
/// has closed the gap, a check inside it would count as a repeat, and so could not refute an answer there.
const UNRESOLVED: f64 = 2e-5;
/// The newest samples beyond the jump, where searches for the worst case start.
const STARTS: usize = 4;

#[derive(Clone)]
pub struct Jump {
    base: Arc<dyn Surrogate>,

    step: Arc<dyn Surrogate>,
    border: Border,
    /// Turns the uncertain place of the border into an error of the worst value along it.
    slope: f64,
    outliers: Vec<Outlier>,
}

impl Jump {
    /// `step` is of the difference from `base`, in its model units. Larger values of the `lead` member are the worse ones if `sign` is 1.
    pub(super) fn new(
        [base, step]: [Arc<Kriging>; 2],
        [good, bad]: [&[Vec<f64>]; 2],
        lead: usize,
        sign: f64,
    ) -> Self {
        let starts = bad
            .iter()
            .rev()
            .take(STARTS)
            .map(|point| Outlier { point: point.clone(), residual: sign * COVERAGE });
        let outliers = starts.chain(base.outliers(0).iter().cloned()).collect();
        let mut jump = Self { border: Border::new(good, bad), base, step, slope: 0.0, outliers };
        jump.slope = jump.slope_across(lead, good, bad).max(LEAST_SLOPE);
        jump
    }

    /// The typical slope of the bad side, from its samples towards the nearest good ones.
    fn slope_across(&self, member: usize, good: &[Vec<f64>], bad: &[Vec<f64>]) -> f64 {
        let mut reader = Reader::new(self);
        let mut beyond = |point: &[f64]| {
            reader
                .pieces(member, point, VarianceKind::Ignored)
                .iter()
                .map(|piece| piece.mean)
                .sum::<f64>()
        };
        median(bad.iter().map(|point| {
            let other = &good
                [position_of_largest(good.iter().map(|other| -squared_distance(point, other)))];
            (beyond(point) - beyond(other)).abs() / squared_distance(point, other).sqrt().max(1e-12)
        }))
    }
}

impl Surrogate for Jump {
    fn predictor(&self) -> Box<dyn Predictor + '_> {
        Box::new(Reader::new(self))
    }

    fn to_model_units(&self, _: usize, value: f64) -> f64 {
        self.base.to_model_units(0, value)
    }

    fn to_user_units(&self, _: usize, value: f64) -> f64 {
        self.base.to_user_units(0, value)
    }

    fn resolution(&self, member: usize) -> f64 {
        self.base.resolution(member)
    }

    fn anticipating(&self, points: &[&[f64]], threads: usize) -> Box<dyn Surrogate> {
        let [base, step] =
            [&self.base, &self.step].map(|piece| piece.anticipating(points, threads).into());
        Box::new(Self { base, step, ..self.clone() })
    }

    fn outliers(&self, _: usize) -> &[Outlier] {
        &self.outliers
    }
}

/// A smooth rise from 0 at `from` to 1 at `to`, and its slope.
fn rise(share: f64, from: f64, to: f64) -> (f64, f64) {
    let u = ((share - from) / (to - from)).clamp(0.0, 1.0);
    (u * u * (3.0 - 2.0 * u), 6.0 * u * (1.0 - u) / (to - from))
}

/// The slopes of a quantity in what it is made of.
#[derive(Clone, Copy, Default)]
struct Slopes {
    per_base: Prediction,
    per_step: Prediction,
    per_distance: [f64; 2],
}

struct Reader<'a> {
    jump: &'a Jump,
    pieces: [Box<dyn Predictor + 'a>; 2],
    /// From the step's model units to those of the base.
    zero: f64,
    unit: f64,
    distances: Distances,
    of_mean: Slopes,
    of_sd: Slopes,
    part: Vec<f64>,
}

impl<'a> Reader<'a> {
    fn new(jump: &'a Jump) -> Self {
        let zero = jump.step.to_user_units(0, 0.0);
        Self {
            jump,
            pieces: [jump.base.predictor(), jump.step.predictor()],
            zero,
            unit: jump.step.to_user_units(0, 1.0) - zero,
            distances: Distances::default(),
            of_mean: Slopes::default(),
            of_sd: Slopes::default(),
            part: Vec::new(),
        }
    }

    fn pieces(
        &mut self,
        member: usize,
        point: &[f64],
        variance_kind: VarianceKind,
    ) -> [Prediction; 2] {
        let [base, step] =
            self.pieces.each_mut().map(|piece| piece.predict(member, point, variance_kind));
        [base, Prediction { mean: self.zero + self.unit * step.mean, sd: self.unit * step.sd }]
    }
}

impl Predictor for Reader<'_> {
    fn member_bounds(
        &mut self,
        members: &[usize],
        points: &[f64],
        (sds, variance_kind): (f64, VarianceKind),
        bounds: &mut [f64],
    ) {
        // Point by point, since the members share nearly all the work at each.
        let count = bounds.len() / members.len();
        for (i, point) in points.chunks(points.len() / count).enumerate() {
            for (&member, bound) in members.iter().zip(bounds[i..].iter_mut().step_by(count)) {
                let Prediction { mean, sd } = self.predict(member, point, variance_kind);
                *bound = mean + sds * sd;
            }
        }
    }

    fn predict(&mut self, member: usize, point: &[f64], variance_kind: VarianceKind) -> Prediction {
        let [base, step] = self.pieces(member, point, variance_kind);
        let [good, bad] = self.jump.border.distances(point, &mut self.distances);
        let gap = self.jump.border.gap(&self.distances);
        let per_good = 0.5 / gap.max(1e-100);
        let (share, per_distance) = (0.5 + per_good * (good - bad), [per_good, -per_good]);
        let (in_mean, mean_rate) = rise(share, MEAN_STARTS, MEAN_ENDS);
        let (mut in_bound, mut bound_rate) = rise(share, BOUND_STARTS, MEAN_STARTS);
        let (is_clear, mut clear_rate) = rise(bad, UNRESOLVED, 2.0 * UNRESOLVED);
        let is_for_margin = matches!(variance_kind, VarianceKind::Systematic | VarianceKind::Total);
        if is_for_margin && 1.0 - is_clear > in_bound {
            (in_bound, bound_rate) = (1.0 - is_clear, 0.0);
        } else {
            clear_rate = 0.0;
        }
        let (is_past, past_rate) = rise(share, MEAN_ENDS, BORDER_ENDS);
        let (height, along) =
            (step.mean.abs() / COVERAGE, self.jump.slope * (bad.min(gap) + STANDOFF));
        let sd = base.sd
            + in_bound * (step.sd - base.sd)
            + (in_bound - in_mean) * height
            + (in_bound - is_past) * along;
        let per_bound = step.sd - base.sd + height + along;
        let sd_rate = bound_rate * per_bound - mean_rate * height - past_rate * along;
        let slopes = |mean, sd| Prediction { mean, sd };
        self.of_mean = Slopes {
            per_base: slopes(1.0, 0.0),
            per_step: slopes(in_mean, 0.0),
            per_distance: per_distance.map(|per| per * mean_rate * step.mean),
        };
        self.of_sd = Slopes {
            per_base: slopes(0.0, 1.0 - in_bound),
            per_step: slopes((in_bound - in_mean) * step.mean.signum() / COVERAGE, in_bound),
            per_distance: per_distance.map(|per| per * sd_rate),
        };
        self.of_sd.per_distance[1] +=
            if bad < gap { (in_bound - is_past) * self.jump.slope } else { 0.0 };
        self.of_sd.per_distance[1] -= clear_rate * per_bound;
        Prediction {
            mean: base.mean + in_mean * step.mean,
            sd: if variance_kind == VarianceKind::Ignored { 0.0 } else { sd },
        }
    }

    fn gradient(&mut self, per_mean: f64, per_sd: f64, gradient: &mut [f64]) {
        let (of_mean, of_sd) = (self.of_mean, self.of_sd);
        let blend = |a: f64, b: f64| per_mean * a + per_sd * b;
        self.jump.border.gradient(
            &mut self.distances,
            [0, 1].map(|k| blend(of_mean.per_distance[k], of_sd.per_distance[k])),
            gradient,
        );
        self.part.resize(gradient.len(), 0.0);
        let weights = [
            (1.0, of_mean.per_base, of_sd.per_base),
            (self.unit, of_mean.per_step, of_sd.per_step),
        ];
        for (piece, (unit, a, b)) in self.pieces.iter_mut().zip(weights) {
            piece.gradient(blend(a.mean, b.mean), blend(a.sd, b.sd), &mut self.part);
            add_scaled(gradient, unit, &self.part);
        }
    }
}
