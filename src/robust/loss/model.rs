//! A surrogate seen over designs and scenarios.

use super::band::Band;
use super::criterion::Criterion;
use super::joint::Joint;
use super::member_limits::MemberLimits;
use super::members::Members;
use super::policy::{Heeded, Policy};
use super::term::{Shape, Term};
use crate::problem::{Measure, Quadrature, Space};
use crate::surrogate::Surrogate;

#[derive(Clone, Copy)]
pub struct RobustModel<'a> {
    pub space: &'a Space,
    pub surrogate: &'a dyn Surrogate,
    /// The objective first.
    pub criteria: &'a [Criterion],
    pub joints: &'a [Joint],
    /// The members of each criterion, or part of a joint, that is of an array.
    pub arrays: &'a [Members],
    pub member_limits: &'a MemberLimits,
    /// Whether an array is read from its shortlist only.
    pub is_shortlisted: bool,
    /// The simulation error of each response, if one is declared.
    pub bands: &'a [Option<Band>],
    /// What the settings of tunings are chosen for, and how.
    pub heeded: &'a Heeded,
    pub policy: Policy,
    pub quadrature: Quadrature,
    pub threads: usize,
    /// Scales the number of candidates and starts of every search; 1 is usual.
    pub effort: f64,
}

/// A response or an array whose loss in one scenario may be that of a term.
#[derive(Clone)]
pub struct Part {
    pub term: Term,
    /// The factor on its standard errors.
    pub calibration: f64,
    pub members: Vec<usize>,
}

impl<'a> RobustModel<'a> {
    /// The parts of which a term's loss is the largest, each with a bound of so many standard errors.
    pub(in crate::robust) fn parts(&self, term: &Term, sds: f64) -> Vec<Part> {
        let part = |criterion: Criterion, calibration: f64| Part {
            term: Term {
                criterion: Criterion { measure: Measure::Worst, ..criterion },
                shape: Shape::Bound(calibration * sds),
                ..*term
            },
            calibration,
            members: if criterion.is_array() {
                self.members(criterion).to_vec()
            } else {
                vec![criterion.response]
            },
        };
        let Some(joint) = term.criterion.joint.map(|index| &self.joints[index]) else {
            return vec![part(term.criterion, 1.0)];
        };
        let original = joint.parts.iter().find(|own| own.holds(&term.criterion));
        let shift = original.map_or(0.0, |own| term.criterion.offset - own.offset);
        let shifted = |own: &Criterion| {
            part(Criterion { offset: own.offset + shift, ..*own }, joint.calibration(own))
        };
        joint.parts.iter().map(shifted).collect()
    }

    /// The response, in model units, at which one member's criterion has this loss.
    pub fn response_at(&self, criterion: Criterion, loss: f64) -> f64 {
        self.member_limits.folded(criterion).response_at(loss)
    }

    /// The loss of a simulated value of that member.
    pub fn loss_of(&self, criterion: Criterion, value: f64) -> f64 {
        self.member_limits.folded(criterion).loss_of(self.surrogate, value)
    }

    pub(in crate::robust) fn band(&self, criterion: Criterion) -> Option<&'a Band> {
        self.bands.get(criterion.response)?.as_ref()
    }

    /// The responses that the criterion of an array is read from.
    pub(in crate::robust) fn members(&self, criterion: Criterion) -> &'a [usize] {
        let members = self
            .arrays
            .iter()
            .find(|members| members.criterion.holds(&criterion))
            .expect("every array has members");
        if self.is_shortlisted { &members.shortlist } else { &members.all }
    }

    /// The most scenarios that can be afforded where no verdict rests on them.
    pub(in crate::robust) fn refining_quadrature(&self) -> Quadrature {
        if self.space.tunings.is_empty() { Quadrature::Fine } else { Quadrature::Infill }
    }

    /// `usual` scaled by the effort, and at least one.
    pub fn allowance(&self, usual: usize) -> usize {
        ((usual as f64 * self.effort).round() as usize).max(1)
    }
}
