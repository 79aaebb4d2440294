//! A surrogate seen over designs and scenarios.

use super::band::Band;
use super::criterion::Criterion;
use super::members::Members;
use crate::problem::{Quadrature, Space};
use crate::surrogate::Surrogate;

#[derive(Clone, Copy)]
pub struct RobustModel<'a> {
    pub space: &'a Space,
    pub surrogate: &'a dyn Surrogate,
    /// The objective first.
    pub criteria: &'a [Criterion],
    /// The members of each criterion that is of an array.
    pub arrays: &'a [Members],
    /// Whether an array is read from its shortlist only.
    pub is_shortlisted: bool,
    /// The simulation error of each response, if one is declared.
    pub bands: &'a [Option<Band>],
    pub quadrature: Quadrature,
    pub threads: usize,
    /// Scales the number of candidates and starts of every search; 1 is usual.
    pub effort: f64,
}

impl<'a> RobustModel<'a> {
    pub(in crate::robust) fn band(&self, criterion: Criterion) -> Option<&'a Band> {
        self.bands.get(criterion.response)?.as_ref()
    }

    /// The responses that the criterion of an array is read from.
    pub(in crate::robust) fn members(&self, criterion: Criterion) -> &'a [usize] {
        let members = self
            .arrays
            .iter()
            .find(|members| members.criterion.covers(&criterion))
            .expect("every array has members");
        if self.is_shortlisted { &members.shortlist } else { &members.all }
    }

    /// `usual` scaled by the effort, and at least one.
    pub fn allowance(&self, usual: usize) -> usize {
        ((usual as f64 * self.effort).round() as usize).max(1)
    }
}
