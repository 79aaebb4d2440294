//! The model of all samples so far.

use super::evidence::Evidence;
use super::facts::Facts;
use crate::numeric::random::Random;
use crate::numeric::vector::{median, squared_distance};
use crate::problem::{Goal, Grain, Measure, Method, Model, Response};
use crate::robust::{Band, Finding, Landscape, Leads, Side, Verdict};
use crate::surrogate::hazard::Guarded;
use crate::surrogate::kriging::{Family, Kriging, Tuning};
use crate::surrogate::regression::Regression;
use crate::surrogate::{Data, Demands, Surrogate};
use std::sync::Arc;

/// Up to this many samples, searches take their usual effort; beyond, predictions grow dear.
const CHEAP_SAMPLES: f64 = 450.0;
/// The share of a declared simulation error that a model does not try to follow.
const SMOOTHING: f64 = 0.1;
/// A rise of the loss by this much, at this slope, is taken for a jump.
const JUMP: (f64, f64) = (0.2, 30.0);

pub struct Fit {
    pub samples: usize,
    pub surrogate: Arc<dyn Surrogate>,
    pub tunings: Vec<Tuning>,
    pub evidence: Evidence,
    /// Whether some response has never changed, so that nothing is known of where it does.
    pub is_flat: bool,
    /// Whether the samples fix the model.
    pub is_determined: bool,
    sides: Vec<Side>,
    bands: Vec<Option<Band>>,
}

fn demands(facts: Facts, data: &Data) -> Vec<Demands> {
    let of = |(response, values): (&Response, &Vec<f64>)| {
        let (measure, error) = (response.measure, response.simulation_error);
        let is_member =
            facts.definition.peak.is_some() && matches!(response.goal, Goal::Objective(_));
        Demands {
            is_unwarped: is_member
                || !error.is_none()
                || !matches!(measure, Measure::Worst | Measure::Quantile(_)),
            is_averaged: measure == Measure::Mean,
            least_noise: SMOOTHING
                * (error.absolute + error.relative * median(values.iter().map(|y| y.abs()))),
        }
    };
    facts.definition.responses.iter().zip(&data.values).map(of).collect()
}

/// Adds the responses and sides that keep designs away from `bad` points.
fn guard(
    surrogate: &Arc<dyn Surrogate>,
    sides: &mut Vec<Side>,
    good: &[Vec<f64>],
    bad: &[Vec<f64>],
) -> Guarded {
    let first = sides.iter().map(|side| side.response + 1).max().unwrap_or(0);
    sides.extend((first..first + Guarded::RESPONSES).map(Side::hazard));
    Guarded::new(surrogate.clone(), first, good, bad)
}

impl Fit {
    pub fn new(facts: Facts, mut tunings: Vec<Tuning>) -> Self {
        let Facts { definition, options, .. } = facts;
        let mut evidence = Evidence::new(facts.history, definition.responses.len());
        evidence.data.demands = demands(facts, &evidence.data);
        let (data, mut is_determined) = (&evidence.data, true);
        let family = if matches!(options.method, Method::Auto | Method::Counterpart) {
            Family::Extended
        } else {
            Family::Ordinary
        };
        let mut surrogate: Arc<dyn Surrogate> = match options.model {
            Model::Kriging => Arc::new(Kriging::fit(data, family, &mut tunings, options.threads)),
            model => {
                let regression = Regression::fit(data, model == Model::Quadratic);
                is_determined = regression.is_determined;
                Arc::new(regression)
            }
        };
        let band = |r: usize| {
            Band::new(definition.responses[r].simulation_error, r, &data.values[r], &*surrogate)
        };
        let (bands, mut sides) =
            ((0..data.values.len()).map(band).collect(), Side::all(definition, &*surrogate));
        if !evidence.failures.is_empty() {
            surrogate = Arc::new(guard(&surrogate, &mut sides, &data.points, &evidence.failures));
        }
        let is_flat =
            data.values.iter().any(|column| column.iter().all(|&value| value == column[0]));
        Self {
            samples: facts.history.samples.len(),
            surrogate,
            tunings,
            evidence,
            is_flat,
            is_determined,
            sides,
            bands,
        }
    }

    pub fn landscape<'a>(&'a self, facts: Facts<'a>) -> Landscape<'a> {
        Landscape {
            space: facts.space,
            surrogate: &*self.surrogate,
            sides: &self.sides,
            bands: &self.bands,
            grain: Grain::Usual,
            threads: facts.options.threads,
            effort: (CHEAP_SAMPLES / self.evidence.data.points.len() as f64).min(1.0),
        }
    }

    pub fn recommend(&self, facts: Facts, leads: &Leads, random: &mut Random) -> Verdict {
        let (landscape, kappa, model) =
            (self.landscape(facts), facts.options.kappa, facts.options.model);
        if facts.options.method == Method::Counterpart || model != Model::Kriging {
            return landscape.recommend_with(kappa, kappa, model == Model::Linear, leads, random);
        }
        let verdict = landscape.recommend(kappa, leads, random);
        self.away_from_jumps(landscape, &verdict, kappa, leads, random).unwrap_or(verdict)
    }

    /// A smooth model cannot place a jump between two samples, and an optimum at its edge may lie
    /// over it. This finds the design that keeps to the good side, if that costs little.
    fn away_from_jumps(
        &self,
        landscape: Landscape,
        verdict: &Verdict,
        kappa: f64,
        leads: &Leads,
        random: &mut Random,
    ) -> Option<Verdict> {
        let Data { points, values, .. } = &self.evidence.data;
        let mut is_beyond = vec![false; points.len()];
        for Finding { side, loss: worst, .. } in
            verdict.findings.iter().filter(|f| !f.side.is_hazard && f.side.is_worst_case())
        {
            let loss = |&y: &f64| {
                side.factor * self.surrogate.to_model_units(side.response, y) - side.offset
            };
            let losses: Vec<f64> = values[side.response].iter().map(loss).collect();
            let bar =
                if side.is_constraint { 0.0 } else { worst.max(verdict.objective().loss) + JUMP.0 };
            for i in (0..points.len()).filter(|&i| losses[i] > bar) {
                let is_below = |j: usize| {
                    losses[j] <= bar
                        && losses[i] - losses[j]
                            > JUMP.0.max(JUMP.1 * squared_distance(&points[i], &points[j]).sqrt())
                };
                is_beyond[i] |= (0..points.len()).any(is_below);
            }
        }
        let [good, bad] = [false, true].map(|kind| {
            points
                .iter()
                .zip(&is_beyond)
                .filter(|(_, is)| **is == kind)
                .map(|(point, _)| point.clone())
                .collect::<Vec<_>>()
        });
        if bad.is_empty() || good.is_empty() {
            return None;
        }
        let mut sides = self.sides.clone();
        let surrogate = guard(&self.surrogate, &mut sides, &good, &bad);
        let careful = Landscape { surrogate: &surrogate, sides: &sides, ..landscape }
            .recommend(kappa, leads, random);
        (careful.meets_constraints()
            && careful.objective().loss < verdict.objective().loss + JUMP.0)
            .then_some(careful)
    }
}
