//! A distance in which failures lie far from successes.

use crate::numeric::support_vector_machine::SupportVectorMachine;
use crate::numeric::vector::squared_distance;

/// What a direction may count for. The least is a tenth, since the border may turn where unseen. With less,
/// a far failure seems so near that a search creeps along the border in tiny steps.
const WEIGHTS: [f64; 3] = [1.0, 0.25, 0.1];
/// The newest samples of each kind that a metric is learnt from.
const MOST_SAMPLES: usize = 60;
/// The gain in mean margin for which a direction is given less weight.
const LEAST_GAIN: f64 = 0.005;

/// Each input with a weight, and last the distance from a smooth border between the two kinds.
#[derive(Clone)]
pub struct Metric {
    weights: Vec<f64>,
    across: SupportVectorMachine,
}

impl Metric {
    pub fn learn(successes: &[Vec<f64>], failures: &[Vec<f64>]) -> Self {
        let size = successes[0].len();
        let mut metric =
            Self { weights: vec![1.0; size + 1], across: SupportVectorMachine::default() };
        // Along one input, a smooth border only distorts a hole between successes.
        let is_between = |failure: &Vec<f64>| {
            successes.iter().any(|own| own < failure) && successes.iter().any(|own| own > failure)
        };
        let is_hole = size == 1 && failures.iter().any(is_between);
        if is_hole || failures.len() < 2 || successes.len() < 2 {
            return metric;
        }
        metric.across = SupportVectorMachine::new(successes, failures);
        let kinds = [successes, failures]
            .map(|points| &points[points.len().saturating_sub(MOST_SAMPLES)..]);
        let mut best = metric.margin(kinds);
        let all_inputs = WEIGHTS.map(|weight| (0..size, weight));
        let singles = (0..=size).flat_map(|i| WEIGHTS.map(|weight| (i..i + 1, weight)));
        for (directions, weight) in all_inputs.into_iter().chain(singles) {
            let former = metric.weights.clone();
            metric.weights[directions].fill(weight);
            let margin = metric.margin(kinds);
            if margin > best + LEAST_GAIN && metric.weights.contains(&WEIGHTS[0]) {
                best = margin;
            } else {
                metric.weights = former;
            }
        }
        metric
    }

    /// How much nearer a sample is to its own kind than to the other, on average.
    fn margin(&self, kinds: [&[Vec<f64>]; 2]) -> f64 {
        let images =
            kinds.map(|points| points.iter().map(|point| self.image(point)).collect::<Vec<_>>());
        let mut total = 0.0;
        for (own, other) in [(&images[0], &images[1]), (&images[1], &images[0])] {
            for (i, image) in own.iter().enumerate() {
                let reach = |others: &[Vec<f64>]| {
                    others
                        .iter()
                        .map(|o| squared_distance(image, o))
                        .fold(f64::MAX, f64::min)
                        .sqrt()
                };
                let (near, far) = (reach(&own[..i]).min(reach(&own[i + 1..])), reach(other));
                total +=
                    0.5 * (far - near) / ((far + near).max(f64::MIN_POSITIVE) * own.len() as f64);
            }
        }
        total
    }

    /// The point in coordinates whose plain distance is this one.
    pub fn image(&self, point: &[f64]) -> Vec<f64> {
        let mut image = Vec::new();
        self.write_image(point, &mut image);
        image
    }

    pub fn write_image(&self, point: &[f64], image: &mut Vec<f64>) {
        let coordinates = point.iter().copied().chain([self.across.value(point)]);
        image.clear();
        image.extend(coordinates.zip(&self.weights).map(|(x, weight)| x * weight));
    }

    /// Turns a gradient in the image into one in the point.
    pub fn pull_back(&self, point: &[f64], in_image: &[f64], gradient: &mut [f64]) {
        let last = gradient.len();
        (0..last).for_each(|i| gradient[i] = in_image[i] * self.weights[i]);
        self.across.add_gradient(point, in_image[last] * self.weights[last], gradient);
    }
}
