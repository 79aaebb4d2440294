//! The record of requests and samples.

use crate::error::{Result, error};
use crate::surrogate::Data;

/// A simulation to run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// Names the request when it is answered. Tickets count from 1.
    pub ticket: i32,
    /// The design variables as built, then the environment variables.
    pub inputs: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Open {
    pub request: Request,
    pub point: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Sample {
    pub point: Vec<f64>,
    /// `None` if the simulation failed.
    pub responses: Option<Vec<f64>>,
}

#[derive(Default)]
pub struct History {
    /// How many tickets were handed out.
    pub requests: usize,
    pub open: Vec<Open>,
    /// In the order they came in.
    pub samples: Vec<Sample>,
}

impl History {
    pub fn is_empty(&self) -> bool {
        self.requests == 0 && self.samples.is_empty()
    }

    /// Answered requests.
    pub fn calls(&self) -> usize {
        self.requests - self.open.len()
    }

    pub fn successes(&self) -> usize {
        self.samples.iter().filter(|sample| sample.responses.is_some()).count()
    }

    pub fn issue(&mut self, inputs: Vec<f64>, point: Vec<f64>) -> Request {
        self.requests += 1;
        let request = Request { ticket: self.requests as i32, inputs };
        self.open.push(Open { request: request.clone(), point });
        request
    }

    pub fn find(&self, ticket: i32) -> Result<usize> {
        self.open.iter().position(|open| open.request.ticket == ticket).ok_or_else(|| {
            match usize::try_from(ticket).is_ok_and(|ticket| (1..=self.requests).contains(&ticket))
            {
                true => error!(
                    Argument,
                    "ticket {ticket}: it was already answered; answer each ticket once"
                ),
                false => error!(
                    Argument,
                    "ticket {ticket}: no request has it; use a ticket that ask handed out"
                ),
            }
        })
    }

    /// Records a simulation. A response that is not finite makes it a failure.
    pub fn record(&mut self, point: Vec<f64>, responses: Option<&[f64]>) {
        let responses = responses.filter(|values| values.iter().all(|value| value.is_finite()));
        self.samples.push(Sample { point, responses: responses.map(<[f64]>::to_vec) });
    }

    /// Every point that was simulated or is being simulated.
    pub fn taken(&self) -> Vec<&[f64]> {
        let points = self.samples.iter().map(|sample| &sample.point);
        points.chain(self.open.iter().map(|open| &open.point)).map(Vec::as_slice).collect()
    }

    /// The points among them that have no responses.
    pub fn blank(&self) -> Vec<&[f64]> {
        let failed = self
            .samples
            .iter()
            .filter(|sample| sample.responses.is_none())
            .map(|sample| &sample.point);
        failed.chain(self.open.iter().map(|open| &open.point)).map(Vec::as_slice).collect()
    }

    pub fn data(&self) -> Data {
        let mut data = Data::default();
        for Sample { point, responses } in &self.samples {
            let Some(responses) = responses else { continue };
            data.points.push(point.clone());
            data.values.resize(responses.len(), Vec::new());
            data.values.iter_mut().zip(responses).for_each(|(column, &value)| column.push(value));
        }
        data
    }
}
