//! The default method: the design by a lower confidence bound, and the scenario by an upper one.

use super::infill::{Proposal, Situation};
use crate::numeric::parallel;
use crate::numeric::random::Random;
use crate::robust::{Candidate, Landscape, Leads, Peak, Probe, Side, Stance, Term};
use crate::surrogate::{Doubt, Prediction};

/// Standard errors in the lower bound of a design, for each root of the requests left per input:
/// a new basin is only worth opening if it can be followed up.
const LOWER_BOUND_RATE: f64 = 0.42;
/// Beyond this the bound ignores the mean, and only fills space.
const WIDEST_LOWER_BOUND: f64 = 3.0;
/// The bound with which the search looks around once the incumbent has nothing to teach.
const FAR_LOWER_BOUND: f64 = 6.0;
/// Standard errors in the upper bound of a scenario. A new design is refuted soonest in its likely
/// worst case.
const REFUTING: f64 = 0.4;
/// The incumbent is refined there, and in turn tried where it could still be worse.
const REFINING: [f64; 4] = [0.2, 0.2, 1.5, VERIFYING];
const VERIFYING: f64 = 3.0;
/// The least for a constraint of the incumbent, which must come to hold with its margin.
const GUARDING: f64 = 2.0;
/// The last share of the budget goes to the incumbent alone.
const ENDGAME: f64 = 0.3;
/// The least weight of a constraint's error beside the objective's: an idle one may yet be active.
const LEAST_MULTIPLIER: f64 = 0.3;
/// The most, since the multipliers of an infeasible design are only the penalty.
const LARGEST_MULTIPLIER: f64 = 10.0;

pub fn propose(situation: Situation, leads: &mut Leads, random: &mut Random) -> Proposal {
    let Situation { landscape, turn, requests, budget, .. } = situation;
    let left = (budget - requests) as f64;
    let hope = (LOWER_BOUND_RATE * (left / landscape.space.dimension() as f64).sqrt())
        .min(WIDEST_LOWER_BOUND);
    let explores = left > ENDGAME * budget as f64 && turn % 2 == 1;
    let refining = [REFINING[turn % REFINING.len()], VERIFYING];
    let attempts = [(0.0, &refining[..]), (hope, &[REFUTING]), (FAR_LOWER_BOUND, &[REFUTING])];
    let mut is_settled = false;
    for (optimism, fears) in attempts.into_iter().skip(usize::from(explores)) {
        let candidate = landscape.optimum(Stance::rough(-optimism, -optimism), leads, random);
        leads.note(&candidate);
        for &fear in fears {
            let Some(Test { point, response, stake }) =
                sternest_test(situation, &candidate, fear, optimism == 0.0, random)
            else {
                continue;
            };
            if stake > situation.options.stop_tolerance {
                return Proposal { point: Some(point), response: Some(response), is_settled };
            }
        }
        is_settled |= optimism > 0.0;
    }
    Proposal { point: None, response: None, is_settled }
}

/// A point worth simulating, and how much its result could change the verdict on a design.
struct Test {
    point: Vec<f64>,
    response: usize,
    stake: f64,
}

/// The new point, at the candidate's design, with the highest stake.
fn sternest_test(
    situation: Situation,
    candidate: &Candidate,
    fear: f64,
    is_best: bool,
    random: &mut Random,
) -> Option<Test> {
    let Situation { landscape, .. } = situation;
    let jobs =
        landscape.sides.iter().zip(&candidate.prices).map(|job| (job, random.split())).collect();
    let tests = parallel::map(landscape.threads, jobs, |((&side, &price), mut random)| {
        let (fear, price) = if side.is_constraint {
            (
                if is_best { fear.max(GUARDING) } else { fear },
                price.clamp(LEAST_MULTIPLIER, LARGEST_MULTIPLIER),
            )
        } else {
            (fear, 1.0)
        };
        tests_of(landscape, side, candidate, fear, price, &mut random)
    });
    let new = tests.into_iter().flatten().filter(|test| situation.is_new(&test.point));
    new.reduce(|best, test| if test.stake > best.stake { test } else { best })
}

/// A test at each peak of one side.
fn tests_of(
    landscape: Landscape,
    side: Side,
    candidate: &Candidate,
    fear: f64,
    price: f64,
    random: &mut Random,
) -> Vec<Test> {
    let (mut probe, design) = (Probe::new(landscape), &candidate.design);
    if !side.is_worst_case() {
        let loss = probe.loss(side, design, &[], Doubt::Reducible);
        let bar = if side.is_constraint { 0.0 } else { candidate.standing.level };
        let stake = price * loss.sd.min((loss.mean + (fear + 2.0) * loss.sd - bar) / (2.0 * fear));
        let (lessons, _) = landscape.lessons(side, design, random);
        let best = lessons.iter().map(|(_, gain)| *gain).fold(f64::MIN_POSITIVE, f64::max);
        return lessons
            .into_iter()
            .map(|(point, gain)| Test {
                point,
                response: side.response,
                stake: stake * gain / best,
            })
            .collect();
    }
    let terms = [Term::bound(side, fear, Doubt::Reducible)];
    let tolerance = 0.1 * landscape.surrogate.resolution(side.response).min(1e-4);
    let peaks = probe.peaks(&terms, design, &candidate.scenarios, tolerance, random);
    let losses: Vec<_> = peaks
        .iter()
        .map(|peak| probe.loss(side, design, &peak.scenario, Doubt::Reducible))
        .collect();
    let assured = losses.iter().map(|loss| loss.mean - fear * loss.sd).fold(f64::MIN, f64::max);
    let is_member = landscape.sides.iter().filter(|side| !side.is_constraint).count() > 1;
    let test = |(peak, loss): (&Peak, Prediction)| {
        let reach = if side.is_constraint {
            // The error of a constraint matters only near its limit.
            peak.value + 2.0 * loss.sd - assured.max(0.0)
        } else if is_member && peak.value < candidate.standing.level {
            // That of a member of a peak objective only near the largest.
            0.0
        } else {
            peak.value - assured
        };
        let stake = price * (reach / (2.0 * fear)).min(loss.sd);
        Test {
            point: landscape.space.point(design, &peak.scenario),
            response: side.response,
            stake,
        }
    };
    peaks.iter().zip(losses).map(test).collect()
}
