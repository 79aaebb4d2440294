//! A distance in which failures lie far from successes.

use crate::numeric::support_vector_machine::SupportVectorMachine;

/// What a step along the border counts for, beside one across it. It counts at all since the border may turn
/// where unseen. With less, a far failure seems so near that a search creeps along the border in tiny steps.
/// It is not fitted: samples crowd at the border, so a fit would swing with each one, and verdicts with it.
const ALONG: f64 = 0.1;

/// Each input with one weight, and last the distance from a smooth border between the two kinds.
#[derive(Clone)]
pub struct Metric {
    weight: f64,
    across: SupportVectorMachine,
}

impl Metric {
    pub fn learn(successes: &[Vec<f64>], failures: &[Vec<f64>]) -> Self {
        // Along one input, a smooth border only distorts a hole between successes.
        let is_between = |failure: &Vec<f64>| {
            successes.iter().any(|own| own < failure) && successes.iter().any(|own| own > failure)
        };
        let is_hole = successes[0].len() == 1 && failures.iter().any(is_between);
        if is_hole || failures.len() < 2 || successes.len() < 2 {
            return Self { weight: 1.0, across: SupportVectorMachine::default() };
        }
        Self { weight: ALONG, across: SupportVectorMachine::new(successes, failures) }
    }

    /// The point in coordinates whose plain distance is this one.
    pub fn image(&self, point: &[f64]) -> Vec<f64> {
        let mut image = Vec::new();
        self.write_image(point, &mut image);
        image
    }

    pub fn write_image(&self, point: &[f64], image: &mut Vec<f64>) {
        image.clear();
        image.extend(point.iter().map(|x| x * self.weight).chain([self.across.value(point)]));
    }

    /// Turns a gradient in the image into one in the point.
    pub fn pull_back(&self, point: &[f64], in_image: &[f64], gradient: &mut [f64]) {
        let last = gradient.len();
        (0..last).for_each(|i| gradient[i] = in_image[i] * self.weight);
        self.across.add_gradient(point, in_image[last], gradient);
    }
}
