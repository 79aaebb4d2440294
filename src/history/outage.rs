//! Failures that came from the simulator being out of order, and not from their inputs.

use super::event::Rerun;
use super::record::History;
use super::sample::Sample;
use crate::error::{Result, require};
use std::collections::BTreeMap;

/// The last time that a component failed where it had worked.
#[derive(Clone, Copy)]
pub struct Outage {
    /// The request that showed it, and the number of its sample.
    pub ticket: i32,
    pub sample: usize,
    /// The number of the success that it ran again.
    pub success: usize,
    /// Whether a later request has had a result.
    pub is_over: bool,
}

#[derive(Default)]
pub struct Outages {
    pub by_component: BTreeMap<usize, Outage>,
    /// The calls that went back into the budget.
    pub refunded: usize,
}

impl Outages {
    /// The components that are out of order now, each with its outage.
    pub fn lasting(&self) -> impl Iterator<Item = (usize, Outage)> {
        self.by_component.iter().filter(|(_, own)| !own.is_over).map(|(&c, &own)| (c, own))
    }

    pub(super) fn notice(&mut self, sample: &Sample) {
        if let Some(outage) = self.by_component.get_mut(&sample.component) {
            outage.is_over |= sample.ticket > outage.ticket && sample.simulated().is_some();
        }
    }
}

impl History {
    /// The samples that failed in outages.
    pub fn lost(&self) -> impl Iterator<Item = &Sample> {
        self.withdrawn.iter().filter(|sample| sample.is_lost)
    }

    pub(super) fn lose(&mut self, number: usize, is_refunded: bool) -> Result<()> {
        let &Sample { component, ticket, rerun, .. } = self.numbered(number as i64)?;
        require!(ticket > 0 && !self.is_withdrawn(number), File, "sample {number} cannot be lost");
        self.withdraw(number, true)?;
        if let Some(Rerun::Success(success)) = rerun {
            let outage = Outage { ticket, sample: number, success, is_over: false };
            self.outages.by_component.insert(component, outage);
        }
        if is_refunded {
            self.tallies.entry(component).or_default().requests -= 1;
            self.outages.refunded += 1;
        }
        Ok(())
    }
}
