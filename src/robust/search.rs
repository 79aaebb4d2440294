//! The global search for the design whose worst case is best.

use super::Landscape;
use super::descent::Descent;
use super::probe::{Probe, Term};
use super::screening::{random_designs, screen};
use super::side::Side;
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::surrogate::Doubt;
use std::cmp::Ordering;

/// Local searches in a global one.
const STARTS: usize = 2;
const REMEMBERED_DESIGNS: usize = 8;
const REMEMBERED_SCENARIOS: usize = 24;

/// How a search treats doubt: the standard errors added to each loss. Negative is optimistic.
#[derive(Clone, Copy, Debug)]
pub struct Stance {
    pub objective: f64,
    pub constraints: f64,
    pub doubt: Doubt,
    /// The share of a standard error that is worth resolving.
    pub fineness: f64,
}

impl Stance {
    /// For choosing a sample, which need not be placed exactly.
    pub fn rough(objective: f64, constraints: f64) -> Self {
        Self { objective, constraints, doubt: Doubt::Reducible, fineness: 0.05 }
    }

    fn term(&self, side: Side) -> Term {
        Term::bound(
            side,
            if side.is_constraint { self.constraints } else { self.objective },
            self.doubt,
        )
    }
}

/// The largest violation of a constraint, and the largest loss of the objective.
#[derive(Clone, Copy, Debug)]
pub struct Standing {
    pub violation: f64,
    pub level: f64,
}

impl Standing {
    pub const BEST: Self = Self { violation: 0.0, level: f64::NEG_INFINITY };

    pub fn is_lowered_by(&self, side: Side, loss: f64) -> bool {
        loss > if side.is_constraint { self.violation } else { self.level }
    }

    pub fn include(&mut self, side: Side, loss: f64) {
        let slot = if side.is_constraint { &mut self.violation } else { &mut self.level };
        *slot = slot.max(loss);
    }

    /// Feasibility first; the better one is less.
    pub fn compare(&self, other: &Self) -> Ordering {
        self.violation.total_cmp(&other.violation).then(self.level.total_cmp(&other.level))
    }
}

/// A local optimum.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub design: Vec<f64>,
    pub standing: Standing,
    /// For each side, how much the objective would gain from a unit less of its loss.
    pub prices: Vec<f64>,
    /// The scenarios that were met on the way, those that shape the optimum first.
    pub scenarios: Vec<Vec<f64>>,
}

/// Earlier optima and their worst scenarios, the newest first, where later searches start.
#[derive(Clone, Debug, Default)]
pub struct Leads {
    pub designs: Vec<Vec<f64>>,
    pub scenarios: Vec<Vec<f64>>,
}

impl Leads {
    pub fn note(&mut self, found: &Candidate) {
        let refresh = |list: &mut Vec<Vec<f64>>, new: &Vec<f64>, most: usize| {
            list.retain(|old| separation(old, new) > 0.02);
            list.insert(0, new.clone());
            list.truncate(most);
        };
        refresh(&mut self.designs, &found.design, REMEMBERED_DESIGNS);
        for scenario in found.scenarios.iter().take(REMEMBERED_SCENARIOS / 2).rev() {
            refresh(&mut self.scenarios, scenario, REMEMBERED_SCENARIOS);
        }
    }
}

impl Landscape<'_> {
    /// The best design under a stance: feasible if any is, and otherwise the closest.
    pub fn optimum(self, stance: Stance, leads: &Leads, random: &mut Random) -> Candidate {
        let terms: Vec<Term> = self.sides.iter().map(|&side| stance.term(side)).collect();
        let mut designs = leads.designs.clone();
        designs.extend(random_designs(self, leads, random));
        let mut hints = leads.scenarios.clone();
        let starts = screen(
            &mut Probe::new(self),
            &terms,
            designs,
            self.allowance(STARTS),
            &mut hints,
            random,
        );
        let jobs = starts.into_iter().map(|start| (start, random.split())).collect();
        let mut found = parallel::map(self.threads, jobs, |(start, mut random)| {
            Descent::new(Probe::new(self), &terms, stance.fineness, start).run(&hints, &mut random)
        });
        found.sort_by(|a, b| a.standing.compare(&b.standing));
        found.swap_remove(0)
    }
}
