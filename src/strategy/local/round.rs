//! The exploration of one design's neighbourhood by several ascents, which may run side by side.

use super::ascent::Ascent;
use super::neighbourhood::{Neighbour, Neighbourhood};
use super::slopes::{Differences, Observation};
use crate::problem::Space;
use crate::robust::Criterion;
use serde::{Deserialize, Serialize};

/// The ascent that a simulation is for, and the input if it is a step of a finite difference.
pub type Task = (usize, Option<usize>);

#[derive(Clone, Serialize, Deserialize)]
struct Runner {
    ascent: Ascent,
    /// The scenario that is being simulated.
    busy: Option<Vec<f64>>,
    differences: Option<Differences>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Round {
    pub neighbourhood: Neighbourhood,
    runners: Vec<Runner>,
    tolerance: f64,
}

impl Round {
    pub fn new(neighbourhood: Neighbourhood, ascents: Vec<Ascent>, tolerance: f64) -> Self {
        Self {
            neighbourhood,
            runners: ascents
                .into_iter()
                .map(|ascent| Runner { ascent, busy: None, differences: None })
                .collect(),
            tolerance,
        }
    }

    pub fn is_over(&self) -> bool {
        self.runners.iter().all(|runner| runner.busy.is_none() && runner.ascent.next.is_none())
    }

    pub fn next(&mut self, space: &Space) -> Option<(Task, Vec<f64>)> {
        self.runners.iter_mut().enumerate().find_map(|(i, runner)| match &mut runner.differences {
            Some(differences) => differences.next().map(|(axis, point)| ((i, Some(axis)), point)),
            None => Some((
                (i, None),
                space.point(
                    &self.neighbourhood.design,
                    runner.busy.insert(runner.ascent.next.take()?),
                ),
            )),
        })
    }

    /// The observation of a task's scenario, once it has its slopes.
    pub fn complete(
        &mut self,
        (index, axis): Task,
        found: Option<Observation>,
    ) -> Option<Observation> {
        let runner = &mut self.runners[index];
        match (axis, found) {
            (Some(axis), found) => return runner.differences.as_mut()?.take(axis, found.as_ref()),
            (None, None) => self.neighbourhood.failures.extend(runner.busy.take()),
            (None, Some(found)) if found.slopes.is_some() || found.point.is_empty() => {
                return Some(found);
            }
            (None, Some(found)) => runner.differences = Some(Differences::new(found)),
        }
        None
    }

    pub fn advance(
        &mut self,
        space: &Space,
        criteria: &[Criterion],
        index: usize,
        found: &Observation,
    ) {
        let runner = &mut self.runners[index];
        let Some(scenario) = runner.busy.take() else { return };
        runner.differences = None;
        let own = neighbour(criteria, runner.ascent.criterion, &scenario, found);
        runner.ascent.advance(space, &self.neighbourhood.design, own, self.tolerance);
        for (i, criterion) in criteria.iter().enumerate() {
            self.neighbourhood.offer(
                i,
                criterion.factor * found.values[criterion.response] - criterion.offset,
                || neighbour(criteria, i, &scenario, found),
            );
        }
    }

    /// The neighbourhood with all that the ascents have found so far.
    pub fn findings(&self) -> Neighbourhood {
        let mut neighbourhood = self.neighbourhood.clone();
        // The ascents' ends come first, since they know what a further step promises.
        neighbourhood
            .neighbours
            .splice(0..0, self.runners.iter().filter_map(|runner| runner.ascent.best.clone()));
        neighbourhood.checks += self
            .runners
            .iter()
            .filter(|runner| {
                runner.ascent.is_fresh
                    && runner.ascent.best.is_some()
                    && runner.ascent.next.is_none()
                    && runner.busy.is_none()
            })
            .count();
        neighbourhood
    }
}

/// A neighbour that no ascent has ended at, so that the gain of a further step is unknown.
pub fn neighbour(
    criteria: &[Criterion],
    criterion: usize,
    scenario: &[f64],
    found: &Observation,
) -> Neighbour {
    let Criterion { response, factor, offset, .. } = criteria[criterion];
    let gradient = found.slopes.as_ref().map_or(vec![0.0; found.point.len()], |slopes| {
        slopes[response].iter().map(|slope| factor * slope).collect()
    });
    Neighbour {
        criterion,
        scenario: scenario.to_vec(),
        loss: factor * found.values[response] - offset,
        gradient,
        predicted_gain: f64::INFINITY,
    }
}
