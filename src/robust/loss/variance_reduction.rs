//! Which simulation would most reduce the variance of a mean or a tail mean.

use super::criterion::{Criterion, Tuned};
use super::measure::{DesignLosses, Sampling, mean_weights, resampled};
use super::model::RobustModel;
use super::predictor::LossPredictor;
use super::scorer::Scorer;
use super::term::{Shape, Term};
use crate::numeric::random::Random;
use crate::numeric::sampling::even_shares;
use crate::numeric::vector::dot;
use crate::problem::{Measure, Quadrature};
use crate::surrogate::VarianceKind;

/// Points that a measure's variance is summed over; their covariances cost the square of this.
const QUADRATURE_POINTS: usize = 96;
/// Further candidates.
const OUTER_POINTS: usize = 64;
/// The further candidates are spread this many times as wide as the scenarios, to pin down the tails.
const OUTER_WIDENING: f64 = 2.0;
/// Half of them lie up to this share of the way to a random design, as the optimum will still move.
const OUTER_REACH: f64 = 0.1;

/// A tail lies where samples are few, and there Kriging's errors have heavier tails than normal.
const TAIL_WIDENING: f64 = 1.6;

impl LossPredictor<'_> {
    /// Candidates around a design, since the most informative point need not be a likely one.
    pub(super) fn outer_points(
        &mut self,
        tuned: Tuned,
        design: &[f64],
        random: &mut Random,
    ) -> Vec<Vec<f64>> {
        let space = self.model.space;
        let axes = even_shares(OUTER_POINTS, space.distribution.score_count(), random);
        let point = |i: usize| {
            let (far, reach) =
                (space.designs.sample(random), OUTER_REACH * (i % 2) as f64 * random.uniform());
            let (design, shares) = (
                space.designs.between(design, &far, reach),
                Vec::from_iter(axes.iter().map(|axis| axis[i])),
            );
            let scenario = space.distribution.scenario_at(&shares, Some(OUTER_WIDENING), &design);
            self.point(tuned, &design, &scenario)
        };
        (0..OUTER_POINTS).map(point).collect()
    }
}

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
        if criterion.measure.is_ordinal()
            || fine.loss_predictor.at.predictor.linear(criterion.response).is_none()
            || (is_mean
                && fine
                    .loss_predictor
                    .at
                    .average(criterion, design, VarianceKind::Ignored)
                    .is_some())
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
        let (space, mut loss_predictor) = (self.space, LossPredictor::new(self));
        let count = if criterion.measure == Measure::Mean {
            QUADRATURE_POINTS
        } else {
            space.distribution.nodes(Quadrature::Usual).len()
        };
        let (term, beta) =
            (Term::bound(criterion, 0.0, VarianceKind::Ignored), criterion.measure.beta());
        let mut losses =
            DesignLosses::new(&mut loss_predictor, Quadrature::Usual, &term, 0.0, design);
        let drawn = space.distribution.draw(count, 1.0, design, random);
        let mut sampling = Sampling::new(&mut losses, beta.unwrap_or(0.0), Some(drawn));
        sampling.read(&mut losses, beta);
        let nodes = resampled(
            &mean_weights(criterion.measure, &sampling, sampling.beta),
            QUADRATURE_POINTS,
        );
        let node = |&(i, weight): &(usize, f64)| {
            // A scenario may lie beyond the reach of simulations.
            let mut scenario = sampling.scenario(&losses, i);
            space.scenarios.project(&mut scenario);
            (losses.predictor.point(criterion.tuned, design, &scenario), weight * criterion.factor)
        };
        let (mut points, weights): (Vec<_>, Vec<f64>) = nodes.iter().map(node).unzip();
        points.extend(loss_predictor.outer_points(criterion.tuned, design, random));
        let covariances = match loss_predictor.at.predictor.linear(criterion.response) {
            Some(linear) => linear.covariances(&points),
            None => {
                let sds: Vec<f64> = points
                    .iter()
                    .map(|point| {
                        loss_predictor
                            .at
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
