//! The default method: an optimist chooses the design, and a pessimist the scenario.

use super::{Proposal, Situation};
use crate::numeric::random::Random;
use crate::robust::{Candidate, Leads, Probe, Stance, Term};
use crate::surrogate::Doubt;

/// Standard errors of hope in a design, and of fear in a scenario.
const OPTIMISM: f64 = 2.0;
const PESSIMISM: f64 = 2.0;
/// The last share of the budget goes to the best design alone.
const ENDGAME: f64 = 0.15;
/// Bounds on what doubt in a constraint is worth, beside the same doubt in the objective.
const PRICES: (f64, f64) = (0.3, 10.0);

pub fn propose(situation: Situation, leads: &mut Leads, random: &mut Random) -> Proposal {
    let is_endgame =
        (situation.budget - situation.requests) as f64 <= ENDGAME * situation.budget as f64;
    let first = usize::from(!is_endgame && situation.requests % 2 == 1);
    let mut is_settled = false;
    for optimism in [0.0, OPTIMISM, 3.0 * OPTIMISM].into_iter().skip(first) {
        let candidate =
            situation.landscape.optimum(Stance::rough(-optimism, -optimism), leads, random);
        leads.note(&candidate);
        let Some((point, stake)) = sternest_test(situation, &candidate, random) else { continue };
        if stake > situation.options.stop_tolerance {
            return Proposal { point: Some(point), is_settled };
        }
        is_settled |= optimism > 0.0;
    }
    Proposal { point: None, is_settled }
}

/// The new point, at the candidate's design, whose result could most change the verdict on it;
/// and by how much.
fn sternest_test(
    situation: Situation,
    candidate: &Candidate,
    random: &mut Random,
) -> Option<(Vec<f64>, f64)> {
    let (landscape, design) = (situation.landscape, &candidate.design);
    let mut probe = Probe::new(landscape);
    let mut best: Option<(Vec<f64>, f64)> = None;
    for (&side, &price) in landscape.sides.iter().zip(&candidate.prices) {
        let terms = [Term::bound(side, PESSIMISM, Doubt::Reducible)];
        let tolerance = 0.1 * landscape.surrogate.resolution(side.response).min(1e-4);
        let peaks = probe.peaks(&terms, design, &candidate.scenarios, tolerance, random);
        let losses: Vec<_> = peaks
            .iter()
            .map(|peak| probe.loss(side, design, &peak.scenario, Doubt::Reducible))
            .collect();
        let assured =
            losses.iter().map(|loss| loss.mean - PESSIMISM * loss.sd).fold(f64::MIN, f64::max);
        let (bar, price) = if side.is_constraint {
            (assured.max(0.0), price.clamp(PRICES.0, PRICES.1))
        } else {
            (assured, 1.0)
        };
        for (peak, loss) in peaks.iter().zip(losses) {
            let reach = if side.is_constraint { peak.value + 2.0 * loss.sd } else { peak.value };
            let stake = price * ((reach - bar) / (2.0 * PESSIMISM)).min(loss.sd);
            let point = landscape.space.point(design, &peak.scenario);
            if best.as_ref().is_none_or(|(_, highest)| stake > *highest) && situation.is_new(&point)
            {
                best = Some((point, stake));
            }
        }
    }
    best
}
