//! What each event does to a history. Nothing else changes one, so a journal brings it back whole.

use super::check::{Check, CheckRequest, Demand};
use super::event::{Event, Rerun};
use super::outage::Outage;
use super::record::History;
use super::sample::{Open, Returned, Sample, usable};
use crate::error::{Result, require};
use crate::problem::{Definition, Space, Translation, has_same_layout, has_same_scenarios};

impl History {
    /// The event's arrays must have the lengths that the last outline gives them. Its values may be from
    /// before a change of the definition, and lie anywhere.
    pub fn apply(&mut self, definition: &Definition, space: &Space, event: Event) -> Result<()> {
        match self.translated(event.clone())? {
            Event::Problem(lines) => {
                if self.outline().is_some_and(|former| !has_same_scenarios(former, &lines)) {
                    self.checks.clear();
                    self.incomplete_checks.clear();
                }
                self.translation = if has_same_layout(&lines, &definition.outline()) {
                    None
                } else {
                    Translation::new(&Definition::from_outline(&lines)?, definition)
                };
                (self.revised_at, self.checkpoint) = (self.requests, None);
            }
            Event::SystemFunction(has) => self.has_system_function = Some(has),
            Event::Options(settings) => self.settings = settings,
            Event::Ask { ticket, inputs, instance, check, coarse, rerun, .. } => {
                let (component, own) = space.feed(instance, &inputs);
                let mut sample = Sample::at(space, component, own);
                (sample.ticket, sample.is_coarse, sample.rerun) = (ticket, coarse, rerun);
                if let Some(translation) = &self.translation {
                    sample.predates = translation.adds_values();
                    self.moved_requests.insert(ticket, inputs.clone());
                    self.note_unvalued(&inputs);
                }
                self.issue(space, inputs, check, sample)
            }
            Event::Check(nominal) => self.demand(space, nominal, None),
            Event::CheckAt { design, limit } => self.demand(space, design, Some(limit)),
            Event::Tell { ticket, inputs, responses, partial, jacobian } => {
                let mut sample = self.open.remove(self.find(ticket)?).sample;
                sample.jacobian = jacobian;
                if let Some(inputs) = inputs {
                    sample = sample.moved_to(space, inputs);
                }
                self.push(sample.answered(space, Returned { whole: responses, partial }));
            }
            Event::Sample { inputs, responses, partial, component, predates } => {
                self.note_unvalued(&inputs);
                let mut sample = Sample::at(space, component, inputs);
                sample.predates = predates;
                self.push(sample.answered(space, Returned { whole: responses, partial }))
            }
            Event::Completion { sample, values } => self.complete(space, sample, &values)?,
            Event::Captions(captions) => self.captions = captions,
            Event::Cancel(ticket) => {
                let sample = self.open.remove(self.find(ticket)?).sample;
                *self.requests_like(&sample) -= 1;
                self.cancelled.insert(ticket);
                self.checks.retain(|check| check.ticket != ticket);
            }
            Event::Withdraw(number) => self.withdraw(number, false)?,
            Event::Outage { samples, refunded } => {
                samples.into_iter().try_for_each(|number| self.lose(number, refunded))?
            }
            Event::WithdrawCoarse(ticket) => self.coarse.retain(|sample| sample.ticket > ticket),
            Event::Solver(_) | Event::Stop(_) => {}
        }
        self.events.push(event);
        Ok(())
    }

    /// The same history on other scales.
    pub fn relocated(&self, definition: &Definition, space: &Space) -> Result<Self> {
        let mut history = Self::default();
        self.events.iter().try_for_each(|event| history.apply(definition, space, event.clone()))?;
        Ok(history)
    }

    fn note_unvalued(&mut self, inputs: &[f64]) {
        self.unvalued_input = self.unvalued_input.or(inputs.iter().position(|own| own.is_nan()));
    }

    fn demand(&mut self, space: &Space, nominal: Vec<f64>, limit: Option<f64>) {
        let requests = self.requests;
        self.demands.extend(allowed(space, &nominal).map(|design| Demand {
            nominal,
            design,
            limit,
            requests,
        }));
    }

    fn requests_like(&mut self, sample: &Sample) -> &mut usize {
        if sample.is_coarse {
            &mut self.coarse_requests
        } else {
            &mut self.tallies.entry(sample.component).or_default().requests
        }
    }

    fn issue(&mut self, space: &Space, inputs: Vec<f64>, check: Option<Check>, sample: Sample) {
        let (ticket, point) = (sample.ticket, space.point_of(&inputs).ok());
        self.has_checked |= check.is_some();
        let request = |Check { design, kind }| {
            Some(CheckRequest {
                ticket,
                design: allowed(space, &design)?,
                point: point.clone()?,
                kind,
            })
        };
        self.checks.extend(check.and_then(request));
        *self.requests_like(&sample) += 1;
        self.requests += 1;
        self.open.push(Open { ticket, inputs, point, sample });
    }

    fn push(&mut self, mut sample: Sample) {
        if sample.is_coarse {
            self.coarse_calls += 1;
            return self.coarse.extend((sample.is_placed && !sample.predates).then_some(sample));
        }
        sample.number = self.recorded() + 1;
        self.outages.notice(&sample);
        self.shelve(sample);
    }

    /// Puts a sample in its list, at its place by number. A check counts only while its sample is complete.
    fn shelve(&mut self, sample: Sample) {
        let (from, to) = if sample.predates {
            (&mut self.checks, &mut self.incomplete_checks)
        } else {
            (&mut self.incomplete_checks, &mut self.checks)
        };
        if let Some(check) = from.extract_if(.., |own| own.ticket == sample.ticket).next() {
            to.insert(to.partition_point(|own| own.ticket < check.ticket), check);
        }
        let list = match (sample.is_placed, sample.predates) {
            (false, _) => &mut self.unplaced,
            (true, true) => &mut self.incomplete,
            (true, false) => {
                self.count(&sample, |count| *count += 1);
                &mut self.samples
            }
        };
        list.insert(list.partition_point(|own| own.number < sample.number), sample);
    }

    /// Under a later definition the sample may lack nothing, and then stays as it is.
    fn complete(&mut self, space: &Space, number: usize, values: &[Option<f64>]) -> Result<()> {
        let sample = self.numbered(number as i64)?.clone();
        if sample.predates && !self.is_withdrawn(number) {
            require!(
                values.len() == sample.partial.len(),
                File,
                "sample {number} has other responses"
            );
            let all = sample
                .partial
                .iter()
                .zip(values)
                .map(|(own, new)| own.or(*new).unwrap_or(f64::NAN));
            let partial =
                Vec::from_iter(sample.partial.iter().zip(values).map(|(own, new)| own.or(*new)));
            let whole = usable(&Vec::from_iter(all));
            let partial = if whole.is_some() { Vec::new() } else { partial };
            self.incomplete.retain(|other| other.number != number);
            self.unplaced.retain(|other| other.number != number);
            self.shelve(sample.answered(space, Returned { whole, partial }));
        }
        Ok(())
    }

    fn count(&mut self, sample: &Sample, change: impl Fn(&mut usize)) {
        let tally = self.tallies.entry(sample.component).or_default();
        change(&mut tally.samples);
        if sample.responses.is_some() {
            change(&mut tally.successes);
        } else if !sample.partial.is_empty() {
            change(&mut tally.partial);
        }
    }

    fn lose(&mut self, number: usize, is_refunded: bool) -> Result<()> {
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

    fn withdraw(&mut self, number: usize, is_lost: bool) -> Result<()> {
        let mut sample = self.numbered(number as i64)?.clone();
        sample.is_lost = is_lost;
        if self.is_withdrawn(number) {
            return Ok(());
        }
        if sample.is_placed && !sample.predates {
            self.count(&sample, |count| *count -= 1);
        }
        self.incomplete.retain(|other| other.number != number);
        self.samples.retain(|other| other.number != number);
        self.unplaced.retain(|other| other.number != number);
        self.checks.retain(|check| check.ticket != sample.ticket);
        self.withdrawn.push(sample);
        Ok(())
    }
}

/// The position of a nominal design, unless the bounds have moved past it.
fn allowed(space: &Space, nominal: &[f64]) -> Option<Vec<f64>> {
    const ROUNDING: f64 = 1e-9;
    space
        .design_of(nominal)
        .ok()
        .filter(|design| design.iter().all(|x| (-ROUNDING..=1.0 + ROUNDING).contains(x)))
}
