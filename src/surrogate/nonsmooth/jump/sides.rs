//! Which samples lie beyond a jump.
//!
//! The steepest pair of samples gives one of each kind. The response is taken for a smooth process,
//! plus another beyond the jump. The sample whose kind that makes clearest is assigned next, and
//! both processes are conditioned on it.

use crate::numeric::vector::{dot, position_of_largest, squared_distance};

/// A smaller step, in model units, is left to Kriging.
const LEAST_HEIGHT: f64 = 0.2;
/// The inverse length scale of both processes: each side is taken to be tame.
const RATE: f64 = 1.5;
/// The variance of the step's changes, beside that of the response; and of its height.
const STEP_VARIANCE: f64 = 0.3;
const HEIGHT_VARIANCE: f64 = 1.0;
/// Relative to the variance, so that close samples are not taken for exact.
const NUGGET: f64 = 1e-6;
/// The most log odds for the kind of the nearer neighbour; values decide close to the border.
const NEARNESS: f64 = 3.0;

/// The lower and the higher sample of the steepest large step, if it has at least this slope.
pub fn steepest(
    points: &[Vec<f64>],
    losses: &[f64],
    least_slope: f64,
) -> Option<Vec<(usize, bool)>> {
    let pairs = (0..points.len()).flat_map(|low| (0..points.len()).map(move |high| (low, high)));
    let steps = pairs.filter(|&(low, high)| losses[high] - losses[low] > LEAST_HEIGHT).map(
        |(low, high)| {
            (
                (losses[high] - losses[low]) / squared_distance(&points[low], &points[high]).sqrt(),
                (low, high),
            )
        },
    );
    steps
        .filter(|step| step.0 > least_slope && step.0.is_finite())
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, (low, high))| vec![(low, false), (high, true)])
}

/// The difference between the two samples of opposite sides that are nearest each other.
pub fn step_across(points: &[Vec<f64>], losses: &[f64], is_beyond: &[bool]) -> f64 {
    let side = |is: bool| (0..points.len()).filter(move |&i| is_beyond[i] == is);
    let pairs = side(false).flat_map(|good| {
        side(true).map(move |bad| (squared_distance(&points[good], &points[bad]), good, bad))
    });
    pairs
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(0.0, |(_, good, bad)| (losses[bad] - losses[good]).abs())
}

/// The prediction for a sample, if it is of one kind.
#[derive(Clone)]
struct Hypothesis {
    mean: f64,
    variance: f64,
    /// Its row of the Cholesky factor of the assigned samples.
    whitened: Vec<f64>,
    /// To the nearest assigned sample of that kind.
    distance: f64,
}

fn covariance(distance: f64, are_beyond: bool) -> f64 {
    let r = RATE * distance;
    let smooth = (1.0 + r + r * r / 3.0) * (-r).exp();
    1.0 + smooth + if are_beyond { HEIGHT_VARIANCE + STEP_VARIANCE * smooth } else { 0.0 }
}

/// For each sample, whether it is on the worse side, given that for the seeds. Losses are in model units.
pub fn sides(points: &[Vec<f64>], losses: &[f64], seeds: &[(usize, bool)]) -> Vec<bool> {
    let prior = [false, true].map(|is_beyond| Hypothesis {
        mean: 0.0,
        variance: covariance(0.0, is_beyond) + NUGGET,
        whitened: Vec::new(),
        distance: f64::MAX,
    });
    let mut open: Vec<(usize, [Hypothesis; 2])> =
        (0..points.len()).map(|i| (i, prior.clone())).collect();
    let (mut is_beyond, mut squares) = (vec![false; points.len()], 1.0);
    for turn in 0..points.len() {
        let scale = squares / (turn + 1) as f64;
        let log_odds = |(i, kinds): &(usize, [Hypothesis; 2])| {
            let [below, beyond] = kinds.each_ref().map(|kind| {
                let variance = scale * kind.variance;
                -0.5 * variance.ln()
                    - 2.5 * (0.25 * (losses[*i] - kind.mean).powi(2) / variance).ln_1p()
            });
            beyond - below
                + (kinds[0].distance / kinds[1].distance).log2().clamp(-NEARNESS, NEARNESS)
        };
        let seed =
            seeds.get(turn).and_then(|seed| open.iter().position(|sample| sample.0 == seed.0));
        let next = open.swap_remove(seed.unwrap_or_else(|| {
            position_of_largest(open.iter().map(|sample| log_odds(sample).abs()))
        }));
        let (i, is_high) =
            (next.0, if seed.is_some() { seeds[turn].1 } else { log_odds(&next) > 0.0 });
        let own = &next.1[usize::from(is_high)];
        let sd = own.variance.sqrt();
        let innovation = (losses[i] - own.mean) / sd;
        (is_beyond[i], squares) = (is_high, squares + innovation * innovation);
        for (j, kinds) in &mut open {
            let distance = squared_distance(&points[i], &points[*j]).sqrt().max(1e-12);
            for (kind, is) in kinds.iter_mut().zip([false, true]) {
                let share =
                    (covariance(distance, is && is_high) - dot(&kind.whitened, &own.whitened)) / sd;
                kind.whitened.push(share);
                kind.mean += share * innovation;
                kind.variance = (kind.variance - share * share).max(NUGGET);
                if is == is_high {
                    kind.distance = kind.distance.min(distance);
                }
            }
        }
    }
    is_beyond
}
