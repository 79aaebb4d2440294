//! Feeding the local search with the history.

use super::context::{LocalContext, Observations};
use super::rounds::Local;
use super::slopes::{Mismatch, Observation};
use crate::error::{Error, Result, error, require};
use crate::history::{Sample, Snapshot, StopReason};
use crate::numeric::vector::separation;
use crate::problem::{ColumnIndex, limits};
use crate::robust::{Deviations, Verdict, refutes};
use crate::strategy::goal::is_on_target;
use crate::strategy::interface::{ConvergencePoint, Decision, Query, Replay, Strategy};
use serde::{Deserialize, Serialize};

/// Allows for the rounding of a request to the user's units.
const SAME_REQUEST: f64 = 1e-8;

/// The search, and how many samples it has been given.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct LocalSearch {
    pub local: Local,
    absorbed: usize,
    /// Whether a recorded request was not the one that this search would have made.
    #[serde(skip)]
    has_strayed: bool,
    #[serde(skip)]
    own: OwnSamples,
    /// Cancelled tickets, whose points must be asked for again.
    cancelled: Vec<(usize, Vec<f64>)>,
}

/// The samples within a design's own scenarios, found as they come in.
#[derive(Clone, Default)]
struct OwnSamples {
    design: Vec<f64>,
    /// How many samples have been looked at, and the places of the design's own among them.
    seen: usize,
    places: Vec<usize>,
}

impl OwnSamples {
    fn confront(&mut self, snapshot: Snapshot, verdict: &mut Verdict) {
        let Snapshot { definition, history, space, .. } = snapshot;
        if self.design != verdict.design {
            *self = Self { design: verdict.design.clone(), ..Self::default() };
        }
        let is_own =
            |&i: &usize| space.own_scenario(&self.design, &history.samples[i].point).is_some();
        self.places.extend((self.seen..history.samples.len()).filter(is_own));
        self.seen = history.samples.len();
        let deviations = |column: ColumnIndex| Deviations {
            noise: snapshot.declared_noise(0, column.0).unwrap_or(0.0),
            spread: 0.0,
        };
        verdict.simulations = self.places.len();
        verdict.is_refuted = self.places.iter().any(|&i| {
            let values = history.samples[i].responses.as_deref();
            refutes(definition, space.scenarios.dimension > 0, values, deviations)
        });
    }
}

impl Observations for Snapshot<'_> {
    fn all(&self) -> Vec<(usize, &[f64], &[f64])> {
        let samples = self.history.samples.iter().enumerate();
        samples
            .filter_map(|(i, sample)| Some((i, &sample.point[..], &sample.responses.as_ref()?[..])))
            .collect()
    }

    fn observation(&self, index: usize) -> Option<Observation> {
        let sample = &self.history.samples[index];
        let in_point = |row: &[f64]| {
            self.space
                .varying()
                .map(|i| row[i] * self.space.input_unit(i, sample.inputs[i]))
                .collect()
        };
        let values = sample.responses.clone()?;
        let rows = || self.space.formulas.jacobian(&sample.inputs, &values, &sample.jacobian);
        let slopes =
            (!sample.jacobian.is_empty()).then(|| rows().iter().map(|row| in_point(row)).collect());
        Some(Observation { point: sample.point.clone(), values, slopes })
    }
}

fn context(snapshot: Snapshot) -> LocalContext {
    let Snapshot { definition, space, history, options, budget, .. } = snapshot;
    LocalContext {
        definition,
        space,
        progress: history.spent(0) as f64 / budget as f64,
        stop_tolerance: options.stop_tolerance,
        accuracy: options.accuracy,
    }
}

fn complaint(snapshot: Snapshot, Mismatch { response, axis, given, measured }: Mismatch) -> Error {
    let input = snapshot.space.varying().nth(axis).unwrap_or(0);
    let (name, width) = (
        snapshot.definition.inputs().nth(input).map_or("", |input| &input.name),
        snapshot
            .history
            .samples
            .last()
            .map_or(1.0, |last| snapshot.space.input_unit(input, last.inputs[input])),
    );
    let (response, given, measured) =
        (&snapshot.definition.column(ColumnIndex(response)).name, given / width, measured / width);
    error!(
        Argument,
        "gradient of {response:?} in {name:?}: it is given as {given:.4e}, but the values change at {measured:.4e}; correct it, or call again to carry on"
    )
}

impl LocalSearch {
    fn catch_up(&mut self, snapshot: Snapshot) {
        for (index, sample) in snapshot.history.samples.iter().enumerate().skip(self.absorbed) {
            self.local.absorb(
                context(snapshot),
                sample.ticket as usize,
                snapshot.observation(index),
            );
        }
        self.absorbed = snapshot.history.samples.len();
    }

    fn is_on_target(&self, snapshot: Snapshot) -> bool {
        let verdict = snapshot
            .options
            .target
            .and_then(|_| self.local.verdict(snapshot.space, snapshot.options.kappa));
        verdict.is_some_and(|verdict| {
            verdict.meets_constraints()
                && is_on_target(snapshot.options.target, verdict.objective())
        })
    }

    fn next_point(&mut self, snapshot: Snapshot) -> Result<Option<Vec<f64>>> {
        let (history, inputs, most) =
            (snapshot.history, snapshot.space.dimension(), limits::MODELLED_INPUTS);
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
        self.catch_up(snapshot);
        if let Some((ticket, point)) = self.cancelled.pop() {
            self.local.reassign(ticket, history.requests + 1);
            return Ok(Some(point));
        }
        let mut random = snapshot.random(history.requests as u64);
        // A design that is good enough is only checked, as at the end of the budget.
        let usual = context(snapshot);
        let progress = if self.is_on_target(snapshot) { 1.0 } else { usual.progress };
        self.local
            .next(LocalContext { progress, ..usual }, history.requests + 1, &snapshot, &mut random)
            .map_err(|mismatch| complaint(snapshot, mismatch))
    }
}

impl Strategy for LocalSearch {
    fn decide(&mut self, snapshot: Snapshot) -> Result<Decision> {
        self.catch_up(snapshot);
        if self.is_on_target(snapshot) && self.local.is_checked(snapshot.space) {
            return Ok(Decision::Stop(StopReason::OnTarget));
        }
        let simulate = |point| Decision::Simulate(Query::new(point, None));
        let idle = if snapshot.history.open.is_empty() {
            Decision::Stop(StopReason::Settled)
        } else {
            Decision::Wait
        };
        Ok(self.next_point(snapshot)?.map_or(idle, simulate))
    }

    /// Makes a recorded request again. Another release or processor may choose differently, and
    /// the recorded results would then be taken for other points; so it starts afresh from there.
    fn replay(
        &mut self,
        snapshot: Snapshot,
        inputs: &[f64],
        _: bool,
        replay: Replay,
    ) -> Result<()> {
        if replay == Replay::Superseded {
            return Ok(());
        }
        let recorded = &snapshot.space.point_of(inputs)?;
        if !self.has_strayed {
            // After the report of a wrong gradient, the host carried on.
            let point = self.next_point(snapshot).or_else(|_| self.next_point(snapshot));
            self.has_strayed = !point.is_ok_and(|point| {
                point.is_some_and(|point| separation(&point, recorded) < SAME_REQUEST)
            });
        }
        if self.has_strayed {
            self.local = Local::starting_at(snapshot.space.split(recorded).0);
        }
        Ok(())
    }

    /// Starts again from the design of the last request.
    fn restart(&mut self, Snapshot { history, space, .. }: Snapshot) {
        let design = |(_, inputs): (i32, &[f64])| {
            let inside: Vec<f64> = inputs
                .iter()
                .zip(&space.input_ranges)
                .map(|(x, range)| x.clamp(range.lower, range.upper))
                .collect();
            let mut design = space.split(&space.point_of(&inside).ok()?).0;
            space.designs.project(&mut design);
            Some(design)
        };
        let local =
            history.asked().next().and_then(design).map_or_else(Local::default, Local::starting_at);
        *self = Self { local, absorbed: history.samples.len(), ..Self::default() };
    }

    fn forget_failures(&mut self, snapshot: Snapshot, _: &[&Sample]) {
        self.local.forget_failures();
        (self.absorbed, self.own) = (snapshot.history.samples.len(), OwnSamples::default());
        self.cancelled.clear();
    }

    fn cancel(&mut self, snapshot: Snapshot, ticket: i32) {
        let asked = snapshot
            .history
            .asked()
            .find(|asked| asked.0 == ticket && self.local.awaits(ticket as usize));
        self.cancelled.extend(asked.and_then(|(_, inputs)| {
            Some((ticket as usize, snapshot.space.point_of(inputs).ok()?))
        }));
    }

    fn convergence(&self) -> &[ConvergencePoint] {
        &self.local.convergence
    }

    fn answer(&mut self, snapshot: Snapshot) -> Result<Verdict> {
        self.catch_up(snapshot);
        let verdict = self.local.verdict(snapshot.space, snapshot.options.kappa);
        let confront = |mut verdict: Verdict| {
            self.own.confront(snapshot, &mut verdict);
            verdict
        };
        verdict.map(confront).ok_or_else(|| {
            error!(
                State,
                "an answer needs successful samples with their slopes; simulate more first"
            )
        })
    }
}
