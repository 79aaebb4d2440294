//! The samples of one component, as a model is trained on them.

use super::data::{Data, Requirements, repeats};
use crate::history::{Sample, Snapshot};
use crate::numeric::vector::separation;
use crate::problem::ColumnIndex;

/// Points this close in every coordinate should both simulate, or both fail.
pub const SAME_PLACE: f64 = 2e-5;
/// A solver marks divergence with a value beyond any physical one...
const LEAST_MARKER: f64 = 1e20;
/// ...that is also this many times the next smaller, so that large units are not taken for it.
const MARKER_RATIO: f64 = 1e8;

#[derive(Clone)]
pub struct TrainingSet {
    pub data: Data,
    /// The failures that no success at the same place contradicts.
    pub failures: Vec<Vec<f64>>,
    /// How many failures were passing faults.
    pub dismissed: usize,
}

pub fn is_same_place(a: &[f64], b: &[f64]) -> bool {
    separation(a, b) <= SAME_PLACE
}

/// The least magnitude that marks divergence in a column of responses.
fn marker(column: impl Iterator<Item = f64> + Clone) -> f64 {
    if column.clone().all(|value| value.abs() < LEAST_MARKER) {
        return f64::INFINITY;
    }
    let mut sizes: Vec<f64> = column.map(f64::abs).filter(|&size| size > 0.0).collect();
    sizes.sort_by(f64::total_cmp);
    let gap =
        sizes.windows(2).find(|pair| pair[1] >= LEAST_MARKER && pair[1] / MARKER_RATIO >= pair[0]);
    gap.map_or(f64::INFINITY, |pair| pair[1])
}

/// The values of a partial sample by column; NaN for a formula too.
fn columns_of(Snapshot { definition, space, .. }: Snapshot, sample: &Sample) -> Vec<f64> {
    let values = sample.values(sample.partial.len());
    if definition.is_system() {
        return values;
    }
    let mut columns = vec![f64::NAN; definition.column_count()];
    space
        .formulas
        .simulated
        .iter()
        .zip(values)
        .for_each(|(&column, value)| columns[column] = value);
    columns
}

/// Whether all that is missing is only watched: it has no limit, and no formula uses it.
pub fn can_be_judged(Snapshot { definition, space, .. }: Snapshot, columns: &[f64]) -> bool {
    let is_watched = |column: usize| {
        let place = space.input_ranges.len() + column;
        definition.column(ColumnIndex(column)).goal.is_unlimited()
            && space.formulas.bound.iter().all(|bound| !bound.reads(place))
    };
    !definition.is_system()
        && space
            .formulas
            .simulated
            .iter()
            .all(|&column| columns[column].is_finite() || is_watched(column))
}

/// The slopes of each column in the coordinates of a sample's point. A choice has none.
fn slopes_of(Snapshot { space, .. }: Snapshot, sample: &Sample, columns: &[f64]) -> Vec<Vec<f64>> {
    if sample.jacobian.is_empty() {
        return vec![Vec::new(); columns.len()];
    }
    let mut units: Vec<(usize, f64)> =
        space.varying().map(|i| (i, space.input_unit(i, sample.inputs[i]))).collect();
    space.choices().for_each(|(axis, _)| units[axis].1 = f64::NAN);
    let rows = space.formulas.jacobian(&sample.inputs, columns, &sample.jacobian);
    rows.iter().map(|row| units.iter().map(|&(input, unit)| row[input] * unit).collect()).collect()
}

/// The coarse samples that succeeded, to be modelled as the fine `data` are.
pub fn coarse_data(snapshot: Snapshot, data: &Data) -> Option<Box<Data>> {
    let answers = || {
        snapshot
            .history
            .coarse
            .iter()
            .filter_map(|sample| Some((&sample.point, sample.responses.as_ref()?)))
    };
    answers().nth(snapshot.space.dimension() + 1)?;
    let markers: Vec<f64> =
        (0..data.values.len()).map(|r| marker(answers().map(|(_, values)| values[r]))).collect();
    let is_usable =
        |values: &[f64]| values.iter().zip(&markers).all(|(v, &marker)| v.abs() < marker);
    let usable: Vec<_> = answers().filter(|(_, values)| is_usable(values)).collect();
    usable.get(snapshot.space.dimension() + 1)?;
    Some(Box::new(Data {
        points: usable.iter().map(|(point, _)| point.to_vec()).collect(),
        values: (0..markers.len())
            .map(|r| usable.iter().map(|(_, values)| values[r]).collect())
            .collect(),
        requirements: data
            .requirements
            .iter()
            .map(|&own| Requirements { may_be_local: false, ..own })
            .collect(),
        alternative_scales: data.alternative_scales.clone(),
        ignored: data.ignored.clone(),
        has_positive_inputs: data.has_positive_inputs,
        ..Data::default()
    }))
}

/// For each column of a component, the least magnitude that marks divergence.
pub struct Markers(Vec<f64>);

impl Markers {
    pub fn new(Snapshot { history, definition, .. }: Snapshot, component: usize) -> Self {
        let own = definition.components.get(component);
        let columns = own.map_or(definition.column_count(), |own| own.outputs);
        let answers = || history.of(component).filter_map(|sample| sample.responses.as_ref());
        let markers = Self((0..columns).map(|r| marker(answers().map(|own| own[r]))).collect());
        if answers().any(|values| markers.admit(values)) {
            markers
        } else {
            Self(vec![f64::INFINITY; columns])
        }
    }

    fn admit(&self, values: &[f64]) -> bool {
        values.iter().zip(&self.0).all(|(value, &marker)| value.abs() < marker)
    }

    /// The columns of a partial sample, with NaN for a marker too.
    fn known_columns(&self, snapshot: Snapshot, sample: &Sample) -> Vec<f64> {
        let known =
            |(value, &marker): (f64, &f64)| if value.abs() < marker { value } else { f64::NAN };
        columns_of(snapshot, sample).into_iter().zip(&self.0).map(known).collect()
    }

    /// Whether a sample lacks a response that matters, so that no design can be judged there.
    pub fn is_failure(&self, snapshot: Snapshot, sample: &Sample) -> bool {
        if sample.partial.is_empty() {
            sample.responses.as_ref().is_none_or(|values| !self.admit(values))
        } else {
            !can_be_judged(snapshot, &self.known_columns(snapshot, sample))
        }
    }
}

impl TrainingSet {
    pub fn new(snapshot: Snapshot, component: usize) -> Self {
        let (history, markers) = (snapshot.history, Markers::new(snapshot, component));
        let responses = markers.0.len();
        let (mut data, mut failures) =
            (Data { values: vec![Vec::new(); responses], ..Data::default() }, Vec::new());
        if history.of(component).any(|sample| !sample.jacobian.is_empty()) {
            data.slopes.resize(responses, Vec::new());
        }
        for sample @ Sample { point, responses, .. } in history.of(component) {
            if markers.is_failure(snapshot, sample) {
                failures.push(point.clone());
            } else if let Some(values) = responses {
                if !data.slopes.is_empty() {
                    let rows = slopes_of(snapshot, sample, values);
                    data.slopes.iter_mut().zip(rows).for_each(|(column, row)| column.push(row));
                }
                data.points.push(point.clone());
                data.values.iter_mut().zip(values).for_each(|(column, &value)| column.push(value));
            }
            if !sample.partial.is_empty() {
                data.partial.push((point.clone(), markers.known_columns(snapshot, sample)));
            }
        }
        let incomplete = history.incomplete.iter();
        data.partial.extend(
            incomplete.map(|own| (own.point.clone(), markers.known_columns(snapshot, own))),
        );
        // A run that repeats exactly would tell the model that no roughness may be smoothed over.
        for (earlier, later) in repeats(&data.points).into_iter().rev() {
            if data.values.iter().all(|column| column[earlier] == column[later]) {
                data.points.remove(later);
                data.values.iter_mut().for_each(|column| _ = column.remove(later));
                data.slopes.iter_mut().for_each(|column| _ = column.remove(later));
            }
        }
        data.partial
            .retain(|(point, _)| !data.points.iter().any(|whole| is_same_place(whole, point)));
        let failed = failures.len();
        failures.retain(|failure| !data.points.iter().any(|point| is_same_place(point, failure)));
        Self { data, dismissed: failed - failures.len(), failures }
    }
}
