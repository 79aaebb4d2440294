//! The next simulation that could refute a design.

use super::schedule::{corners_needed, is_ending, usual_size};
use super::surprises::Surprises;
use super::system::query;
use super::tally::checks_of;
use crate::history::{CheckKind, CheckRequest, Snapshot};
use crate::numeric::distribution::Distribution;
use crate::numeric::random::Random;
use crate::numeric::sampling::best_candidates;
use crate::numeric::vector::{position_of_largest, separation, squared_distance};
use crate::problem::Measure;
use crate::robust::{
    Criterion, Finding, Fitted, RobustModel, Scorer, Term, Verdict, WarmStart, own_simulations,
};
use crate::strategy::infill::is_new;
use crate::strategy::interface::Query;
use crate::surrogate::VarianceKind;

/// A scenario this near a simulated one, on [-1, 1], has been tried.
const SAME_SCENARIO: f64 = 0.04;
/// An objective that may be worse by less than this, in model units, is known well enough.
const OBJECTIVE_RISK: f64 = 1e-3;
/// A scenario stands for the worst case if it is better by less than this share of the room left.
const NEAR_WORST: f64 = 0.1;
/// The longest step from a surprise; among many quantities a longer one leaves any peak.
const LONGEST_PROBE: f64 = 0.3;
/// A miss of this much, in model units, is followed up at once.
const LARGE_SURPRISE: f64 = 0.01;
/// Surprising scenarios that are tried first; each further one waits for some of the cover.
const LEAST_SURPRISES: usize = 2;
const COVERS_PER_SURPRISE: usize = 6;
const TOLERANCE: f64 = 1e-9;
/// Corners beyond this many are drawn at random.
const MOST_CORNERS: usize = 128;
/// The share of a check that corners may take, so that the inside is never left out.
const CORNER_SHARE: f64 = 0.4;
/// The share of the rest that covers the scenarios follows their span, within these bounds.
const LEAST_COVER_SHARE: f64 = 0.2;
const MOST_COVER_SHARE: f64 = 0.85;
/// Random designs among which the widest gap is sought.
const GAP_CANDIDATES: usize = 128;
/// A gap by a bound is worth this many times its distance from it, since nothing lies beyond.
const WALL_WEIGHT: f64 = 3.0;
/// The stream of random numbers for the cover, which no request uses.
const COVER_STREAM: u64 = u64::MAX - 2;

pub struct Plan<'a> {
    pub snapshot: Snapshot<'a>,
    /// `None` before there are enough samples for a model.
    pub fitted: Option<&'a Fitted>,
    pub design: &'a [f64],
    /// The most simulations that the check takes, with those it has had.
    pub size: usize,
    /// Whether the host chose the design. It is then simulated whatever the model expects, and no
    /// better one is looked for.
    pub is_demanded: bool,
    pub surprises: &'a Surprises,
}

impl Plan<'_> {
    /// `None` once the check is complete, or the design is refuted.
    pub fn next(&self, warm_start: &WarmStart, random: &mut Random) -> Option<Query> {
        let Snapshot { space, history, .. } = self.snapshot;
        // Suspicions come on top of the survey, unless the host has set a limit.
        let is_counted =
            |check: &&CheckRequest| check.kind.is_survey() || self.snapshot.options.check.is_some();
        if checks_of(history, self.design).filter(is_counted).count() >= self.size
            || checks_of(history, self.design).count() >= 2 * self.size
        {
            return None;
        }
        let mut tried: Vec<Vec<f64>> = history
            .open
            .iter()
            .filter_map(|open| space.own_scenario(self.design, &open.point))
            .collect();
        tried.extend(
            checks_of(history, self.design)
                .filter_map(|check| space.own_scenario(self.design, &check.point)),
        );
        if let Some(fitted) = self.fitted {
            let verdict = fitted.screen(self.snapshot, self.design, warm_start, random);
            let is_lost =
                verdict.findings.iter().any(|f| f.criterion.is_constraint && f.loss > 0.0);
            if verdict.is_refuted || (is_lost && !self.is_demanded) {
                return None;
            }
            tried.extend(
                own_simulations(space, &fitted.fit.simulations, self.design)
                    .into_iter()
                    .map(|own| own.0),
            );
            if fitted.is_by_a_border(&verdict)
                && verdict.corners < corners_needed(self.snapshot)
                && let Some(corner) = self.riskiest_corner(fitted, &tried, random)
            {
                return Some(corner);
            }
            let is_untried = |scenario: &Vec<f64>| {
                tried.iter().all(|other| separation(other, scenario) > SAME_SCENARIO)
            };
            let of = |scenarios: Vec<Vec<f64>>, kind| {
                scenarios.into_iter().map(move |scenario| (scenario, kind))
            };
            let surprising = self
                .surprises
                .points(self.least_surprise())
                .map(|point| space.nearest_scenario(self.design, point))
                .chain(fitted.surprising_scenarios(self.snapshot, self.design));
            let has_turn = self.count(CheckKind::Surprise)
                < LEAST_SURPRISES + self.count(CheckKind::Cover) / COVERS_PER_SURPRISE;
            let surprising =
                surprising.filter(|scenario| has_turn && is_untried(scenario)).collect();
            let [worst, risks] = self.worst_cases(fitted, &verdict, &tried, warm_start, random);
            // One worst case comes first, since a tight budget may end there.
            let (first, worst) =
                worst.split_at(usize::from(self.count(CheckKind::Worst) == 0).min(worst.len()));
            let suspects = of(first.to_vec(), CheckKind::Worst)
                .chain(of(surprising, CheckKind::Surprise))
                .chain(of(worst.to_vec(), CheckKind::Worst))
                .chain(of(risks, CheckKind::Worst));
            let first = suspects
                .chain(self.beside_surprises(fitted).map(|scenario| (scenario, CheckKind::Probe)))
                .find_map(|(scenario, kind)| self.at(&scenario, kind));
            if first.is_some() {
                return first;
            }
        }
        if let Some(corner) = self.corner(&tried, random) {
            return Some(corner);
        }
        let span = space.scenario_span(self.design).clamp(LEAST_COVER_SHARE, MOST_COVER_SHARE);
        let (covers, gaps) = (self.count(CheckKind::Cover), self.count(CheckKind::Gap));
        let looks_elsewhere = !self.is_demanded && self.snapshot.options.target.is_none() && !self.design.is_empty()
// What a gap shows at the very end could not be followed up.
&& self.fitted.is_some_and(|fitted| !is_ending(self.snapshot, fitted));
        if looks_elsewhere && covers as f64 > span * (covers + gaps) as f64 {
            return self.gap(random).or_else(|| self.cover());
        }
        self.cover().or_else(|| looks_elsewhere.then(|| self.gap(random))?)
    }

    fn count(&self, kind: CheckKind) -> usize {
        checks_of(self.snapshot.history, self.design).filter(|check| check.kind == kind).count()
    }

    /// Small surprises are mostly the model's own, and wait until the cover is well under way.
    fn least_surprise(&self) -> f64 {
        let covers = self
            .snapshot
            .history
            .checks
            .iter()
            .filter(|check| check.kind == CheckKind::Cover)
            .count();
        if 2 * covers < usual_size(self.snapshot) { LARGE_SURPRISE } else { 0.0 }
    }

    /// The request for a scenario, unless it would repeat one.
    fn at(&self, scenario: &[f64], kind: CheckKind) -> Option<Query> {
        let point = self.snapshot.space.point(self.design, scenario);
        let is_own =
            |taken: &&[f64]| self.snapshot.space.own_scenario(self.design, taken).is_some();
        let taken: Vec<&[f64]> = if self.snapshot.definition.is_system() {
            Vec::new()
        } else {
            self.snapshot.history.taken(0).into_iter().filter(is_own).collect()
        };
        is_new(&point, &taken).then(|| query(self.snapshot, self.design, point, kind))?
    }

    /// The predicted worst cases that are untried, the tightest first; then the scenarios in which
    /// the model cannot rule out a broken limit or a worse objective.
    fn worst_cases(
        &self,
        fitted: &Fitted,
        verdict: &Verdict,
        tried: &[Vec<f64>],
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> [Vec<Vec<f64>>; 2] {
        let (history, options, level) =
            (self.snapshot.history, self.snapshot.options, verdict.objective().loss);
        let is_certain = self.snapshot.space.scenarios.dimension == 0;
        let mut findings: Vec<_> =
            verdict.findings.iter().filter(|f| is_certain || f.criterion.is_worst_case()).collect();
        let room = |criterion: Criterion, loss: f64| {
            if criterion.is_constraint { -loss } else { level + OBJECTIVE_RISK - loss }
        };
        findings.sort_by(|a, b| room(a.criterion, a.loss).total_cmp(&room(b.criterion, b.loss)));
        // Many responses, or a rough one, must leave calls for the rest of the check.
        let has_turn = 2 * self.count(CheckKind::Worst) < self.size;
        let (pending, plain) = (history.pending(), fitted.robust_model(self.snapshot));
        let anticipated =
            (!pending.is_empty()).then(|| plain.surrogate.anticipating(&pending, options.threads));
        let mut scorer = Scorer::new(RobustModel {
            surrogate: anticipated.as_deref().unwrap_or(plain.surrogate),
            ..plain
        });
        let is_untried = |finding: &&&Finding| {
            let near =
                NEAR_WORST * room(finding.criterion, finding.loss).clamp(OBJECTIVE_RISK, 1.0);
            let mut loss = |scenario: &Vec<f64>| {
                scorer.loss(finding.criterion, self.design, scenario, VarianceKind::Ignored).mean
            };
            has_turn && tried.iter().all(|scenario| loss(scenario) < finding.loss - near)
        };
        let scenarios = findings.iter().filter(is_untried).map(|f| f.scenario.clone()).collect();
        let mut hints = fitted.with_surprises(self.snapshot, self.design, warm_start).scenarios;
        hints.extend(findings.iter().take(MOST_CORNERS).map(|f| f.scenario.clone()));
        let mut risks = Vec::new();
        for finding in findings.iter().filter(|f| has_turn || f.criterion.is_constraint) {
            let terms = [Term::bound(finding.criterion, options.kappa, VarianceKind::Reducible)];
            let peak = scorer.peaks(&terms, self.design, &hints, TOLERANCE, random).swap_remove(0);
            risks.push((room(finding.criterion, peak.value), peak.scenario));
        }
        risks.sort_by(|a, b| a.0.total_cmp(&b.0));
        [scenarios, risks.into_iter().filter(|risk| risk.0 < 0.0).map(|risk| risk.1).collect()]
    }

    /// A step each way from a surprise, which may have been the foot of a peak; unless some design
    /// has been simulated there.
    fn beside_surprises(&self, fitted: &Fitted) -> impl Iterator<Item = Vec<f64>> {
        let (space, design) = (self.snapshot.space, self.design);
        let size = space.scenarios.dimension;
        // Half the spacing of the cover, which is what a peak can hide in.
        let step = (usual_size(self.snapshot) as f64).powf(-1.0 / size as f64).min(LONGEST_PROBE);
        let has_turn = space.scenario_span(design) > LEAST_COVER_SHARE
            && 3 * self.count(CheckKind::Probe) < self.size;
        let points = fitted
            .fit
            .simulations
            .iter()
            .map(|run| &run.point[..])
            .chain(self.snapshot.history.pending());
        let seen: Vec<Vec<f64>> = points
            .filter(|_| has_turn && self.surprises.points(self.least_surprise()).next().is_some())
            .map(|point| space.nearest_scenario(design, point))
            .collect();
        let around = move |point: &[f64]| {
            let centre = space.nearest_scenario(design, point);
            // At a corner, a surprise is more likely the far end of a slope.
            let count =
                if centre.iter().all(|z| z.abs() > 1.0 - SAME_SCENARIO) { 0 } else { 2 * size };
            (0..count).map(move |k| {
                let mut scenario = centre.clone();
                scenario[k / 2] += if k % 2 == 0 { step } else { -step };
                space.scenarios.project(&mut scenario);
                scenario
            })
        };
        self.surprises
            .points(self.least_surprise())
            .filter(move |_| has_turn)
            .flat_map(around)
            .filter(move |scenario| {
                seen.iter().all(|other| separation(other, scenario) > 0.6 * step)
            })
    }

    /// Every corner, or as many random ones as can be ranked.
    fn corners(&self, random: &mut Random) -> Vec<Vec<f64>> {
        let (space, size) = (self.snapshot.space, self.snapshot.space.scenarios.dimension);
        let all = 1_usize.checked_shl(size as u32).filter(|&count| count <= MOST_CORNERS);
        let corner = |bits: usize| {
            let is_high =
                |i: usize| if all.is_some() { bits >> i & 1 == 1 } else { random.below(2) == 1 };
            let mut scenario: Vec<f64> =
                (0..size).map(is_high).map(|is_high| if is_high { 1.0 } else { -1.0 }).collect();
            space.scenarios.project(&mut scenario);
            scenario
        };
        (0..all.unwrap_or(MOST_CORNERS)).map(corner).collect()
    }

    /// The untried corner that is likeliest to lie beyond a border.
    fn riskiest_corner(
        &self,
        fitted: &Fitted,
        tried: &[Vec<f64>],
        random: &mut Random,
    ) -> Option<Query> {
        let (mut scorer, mut ranked) =
            (Scorer::new(fitted.robust_model(self.snapshot)), Vec::new());
        for corner in self
            .corners(random)
            .into_iter()
            .filter(|corner| tried.iter().all(|other| separation(other, corner) > 1e-6))
        {
            let limits = fitted
                .criteria
                .iter()
                .filter(|criterion| criterion.is_constraint && criterion.is_worst_case());
            let risk = limits.map(|&criterion| {
                scorer.value(
                    &[Term::bound(criterion, self.snapshot.options.kappa, VarianceKind::Reducible)],
                    self.design,
                    &corner,
                )
            });
            ranked.push((risk.fold(f64::MIN, f64::max), corner));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked
            .iter()
            .take(corners_needed(self.snapshot).saturating_sub(self.count(CheckKind::Corner)))
            .find_map(|(_, corner)| self.at(corner, CheckKind::Corner))
    }

    /// The untried corner that the model is least sure of. Those that no design was tried in come first.
    fn corner(&self, tried: &[Vec<f64>], random: &mut Random) -> Option<Query> {
        let Snapshot { space, definition, history, .. } = self.snapshot;
        let has_worst_case = definition.responses.iter().any(|r| r.measure == Measure::Worst);
        if !has_worst_case
            || self.count(CheckKind::Corner) as f64 >= CORNER_SHARE * self.size as f64
        {
            return None;
        }
        let is_near = |scenario: &[f64], others: &[Vec<f64>]| {
            others.iter().any(|other| separation(other, scenario) <= SAME_SCENARIO)
        };
        let corners: Vec<Vec<f64>> =
            self.corners(random).into_iter().filter(|corner| !is_near(corner, tried)).collect();
        let mut sds = vec![0.0; corners.len()];
        if let Some(model) = self.fitted.map(|fitted| fitted.robust_model(self.snapshot)) {
            let mut scorer = Scorer::new(model);
            for &criterion in model.criteria.iter().filter(|criterion| criterion.is_worst_case()) {
                sds.iter_mut().zip(&corners).for_each(|(sd, corner)| {
                    *sd = scorer
                        .loss(criterion, self.design, corner, VarianceKind::Reducible)
                        .sd
                        .max(*sd)
                });
            }
        }
        let earlier = history.checks.iter().filter(|check| check.kind == CheckKind::Corner);
        let earlier: Vec<Vec<f64>> =
            earlier.map(|check| space.nearest_scenario(&check.design, &check.point)).collect();
        let mut ranked: Vec<_> = corners
            .iter()
            .zip(sds)
            .map(|(corner, sd)| (is_near(corner, &earlier), sd, corner))
            .collect();
        ranked.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        // Corners that have been seen at other designs wait for the inside.
        let has_turn = |is_seen: bool| {
            !is_seen || 2 * self.count(CheckKind::Corner) < self.count(CheckKind::Cover)
        };
        ranked
            .into_iter()
            .filter(|corner| has_turn(corner.0))
            .find_map(|corner| self.at(corner.2, CheckKind::Corner))
    }

    /// The next of the evenly spread scenarios. The sequence goes on from one design to the next, so
    /// that a second check looks between the points of the first.
    fn cover(&self) -> Option<Query> {
        let Snapshot { space, definition, history, .. } = self.snapshot;
        let index = history.checks.iter().filter(|check| check.kind == CheckKind::Cover).count();
        let shares = best_candidates(
            index + 1,
            space.scatter.share_count(),
            &mut self.snapshot.random(COVER_STREAM),
        )
        .pop()?;
        // A worst case may lie anywhere; the other measures matter where the scenarios are likely.
        let is_uniform = definition.responses.iter().any(|r| r.measure == Measure::Worst)
            && (index % 2 == 0 || definition.responses.iter().all(|r| r.measure == Measure::Worst));
        self.at(
            &space
                .scatter
                .scenario_at(&shares, |own| if is_uniform { Distribution::Uniform } else { own }),
            CheckKind::Cover,
        )
    }

    /// A design far from all that were simulated, and feasible as far as a few scenarios tell.
    fn gap(&self, random: &mut Random) -> Option<Query> {
        let Snapshot { space, history, definition, .. } = self.snapshot;
        let model = self.fitted?.robust_model(self.snapshot);
        let whole =
            history.checks.iter().map(|check| &check.point[..]).filter(|_| definition.is_system());
        let plain = history.taken(0).into_iter().filter(|_| !definition.is_system());
        let visited: Vec<Vec<f64>> = whole.chain(plain).map(|point| space.split(point).0).collect();
        let designs: Vec<Vec<f64>> =
            (0..GAP_CANDIDATES).map(|_| space.designs.sample(random)).collect();
        let mut scenario = vec![0.0; space.scenarios.dimension];
        space.scenarios.sample(random, &mut scenario);
        let (mut scorer, mut scores, mut is_feasible) =
            (Scorer::new(model), Vec::new(), vec![true; designs.len()]);
        for &criterion in model.criteria.iter().filter(|criterion| criterion.is_constraint) {
            scorer.score_many(
                &[Term::bound(criterion, -1.0, VarianceKind::Reducible)],
                designs.iter().map(|design| (&design[..], &scenario[..])),
                &mut scores,
            );
            is_feasible.iter_mut().zip(&scores).for_each(|(is, &score)| *is &= score <= 0.0);
        }
        let room = |(design, is_feasible): (&Vec<f64>, bool)| {
            let nearest = visited
                .iter()
                .map(|other| squared_distance(design, other))
                .fold(f64::MAX, f64::min)
                .sqrt();
            let wall = design.iter().map(|x| x.min(1.0 - x).powi(2)).sum::<f64>().sqrt();
            nearest.min(WALL_WEIGHT * wall) - f64::from(!is_feasible) * design.len() as f64
        };
        let widest = &designs[position_of_largest(designs.iter().zip(is_feasible).map(room))];
        let point = space.point(widest, &scenario);
        (definition.is_system() || is_new(&point, &history.taken(0)))
            .then(|| query(self.snapshot, self.design, point, CheckKind::Gap))?
    }
}
