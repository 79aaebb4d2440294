//! Multi-fidelity Kriging, fitted in turn as Le Gratiet (2013) does: the coarse model from its own
//! samples, then its relation to the simulator. The designs need not be nested.

use super::coarse_covariance::CoarseCovariance;
use super::process::Enhancement;
use super::process::{Derived, Process, bordered};
use super::relation::{Relation, relate};
use crate::surrogate::kriging::alternatives::Family;
use crate::surrogate::kriging::fitting::fit_models;
use crate::surrogate::kriging::group::Group;
use crate::surrogate::kriging::selection::Tuning;
use crate::surrogate::kriging::solution::Solution;
use crate::surrogate::training::data::Data;

/// `None` if the coarse samples say nothing of the fine ones.
pub fn fit(group: &Group, coarse: &Data, tuning: &mut Tuning) -> Option<Process> {
    let data = coarse.columns(&Vec::from_iter(group.first..group.first + group.columns.len()));
    let model = fit_models(&data, Family::Extended, std::slice::from_mut(tuning), 1).pop()?;
    let Relation { units, discrepancy, nugget } = relate(group, &data, &model)?;

    let (points, known) = (&group.data.points, data.points.len());
    let covariance = CoarseCovariance::new(
        &model.kernel.settings,
        model.factor.nugget,
        data.points.clone(),
        discrepancy,
        points.clone(),
    );
    let fine = Vec::from_iter(points.iter().map(Vec::as_slice));
    let (factor, nugget) = bordered(&model.factor.triangle, known, &covariance, &fine, nugget)?;
    let is_value = vec![true; known + points.len()];
    let column = |(coarse, fine): (&Vec<f64>, &Vec<f64>)| {
        coarse
            .iter()
            .map(|&y| model.units.to_model(y))
            .chain(fine.iter().map(|&y| units.to_model(y)))
            .collect()
    };
    let sample = |(k, (point, &member)): (usize, (&Vec<f64>, &usize))| {
        (point.clone(), known + k..known + k + 1, member)
    };
    let declared = group.declared_variance(&units) / model.variances[group.tuned[0]];
    let process = Process {
        solution: Solution::of_observations(
            &factor,
            &is_value,
            data.values.iter().zip(group.columns).map(column),
        ),
        samples: points.iter().zip(&group.governing).enumerate().map(sample).collect(),
        covariance: Box::new(covariance),
        variances: model.variances,
        roughness: (nugget - declared).max(0.0),
        enhancement: Enhancement::Coarse,
        derived: Derived::default(),
        factor,
        is_value,
        units,
        nugget,
    };
    process.widened(0)
}
