//! The samples of a plain problem, as evidence for or against a design.

use super::training_set::{TrainingSet, can_be_judged};
use crate::history::{Sample, Simulation, Snapshot, usable};
use crate::numeric::vector::separation;
use crate::surrogate::interface::{Surrogate, VarianceKind};

/// A simulation this near its request, as rounding in an input deck leaves it, speaks for the request too.
const NEAR: f64 = 0.01;

pub fn simulations(
    snapshot: Snapshot,
    training: &TrainingSet,
    surrogate: &dyn Surrogate,
) -> Vec<Simulation> {
    let (data, space, mut predictor) = (&training.data, snapshot.space, surrogate.predictor());
    let mut predicted = |r: usize, point: &[f64]| {
        surrogate.to_user_units(r, predictor.predict(r, point, VarianceKind::Ignored).mean)
    };
    let whole = |(i, point): (usize, &Vec<f64>)| {
        Simulation::new(point.clone(), Some(data.values.iter().map(|column| column[i]).collect()))
    };
    let mut all: Vec<Simulation> = data.points.iter().enumerate().map(whole).collect();
    for (point, values) in data.partial.iter().filter(|(_, values)| can_be_judged(snapshot, values))
    {
        let known =
            |&c: &usize| if values[c].is_finite() { values[c] } else { predicted(c, point) };
        let simulated: Vec<f64> = space.formulas.simulated.iter().map(known).collect();
        all.push(Simulation::new(
            point.clone(),
            usable(&space.formulas.columns(&space.inputs_at(point), &simulated)),
        ));
    }
    all.extend(training.failures.iter().map(|point| Simulation::new(point.clone(), None)));
    for Sample { point, asked, .. } in &snapshot.history.samples {
        let Some((_, asked)) = asked.as_ref().filter(|(_, asked)| separation(asked, point) <= NEAR)
        else {
            continue;
        };
        let Some(run) = all.iter_mut().rfind(|run| run.point == *point) else { continue };
        let shifted =
            |(r, value): (usize, &f64)| value + (predicted(r, asked) - predicted(r, point));
        let responses =
            run.responses.as_ref().map(|values| values.iter().enumerate().map(shifted).collect());
        run.as_asked = Some(Box::new(Simulation::new(asked.clone(), responses)));
    }
    all
}
