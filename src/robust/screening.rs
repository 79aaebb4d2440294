//! A cheap ranking of many designs, to choose where local searches start.
//!
//! A design's score in any scenario is a lower bound on its worst case. So only the leading design
//! gets a search for its worst scenario, which is then tried on all that are still in the race.

use super::merit::Standing;
use super::model::Landscape;
use super::probe::Probe;
use super::term::Term;
use super::warm_start::Leads;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;

/// Random designs in a screening: enough to land in most basins of a small problem.
const LEAST_DESIGNS: usize = 24;
/// Basins multiply with the variables; this keeps the cost in proportion to them.
const DESIGNS_PER_VARIABLE: usize = 8;
/// What a unit of violation is taken to cost the objective to mend.
const VIOLATION_PRICE: f64 = 3.0;
const MOST_ROUNDS: usize = 6;
/// Starts closer than this would mostly reach the same optimum.
const START_SPACING: f64 = 0.15;

/// Designs all over the region, and some near the earlier optima.
pub fn random_designs(landscape: Landscape, leads: &Leads, random: &mut Random) -> Vec<Vec<f64>> {
    let region = &landscape.space.designs;
    let count = if region.dimension == 0 {
        1
    } else {
        landscape.allowance(LEAST_DESIGNS + DESIGNS_PER_VARIABLE * region.dimension)
    };
    let mut draw = |i: usize| {
        let mut design = region.sample(random);
        if let Some(lead) =
            leads.designs.get(random.below(leads.designs.len())).filter(|_| i % 4 == 3)
        {
            let reach = random.uniform().powi(2);
            design.iter_mut().zip(lead).for_each(|(x, near)| *x = near + reach * (*x - near));
        }
        design
    };
    (0..count).map(&mut draw).collect()
}

struct Entrant {
    design: Vec<f64>,
    standing: Standing,
    is_searched: bool,
}

/// Designs that compete for local searches.
pub struct Field {
    entrants: Vec<Entrant>,
    /// Whether a start may be a little infeasible: random designs rarely fall inside a narrow
    /// feasible region.
    is_lenient: bool,
}

impl Field {
    /// The first lane has the earlier optima, and the others keep away from the newest.
    pub fn new(landscape: Landscape, leads: &Leads, lane: usize, random: &mut Random) -> Self {
        let known = if lane == 0 { leads.designs.clone() } else { Vec::new() };
        let enter = |design| Entrant { design, standing: Standing::BEST, is_searched: false };
        let entrants =
            known.into_iter().chain(random_designs(landscape, leads, random)).map(enter).collect();
        let mut field = Self { entrants, is_lenient: lane.is_multiple_of(2) };
        if let Some(newest) = leads.designs.first().filter(|_| lane > 0) {
            field.clear_around(newest);
        }
        field
    }

    pub fn clear_around(&mut self, design: &[f64]) {
        self.entrants.retain(|entrant| separation(&entrant.design, design) > START_SPACING);
    }

    fn leader(&self) -> usize {
        let merit = |standing: Standing| standing.level + VIOLATION_PRICE * standing.violation;
        let order =
            |&a: &usize, &b: &usize| match (self.entrants[a].standing, self.entrants[b].standing) {
                (a, b) if self.is_lenient => merit(a).total_cmp(&merit(b)),
                (a, b) => a.compare(&b),
            };
        (0..self.entrants.len()).min_by(order).unwrap_or(0)
    }

    /// Takes out the most promising design. Adds the scenarios that showed it to be so to `scenarios`.
    pub fn next_start(
        &mut self,
        probe: &mut Probe,
        terms: &[Term],
        scenarios: &mut Vec<Vec<f64>>,
        random: &mut Random,
    ) -> Option<Vec<f64>> {
        if self.entrants.is_empty() {
            return None;
        }
        let mut scores = Vec::new();
        let is_scored = self.entrants.iter().all(|entrant| entrant.standing.level.is_finite());
        let is_certain = !probe.varies(terms);
        let rounds = if is_certain {
            usize::from(!is_scored)
        } else {
            probe.landscape.allowance(MOST_ROUNDS).max(2)
        };
        for round in 0..rounds {
            let (leader, field) = (self.leader(), &mut self.entrants);
            let is_dear = round > 1 && 2 * probe.spent() > probe.quota;
            if is_dear || std::mem::replace(&mut field[leader].is_searched, true) {
                break;
            }
            for term in terms {
                if (round > 0 || is_scored) && !term.side.is_worst_case() {
                    continue;
                }
                let worst =
                    probe.survey(&[*term], &field[leader].design, scenarios, random).swap_remove(0);
                if round > 0 && !field[leader].standing.is_lowered_by(term.side, worst.value) {
                    continue;
                }
                let pairs = field.iter().map(|entrant| (&entrant.design[..], &worst.scenario[..]));
                probe.score_many(&[*term], pairs, &mut scores);
                field
                    .iter_mut()
                    .zip(&scores)
                    .for_each(|(entrant, &score)| entrant.standing.include(term.side, score));
                if !scenarios.contains(&worst.scenario) {
                    scenarios.push(worst.scenario);
                }
            }
        }
        let start = self.entrants.swap_remove(self.leader()).design;
        self.clear_around(&start);
        Some(start)
    }
}
