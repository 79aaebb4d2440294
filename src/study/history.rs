//! The record of requests and samples.

use crate::error::{Result, error};
use crate::problem::{Settings, Space};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A simulation to run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// Names the request when it is answered. Tickets count from 1.
    pub ticket: i32,
    /// The design variables as built, then the environment variables.
    pub inputs: Vec<f64>,
    /// In a system: the component to simulate, and its own inputs. The answer is its outputs.
    pub component: Option<(String, Vec<f64>)>,
}

/// A fact from which, with those before it, a study follows. Journals store these, so their names
/// are part of that format. Responses are absent for a failure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Event {
    Problem(Vec<String>),
    Options(Settings),
    Ask {
        ticket: i32,
        inputs: Vec<f64>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        instance: Option<usize>,
    },
    Tell {
        ticket: i32,
        responses: Option<Vec<f64>>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        jacobian: Vec<f64>,
    },
    Sample {
        inputs: Vec<f64>,
        responses: Option<Vec<f64>>,
        #[serde(default, skip_serializing_if = "is_first")]
        component: usize,
    },
}

fn is_first(component: &usize) -> bool {
    *component == 0
}

#[derive(Clone, Debug)]
pub struct Open {
    pub ticket: i32,
    /// Of the whole problem.
    pub inputs: Vec<f64>,
    pub point: Vec<f64>,
    /// What it will become, once it has its responses.
    pub sample: Sample,
}

#[derive(Clone, Debug)]
pub struct Sample {
    /// Whose inputs, point and responses these are. A plain problem is its own component 0.
    pub component: usize,
    pub inputs: Vec<f64>,
    pub point: Vec<f64>,
    /// `None` if the simulation failed.
    pub responses: Option<Vec<f64>>,
    /// By rows, in the user's units; empty if there is none.
    pub jacobian: Vec<f64>,
    /// Zero if the sample was added.
    pub ticket: i32,
}

#[derive(Default)]
pub struct History {
    /// How many tickets were handed out.
    pub requests: usize,
    /// The same for each component.
    spent: BTreeMap<usize, usize>,
    pub open: Vec<Open>,
    /// In the order they came in.
    pub samples: Vec<Sample>,
    pub events: Vec<Event>,
    /// The options of the last request.
    settings: Settings,
}

/// The responses, unless one that is not finite makes the simulation a failure.
pub fn usable(responses: &[f64]) -> Option<Vec<f64>> {
    responses.iter().all(|value| value.is_finite()).then(|| responses.to_vec())
}

impl History {
    pub fn is_empty(&self) -> bool {
        self.events.is_empty()
    }

    /// A history of the first samples alone.
    pub fn prefix(&self, count: usize) -> Self {
        Self { samples: self.samples[..count].to_vec(), ..Self::default() }
    }

    /// Answered requests.
    pub fn calls(&self) -> usize {
        self.requests - self.open.len()
    }

    pub fn successes(&self) -> usize {
        self.samples.iter().filter(|sample| sample.responses.is_some()).count()
    }

    pub fn note(&mut self, settings: Settings) {
        self.events.push(Event::Options(settings.clone()));
        self.settings = settings;
    }

    pub fn spent(&self, component: usize) -> usize {
        self.spent.get(&component).copied().unwrap_or(0)
    }

    pub fn of(&self, component: usize) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(move |sample| sample.component == component)
    }

    pub fn successes_of(&self, component: usize) -> usize {
        self.of(component).filter(|sample| sample.responses.is_some()).count()
    }

    pub fn issue(
        &mut self,
        space: &Space,
        inputs: Vec<f64>,
        instance: Option<usize>,
        settings: &Settings,
    ) -> Result<i32> {
        let point = space.point_of(&inputs)?;
        let (component, own) = space.feed(instance, &inputs);
        let sample = Sample {
            component,
            point: space.part(component).point_of(&own)?,
            inputs: own,
            responses: None,
            jacobian: Vec::new(),
            ticket: self.requests as i32 + 1,
        };
        *self.spent.entry(component).or_default() += 1;
        let mut settings = settings.clone();
        // It changes no result, and belongs to the machine.
        settings.remove("threads");
        if settings != self.settings {
            self.note(settings);
        }
        self.requests += 1;
        let ticket = self.requests as i32;
        self.events.push(Event::Ask { ticket, inputs: inputs.clone(), instance });
        self.open.push(Open { ticket, inputs, point, sample });
        Ok(ticket)
    }

    pub fn find(&self, ticket: i32) -> Result<usize> {
        self.open.iter().position(|open| open.ticket == ticket).ok_or_else(
            || match usize::try_from(ticket)
                .is_ok_and(|ticket| (1..=self.requests).contains(&ticket))
            {
                true => error!(
                    Argument,
                    "ticket {ticket}: it was already answered; answer each ticket once"
                ),
                false => error!(
                    Argument,
                    "ticket {ticket}: no request has it; use a ticket that ask handed out"
                ),
            },
        )
    }

    pub fn close(
        &mut self,
        ticket: i32,
        responses: Option<Vec<f64>>,
        jacobian: Vec<f64>,
    ) -> Result<()> {
        let Open { sample, .. } = self.open.remove(self.find(ticket)?);
        self.events.push(Event::Tell {
            ticket,
            responses: responses.clone(),
            jacobian: jacobian.clone(),
        });
        self.samples.push(Sample { responses, jacobian, ..sample });
        Ok(())
    }

    pub fn add(&mut self, sample: Sample) {
        self.events.push(Event::Sample {
            inputs: sample.inputs.clone(),
            responses: sample.responses.clone(),
            component: sample.component,
        });
        self.samples.push(sample);
    }

    pub fn pending(&self) -> Vec<&[f64]> {
        self.open.iter().map(|open| &open.point[..]).collect()
    }

    /// Every point of a component that was simulated or is being simulated.
    pub fn taken(&self, component: usize) -> Vec<&[f64]> {
        let open = self
            .open
            .iter()
            .map(|open| &open.sample)
            .filter(|sample| sample.component == component);
        self.of(component).chain(open).map(|sample| &sample.point[..]).collect()
    }
}
