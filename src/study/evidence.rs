//! What the samples say once failures are sorted into those of a region and passing ones.

use crate::history::{History, Sample};
use crate::numeric::vector::{separation, squared_distance};
use crate::surrogate::Data;

/// How far from a failure its second try lies, as a share of the way to the nearest success.
const RETRY_SHARE: f64 = 0.25;
/// And at most, in any coordinate. Two points within twice this count as the same place.
const RETRY_STEP: f64 = 1e-5;
/// A response at least this large, and this many times the next smaller, is a solver's way of
/// saying that it diverged.
const MARKER: (f64, f64) = (1e20, 1e8);

pub struct Evidence {
    pub data: Data,
    /// The failures that no success at the same place contradicts.
    pub failures: Vec<Vec<f64>>,
    dismissed: usize,
}

fn is_same_place(a: &[f64], b: &[f64]) -> bool {
    separation(a, b) <= 2.0 * RETRY_STEP
}

/// The least magnitude that marks divergence in a column of responses.
fn marker(column: impl Iterator<Item = f64>) -> f64 {
    let mut sizes: Vec<f64> = column.map(f64::abs).filter(|&size| size > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    let gap = sizes.windows(2).find(|pair| pair[1] >= MARKER.0 && pair[1] / MARKER.1 >= pair[0]);
    gap.map_or(f64::INFINITY, |pair| pair[1])
}

impl Evidence {
    pub fn new(history: &History, component: usize, responses: usize) -> Self {
        let answers = || history.of(component).filter_map(|sample| sample.responses.as_ref());
        let mut markers: Vec<f64> =
            (0..responses).map(|r| marker(answers().map(|values| values[r]))).collect();
        if answers().all(|values| values.iter().zip(&markers).any(|(v, &marker)| v.abs() >= marker))
        {
            markers.fill(f64::INFINITY);
        }
        let (mut data, mut failures) =
            (Data { values: vec![Vec::new(); responses], ..Data::default() }, Vec::new());
        for Sample { point, responses, .. } in history.of(component) {
            match responses
                .as_ref()
                .filter(|values| values.iter().zip(&markers).all(|(v, &marker)| v.abs() < marker))
            {
                Some(values) => {
                    data.points.push(point.clone());
                    data.values
                        .iter_mut()
                        .zip(values)
                        .for_each(|(column, &value)| column.push(value));
                }
                None => failures.push(point.clone()),
            }
        }
        let failed = failures.len();
        failures.retain(|failure| !data.points.iter().any(|point| is_same_place(point, failure)));
        Self { data, dismissed: failed - failures.len(), failures }
    }

    /// A second try beside a lone failure, which may have been a passing fault. None once second
    /// tries have mostly failed too, since failures are then to be believed.
    pub fn retry(&self, taken: &[&[f64]]) -> Option<Vec<f64>> {
        let tries =
            |failure: &Vec<f64>| taken.iter().filter(|point| is_same_place(point, failure)).count();
        let twins = |failure: &&Vec<f64>| {
            self.failures.iter().filter(|other| is_same_place(other, failure)).count() > 1
        };
        if self.failures.iter().filter(twins).count() / 2 > self.dismissed + 1 {
            return None;
        }
        self.failures.iter().rev().filter(|failure| tries(failure) == 1).find_map(|failure| {
            let distance = |point: &&Vec<f64>| squared_distance(point, failure);
            let success =
                self.data.points.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            let is_lone =
                self.failures.iter().filter(|other| distance(other) < distance(&success)).count()
                    == 1;
            let share = RETRY_SHARE.min(RETRY_STEP / separation(success, failure));
            let point: Vec<f64> =
                failure.iter().zip(success).map(|(f, s)| f + share * (s - f)).collect();
            let is_in_range = point.iter().all(|x| (0.0..=1.0).contains(x));
            ((is_lone || self.dismissed > 0) && is_in_range).then_some(point)
        })
    }
}
