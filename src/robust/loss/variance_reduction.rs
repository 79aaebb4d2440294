//! Which simulation would most reduce the variance of a measure.

use super::criterion::Criterion;
use super::measure::MeasureSum;
use super::model::RobustModel;
use super::predictor::LossPredictor;
use super::scorer::Scorer;
use super::term::{Shape, Term};
use crate::numeric::random::Random;
use crate::numeric::vector::dot;
use crate::problem::{Measure, Quadrature};
use crate::surrogate::VarianceKind;

/// Points that a measure's variance is summed over; their covariances cost the square of this.
const QUADRATURE_POINTS: usize = 96;
/// Further candidates, since the most informative point need not be a likely one.
const OUTER_POINTS: usize = 64;
/// The further candidates are spread this many times as wide as the scenarios, to pin down the tails.
const OUTER_WIDENING: f64 = 2.0;
/// Half of them lie up to this share of the way to a random design, as the optimum will still move.
const OUTER_REACH: f64 = 0.1;

/// A tail lies where samples are few, and there Kriging's errors have heavier tails than normal.
const TAIL_WIDENING: f64 = 1.6;

impl RobustModel<'_> {
    /// The standard error of a measure; `None` if the bound that searches use is exact, or the best there
    /// is. The scorer has the fine quadrature.
    ///
    /// To first order a measure is `w' y`, whose variance is `w' C w`. Errors also change which
    /// scenarios are the worst, which adds about `error^2 / spread of the losses`.
    pub(in crate::robust) fn measure_error(
        self,
        fine: &mut Scorer,
        criterion: Criterion,
        design: &[f64],
        random: &mut Random,
    ) -> Option<f64> {
        let is_mean = criterion.measure == Measure::Mean;
        if criterion.is_worst_case()
            || fine.loss_predictor.predictor.linear(criterion.response).is_none()
            || (is_mean
                && fine.loss_predictor.average(criterion, design, VarianceKind::Ignored).is_some())
        {
            return None;
        }
        let mut usual = Scorer::new(self);
        let mut usual_loss = |measure| {
            usual.loss(Criterion { measure, ..criterion }, design, &[], VarianceKind::Ignored).mean
        };
        let bound = fine.loss(criterion, design, &[], VarianceKind::Systematic);
        let spread = usual_loss(Measure::MeanSd(1.0)) - usual_loss(Measure::Cvar(0.0));
        let second_order =
            if is_mean { 0.0 } else { bound.sd.powi(2) / spread.max(f64::MIN_POSITIVE) };
        let first_order = self.variance_reductions(criterion, design, random).1.sqrt();
        let of_model = first_order.hypot(second_order);
        // A tail's error from the finite number of scenarios shows as a shift of its level.
        let shifted =
            Term { criterion, shape: Shape::Bound(1.0), variance_kind: VarianceKind::Ignored };
        let of_level = fine.value(&[shifted], design, &[]) - bound.mean;
        let of_count = (usual_loss(criterion.measure) - bound.mean).abs() / 3.0;
        Some(
            if is_mean { of_model } else { (TAIL_WIDENING * of_model).min(bound.sd) }
                .hypot(of_level.max(of_count)),
        )
    }

    /// Points `x` to simulate, each with the variance `(w' C(., x))^2 / C(x, x)` that it would take off a
    /// design's measure; and that measure's variance `w' C w`.
    pub fn variance_reductions(
        self,
        criterion: Criterion,
        design: &[f64],
        random: &mut Random,
    ) -> (Vec<(Vec<f64>, f64)>, f64) {
        let (space, mut loss_predictor, mut sum) =
            (self.space, LossPredictor::new(self), MeasureSum::default());
        let count = if criterion.measure == Measure::Mean {
            QUADRATURE_POINTS
        } else {
            space.distribution.nodes(Quadrature::Usual).len()
        };
        let nodes = space.distribution.draw(count, 1.0, random);
        sum.mean(&mut loss_predictor, criterion, design, &nodes, QUADRATURE_POINTS);
        let (mut points, weights): (Vec<_>, Vec<f64>) = sum
            .error_nodes
            .iter()
            .map(|&(i, weight)| (space.point(design, &nodes[i]), weight * criterion.factor))
            .unzip();
        for (i, scenario) in
            space.distribution.draw(OUTER_POINTS, OUTER_WIDENING, random).iter().enumerate()
        {
            let (far, reach) =
                (space.designs.sample(random), OUTER_REACH * (i % 2) as f64 * random.uniform());
            points.push(space.point(&space.designs.between(design, &far, reach), scenario));
        }
        let covariances = match loss_predictor.predictor.linear(criterion.response) {
            Some(linear) => linear.covariances(&points),
            None => {
                let sds: Vec<f64> = points
                    .iter()
                    .map(|point| {
                        loss_predictor
                            .predictor
                            .predict(criterion.response, point, VarianceKind::Reducible)
                            .sd
                    })
                    .collect();
                (0..points.len())
                    .map(|i| {
                        (0..points.len()).map(|j| f64::from(i == j) * sds[i] * sds[i]).collect()
                    })
                    .collect()
            }
        };
        let shared: Vec<f64> = covariances.iter().map(|row| dot(row, &weights)).collect();
        let gain = |(i, point): (usize, Vec<f64>)| {
            (point, shared[i].powi(2) / covariances[i][i].max(f64::MIN_POSITIVE))
        };
        (points.into_iter().enumerate().map(gain).collect(), dot(&shared, &weights).max(0.0))
    }
}
