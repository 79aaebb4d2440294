//! The check of one design.

use super::system::query;
use crate::history::{CheckKind, Snapshot};
use crate::numeric::vector::separation;
use crate::robust::Judge;
use crate::strategy::acquisition::infill::is_new;
use crate::strategy::budget::BudgetPlan;
use crate::strategy::interface::Query;

/// A scenario this near a simulated one, on [-1, 1], has been tried.
pub const SAME_SCENARIO: f64 = 0.04;

pub fn is_among(scenario: &[f64], others: &[Vec<f64>]) -> bool {
    others.iter().any(|other| separation(other, scenario) <= SAME_SCENARIO)
}

pub struct DesignCheck<'a> {
    pub snapshot: Snapshot<'a>,
    /// `None` before there are enough samples for a model.
    pub judge: Option<Judge<'a>>,
    pub plan: &'a BudgetPlan,
    pub design: &'a [f64],
    /// The most simulations that the check takes, counting those that the design has had.
    pub size: usize,
    /// Whether the host chose the design. It is then simulated whatever the model expects, and no
    /// better one is looked for.
    pub is_demanded: bool,
    /// Whether it includes the sign-off, which only the last check of a design does.
    pub signs_off: bool,
}

impl DesignCheck<'_> {
    pub(super) fn count(&self, kind: CheckKind) -> usize {
        self.snapshot.history.checks_of(self.design).filter(|check| check.kind == kind).count()
    }

    /// The evenly spread scenarios asked for so far, at this design or any other.
    pub(super) fn all_covers(&self) -> usize {
        self.snapshot.history.checks.iter().filter(|check| check.kind == CheckKind::Cover).count()
    }

    /// The point of a design in a scenario, at the settings that the library chooses.
    pub(super) fn point(&self, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        let untuned = || self.snapshot.space.point(design, scenario);
        self.judge.map_or_else(untuned, |judge| judge.model().point(design, scenario))
    }

    /// The request for a scenario, unless it would repeat one.
    pub(super) fn at(&self, scenario: &[f64], kind: CheckKind) -> Option<Query> {
        let point = self.point(self.design, scenario);
        let is_own =
            |taken: &&[f64]| self.snapshot.space.own_scenario(self.design, taken).is_some();
        let taken: Vec<&[f64]> = if self.snapshot.definition.is_system() {
            Vec::new()
        } else {
            self.snapshot.history.taken(0).into_iter().filter(is_own).collect()
        };
        is_new(&point, &taken).then(|| query(self.snapshot, self.design, point, kind))?
    }
}
