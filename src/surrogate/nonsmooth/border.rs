//! Where a point lies between samples of two kinds, by its distance to the nearest of each.

use super::metric::Metric;
use crate::numeric::vector::{position_of_largest, squared_distance};

#[derive(Clone)]
pub struct Border {
    metric: Metric,
    /// The good samples and the bad ones, in that metric.
    images: [Vec<Vec<f64>>; 2],
}

/// The buffers of one thread.
#[derive(Default)]
pub struct Distances {
    point: Vec<f64>,
    image: Vec<f64>,
    nearest: [usize; 2],
    distances: [f64; 2],
    slopes: [Vec<f64>; 2],
}

/// The nearest of the others, and the distance to it. Writes the gradient of that.
pub fn nearest(point: &[f64], others: &[Vec<f64>], gradient: &mut Vec<f64>) -> (usize, f64) {
    let index = position_of_largest(others.iter().map(|other| -squared_distance(point, other)));
    let other = &others[index];
    let distance = squared_distance(point, other).sqrt();
    gradient.clear();
    gradient
        .extend(point.iter().zip(other).map(|(a, b)| (a - b) / distance.max(f64::MIN_POSITIVE)));
    (index, distance)
}

impl Border {
    /// There must be a good sample.
    pub fn new(good: &[Vec<f64>], bad: &[Vec<f64>]) -> Self {
        let metric = Metric::learn(good, bad);
        Self {
            images: [good, bad]
                .map(|points| points.iter().map(|point| metric.image(point)).collect()),
            metric,
        }
    }

    /// To the nearest good sample, and to the nearest bad one. There must be both.
    pub fn distances(&self, point: &[f64], last: &mut Distances) -> [f64; 2] {
        if last.point == point && !point.is_empty() {
            return last.distances;
        }
        point.clone_into(&mut last.point);
        self.metric.write_image(point, &mut last.image);
        let found =
            [0, 1].map(|kind| nearest(&last.image, &self.images[kind], &mut last.slopes[kind]));
        last.nearest = found.map(|nearest| nearest.0);
        last.distances = found.map(|nearest| nearest.1);
        last.distances
    }

    /// The distance between the two samples that were nearest.
    pub fn gap(&self, last: &Distances) -> f64 {
        squared_distance(&self.images[0][last.nearest[0]], &self.images[1][last.nearest[1]]).sqrt()
    }

    /// Writes the gradient of a weighted sum of the last distances.
    pub fn gradient(&self, last: &mut Distances, weights: [f64; 2], gradient: &mut [f64]) {
        for ((slope, good), bad) in last.image.iter_mut().zip(&last.slopes[0]).zip(&last.slopes[1])
        {
            *slope = weights[0] * good + weights[1] * bad;
        }
        self.metric.pull_back(&last.point, &last.image, gradient);
    }
}
