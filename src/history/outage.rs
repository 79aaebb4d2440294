//! Failures that came from the simulator being out of order, and not from their inputs.

use super::sample::Sample;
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
