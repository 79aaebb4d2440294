//! What the setting of a unit's tunings is chosen for.

use super::criterion::{Criterion, Tuned};
use super::joint::Joint;
use crate::history::Snapshot;
use crate::problem::Measure;
use crate::surrogate::VarianceKind;

/// An optimum seeks out the places where the model errs on the good side. One that no check will try, be it
/// a design or the best setting of a unit, is sought with this many times the margin.
pub const UNCHECKED_MARGIN_SHARE: f64 = 2.0;

/// The standard errors that are added to the losses while a setting is chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Policy {
    pub objective_sds: f64,
    pub constraint_sds: f64,
    /// The share of its margin that is added to each constraint too.
    pub margin_share: f64,
    pub variance_kind: VarianceKind,
}

impl Policy {
    /// That of verdicts, of checks and of the host: every limit keeps its margin.
    pub const ANSWER: Self = Self {
        objective_sds: 0.0,
        constraint_sds: 0.0,
        margin_share: 1.0,
        variance_kind: VarianceKind::Systematic,
    };

    /// For a constraint with this margin.
    pub fn limit_sds(&self, margin: f64) -> f64 {
        self.constraint_sds + self.margin_share * margin
    }
}

/// The criteria that a setting is chosen for.
#[derive(Default)]
pub struct Heeded {
    /// Empty if a setting is only ever chosen for room.
    pub objectives: Vec<Criterion>,
    pub limits: Vec<Criterion>,
    /// The margin of a limit whose standard errors have been true.
    pub kappa: f64,
    /// Whether every unit must keep those limits.
    pub is_worst_case: bool,
}

impl Heeded {
    /// Of the criteria that a tuning may act on: the objective, and the limits that one unit keeps or breaks.
    /// Those limits are marked to be read at the safest setting.
    pub fn new(
        Snapshot { space, definition, options, .. }: Snapshot,
        singles: &mut [Criterion],
    ) -> Self {
        let (mut objectives, mut limits) = (Vec::new(), Vec::new());
        for own in singles.iter_mut().filter(|own| own.responses().any(|r| space.tunings.act_on(r)))
        {
            let is_limit = own.is_hidden || own.limit(definition).is_some_and(f64::is_finite);
            if is_limit && (own.is_worst_case() || own.measure.is_quantile()) {
                own.tuned = Tuned::Safest;
                limits.push(*own);
            } else if !own.is_constraint && own.measure != Measure::Yield {
                objectives.push(*own);
            }
        }
        // Beside a quantity that is unknown and has no bounds, all room that is given up costs yield.
        let is_open = |&k: &usize| {
            space.distribution.is_unbounded_at(k) && !space.tunings.stages[0].observed.contains(&k)
        };
        if !limits.is_empty() && (0..space.scenarios.dimension).any(|k| is_open(&k)) {
            objectives.clear();
        }
        let is_worst_case = !space.tunings.is_empty()
            && !space.distribution.is_unbounded()
            && limits.iter().all(Criterion::is_worst_case);
        Self { objectives, limits, kappa: options.kappa, is_worst_case }
    }

    /// Where every unit must keep the limits, puts one optimum over the settings in place of them all, and
    /// another in place of an objective that is judged by its worst case.
    pub fn gather(&self, criteria: &mut Vec<Criterion>, joints: &mut Vec<Joint>) {
        if !self.is_worst_case {
            return;
        }
        if let Some(first) = self.objectives.first().filter(|own| own.is_worst_case()) {
            criteria.retain(|own| {
                own.is_constraint || !self.objectives.iter().any(|other| other.holds(own))
            });
            criteria
                .insert(0, Criterion { tuned: Tuned::Optimum, ..first.of_member(first.response) });
        }
        if !self.limits.is_empty() {
            let joint = Joint { parts: self.limits.clone(), kappa: self.kappa };
            criteria.retain(|own| own.tuned != Tuned::Safest);
            let whole = joint.criterion(joints.len(), Measure::Worst);
            criteria.push(Criterion { tuned: Tuned::Optimum, ..whole });
            joints.push(joint);
        }
    }

    /// How many times too small a limit's standard errors have lately been.
    pub fn calibration(&self, limit: &Criterion) -> f64 {
        if self.kappa > 0.0 { limit.margin / self.kappa } else { 1.0 }
    }
}
