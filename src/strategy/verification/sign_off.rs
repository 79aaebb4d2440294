//! The sign-off: simulations of the answer in every corner and load case, or in the likeliest.

use super::design::DesignCheck;
use super::suspects::{Suspects, UNMODELLED_ERROR};
use super::system::query;
use crate::history::{CheckKind, is_same_point};
use crate::numeric::random::Random;
use crate::robust::Verdict;
use crate::strategy::interface::Query;

impl DesignCheck<'_> {
    /// The untried corner that is likeliest to refute the design, while the sign-off lacks any. One
    /// in a load case that has no corner yet comes first.
    pub(super) fn signing_off(
        &self,
        suspects: &mut Suspects,
        Verdict { findings, .. }: &Verdict,
        tried: &[Vec<f64>],
        random: &mut Random,
    ) -> Option<Query> {
        let (space, design) = (self.snapshot.space, self.design);
        let mut done: Vec<(&Vec<f64>, Vec<f64>)> = Vec::new();
        let is_done = |done: &[(_, Vec<f64>)], point: &[f64]| {
            done.iter().any(|own| is_same_point(&own.1, point))
        };
        for (scenario, point) in tried.iter().map(|own| (own, space.point(design, own))) {
            if self.snapshot.is_corner_of(design, &point) && !is_done(&done, &point) {
                done.push((scenario, point));
            }
        }
        let has_new_case = |corner: &Vec<f64>| {
            space
                .scenarios
                .choices()
                .any(|&(i, _)| done.iter().all(|other| other.0[i] != corner[i]))
        };
        let worst = findings.iter().map(|own| space.scenarios.nearest_corner(&own.scenario));
        let mut open = Vec::from_iter(worst.chain(self.corners(findings, random)));
        open.retain(|corner| {
            (done.len() < self.plan.sign_off || has_new_case(corner))
                && !is_done(&done, &space.point(design, corner))
        });
        let mut ranked = suspects.ranked(open, UNMODELLED_ERROR);
        ranked.sort_by_key(|(_, corner)| !has_new_case(corner));
        // A sample that is a hair inside a corner does not stand for it here.
        let request = |(_, corner): &(f64, Vec<f64>)| {
            query(self.snapshot, design, self.point(design, corner), CheckKind::Corner)
        };
        ranked.iter().find_map(request)
    }
}
