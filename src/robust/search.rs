//! The global search for the design whose worst case is best.

use super::descent::Descent;
use super::model::Landscape;
use super::probe::Probe;
use super::screening::Field;
use super::side::Side;
use super::term::Term;
use super::warm_start::{Candidate, Leads};
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::surrogate::Doubt;

/// Independent parts of a global search, and the most local searches in each.
const LANES: usize = 2;
const MOST_STARTS: usize = 3;
/// A lane's predictions for each criterion: a screening and one local search of a small problem.
const LEAST_PREDICTIONS: usize = 300;
/// More for each pair of design variable and uncertain quantity, since every move climbs again.
const PREDICTIONS_PER_PAIR: usize = 22;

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
        let share = self.allowance(terms.len() * (LEAST_PREDICTIONS + PREDICTIONS_PER_PAIR * size))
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
