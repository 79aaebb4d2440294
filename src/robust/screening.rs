//! A cheap ranking of many designs, to choose where local searches start.
//!
//! A design's score in any scenario is a lower bound on its worst case. So only the leading design
//! gets a search for its worst scenario, which is then tried on all that are still in the race.

use super::Landscape;
use super::probe::{Probe, Term};
use super::search::{Leads, Standing};
use crate::numeric::random::Random;
use crate::numeric::vector::separation;

/// Random designs, and more for each design variable.
const DESIGNS: (usize, usize) = (32, 12);
/// What a unit of violation is taken to cost the objective to mend.
const VIOLATION_PRICE: f64 = 3.0;
const MOST_ROUNDS: usize = 8;
/// Starts closer than this would mostly reach the same optimum.
const START_SPACING: f64 = 0.15;

/// Designs all over the region, and some near the earlier optima.
pub fn random_designs(landscape: Landscape, leads: &Leads, random: &mut Random) -> Vec<Vec<f64>> {
    let region = &landscape.space.designs;
    let count = if region.dimension == 0 {
        1
    } else {
        landscape.allowance(DESIGNS.0 + DESIGNS.1 * region.dimension)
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

/// Up to `count` promising designs, apart from each other. Adds the scenarios that told them apart
/// to `scenarios`.
pub fn screen(
    probe: &mut Probe,
    terms: &[Term],
    designs: Vec<Vec<f64>>,
    count: usize,
    scenarios: &mut Vec<Vec<f64>>,
    random: &mut Random,
) -> Vec<Vec<f64>> {
    let enter = |design| Entrant { design, standing: Standing::BEST, is_searched: false };
    let mut field: Vec<Entrant> = designs.into_iter().map(enter).collect();
    let mut scores = Vec::new();
    let is_certain = probe.landscape.space.scenarios.dimension == 0;
    for round in 0..if is_certain { 1 } else { probe.landscape.allowance(MOST_ROUNDS).max(2) } {
        let Some(leader) = front(&field, count).into_iter().find(|&i| !field[i].is_searched) else {
            break;
        };
        field[leader].is_searched = true;
        for term in terms {
            let worst =
                probe.survey(&[*term], &field[leader].design, scenarios, random).swap_remove(0);
            if round > 0 && !field[leader].standing.is_lowered_by(term.side, worst.value) {
                continue;
            }
            probe.score_many(
                &[*term],
                field.iter().map(|entrant| (&entrant.design[..], &worst.scenario[..])),
                &mut scores,
            );
            field
                .iter_mut()
                .zip(&scores)
                .for_each(|(entrant, &score)| entrant.standing.include(term.side, score));
            if !scenarios.contains(&worst.scenario) {
                scenarios.push(worst.scenario);
            }
        }
    }
    front(&field, count).into_iter().map(|i| std::mem::take(&mut field[i].design)).collect()
}

/// The best entrants that keep their distance from each other. Every other one may be a little
/// infeasible, since random designs rarely fall inside a narrow feasible region.
fn front(field: &[Entrant], count: usize) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::new();
    for place in 0..count {
        let merit = |standing: Standing| standing.level + VIOLATION_PRICE * standing.violation;
        let order = |&a: &usize, &b: &usize| match (field[a].standing, field[b].standing) {
            (a, b) if place % 2 == 0 => merit(a).total_cmp(&merit(b)),
            (a, b) => a.compare(&b),
        };
        let is_apart = |&i: &usize| {
            kept.iter().all(|&j| separation(&field[j].design, &field[i].design) > START_SPACING)
        };
        kept.extend((0..field.len()).filter(is_apart).min_by(order));
    }
    kept
}
