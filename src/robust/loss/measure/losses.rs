//! The losses of one design, in many scenarios at a time.

use crate::problem::{Quadrature, Space};
use crate::robust::loss::model::Part;
use crate::robust::loss::predictor::LossPredictor;
use crate::robust::loss::term::Term;

/// A formula that has no value in a scenario counts as this loss, which breaks every limit.
const UNDEFINED_LOSS: f64 = 1e6;

pub struct DesignLosses<'s, 'a> {
    pub predictor: &'s mut LossPredictor<'a>,
    pub space: &'a Space,
    pub design: &'s [f64],
    pub parts: Vec<Part>,
    pub quadrature: Quadrature,
    /// For each part, the share of its standard errors that does not average out over the limit surface.
    pub coherences: Vec<f64>,
}

impl<'s, 'a> DesignLosses<'s, 'a> {
    /// Each loss has so many standard errors added.
    pub fn new(
        predictor: &'s mut LossPredictor<'a>,
        quadrature: Quadrature,
        term: &Term,
        sds: f64,
        design: &'s [f64],
    ) -> Self {
        let (space, parts) = (predictor.model.space, predictor.model.parts(term, sds));
        Self { coherences: vec![1.0; parts.len()], predictor, space, design, parts, quadrature }
    }

    /// The term of one member of a part, which has a standard error only if its bound needs one.
    pub fn term(&self, part: usize, member: usize) -> Term {
        let own = self.parts[part].term;
        Term::bound(
            own.criterion.of_member(member),
            self.coherences[part] * own.sds(),
            own.variance_kind,
        )
    }

    /// The factor on a part's standard errors.
    pub fn error_factor(&self, part: usize) -> f64 {
        self.coherences[part] * self.parts[part].calibration
    }

    /// The losses of some members of a part in each scenario, member by member.
    pub fn of_members(
        &mut self,
        part: usize,
        members: &[usize],
        scenarios: &[impl AsRef<[f64]>],
    ) -> Vec<f64> {
        let (pairs, mut losses) =
            (scenarios.iter().map(|own| (self.design, own.as_ref())), Vec::new());
        let term = self.term(part, members[0]);
        self.predictor.part_bounds(&term, members, pairs, &mut losses);
        losses.iter_mut().filter(|loss| loss.is_nan()).for_each(|loss| *loss = UNDEFINED_LOSS);
        losses
    }

    /// The same for all its members.
    pub fn of_part(&mut self, part: usize, scenarios: &[Vec<f64>]) -> Vec<f64> {
        self.of_members(part, &self.parts[part].members.clone(), scenarios)
    }

    pub fn of_member(&mut self, part: usize, member: usize, scenario: &[f64]) -> f64 {
        self.of_members(part, &[member], &[scenario])[0]
    }

    /// A scenario with its intervals at these values.
    pub fn under(&self, scenario: &[f64], condition: &[f64]) -> Vec<f64> {
        let mut scenario = scenario.to_vec();
        self.space
            .distribution
            .intervals
            .iter()
            .zip(condition)
            .for_each(|(&k, &z)| scenario[k] = z);
        scenario
    }
}

/// So many places among `all`, which keep time with no pattern in their order.
pub fn spread(count: usize, all: usize) -> impl Iterator<Item = usize> {
    const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;
    (0..count.min(all))
        .map(move |i| ((i as f64 * GOLDEN_SHARE + 0.5).fract() * all as f64) as usize)
}

/// So many places, drawn in proportion to the sizes of their weights, and the signed weight of each draw.
pub fn resampled(weights: &[(usize, f64)], count: usize) -> Vec<(usize, f64)> {
    let each = weights.iter().map(|own| own.1.abs()).sum::<f64>() / count as f64;
    // The steps are uneven, so that they cannot keep time with a pattern in the scenarios.
    let next = |drawn: usize| each * (drawn as f64 + (0.5 + 0.618 * drawn as f64).fract());
    let (mut drawn, mut passed) = (Vec::with_capacity(count), 0.0);
    for &(place, weight) in weights {
        passed += weight.abs();
        while drawn.len() < count && passed > next(drawn.len()) {
            drawn.push((place, each.copysign(weight)));
        }
    }
    drawn
}
