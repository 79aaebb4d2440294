//! The scenario tree on which the settings of one stage are chosen.
//!
//! A tuning that is set later has a variable for each thing that it could then have observed. The rounding of
//! a tuning in steps may be a branch too: the unit is then up to half a step from the setting that would suit
//! it best, which bounds the worst of all units without a search from step to step.

use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::grid::Grid;
use crate::numeric::random::Random;
use crate::numeric::region::Region;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{Space, Tunings};

/// Up to this many points of a set stand for it, beside its middle and its labels.
const MOST_CORNERS: usize = 8;
/// Starts along each axis for one tuning, and for two; for more, this many in all for each tuning.
const STARTS: [usize; 3] = [7, 4, 8];

/// How a tuning takes its setting at one node.
#[derive(Clone, Copy)]
pub enum Slot {
    /// It is already set.
    Given,
    Free(usize),
    /// From this variable, and so many steps away.
    Rounded(usize, f64),
}

/// One way in which the future may go.
pub struct Node {
    /// The coordinates of a scenario that later stages observe, with their values.
    pub observed: Vec<(usize, f64)>,
    pub slots: Vec<Slot>,
}

/// What is made of the tunings in steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steps {
    /// They may take any value.
    Ignored,
    /// They may, but are then rounded either way.
    Rounded,
    /// Those of the stage are already set.
    Given,
}

pub struct Tree {
    /// The first has the later quantities in the middle of their spans.
    pub nodes: Vec<Node>,
    pub region: Region,
    /// Values of all the variables, spread over the settings.
    pub starts: Vec<Vec<f64>>,
    /// Starts that are nearer than this are neighbours.
    pub spacing: f64,
}

/// The middle of a set, and then its corners: all, or some with their mirror images; and each label.
pub fn outline(set: &BoxAndBalls) -> Vec<Vec<f64>> {
    if let Some(count) = set.point_count().filter(|&count| count <= MOST_CORNERS) {
        return (0..count).map(|k| set.numbered_point((k + count / 2) % count)).collect();
    }
    let (mut points, mut random) = (vec![vec![0.0; set.dimension]], Random::new(0, 0));
    for k in 0..MOST_CORNERS / 2 {
        let is_few = set.dimension <= MOST_CORNERS.ilog2() as usize;
        let end = |i: usize| {
            if is_few { 1.0 - 2.0 * ((k >> i) & 1) as f64 } else { random.signed().signum() }
        };
        let corner = Vec::from_iter((0..set.dimension).map(end));
        points.extend([corner.iter().map(|z| -z).collect(), corner]);
    }
    for (i, label) in set.labels() {
        points.push(Vec::from_iter((0..set.dimension).map(|k| if k == i { label } else { 0.0 })));
    }
    let mut distinct = Vec::new();
    for mut point in points {
        set.project(&mut point);
        distinct.extend((!distinct.contains(&point)).then_some(point));
    }
    distinct
}

/// The position of a variable that spans the levels of a grid and half a step beyond each end, moved by so many
/// steps; and its slope.
fn rounded(grid: &Grid, variable: f64, steps: f64) -> (f64, f64) {
    let (count, last) = (grid.count() as f64, grid.count() - 1);
    let wanted = variable * count - 0.5 + steps;
    let level = wanted.clamp(0.0, last as f64);
    let below = (level as usize).min(last - 1);
    let (low, high) = (grid.position(below), grid.position(below + 1));
    (low + (level - below as f64) * (high - low), f64::from(level == wanted) * count * (high - low))
}

impl Slot {
    pub fn unrounded(self) -> Self {
        if let Self::Rounded(index, _) = self { Self::Rounded(index, 0.0) } else { self }
    }

    /// The variable, the setting and the slope of that; `None` if it is given.
    pub fn setting(self, grid: Option<&Grid>, variables: &[f64]) -> Option<(usize, f64, f64)> {
        match self {
            Self::Given => None,
            Self::Free(index) => Some((index, variables[index], 1.0)),
            Self::Rounded(index, steps) => {
                let (setting, slope) = rounded(grid?, variables[index], steps);
                Some((index, setting, slope))
            }
        }
    }
}

/// Settings of so many tunings, and the distance within which they are neighbours.
fn starts(count: usize) -> (Vec<Vec<f64>>, f64) {
    if count > 2 {
        return (latin_hypercube(STARTS[2] * count, count, &mut Random::new(0, 0)), 0.6);
    }
    let each = STARTS[count.saturating_sub(1)];
    let at = |number: usize, axis: usize| {
        ((number / each.pow(axis as u32) % each) as f64 + 0.5) / each as f64
    };
    let start = |number: usize| Vec::from_iter((0..count).map(|axis| at(number, axis)));
    ((0..each.pow(count as u32)).map(start).collect(), 1.5 / each as f64)
}

impl Tree {
    pub fn new(space: &Space, stage: usize, steps: Steps) -> Self {
        let (tunings, stages) = (&space.tunings, &space.tunings.stages);
        let stage_of =
            |k: usize| stages.iter().position(|own| own.tunings.contains(&k)).unwrap_or(0);
        let has_steps = |k: usize| tunings.grids[k].is_some();
        // A tuning in steps is set before the others of its stage, which can make up for its rounding.
        let turn = |k: usize| (stage_of(k), !has_steps(k));
        let free = Vec::from_iter(
            (0..tunings.count()).filter(|&k| turn(k) >= (stage, steps == Steps::Given)),
        );
        let rounded = Vec::from_iter(
            free.iter().copied().filter(|&k| has_steps(k) && steps == Steps::Rounded),
        );
        let mut later = stages[stages.len() - 1].observed.clone();
        later.retain(|source| !stages[stage].observed.contains(source));

        // Each variable is a tuning, and all that is known when that is set.
        let (mut variables, mut nodes) = (Vec::<(usize, Vec<f64>)>::new(), Vec::new());
        for places in outline(&Tunings::places(&space.scenarios, &later)) {
            let observed =
                Vec::from_iter(later.iter().zip(places).map(|(&k, z)| (k, tunings.in_span(k, z))));
            for ways in 0..1_usize << rounded.len() {
                let way = |i: usize| ((ways >> i) & 1) as f64 - 0.5;
                let slot = |k: usize| {
                    if !free.contains(&k) {
                        return Slot::Given;
                    }
                    let seen =
                        observed.iter().filter(|own| stages[stage_of(k)].observed.contains(&own.0));
                    let before = (0..rounded.len()).filter(|&i| turn(rounded[i]) < turn(k));
                    let own = (k, seen.map(|own| own.1).chain(before.map(way)).collect());
                    let index =
                        variables.iter().position(|known| *known == own).unwrap_or(variables.len());
                    variables.extend((index == variables.len()).then_some(own));
                    let rounding = rounded.iter().position(|&other| other == k).map(way);
                    rounding.map_or(Slot::Free(index), |steps| Slot::Rounded(index, steps))
                };
                nodes.push(Node {
                    slots: (0..tunings.count()).map(slot).collect(),
                    observed: observed.clone(),
                });
            }
        }
        let (settings, spacing) = starts(free.len());
        let value = |k: usize, settings: &[f64]| {
            // In the half steps beyond the ends, one rounding has no slope to lead a search back inside.
            let end = tunings.grids[k]
                .as_ref()
                .filter(|_| rounded.contains(&k))
                .map_or(0.0, |grid| (grid.count() as f64).recip());
            end + (1.0 - 2.0 * end) * settings[free.partition_point(|&other| other < k)]
        };
        let start = |settings: &Vec<f64>| {
            Vec::from_iter(variables.iter().map(|own| value(own.0, settings)))
        };
        let starts = settings.iter().map(start).collect();
        Self { nodes, region: Region::new(variables.len(), Vec::new()), starts, spacing }
    }
}
