//! How the simulator relates to its coarse model, from a few fine samples.
//!
//! A coarse mesh scales and offsets values, and moves features such as resonances. So the simulator's
//! value, mapped by a straight line, is the coarse model's at a shifted point, plus a discrepancy.
//! Line and shift have Gaussian priors and are integrated out, linearised; the discrepancy's size and
//! length scale are weighed over a grid.

use super::calibration::Calibration;
use super::coarse_covariance::Discrepancy;
use super::discrepancy::{Equations, cautious_size, discrepancy_settings, hypotheses};
use crate::numeric::vector::median;
use crate::surrogate::interface::{Linear, Predictor, VarianceKind};
use crate::surrogate::kriging::group::Group;
use crate::surrogate::kriging::model::Model;
use crate::surrogate::kriging::predictor::Reader;
use crate::surrogate::training::data::Data;
use crate::surrogate::warp::Units;
use nalgebra::{DMatrix, DVector};

const MOST_SAMPLES: usize = 40;
const PASSES: usize = 3;
/// How far line and shift may go, in their prior standard deviations.
const MOST_SDS: f64 = 6.0;
/// The gain in log likelihood, over having no coarse model, that shows it to be of use.
const LEAST_GAIN: f64 = 1.5;
/// The coarse samples at which what is still unknown of line and shift is judged.
const PROBES: usize = 16;

pub struct Relation {
    /// Of the fine values.
    pub units: Units,
    pub discrepancy: Discrepancy,
    pub nugget: f64,
}

/// `None` unless the fine samples are likelier with the coarse model than without.
pub fn relate(group: &Group, coarse: &Data, model: &Model) -> Option<Relation> {
    let (points, columns) = group.thinned(MOST_SAMPLES);
    let members: Vec<(usize, &Vec<f64>)> = group
        .tuned
        .iter()
        .copied()
        .zip(&columns)
        .filter(|(member, _)| !coarse.is_constant(*member))
        .collect();
    let (lead, count) = (members.first()?.0, points.len());
    let mut reader = Reader::new(std::slice::from_ref(model));
    let mut pairs = Vec::new();
    for (member, values) in &members {
        let foretold = points.iter().map(|point| {
            model.units.to_user(reader.predict(*member, point, VarianceKind::Ignored).mean)
        });
        pairs.extend(foretold.zip(values.iter().copied()));
    }
    let (mut calibration, unit, mut all) =
        (Calibration::new(model, coarse, &pairs), 1.0 / model.variances[lead], Vec::new());
    let declared = unit * group.declared_variance(&calibration.units());
    let floor =
        declared + 4.0 * model.kernel.rounding() * (1.0 + model.kernel.trends.iter().sum::<f64>());
    let identity = DMatrix::identity(count, count);
    let mut linearised = |calibration: &mut Calibration| {
        reader.linear(lead);
        let rows = reader
            .covariances(&Vec::from_iter(points.iter().map(|point| calibration.shifted(point))));
        let known = DMatrix::from_fn(count, count, |i, j| unit * rows[i][j])
            + &identity * (floor - model.factor.nugget);
        let of =
            |(member, values): &(usize, &Vec<f64>)| calibration.equation(*member, &points, values);
        (known, Equations::from_iter(members.iter().map(of)))
    };
    for _ in 0..PASSES {
        let (known, equations) = linearised(&mut calibration);
        all = hypotheses(&points, &known, unit, &equations, true);
        calibration.parameters = all.first()?.parameters.map(|own| own.clamp(-MOST_SDS, MOST_SDS));
    }
    // The line and shift that were reached may explain less than their linearisation promised.
    let (known, mut equations) = linearised(&mut calibration);
    for (misses, slopes) in &mut equations {
        *misses += &*slopes * &calibration.parameters;
        slopes.fill(0.0);
    }
    let reached = hypotheses(&points, &known, unit, &equations, true);
    let (covariance, score) = (all[0].covariance.clone(), all[0].score.max(reached.first()?.score));
    if reached[0].size > all[0].size {
        all = reached;
    }
    let (best, units) = (&all[0], calibration.units());

    let alone = |&(member, values): &(usize, &Vec<f64>)| {
        let (sd, usual) =
            (model.variances[member].sqrt(), units.to_model(median(values.iter().copied())));
        (
            DVector::from_fn(count, |i, _| (units.to_model(values[i]) - usual) / sd),
            DMatrix::from_element(count, 1, 1.0 / sd),
        )
    };
    let without =
        hypotheses(&points, &(identity * floor), unit, &members.iter().map(alone).collect(), false);
    if without.first().is_some_and(|other| score > other.score - LEAST_GAIN) || best.size > 1.0 {
        return None;
    }
    let probes = &coarse.points[coarse.points.len().saturating_sub(PROBES)..];
    let doubts = probes.iter().map(|point| {
        let slopes = DVector::from_vec(calibration.read(lead, point).1);
        slopes.dot(&(&covariance * &slopes))
    });
    let (doubt, size) = (median(doubts), cautious_size(&all));
    let settings = discrepancy_settings(points[0].len(), best.lean);
    let discrepancy = Discrepancy {
        settings,
        variance: unit * (size * size + doubt),
        shift: calibration.shift(),
    };
    Some(Relation { units, discrepancy, nugget: floor + unit * size * size * best.noise })
}
