//! Importance sampling from a mixture of normal distributions in the scores (Melchers 1989; Owen and
//! Zhou 2000): one about each design point, and a wide one for whatever those miss.

use super::design_points::{DesignPoint, PEAK_SPACING};
use super::losses::DesignLosses;
use crate::numeric::normal::precise_cdf;
use crate::numeric::vector::{add_scaled, dot, norm, squared_distance};
use crate::problem::Quadrature;

/// The scenarios for each `Quadrature` are about 2 to these powers, whatever the probability.
const POWERS: [usize; 4] = [5, 7, 13, 10];
/// The most design points that are sampled about, for each.
const MOST_CENTRES: [usize; 4] = [2, 6, 24, 12];
/// A design point with less than this share of the nearest one's probability is left to the wide part.
const LEAST_SHARE: f64 = 1e-3;
/// The smallest part has `2^3` scenarios.
const LEAST_POWER: f64 = 3.0;

/// An answer whose scenarios each need a setting has half as many.
fn power_of(losses: &DesignLosses) -> usize {
    let is_dear = losses.quadrature == Quadrature::Fine && !losses.space.tunings.is_empty();
    POWERS[losses.quadrature as usize] - usize::from(is_dear)
}

/// Each centre, and the power of two of its scenarios. They are shared by the square root of the
/// probability, since a first-order guess of that may be far out.
fn centres(losses: &DesignLosses, points: &[DesignPoint]) -> Vec<(Vec<f64>, usize)> {
    let mut centres: Vec<(Vec<f64>, f64)> = Vec::new();
    for DesignPoint { position, radius, distance, .. } in points {
        let (scores, share) = (
            losses.scores(position, *radius),
            precise_cdf(-radius - distance) / precise_cdf(-radius),
        );
        let is_new =
            centres.iter().all(|own| squared_distance(&own.0, &scores) > PEAK_SPACING.powi(2));
        if is_new && share > LEAST_SHARE && centres.len() < MOST_CENTRES[losses.quadrature as usize]
        {
            centres.push((scores, share.sqrt()));
        }
    }
    let (total, all) = (centres.iter().map(|own| own.1).sum::<f64>(), power_of(losses) as f64);
    let power = |share: f64| (all + (share / total).log2()).round().max(LEAST_POWER) as usize;
    centres.into_iter().map(|(scores, share)| (scores, power(share))).collect()
}

/// A cloud moved to a centre, and mirrored so that its first score points there. That score is evenly
/// stratified, which leaves a flat limit surface with hardly any error.
fn about<'a>(centre: &'a [f64], cloud: &'a [Vec<f64>]) -> impl Iterator<Item = Vec<f64>> {
    let mut mirror = centre.to_vec();
    mirror[0] += norm(centre).copysign(centre[0]);
    let per_height = -2.0 / dot(&mirror, &mirror).max(f64::MIN_POSITIVE);
    cloud.iter().map(move |scores| {
        let mut moved = scores.clone();
        add_scaled(&mut moved, per_height * dot(scores, &mirror), &mirror);
        add_scaled(&mut moved, 1.0, centre);
        moved
    })
}

/// The scores of each scenario, and its weight: its density over the sum of the parts' densities, each
/// times its count.
pub fn draw(losses: &DesignLosses, points: &[DesignPoint]) -> (Vec<Vec<f64>>, Vec<f64>) {
    let (distribution, centres) = (&losses.space.distribution, centres(losses, points));
    // The wide part has a mean square radius of `q + beta^2`, for `q` scores.
    let dimension = distribution.score_count() as f64;
    let (variance, wide) =
        (1.0 + points[0].radius.powi(2) / dimension, distribution.cloud(power_of(losses) - 2));
    let near = centres.iter().flat_map(|(centre, power)| about(centre, distribution.cloud(*power)));
    let far = wide.iter().map(|scores| Vec::from_iter(scores.iter().map(|u| variance.sqrt() * u)));
    let scores = Vec::from_iter(near.chain(far));
    let log_count = |(centre, power): &(Vec<f64>, usize)| {
        *power as f64 * 2_f64.ln() - 0.5 * dot(centre, centre)
    };
    let (logs, of_wide) = (
        Vec::from_iter(centres.iter().map(log_count)),
        (wide.len() as f64).ln() - 0.5 * dimension * variance.ln(),
    );
    let weight = |scores: &Vec<f64>| {
        let near: f64 =
            centres.iter().zip(&logs).map(|(own, log)| (log + dot(&own.0, scores)).exp()).sum();
        1.0 / (near + (of_wide + 0.5 * (1.0 - 1.0 / variance) * dot(scores, scores)).exp())
    };
    let weights = scores.iter().map(weight).collect();
    (scores, weights)
}
