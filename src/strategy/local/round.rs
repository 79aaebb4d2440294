//! The exploration of one design's neighbourhood by several ascents, which may run side by side.

use super::ascent::Ascent;
use super::site::{Neighbour, Site};
use super::slopes::{Differences, Observation};
use crate::problem::Space;
use crate::robust::Side;

/// Which ascent a simulation is for, and which slope if it is a difference.
pub type Errand = (usize, Option<usize>);

#[derive(Clone)]
struct Runner {
    ascent: Ascent,
    /// The scenario that is being simulated.
    busy: Option<Vec<f64>>,
    differences: Option<Differences>,
}

#[derive(Clone)]
pub struct Round {
    pub site: Site,
    runners: Vec<Runner>,
    tolerance: f64,
}

impl Round {
    pub fn new(site: Site, ascents: Vec<Ascent>, tolerance: f64) -> Self {
        Self {
            site,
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

    pub fn next(&mut self, space: &Space) -> Option<(Errand, Vec<f64>)> {
        self.runners.iter_mut().enumerate().find_map(|(i, runner)| match &mut runner.differences {
            Some(differences) => differences.next().map(|(axis, point)| ((i, Some(axis)), point)),
            None => Some((
                (i, None),
                space.point(&self.site.design, runner.busy.insert(runner.ascent.next.take()?)),
            )),
        })
    }

    /// The observation of an errand's scenario, once it has its slopes.
    pub fn complete(
        &mut self,
        (index, axis): Errand,
        found: Option<Observation>,
    ) -> Option<Observation> {
        let runner = &mut self.runners[index];
        match (axis, found) {
            (Some(axis), found) => return runner.differences.as_mut()?.take(axis, found.as_ref()),
            (None, None) => self.site.failures.extend(runner.busy.take()),
            (None, Some(found)) if found.slopes.is_some() || found.point.is_empty() => {
                return Some(found);
            }
            (None, Some(found)) => runner.differences = Some(Differences::new(found)),
        }
        None
    }

    pub fn advance(&mut self, space: &Space, sides: &[Side], index: usize, found: &Observation) {
        let runner = &mut self.runners[index];
        let Some(scenario) = runner.busy.take() else { return };
        runner.differences = None;
        let own = neighbour(sides, runner.ascent.side, &scenario, found);
        runner.ascent.advance(space, &self.site.design, own, self.tolerance);
        for (i, side) in sides.iter().enumerate() {
            self.site.offer(i, side.factor * found.values[side.response] - side.offset, || {
                neighbour(sides, i, &scenario, found)
            });
        }
    }

    /// The site with all that the ascents have found so far.
    pub fn findings(&self) -> Site {
        let mut site = self.site.clone();
        // The ascents' ends come first, since they know what a further step promises.
        site.neighbours
            .splice(0..0, self.runners.iter().filter_map(|runner| runner.ascent.best.clone()));
        site.checks += self
            .runners
            .iter()
            .filter(|runner| {
                runner.ascent.is_fresh
                    && runner.ascent.best.is_some()
                    && runner.ascent.next.is_none()
                    && runner.busy.is_none()
            })
            .count();
        site
    }
}

/// One that no ascent has vouched for, so its promise is unknown.
pub fn neighbour(sides: &[Side], side: usize, scenario: &[f64], found: &Observation) -> Neighbour {
    let Side { response, factor, offset, .. } = sides[side];
    let gradient = found.slopes.as_ref().map_or(vec![0.0; found.point.len()], |slopes| {
        slopes[response].iter().map(|slope| factor * slope).collect()
    });
    Neighbour {
        side,
        scenario: scenario.to_vec(),
        loss: factor * found.values[response] - offset,
        gradient,
        promise: f64::INFINITY,
    }
}
