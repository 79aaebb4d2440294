//! Which simulation would tell most about a quantile or a failure probability: one that is correlated with
//! the scenarios that are both likely and not known to lie on one side of the limit surface (Bect et al. 2012).

use super::criterion::{Criterion, Tuned};
use super::measure::{DesignLosses, Sampling, resampled};
use super::model::RobustModel;
use super::predictor::LossPredictor;
use super::scorer::Scorer;
use super::term::Term;
use crate::numeric::normal::density;
use crate::numeric::random::Random;
use crate::numeric::tail::Tail;
use crate::problem::{ColumnIndex, Measure, Quadrature};
use crate::surrogate::{Prediction, UNITS_PER_BETA, VarianceKind};
use std::collections::BTreeMap;

/// The scenarios are aimed at the design points of a bound with this many standard errors, which finds a
/// mode that the model cannot rule out.
const DOUBT_SDS: f64 = 2.0;
/// A scenario counts as near the surface within `NEAR_SDS * sd`, since a margin is wider than one.
const NEAR_SDS: f64 = 1.5;
/// Where the model is sure, it does so within this many scores.
const NEAR_SCORES: f64 = 0.15;
/// Half the difference, in scores, that the scenarios of a search may make to a quantile.
const SAMPLING_SCORES: f64 = 0.05;
/// A smaller standard error of the model, in scores, is lost in that of an answer's sampling.
const LEAST_DOUBT: f64 = 5e-4;
/// Scenarios near the surface. Their covariances cost the square of their number.
const SURFACE_POINTS: usize = 80;

pub struct SurfacePoint {
    pub point: Vec<f64>,
    /// Its scenario, if it is on the limit surface of the design itself.
    pub scenario: Option<Vec<f64>>,
    pub column: ColumnIndex,
    /// The share of the doubt that it would remove.
    pub gain: f64,
}

/// Scenarios near the surface, by part, each with its member. They are drawn by their *doubt*,
/// `weight * density(distance / error) * sd / error`, whose sum is the standard error of the probability.
fn doubtful(
    losses: &mut DesignLosses,
    sampling: &Sampling,
    measure: Measure,
    beta: f64,
) -> BTreeMap<usize, Vec<(usize, Vec<f64>)>> {
    let nodes = 0..sampling.readings.len();
    let predictions =
        Vec::from_iter(nodes.map(|i| losses.predicted(sampling, i, VarianceKind::Reducible)));
    let mut of_means = Tail::default();
    of_means.rank(predictions.iter().map(|own| own.mean), &sampling.weights);
    let level = if measure == Measure::Yield { &sampling.tail } else { &of_means }.quantile(beta);
    let width = (NEAR_SCORES * of_means.slope(beta, 2.0 * NEAR_SCORES)).max(f64::MIN_POSITIVE);

    let doubts = predictions.iter().zip(&sampling.weights).map(|(own, weight)| {
        let error = (NEAR_SDS * own.sd).hypot(width);
        weight * density((own.mean - level) / error) * own.sd / error
    });
    let doubts = Vec::from_iter(doubts.enumerate().filter(|own| own.1 > 0.0));
    let is_open = !losses.space.distribution.is_smooth()
        || doubts.iter().map(|own| own.1).sum::<f64>() > LEAST_DOUBT * density(beta);
    let mut by_part = BTreeMap::<usize, Vec<_>>::new();
    for (i, _) in resampled(&doubts, SURFACE_POINTS).into_iter().filter(|_| is_open) {
        let reading = sampling.readings[i];
        by_part
            .entry(reading.part)
            .or_default()
            .push((reading.member, sampling.scenario(losses, i)));
    }
    by_part
}

impl Scorer<'_> {
    /// The criterion itself, or that of the member whose measure seems largest with so many standard errors.
    pub fn most_doubtful(&mut self, criterion: Criterion, design: &[f64], sds: f64) -> Criterion {
        if !criterion.is_by_member() {
            return criterion;
        }
        let term = Term::bound(criterion, sds, VarianceKind::Reducible);
        self.loss_predictor.leading_member(&term, design).criterion
    }

    /// A measured loss with its standard error. That of a quantile allows for modes that are not ruled out.
    pub fn doubtful_loss(&mut self, criterion: Criterion, design: &[f64]) -> Prediction {
        let kind = VarianceKind::Reducible;
        let loss = self.loss(criterion, design, &[], kind);
        if !criterion.measure.is_quantile() {
            return loss;
        }
        let bound = self.value(&[Term::bound(criterion, DOUBT_SDS, kind)], design, &[]);
        // The two values are sums over different scenarios, and differ a little by that alone.
        let unseen =
            (bound - loss.mean) / DOUBT_SDS - SAMPLING_SCORES * self.slope(criterion, design);
        Prediction { sd: loss.sd.max(unseen), ..loss }
    }

    /// How much a criterion's loss rises for each score.
    fn slope(&mut self, criterion: Criterion, design: &[f64]) -> f64 {
        if criterion.measure == Measure::Yield {
            return UNITS_PER_BETA;
        }
        let term = Term::bound(criterion, 0.0, VarianceKind::Ignored);
        self.with_sampling(&term, design, |_, sampling, beta| {
            sampling.tail.slope(beta, 2.0 * NEAR_SCORES)
        })
    }
}

impl RobustModel<'_> {
    /// The point of a design in a scenario, at the settings that the library chooses.
    pub fn point(self, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        if self.space.tunings.is_empty() {
            return self.space.point(design, scenario);
        }
        LossPredictor::new(self).point(Tuned::Chosen, design, scenario)
    }

    /// Points to simulate for a criterion with any measure but the worst case, the best first.
    pub fn informative_points(
        self,
        criterion: Criterion,
        design: &[f64],
        random: &mut Random,
    ) -> Vec<SurfacePoint> {
        let mut points = match criterion.measure {
            Measure::Nominal => vec![(self.point(design, &self.space.intended()), 1.0)],
            own if own.is_quantile() => return self.surface_points(criterion, design, random),
            _ => self.variance_reductions(criterion, design, random).0,
        };
        points.sort_by(|a, b| b.1.total_cmp(&a.1));
        let column = criterion.column();
        points
            .into_iter()
            .map(|(point, gain)| SurfacePoint { point, scenario: None, column, gain })
            .collect()
    }

    /// Points to simulate for a criterion that rests on a quantile, the best first.
    pub fn surface_points(
        self,
        criterion: Criterion,
        design: &[f64],
        random: &mut Random,
    ) -> Vec<SurfacePoint> {
        let mut scorer = Scorer::new(Self { quadrature: Quadrature::Infill, ..self });
        let term = Term::bound(criterion, DOUBT_SDS, VarianceKind::Reducible);
        let (by_part, peaks) = scorer.with_sampling(&term, design, |losses, sampling, beta| {
            let peaks = sampling
                .points
                .iter()
                .map(|own| (own.part, losses.scenario_at(&own.position, own.radius)));
            let peaks = Vec::from_iter(peaks);
            (doubtful(losses, sampling, criterion.measure, beta), peaks)
        });
        let mut scenarios = Vec::from_iter(by_part.values().flatten().map(|own| own.1.clone()));
        let counted = scenarios.len();
        scenarios
            .extend(peaks.into_iter().filter(|own| by_part.contains_key(&own.0)).map(|own| own.1));
        scenarios.iter_mut().for_each(|own| self.space.scenarios.project(own));
        let (predictor, tuned) =
            (&mut scorer.loss_predictor, self.parts(&term, 0.0)[0].term.criterion.tuned);
        let mut points =
            Vec::from_iter(scenarios.iter().map(|own| predictor.point(tuned, design, own)));
        points.extend(predictor.outer_points(tuned, design, random));
        // For each point: its gain, and the response that has most of that.
        let (mut gains, mut first) = (vec![(0.0, 0.0, criterion.response); points.len()], 0);
        for own in by_part.values() {
            let (response, rows) = (own[own.len() / 2].0, first..first + own.len());
            let shares = self.explained(&mut scorer, response, &points, rows);
            for ((total, most, leading), share) in gains.iter_mut().zip(shares) {
                *total += share / counted as f64;
                if share > *most {
                    (*most, *leading) = (share, response);
                }
            }
            first += own.len();
        }
        let mut scenarios = scenarios.into_iter();
        let all = points.into_iter().zip(gains).map(|(point, (gain, _, response))| SurfacePoint {
            point,
            scenario: scenarios.next(),
            column: ColumnIndex(response),
            gain,
        });
        let mut all = Vec::from_iter(all.filter(|own| own.gain > 0.0));
        all.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        all
    }

    /// For each point, with `rho` its correlations with the `n` in `rows`: the mean of `sum(rho^2)` and
    /// `sum(rho)^2 / n`, which are what it would explain of their errors one by one, and of their sum. A model
    /// that gives no covariances is taken to gain most where it is least sure.
    fn explained(
        self,
        scorer: &mut Scorer,
        response: usize,
        points: &[Vec<f64>],
        rows: std::ops::Range<usize>,
    ) -> Vec<f64> {
        let predictor = &mut scorer.loss_predictor.at.predictor;
        let Some(linear) = predictor.linear(response) else {
            let mut sds = vec![0.0; points.len()];
            rows.clone().for_each(|i| {
                sds[i] = predictor.predict(response, &points[i], VarianceKind::Reducible).sd
            });
            let total: f64 = sds.iter().sum();
            return sds
                .iter()
                .map(|sd| sd * rows.len() as f64 / total.max(f64::MIN_POSITIVE))
                .collect();
        };
        let covariances = linear.covariances(points);
        // What is left at a sample, such as noise, explains nothing elsewhere.
        let floor = self.surrogate.resolution(response).powi(2).max(f64::MIN_POSITIVE);
        let variance = |i: usize| covariances[i][i].max(floor);
        let correlation = |x: usize, i: usize| {
            let covariance = if points[x] == points[i] {
                (covariances[x][x] - floor).max(0.0)
            } else {
                covariances[x][i]
            };
            (covariance / variance(x).sqrt() / variance(i).sqrt()).clamp(-1.0, 1.0)
        };
        let gain = |x: usize| {
            let own = || rows.clone().map(|i| correlation(x, i));
            own()
                .map(|rho| rho * rho)
                .sum::<f64>()
                .midpoint(own().sum::<f64>().powi(2) / rows.len() as f64)
        };
        (0..points.len()).map(gain).collect()
    }
}
