//! Slopes that the values contradict, as those with the wrong sign or unit do.
//!
//! Between neighbouring samples, the trapezoid rule gives the change of value from the slopes. A
//! robust regression finds the factor that each input's slopes need for that to hold. It uses no
//! model, which would bend itself to wrong slopes.

use super::data::Data;
use crate::numeric::vector::{median, squared_distance};
use crate::problem::ColumnIndex;
use nalgebra::{DMatrix, DVector};
use std::collections::BTreeSet;

const NEIGHBOURS: usize = 3;
/// The newest samples are nearest to each other, and say most.
const MOST_SAMPLES: usize = 100;
/// Pairs beyond the number of factors, from which their errors are known.
const LEAST_SPARE_PAIRS: usize = 5;
/// The share by which even good slopes may be wrong.
const USUAL_ERROR: f64 = 0.03;
/// A factor is wrong if it is this far from 1, and this many standard errors.
const LEAST_DEPARTURE: f64 = 0.5;
const LEAST_SDS: f64 = 6.0;
const REWEIGHTINGS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Contradiction {
    /// The first member of its group.
    pub column: ColumnIndex,
    pub axis: usize,
    /// What the slopes would have to be multiplied by.
    pub factor: f64,
}

fn neighbours(points: &[Vec<f64>]) -> BTreeSet<(usize, usize)> {
    let recent = points.len().saturating_sub(MOST_SAMPLES)..points.len();
    let nearest = |a: usize| {
        let mut others: Vec<(f64, usize)> = recent
            .clone()
            .map(|b| (squared_distance(&points[a], &points[b]), b))
            .filter(|other| other.0 > 0.0)
            .collect();
        others.sort_by(|first, second| first.0.total_cmp(&second.0));
        others.into_iter().take(NEIGHBOURS).map(move |(_, b)| (a.min(b), a.max(b)))
    };
    recent.clone().flat_map(nearest).collect()
}

/// What each axis adds to the change between two samples, and the part of it that none explains; in
/// units of the error that the rule may have.
fn equation(
    data: &Data,
    response: usize,
    axes: &[usize],
    (a, b): (usize, usize),
) -> Option<(Vec<f64>, f64)> {
    let (from, to) = (&data.points[a], &data.points[b]);
    if (0..from.len()).any(|axis| !axes.contains(&axis) && from[axis] != to[axis]) {
        return None;
    }
    let (distance, mut error, mut parts) = (squared_distance(from, to).sqrt(), 0.0, Vec::new());
    for &axis in axes {
        let (first, last, step) =
            (data.slope(response, a, axis)?, data.slope(response, b, axis)?, to[axis] - from[axis]);
        parts.push(0.5 * (first + last) * step);
        error += (distance * (last - first).abs() + USUAL_ERROR * 0.5 * (first + last).abs())
            * step.abs();
    }
    let change = data.values[response][b] - data.values[response][a];
    let (error, missed) = (error + USUAL_ERROR * change.abs(), change - parts.iter().sum::<f64>());
    error.is_normal().then(|| (parts.iter().map(|part| part / error).collect(), missed / error))
}

/// Each factor less 1, and its standard error. Cauchy weights pass over kinks and noise.
fn regress(equations: &[(Vec<f64>, f64)], count: usize) -> Option<Vec<(f64, f64)>> {
    /// Keeps the factor of an input with no slope at 1, and leaves room for any unit.
    const RIDGE: f64 = 1e-16;
    /// However well the pairs agree, the rule is no better than this share of its stated error.
    const LEAST_SCATTER: f64 = 0.3;
    let spare = equations.len().checked_sub(count).filter(|&spare| spare >= LEAST_SPARE_PAIRS)?;
    let parts = DMatrix::from_fn(equations.len(), count, |pair, axis| equations[pair].0[axis]);
    let missed =
        DVector::from_iterator(equations.len(), equations.iter().map(|equation| equation.1));
    let (mut weights, mut found) = (missed.map(|_| 1.0), None);
    for _ in 0..REWEIGHTINGS {
        let weighted = DMatrix::from_fn(count, equations.len(), |axis, pair| {
            weights[pair] * parts[(pair, axis)]
        });
        let inverse =
            (&weighted * &parts + DMatrix::identity(count, count) * RIDGE).cholesky()?.inverse();
        let departures = &inverse * (weighted * &missed);
        let residuals = &missed - &parts * &departures;
        let typical =
            1.5 * median(residuals.iter().map(|r| r.abs())) * equations.len() as f64 / spare as f64;
        let scatter = typical.max(LEAST_SCATTER);
        weights = residuals.map(|r| 1.0 / (1.0 + (0.5 * r / scatter).powi(2)));
        found =
            Some((0..count).map(|k| (departures[k], scatter * inverse[(k, k)].sqrt())).collect());
    }
    found
}

/// Takes the contradicted slopes out of the data, and returns them.
pub fn drop_contradicted(data: &mut Data) -> Vec<Contradiction> {
    if data.slopes.is_empty() || data.points.is_empty() {
        return Vec::new();
    }
    let (pairs, mut found) = (neighbours(&data.points), Vec::new());
    for members in data.groups().collect::<Vec<_>>() {
        if data.requirements(members.start).is_formula {
            continue;
        }
        let is_told = |&axis: &usize| {
            (0..data.points.len()).any(|i| data.slope(members.start, i, axis).is_some())
        };
        let axes: Vec<usize> = (0..data.points[0].len()).filter(is_told).collect();
        let of_pair = |&pair: &(usize, usize)| {
            equation(data, data.governing(members.clone(), pair.1), &axes, pair)
        };
        let equations: Vec<_> = pairs.iter().filter_map(of_pair).collect();
        for (&axis, (departure, error)) in
            axes.iter().zip(regress(&equations, axes.len()).unwrap_or_default())
        {
            if departure.abs() > LEAST_DEPARTURE.max(LEAST_SDS * error) {
                found.push(Contradiction {
                    column: ColumnIndex(members.start),
                    axis,
                    factor: 1.0 + departure,
                });
                let rows = data.slopes[members.clone()].iter_mut().flatten();
                rows.filter_map(|row| row.get_mut(axis)).for_each(|slope| *slope = f64::NAN);
            }
        }
    }
    found
}
