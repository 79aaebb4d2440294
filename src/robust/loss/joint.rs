//! Limits that must hold together: both sides of a constraint, all members of an array, or all the
//! constraints of a yield. A unit fails if the largest of their losses is positive.

use super::criterion::Criterion;
use crate::history::Snapshot;
use crate::problem::{Measure, REACH_BEYOND};

#[derive(Clone, Debug)]
pub struct Joint {
    pub parts: Vec<Criterion>,
    /// The margin of a part whose standard errors have been true.
    pub kappa: f64,
}

impl Joint {
    /// The criterion that stands for the parts, if this is the joint at that `index`.
    pub fn criterion(&self, index: usize, measure: Measure) -> Criterion {
        let first = self.parts[0];
        Criterion {
            measure,
            joint: Some(index),
            margin: self.kappa,
            ..first.of_member(first.response)
        }
    }

    /// How many times too small a part's standard errors have lately been.
    pub fn calibration(&self, part: &Criterion) -> f64 {
        if self.kappa > 0.0 { part.margin / self.kappa } else { 1.0 }
    }

    /// The criteria that designs are judged by, with one in place of all the parts of each joint.
    ///
    /// Where a quantity has no bounds, no design keeps clear of a region in which the simulator fails. A
    /// unit that lies there then counts as one that breaks a limit.
    pub fn gather(snapshot: Snapshot, singles: &[Criterion]) -> (Vec<Criterion>, Vec<Self>) {
        let Snapshot { definition, options, space, .. } = snapshot;
        let is_counted = |own: &&Criterion| own.is_hidden && space.distribution.is_unbounded();
        let failures = Vec::from_iter(singles.iter().filter(is_counted).copied());
        let (mut criteria, mut joints) = (Vec::new(), Vec::new());
        let mut join = |parts: &mut dyn Iterator<Item = &Criterion>, measure: Measure| {
            let joint = Self {
                parts: parts.copied().chain(failures.clone()).collect(),
                kappa: options.kappa,
            };
            let criterion = joint.criterion(joints.len(), measure);
            joints.push(joint);
            criterion
        };
        let are_together = |a: &Criterion, b: &Criterion| {
            let name = |own: &Criterion| definition.declared_name(own.column());
            a.is_constraint
                && a.measure == b.measure
                && (a.measure == Measure::Yield || name(a) == name(b))
        };
        for (i, single) in singles.iter().enumerate().filter(|(_, own)| !is_counted(own)) {
            let mut parts = singles.iter().filter(|other| are_together(other, single));
            if !single.measure.is_joint() {
                criteria.push(*single);
            } else if !single.is_constraint {
                criteria
                    .push(Criterion { joint: join(&mut parts, Measure::Yield).joint, ..*single });
            } else if singles[..i].iter().all(|earlier| !are_together(earlier, single))
                && (single.measure != Measure::Yield || definition.required_yield.is_some())
            {
                let measure = definition.beta_of(single.measure).map(Measure::Reliability);
                criteria.extend(measure.map(|measure| join(&mut parts, measure)));
            }
        }
        if !failures.is_empty() && criteria.iter().all(|own| own.joint.is_none()) {
            let beta = space.distribution.reach - REACH_BEYOND;
            criteria.push(join(&mut [].iter(), Measure::Reliability(beta)));
        }
        (criteria, joints)
    }
}
