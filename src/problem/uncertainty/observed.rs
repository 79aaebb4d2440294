//! Measured scenarios of some quantities, as a distribution.

use super::coordinate::Coordinate;
use crate::numeric::normal::precise_cdf;
use crate::problem::definition::Observations;

#[derive(Debug)]
pub struct Observed {
    /// The coordinates that were measured. The score of the first picks a row.
    pub sources: Vec<usize>,
    /// In order of their distance from the mean, so that a high score picks an unusual one.
    pub rows: Vec<Vec<f64>>,
    /// The coordinate of each quantity's mean.
    pub means: Vec<f64>,
}

impl Observed {
    /// `names` are those of all `coordinates`. `None` if no quantity that was measured can vary.
    pub fn new(
        observations: &Observations,
        names: &[&str],
        coordinates: &[Coordinate],
    ) -> Option<Self> {
        let place = |(column, name): (usize, &String)| {
            Some((column, names.iter().position(|own| own == name)?))
        };
        let places = Vec::from_iter(observations.names.iter().enumerate().filter_map(place));
        let mut rows = Vec::from_iter(observations.rows.chunks(observations.names.len()));
        let count = rows.len() as f64;
        let moments = |column: usize| {
            let mean = rows.iter().map(|row| row[column] / count).sum::<f64>();
            (mean, rows.iter().map(|row| (row[column] - mean).abs() / count).sum::<f64>())
        };
        let (means, spreads): (Vec<f64>, Vec<f64>) =
            (0..observations.names.len()).map(moments).unzip();
        let distance = |row: &[f64]| {
            let deviate = |k: usize| (row[k] - means[k]) / spreads[k].max(f64::MIN_POSITIVE);
            (0..row.len()).map(|k| deviate(k).powi(2)).sum::<f64>()
        };
        rows.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        let scenario = |row: &[f64]| {
            let coordinate = |&(column, k): &(usize, usize)| {
                coordinates[k].of_value(row[column]).clamp(-1.0, 1.0)
            };
            Vec::from_iter(places.iter().map(coordinate))
        };
        (!places.is_empty()).then(|| Self {
            sources: places.iter().map(|place| place.1).collect(),
            means: scenario(&means),
            rows: rows.into_iter().map(scenario).collect(),
        })
    }

    pub fn row_at(&self, score: f64) -> &[f64] {
        &self.rows
            [((precise_cdf(score) * self.rows.len() as f64) as usize).min(self.rows.len() - 1)]
    }
}
