//! Which simulation would most reduce the variance of a measure.

use super::criterion::Criterion;
use super::loss_predictor::LossPredictor;
use super::measure::MeasureSum;
use super::model::RobustModel;
use crate::numeric::random::Random;
use crate::numeric::vector::dot;
use crate::problem::{Measure, Quadrature};
use crate::surrogate::VarianceKind;

/// Points that a measure's variance is summed over; their covariances cost the square of this.
const QUADRATURE_POINTS: usize = 96;
/// Further candidates, since the most informative point need not be a likely one.
const OUTER_POINTS: usize = 64;
/// How much wider than the scenarios' distribution those are spread, to pin down its tails.
const OUTER_WIDENING: f64 = 2.0;
/// How far from the design half of them may lie, as the optimum will still move a little.
const OUTER_REACH: f64 = 0.1;

impl RobustModel<'_> {
    /// Points to simulate, each with the variance that it would take off a design's measure; and
    /// that measure's variance. Both are by quadrature.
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
            space.scatter.nodes(Quadrature::Usual).len()
        };
        let nodes = space.scatter.draw(count, 1.0, random);
        sum.mean(&mut loss_predictor, criterion, design, &nodes, QUADRATURE_POINTS);
        let (mut points, weights): (Vec<_>, Vec<f64>) = sum
            .error_nodes
            .iter()
            .map(|&(i, weight)| (space.point(design, &nodes[i]), weight * criterion.factor))
            .unzip();
        for (i, scenario) in
            space.scatter.draw(OUTER_POINTS, OUTER_WIDENING, random).iter().enumerate()
        {
            let (mut moved, reach) =
                (space.designs.sample(random), OUTER_REACH * (i % 2) as f64 * random.uniform());
            moved.iter_mut().zip(design).for_each(|(x, near)| *x = near + reach * (*x - near));
            points.push(space.point(&moved, scenario));
        }
        let covariances = match loss_predictor.predictor.linear(criterion.response) {
            Some(linear) => linear.covariances(criterion.response, &points),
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
