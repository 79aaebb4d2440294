//! The study that some events tell of. They may come from a file, so each is checked.

use super::state::Study;
use crate::error::{Error, Result, error, require};
use crate::files::Stored;
use crate::history::{Event, Snapshot};
use crate::problem::{
    Definition, NOISE_KEY, Setting, Settings, TRADEOFF_KEY, UNSTATED_LOCAL_BEYOND, check_length,
};
use crate::strategy::{Replay, Search, checkpoint_spacing};

impl Study {
    /// A study of a definition, with this one's system function and threads.
    pub(super) fn blank(&self, definition: Definition) -> Self {
        let (system_function, lacks_system_function) =
            (self.system_function.clone(), self.lacks_system_function);
        let mut study =
            Self { definition, system_function, lacks_system_function, ..Self::default() };
        study.options.threads = self.options.threads;
        study
    }

    /// Sets options, or names the one that is refused.
    pub(super) fn take_options<'a>(&mut self, given: &'a Settings) -> Result<(), (&'a str, Error)> {
        // What was said of a response that has since been dropped no longer applies.
        let applies = |(key, setting): &(&String, &Setting)| match key.strip_prefix(NOISE_KEY) {
            Some(name) => self.definition.check_noise_name(name).is_ok(),
            None => *key != TRADEOFF_KEY || self.definition.has_traded(&setting.to_string()),
        };
        Vec::from_iter(given.iter().filter(applies)).into_iter().try_for_each(|(key, setting)| {
            self.set(key, setting.clone()).map_err(|cause| (&key[..], cause))
        })
    }

    /// Follows all the events under this study's definition, whatever it was at the time.
    pub(super) fn replayed(mut self, (events, checkpoint): Stored) -> Result<Self> {
        self.space()?;
        let requests = |events: &[Event]| {
            events.iter().filter(|event| matches!(event, Event::Ask { .. })).count()
        };
        let revision =
            events.iter().rposition(|event| matches!(event, Event::Problem(_))).unwrap_or(0);
        let (total, revised_at) = (requests(&events), requests(&events[..revision]));
        let mut stored = checkpoint
            .filter(|own| own.ticket as usize > revised_at)
            .and_then(|own| Some((Search::from_checkpoint(&own.state)?, own)));
        let superseded = stored.as_ref().map_or(revised_at, |(_, own)| own.ticket as usize);
        for (i, event) in events.into_iter().enumerate() {
            let replay = match self.history.requests {
                made if made < superseded => Replay::Superseded,
                made if made + checkpoint_spacing(total) < total || self.lacks_system_function => {
                    Replay::Old
                }
                _ => Replay::Recent,
            };
            self.replay(event, replay)
                .map_err(|cause| error!(File, "line {} cannot be followed ({cause})", i + 2))?;
            if let Some((search, own)) = stored.take_if(|_| self.history.requests == superseded) {
                self.search.restore(search);
                self.history.checkpoint = Some(own);
            }
        }
        self.definition.captions.fill_from(&self.history.captions);
        self.requeue();
        self.reported_outage = self.outage_ticket();
        Ok(self)
    }

    fn replay(&mut self, event: Event, replay: Replay) -> Result<()> {
        let space = self.space()?;
        let check = |component: usize,
                     inputs: Option<&Vec<f64>>,
                     responses: &Option<Vec<f64>>,
                     partial: &[Option<f64>]| {
            require!(
                self.definition.component_indices().contains(&component),
                File,
                "its component is unknown"
            );
            inputs.map_or(Ok(()), |inputs| {
                check_length("inputs", inputs.len(), self.per_component_input(component))
            })?;
            let lengths = responses
                .iter()
                .map(Vec::len)
                .chain((!partial.is_empty()).then_some(partial.len()));
            lengths.into_iter().try_for_each(|length| {
                check_length("responses", length, self.per_output(component))
            })
        };
        match &self.history.translated(event.clone())? {
            Event::Options(settings) => {
                if self.history.requests == 0 && settings.contains_key("gradients") {
                    self.options.local_beyond = UNSTATED_LOCAL_BEYOND;
                }
                self.take_options(settings).map_err(|(_, cause)| cause)?
            }
            Event::Ask { ticket, inputs, instance, check, rerun, .. } => {
                let is_known =
                    instance.map_or(space.instances.is_empty(), |i| i < space.instances.len());
                require!(
                    *ticket as usize == self.history.requests + 1 && is_known,
                    File,
                    "ticket {ticket} is out of turn"
                );
                check_length("inputs", inputs.len(), self.per_input())?;
                let work = |search: &mut Search, snapshot: Snapshot| {
                    search.strategy(snapshot).replay(snapshot, inputs, check.is_some(), replay)
                };
                match (rerun, replay) {
                    // The strategy had no part in it.
                    (Some(_), _) => {}
                    (None, Replay::Recent) => self.with_search(work)?,
                    (None, _) => self.with_snapshot(work)?,
                }
            }
            Event::Tell { ticket, inputs, responses, partial, jacobian } => {
                if !jacobian.is_empty() {
                    check_length("jacobian", jacobian.len(), self.per_slope())?;
                }
                check(
                    self.history.open[self.history.find(*ticket)?].sample.component,
                    inputs.as_ref(),
                    responses,
                    partial,
                )?;
            }
            Event::Sample { inputs, responses, partial, component, .. } => {
                check(*component, Some(inputs), responses, partial)?
            }
            _ => {}
        }
        let is_added = matches!(event, Event::Sample { .. });
        self.follow(event)?;
        if is_added {
            self.restored.push(self.history.numbered(self.history.recorded() as i64)?.clone());
        }
        Ok(())
    }
}
