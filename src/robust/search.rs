//! The global search for the design whose worst case is best.

use super::Landscape;
use super::descent::Descent;
use super::probe::{Probe, Term};
use super::screening::Field;
use super::side::Side;
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::surrogate::Doubt;
use std::cmp::Ordering;

/// Independent parts of a global search, and the most local searches in each.
const LANES: usize = 2;
const MOST_STARTS: usize = 3;
/// A lane's predictions for each side, and more for each pair of design variable and uncertain quantity.
const PREDICTIONS: (usize, usize) = (300, 22);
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
    /// How many times its usual share of predictions a local search may take.
    pub persistence: usize,
}

impl Stance {
    /// For choosing a sample, which need not be placed exactly.
    pub fn rough(objective: f64, constraints: f64) -> Self {
        Self { objective, constraints, doubt: Doubt::Reducible, fineness: 0.05, persistence: 1 }
    }

    pub(super) fn term(&self, side: Side) -> Term {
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
        let jobs = (0..self.allowance(LANES)).map(|lane| (lane, random.split())).collect();
        let found = parallel::map(self.threads, jobs, |(lane, mut random)| {
            self.run_lane(lane, stance, &terms, leads, &mut random)
        });
        found
            .into_iter()
            .flatten()
            .min_by(|a, b| a.standing.compare(&b.standing))
            .expect("the first lane finds a design")
    }

    /// Local searches, one after another, until the lane's predictions are spent. Equal shares keep
    /// threads equally busy, with a result that does not depend on their number.
    fn run_lane(
        self,
        lane: usize,
        stance: Stance,
        terms: &[Term],
        leads: &Leads,
        random: &mut Random,
    ) -> Vec<Candidate> {
        let size = (self.space.designs.dimension + 1) * (self.space.scenarios.dimension + 1);
        let share = self.allowance(terms.len() * (PREDICTIONS.0 + PREDICTIONS.1 * size))
            * stance.persistence;
        let (mut probe, mut hints) = (Probe::new(self), leads.scenarios.clone());
        probe.quota = share;
        let mut field = Field::new(self, leads, lane, random);
        let mut found = Vec::new();
        while found.is_empty()
            || (found.len() < MOST_STARTS && probe.spent() * stance.persistence < share * 9 / 10)
        {
            let Some(start) = field.next_start(&mut probe, terms, &mut hints, random) else {
                break;
            };
            let candidate =
                Descent::new(&mut probe, terms, stance.fineness, start).run(&hints, random);
            field.clear_around(&candidate.design);
            found.push(candidate);
        }
        found
    }
}
