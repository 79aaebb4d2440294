//! Outages of the simulator: the requests that test for one, and the error that tells of it.

use super::state::Study;
use crate::error::{Result, error};
use crate::history::{Event, Outage, Rerun, Sample};
use crate::problem::Space;
use crate::strategy::Outcomes;

impl Study {
    /// Takes the failures out of use that are now known to be an outage's.
    pub(super) fn set_aside_lost(&mut self) -> Result<()> {
        let samples = self.with_snapshot(|_, snapshot| {
            let components = snapshot.definition.component_indices();
            Ok(Vec::from_iter(components.flat_map(|c| Outcomes::new(snapshot, c).lost())))
        })?;
        if samples.is_empty() {
            return Ok(());
        }
        self.record(Event::Outage { samples, refunded: self.refunds_outages })
    }

    /// The request that showed the newest outage that lasts; zero if none does.
    pub(super) fn outage_ticket(&self) -> i32 {
        self.history.outages.lasting().map(|(_, outage)| outage.ticket).max().unwrap_or(0)
    }

    /// Tells of an outage, once for each request that has shown it.
    pub(super) fn report_outage(&mut self) -> Result<()> {
        let is_new = |(_, own): &(usize, Outage)| own.ticket > self.reported_outage;
        let Some((component, outage)) = self.history.outages.lasting().find(is_new) else {
            return Ok(());
        };
        self.reported_outage = self.outage_ticket();
        Err(error!(
            State,
            "outage: the simulator{} now fails at the inputs of sample {}, where it worked, so nothing is learnt from the failures since its last success; wait or mend the cause, and call again to carry on",
            self.definition.of_component(component),
            outage.success
        ))
    }

    /// The whole problem's inputs and the instance with which a sample was run, if they may still be asked for.
    fn request_of(&self, space: &Space, sample: &Sample) -> Option<(Vec<f64>, Option<usize>)> {
        let as_asked = |event: &Event| match event {
            Event::Ask { ticket, inputs, instance, .. } if *ticket == sample.ticket => {
                Some((inputs.clone(), *instance))
            }
            _ => None,
        };
        let request = if self.definition.is_system() {
            self.history.events.iter().rev().find_map(as_asked)?
        } else {
            (sample.inputs.clone(), None)
        };
        // What was asked for under the present definition needs no test, which rounding could fail.
        let is_current = sample.ticket as usize > self.history.revised_at;
        (is_current || space.allows(&request.0)).then_some(request)
    }

    /// The request that tests some doubtful failures, if there are any.
    pub(super) fn next_rerun(&mut self) -> Result<Option<Event>> {
        let space = self.space()?;
        let snapshot = self.snapshot(&space);
        let may_ask = |sample: &Sample| self.request_of(&space, sample).is_some();
        let mut affordable =
            self.definition.component_indices().filter(|&c| snapshot.can_afford(c));
        let rerun = affordable.find_map(|c| Outcomes::new(snapshot, c).rerun(may_ask));
        let Some(Rerun::Success(number) | Rerun::Failure(number)) = rerun else { return Ok(None) };
        let request = self.request_of(&space, self.history.numbered(number as i64)?);
        Ok(request.map(|(inputs, instance)| Event::Ask {
            ticket: self.history.requests as i32 + 1,
            inputs,
            instance,
            check: None,
            coarse: false,
            rerun,
            checkpoint: None,
        }))
    }
}
