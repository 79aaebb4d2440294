//! What to make of a finished round, and which round comes next.

use super::ascent::Ascent;
use super::context::{LocalContext, Observations};
use super::moves;
use super::neighbourhood::{Neighbour, Neighbourhood};
use super::round::{Round, neighbour};
use crate::numeric::random::Random;
use crate::robust::Criterion;
use serde::{Deserialize, Serialize};

const FIRST_RADIUS: f64 = 0.05;
/// For `d` design variables, `2d` neighbours and this many more are carried from move to move, since
/// peaks come and go.
const SPARE_CARRIED: usize = 4;
/// No more neighbours than this are carried, since each costs an ascent at every move.
const MOST_CARRIED: usize = 16;
/// The simulations in one ascent after a move, which starts near its peak.
const SEARCH_STEPS: usize = 5;
/// The least radius of a search that goes on after it had shrunk for a reason that no longer holds.
const REOPENED_RADIUS: f64 = 0.1 * FIRST_RADIUS;
/// The simulations in one ascent of a check, which starts anywhere.
const CHECK_STEPS: usize = 30;
/// Ascents in a check; they can run side by side.
const CHECK_ASCENTS: usize = 4;
/// The search ends once this many ascents from random starts find nothing worse; few peaks escape them.
const FINAL_ASCENTS: usize = 24;
/// The share of the budget from which checks alternate with moves, while a finding can be mended.
const FIRST_CHECKS: f64 = 0.75;
/// The share of the budget from which there are no more moves, so that the last design is checked.
const ONLY_CHECKS: f64 = 0.88;
/// The room kept at each limit, for what the checks may yet find.
const MARGIN: f64 = 2e-4;
/// The first penalty on a unit of violation, which is above the multipliers of most scaled constraints.
const FIRST_PENALTY: f64 = 5.0;
/// A violation that this penalty does not remove cannot be removed nearby.
const LARGEST_PENALTY: f64 = 1e5;
/// The share of the `accuracy` that one move must be expected to gain, since many moves add up.
const ACCURACY_SHARE: f64 = 0.02;
/// A neighbour this far from all known ones is a new peak.
const NEW_PEAK: f64 = 0.3;
/// A neighbour is bad if `worst - loss < share * (worst - best)` over the scenarios. These shares are
/// tried in turn.
const BADNESS: [f64; 3] = [0.2, 0.05, 0.01];

#[derive(Clone, Serialize, Deserialize)]
pub struct TrustRegion {
    pub best: Option<Neighbourhood>,
    /// The design to start from, in place of the problem's own start.
    pub start: Option<Vec<f64>>,
    radius: f64,
    penalty: f64,
    /// The gain that the move under trial was predicted to bring.
    predicted_gain: f64,
    /// Peaks that a failed trial met, which the best design may have too.
    suspects: Vec<Neighbour>,
    has_tried_excluding: bool,
}

impl Default for TrustRegion {
    fn default() -> Self {
        Self {
            best: None,
            start: None,
            radius: FIRST_RADIUS,
            penalty: FIRST_PENALTY,
            predicted_gain: FIRST_RADIUS,
            suspects: Vec::new(),
            has_tried_excluding: false,
        }
    }
}

fn carried(neighbourhood: &Neighbourhood) -> usize {
    (2 * neighbourhood.design.len() + SPARE_CARRIED).min(MOST_CARRIED)
}

impl TrustRegion {
    fn penalised(&self, criteria: &[Criterion], neighbourhood: &Neighbourhood) -> f64 {
        let merit = neighbourhood.merit(criteria, MARGIN);
        merit.level + self.penalty * merit.violation
    }

    /// Undoes what failed simulations have done to the best design and to the radius.
    pub fn forget_failures(&mut self) {
        self.best = self.best.take().filter(|best| !best.neighbours.is_empty());
        self.best.iter_mut().for_each(|best| best.failures.clear());
        self.radius = self.radius.max(REOPENED_RADIUS);
    }

    pub fn conclude(&mut self, criteria: &[Criterion], mut neighbourhood: Neighbourhood) {
        neighbourhood.prune(criteria, carried(&neighbourhood));
        neighbourhood.failures.truncate(carried(&neighbourhood));
        let Some(best) = &self.best else { return self.best = Some(neighbourhood) };
        let gain = self.penalised(criteria, best) - self.penalised(criteria, &neighbourhood);
        if neighbourhood.design == best.design {
            // A check that finds a worse case reopens the search.
            if -gain > 0.1 * self.predicted_gain + 1e-9 {
                (self.radius, self.has_tried_excluding) =
                    (self.radius.max(-gain).min(FIRST_RADIUS), false);
                neighbourhood.checks = neighbourhood.checks.min(CHECK_ASCENTS);
            }
        } else if !best.failures.is_empty() || (neighbourhood.failures.is_empty() && gain > 0.0) {
            self.radius =
                (self.radius * if gain > 0.5 * self.predicted_gain { 2.0 } else { 0.9 }).min(1.0);
            if std::mem::take(&mut self.has_tried_excluding) {
                self.radius = self.radius.max(REOPENED_RADIUS);
            }
        } else {
            let is_new = |n: &Neighbour| {
                !best.has_near(n, NEW_PEAK)
                    && best.worst(n.criterion).is_none_or(|worst| n.loss > worst.loss)
            };
            self.suspects =
                neighbourhood.neighbours.into_iter().filter(is_new).take(CHECK_ASCENTS).collect();
            self.radius *= if self.suspects.is_empty() { 0.35 } else { 0.7 };
            return;
        }
        self.best = Some(neighbourhood);
    }

    /// The next round, or `None` at a robust local minimum that has stood up to its checks.
    pub fn plan(
        &mut self,
        context: LocalContext,
        criteria: &[Criterion],
        observations: &dyn Observations,
        random: &mut Random,
    ) -> Option<Round> {
        let LocalContext { space, progress, .. } = context;
        let Some(best) = self.best.clone().filter(|best| !best.neighbours.is_empty()) else {
            let design = if self.best.take().is_some() {
                space.designs.sample(random)
            } else {
                let centre = || vec![0.5; space.designs.dimension];
                let mut start = self.start.clone().or(space.start.clone()).unwrap_or_else(centre);
                space.designs.project(&mut start);
                start
            };
            let ascents = (0..CHECK_ASCENTS)
                .map(|_| fresh(context, 0, SEARCH_STEPS, random))
                .take(1 + 4 * space.scenarios.dimension)
                .collect();
            return Some(Round::new(
                Neighbourhood { design, ..Neighbourhood::default() },
                ascents,
                1e-3 * FIRST_RADIUS,
            ));
        };
        let (tolerance, is_certain) = (0.02 * self.predicted_gain, space.scenarios.dimension == 0);
        let follow =
            |n: &Neighbour, steps| Ascent::new(n.criterion, n.scenario.clone(), steps, false);
        if !self.suspects.is_empty() {
            return Some(Round::new(
                best,
                self.suspects.drain(..).map(|n| follow(&n, SEARCH_STEPS)).collect(),
                tolerance,
            ));
        }
        let is_violated = best.merit(criteria, 0.0).violation > 0.0 || !best.failures.is_empty();
        let must_check = !is_certain
            && !is_violated
            && (progress > ONLY_CHECKS || (progress > FIRST_CHECKS && best.checks < CHECK_ASCENTS));
        let kept = &best.neighbours[..best.neighbours.len().min(carried(&best))];
        if !must_check
            && let Some(design) = self.next_design(context, criteria, &best, observations)
        {
            let mut ascents: Vec<Ascent> = kept
                .iter()
                .map(|n| follow(n, SEARCH_STEPS))
                .take(if is_certain { 1 } else { usize::MAX })
                .collect();
            ascents.extend(
                best.failures.iter().map(|failure| Ascent::new(0, failure.clone(), 1, false)),
            );
            ascents.extend((!is_certain).then(|| {
                fresh(context, kept[random.below(kept.len())].criterion, SEARCH_STEPS, random)
            }));
            return Some(Round::new(
                recalled(context, criteria, design, observations),
                ascents,
                0.02 * self.predicted_gain,
            ));
        }
        if is_certain || (best.checks >= FINAL_ASCENTS && context.stop_tolerance > 0.0) {
            return None;
        }
        // Each criterion that matters has its turn, and the known peaks are climbed to the top.
        let mut turns: Vec<usize> = best.neighbours.iter().map(|n| n.criterion).collect();
        turns.retain({
            let mut met = std::collections::BTreeSet::new();
            move |&criterion| met.insert(criterion)
        });
        let unfinished = kept
            .iter()
            .filter(|n| n.predicted_gain > 0.01 * MARGIN && best.checks < CHECK_ASCENTS)
            .take(CHECK_ASCENTS)
            .map(|n| follow(n, CHECK_STEPS));
        let checks = (0..CHECK_ASCENTS)
            .map(|i| fresh(context, turns[(best.checks + i) % turns.len()], CHECK_STEPS, random));
        let ascents = unfinished.chain(checks).collect();
        Some(Round::new(best, ascents, tolerance.min(0.01 * MARGIN)))
    }

    fn next_design(
        &mut self,
        context: LocalContext,
        criteria: &[Criterion],
        best: &Neighbourhood,
        observations: &dyn Observations,
    ) -> Option<Vec<f64>> {
        let accuracy = ACCURACY_SHARE * context.accuracy * best.merit(criteria, 0.0).level.abs();
        let least = context.stop_tolerance.max(accuracy).max(1e-12);
        if !best.failures.is_empty() {
            self.radius = self.radius.max(0.2 * FIRST_RADIUS);
        }
        while self.radius > 1e-9 && !best.design.is_empty() {
            let Some((design, penalised)) =
                moves::downhill(context.space, criteria, best, self.radius, (self.penalty, MARGIN))
            else {
                break;
            };
            let predicted_gain = self.penalised(criteria, best) - penalised;
            if (predicted_gain > least || !best.failures.is_empty()) && design != best.design {
                self.predicted_gain = predicted_gain.abs().max(least);
                return Some(design);
            }
            if best.merit(criteria, 0.0).violation <= 0.0 || self.penalty > LARGEST_PENALTY {
                break;
            }
            (self.penalty, self.radius) = (4.0 * self.penalty, self.radius.max(REOPENED_RADIUS));
        }
        if std::mem::replace(&mut self.has_tried_excluding, true) || best.design.is_empty() {
            return None;
        }
        let (all, level) = (observations.all(), best.merit(criteria, 0.0).level);
        let loss = |values: &[f64]| {
            criteria
                .iter()
                .filter(|criterion| !criterion.is_constraint)
                .map(|criterion| criterion.factor * values[criterion.response])
                .fold(f64::MIN, f64::max)
        };
        let in_range = all
            .iter()
            .filter(|(_, point, _)| context.space.own_scenario(&best.design, point).is_some());
        let spread = level - in_range.map(|(.., values)| loss(values)).reduce(f64::min)?;
        BADNESS.iter().find_map(|share| {
            let bad: Vec<&[f64]> = all
                .iter()
                .rev()
                .filter(|(.., values)| loss(values) >= level - share * spread)
                .map(|observations| observations.1)
                .collect();
            moves::excluding(context.space, &best.design, &bad)
        })
    }
}

fn fresh(context: LocalContext, criterion: usize, steps: usize, random: &mut Random) -> Ascent {
    let mut start = vec![0.0; context.space.scenarios.dimension];
    context.space.scenarios.sample(random, &mut start);
    Ascent::new(criterion, start, steps, true)
}

/// A neighbourhood that begins with the worst of the earlier simulations in its range.
fn recalled(
    context: LocalContext,
    criteria: &[Criterion],
    design: Vec<f64>,
    observations: &dyn Observations,
) -> Neighbourhood {
    let mut neighbourhood = Neighbourhood { design, ..Neighbourhood::default() };
    for (index, point, values) in observations.all() {
        let Some(scenario) = context.space.own_scenario(&neighbourhood.design, point) else {
            continue;
        };
        // A simulation without slopes would hold the next move back, and an ascent finds its peak anyway.
        let Some(found) = observations.observation(index).filter(|found| found.slopes.is_some())
        else {
            continue;
        };
        for (i, criterion) in criteria.iter().enumerate() {
            neighbourhood.offer(
                i,
                criterion.factor * values[criterion.response] - criterion.offset,
                || neighbour(criteria, i, &scenario, &found),
            );
        }
    }
    neighbourhood
}
