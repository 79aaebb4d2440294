//! Feeding the local search with the history.

use super::rounds::Local;
use super::setting::{Seen, Setting};
use super::slopes::{Mismatch, Observation};
use crate::error::{Error, Result, error, require};
use crate::history::Facts;
use crate::numeric::vector::separation;
use crate::problem::limits;
use crate::strategy::interface::{Answer, Decision, Order, StopReason, Strategy};

/// Allows for the rounding of a request to the user's units.
const SAME_REQUEST: f64 = 1e-8;

/// The search, and how many samples it has been given.
#[derive(Clone, Default)]
pub struct LocalSearch {
    pub local: Local,
    absorbed: usize,
    /// Whether a recorded request was not the one that this search would have made.
    has_strayed: bool,
}

impl Seen for Facts<'_> {
    fn all(&self) -> Vec<(usize, &[f64], &[f64])> {
        let samples = self.history.samples.iter().enumerate();
        samples
            .filter_map(|(i, sample)| Some((i, &sample.point[..], &sample.responses.as_ref()?[..])))
            .collect()
    }

    fn observation(&self, index: usize) -> Option<Observation> {
        let sample = &self.history.samples[index];
        let in_point = |row: &[f64]| {
            self.space.varying().map(|i| row[i] * self.space.input_ranges[i].width()).collect()
        };
        let slopes = (!sample.jacobian.is_empty())
            .then(|| sample.jacobian.chunks(sample.inputs.len()).map(in_point).collect());
        Some(Observation { point: sample.point.clone(), values: sample.responses.clone()?, slopes })
    }
}

fn setting(facts: Facts) -> Setting {
    let Facts { definition, space, history, options, budget, .. } = facts;
    Setting {
        definition,
        space,
        progress: history.requests as f64 / budget as f64,
        stop_tolerance: options.stop_tolerance,
    }
}

fn complaint(facts: Facts, Mismatch { response, axis, given, measured }: Mismatch) -> Error {
    let input = facts.space.varying().nth(axis).unwrap_or(0);
    let (name, width) = (
        facts.definition.inputs().nth(input).map_or("", |input| &input.name),
        facts.space.input_ranges[input].width(),
    );
    let (response, given, measured) =
        (&facts.definition.responses[response].name, given / width, measured / width);
    error!(
        Argument,
        "gradient of {response:?} in {name:?}: it is given as {given:.4e}, but the values change at {measured:.4e}; correct it, or call again to carry on"
    )
}

impl LocalSearch {
    fn catch_up(&mut self, facts: Facts) {
        for (index, sample) in facts.history.samples.iter().enumerate().skip(self.absorbed) {
            self.local.absorb(setting(facts), sample.ticket as usize, facts.observation(index));
        }
        self.absorbed = facts.history.samples.len();
    }

    fn next_point(&mut self, facts: Facts) -> Result<Option<Vec<f64>>> {
        let (history, inputs, most) =
            (facts.history, facts.space.dimension(), limits::MODELLED_INPUTS);
        let mut answers = history
            .samples
            .iter()
            .filter(|sample| sample.ticket > 0 && sample.responses.is_some())
            .peekable();
        require!(
            inputs <= most
                || answers.peek().is_none()
                || answers.any(|sample| !sample.jacobian.is_empty()),
            Limit,
            "{inputs} inputs vary, and differences are taken for at most {most}; fix some, or answer with finite gradients"
        );
        self.catch_up(facts);
        let mut random = facts.random(history.requests as u64);
        self.local
            .next(setting(facts), history.requests + 1, &facts, &mut random)
            .map_err(|mismatch| complaint(facts, mismatch))
    }
}

impl Strategy for LocalSearch {
    fn decide(&mut self, facts: Facts) -> Result<Decision> {
        let simulate = |point| Decision::Simulate(Order { point, instance: None });
        let idle = if facts.history.open.is_empty() {
            Decision::Stop(StopReason::Settled)
        } else {
            Decision::Wait
        };
        Ok(self.next_point(facts)?.map_or(idle, simulate))
    }

    /// Makes a recorded request again. Another release or processor may choose differently, and
    /// the recorded results would then be taken for other points; so it starts afresh from there.
    fn replay(&mut self, facts: Facts, inputs: &[f64], _: usize) -> Result<()> {
        let recorded = &facts.space.point_of(inputs)?;
        if !self.has_strayed {
            // After the report of a wrong gradient, the host carried on.
            let point = self.next_point(facts).or_else(|_| self.next_point(facts));
            self.has_strayed = !point.is_ok_and(|point| {
                point.is_some_and(|point| separation(&point, recorded) < SAME_REQUEST)
            });
        }
        if self.has_strayed {
            self.local = Local::starting_at(facts.space.split(recorded).0);
        }
        Ok(())
    }

    fn answer(&mut self, facts: Facts) -> Result<Answer> {
        self.catch_up(facts);
        let verdict = self.local.verdict(facts.space, facts.options.kappa);
        verdict.map(|(verdict, is_feasible)| Answer { verdict, is_feasible }).ok_or_else(|| {
            error!(
                State,
                "an answer needs successful samples with their slopes; simulate more first"
            )
        })
    }
}
