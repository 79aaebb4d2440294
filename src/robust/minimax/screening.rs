//! A cheap ranking of many designs, to choose where local searches start.
//!
//! A design's score in any scenario is a lower bound on its worst case. So only the leading design
//! gets a search for its worst scenario, which is then tried on all the others.

use super::merit::Merit;
use super::warm_start::WarmStart;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::robust::loss::{RobustModel, Scorer, Term};

/// Random designs in a screening: enough to land in most basins of a small problem.
const LEAST_DESIGNS: usize = 24;
/// Further random designs for each variable, since basins multiply with the variables.
const DESIGNS_PER_VARIABLE: usize = 8;
/// The most leading designs whose worst scenario is searched for and tried on the others.
const MOST_ROUNDS: usize = 6;
/// Starts closer than this share of the region's width would mostly reach the same optimum.
const START_SPACING: f64 = 0.15;

/// Designs all over the region, and some near the earlier optima.
pub fn random_designs(
    model: RobustModel,
    warm_start: &WarmStart,
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let region = &model.space.designs;
    let count = if region.dimension == 0 {
        1
    } else {
        model.allowance(LEAST_DESIGNS + DESIGNS_PER_VARIABLE * region.dimension)
    };
    let mut draw = |i: usize| {
        let mut design = region.sample(random);
        if let Some(earlier) =
            warm_start.designs.get(random.below(warm_start.designs.len())).filter(|_| i % 4 == 3)
        {
            design = region.between(earlier, &design, random.uniform().powi(2));
        }
        design
    };
    (0..count).map(&mut draw).collect()
}

struct Start {
    design: Vec<f64>,
    merit: Merit,
    is_searched: bool,
}

/// Designs that compete for local searches.
pub struct Screening {
    starts: Vec<Start>,
    /// Whether a start may be a little infeasible: random designs rarely fall inside a narrow
    /// feasible region.
    is_lenient: bool,
    spacing: f64,
}

impl Screening {
    /// The first lane includes the earlier optima; the other lanes keep away from the newest of those.
    pub fn new(
        model: RobustModel,
        warm_start: &WarmStart,
        lane: usize,
        random: &mut Random,
    ) -> Self {
        let region = &model.space.designs;
        let mut known = if lane == 0 { warm_start.designs.clone() } else { Vec::new() };
        // An earlier optimum may lie outside a trust region.
        known
            .iter_mut()
            .filter(|own| !region.contains(own))
            .for_each(|own| _ = region.project(own));
        let enter = |design| Start { design, merit: Merit::BEST, is_searched: false };
        let starts =
            known.into_iter().chain(random_designs(model, warm_start, random)).map(enter).collect();
        let mut screening = Self {
            starts,
            is_lenient: lane.is_multiple_of(2),
            spacing: START_SPACING * region.width(),
        };
        if let Some(newest) = warm_start.designs.first().filter(|_| lane > 0) {
            screening.clear_around(newest);
        }
        screening
    }

    pub fn clear_around(&mut self, design: &[f64]) {
        self.starts.retain(|start| separation(&start.design, design) > self.spacing);
    }

    fn leader(&self) -> usize {
        let order = |&a: &usize, &b: &usize| match (self.starts[a].merit, self.starts[b].merit) {
            (a, b) if self.is_lenient => a.penalised().total_cmp(&b.penalised()),
            (a, b) => a.compare(&b),
        };
        (0..self.starts.len()).min_by(order).unwrap_or(0)
    }

    /// Takes out the most promising design. Adds the scenarios that showed it to be so to `scenarios`.
    pub fn next_start(
        &mut self,
        scorer: &mut Scorer,
        terms: &[Term],
        scenarios: &mut Vec<Vec<f64>>,
        random: &mut Random,
    ) -> Option<Vec<f64>> {
        if self.starts.is_empty() {
            return None;
        }
        let mut scores = Vec::new();
        let is_scored = self.starts.iter().all(|start| start.merit.level.is_finite());
        let is_certain = !scorer.varies(terms);
        let rounds = if is_certain {
            usize::from(!is_scored)
        } else {
            scorer.model.allowance(MOST_ROUNDS).max(2)
        };
        for round in 0..rounds {
            let (leader, screening) = (self.leader(), &mut self.starts);
            let is_dear = round > 1 && 2 * scorer.spent() > scorer.quota;
            if is_dear || std::mem::replace(&mut screening[leader].is_searched, true) {
                break;
            }
            for term in terms {
                if (round > 0 || is_scored) && !term.criterion.is_worst_case() {
                    continue;
                }
                let worst = scorer
                    .survey(&[*term], &screening[leader].design, scenarios, random)
                    .swap_remove(0);
                if round > 0 && !screening[leader].merit.is_lowered_by(term.criterion, worst.value)
                {
                    continue;
                }
                let pairs = screening.iter().map(|start| (&start.design[..], &worst.scenario[..]));
                scorer.score_many(&[*term], pairs, &mut scores);
                screening
                    .iter_mut()
                    .zip(&scores)
                    .for_each(|(start, &score)| start.merit.include(term.criterion, score));
                if !scenarios.contains(&worst.scenario) {
                    scenarios.push(worst.scenario);
                }
            }
        }
        let start = self.starts.swap_remove(self.leader()).design;
        self.clear_around(&start);
        Some(start)
    }
}
