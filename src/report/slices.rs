//! The model's values as one design variable moves. Each is the worst over a fixed set of scenarios,
//! which holds those of the answer, since a search at every point would cost more than the run.

use crate::history::Snapshot;
use crate::numeric::grid::Grid;
use crate::problem::Measure;
use crate::robust::{Criterion, Finding, RobustModel, Scorer, Term, Verdict};
use crate::surrogate::VarianceKind;

const WHOLE_POINTS: usize = 17;
/// On each side of the answer: the points of a close view, how far they reach, and the stock sizes in it.
const NEAR_POINTS: usize = 4;
const NEAR_REACH: f64 = 0.04;
const NEAR_LEVELS: usize = 2;
/// The scenarios: those known to be bad, and random corners.
const MOST_HINTS: usize = 14;
const CORNERS: usize = 6;
/// Of many criteria, those nearest to mattering are followed.
const MOST_CRITERIA: usize = 12;
const MOST_VARIABLES: usize = 30;

pub struct Point {
    pub x: f64,
    /// The objective as intended, which is NaN for a yield, and by its measure.
    pub nominal: f64,
    pub robust: f64,
    /// The loss of the latter.
    pub loss: f64,
    /// The value and the loss at each of the slice's limits.
    pub limits: Vec<(f64, f64)>,
    /// The largest loss of any constraint.
    pub excess: f64,
    /// Whether it keeps the constraints on the design.
    pub is_allowed: bool,
}

impl Point {
    pub fn is_feasible(&self) -> bool {
        self.is_allowed && self.excess <= 1e-6
    }
}

pub struct Slice {
    pub variable: usize,
    pub is_logarithmic: bool,
    /// Over the variable's range.
    pub points: Vec<Point>,
    /// Those of them that make the close view.
    pub near: std::ops::Range<usize>,
    /// The user's constraints, each with whether it binds at the answer.
    pub limits: Vec<(Criterion, bool)>,
}

impl Slice {
    /// The constraints that a better stock size next to the chosen one breaks.
    pub fn ruling_out_better(&self, chosen: f64) -> impl Iterator<Item = Criterion> {
        let own = self.points.iter().position(|point| point.x == chosen);
        let is_better = move |i: usize| {
            own.is_some_and(|own| {
                own.abs_diff(i) == 1 && self.points[i].loss < self.points[own].loss
            })
        };
        let rules_out = move |&k: &usize| {
            (0..self.points.len()).any(|i| is_better(i) && self.points[i].limits[k].1 > 0.0)
        };
        (0..self.limits.len()).filter(rules_out).map(|k| self.limits[k].0)
    }
}

/// The positions along an axis, and those of them that are near `centre`.
fn positions(centre: f64, grid: Option<&Grid>) -> (Vec<f64>, std::ops::Range<usize>) {
    let mut all = Vec::from_iter((0..WHOLE_POINTS).map(|i| i as f64 / (WHOLE_POINTS - 1) as f64));
    let offset = |i: usize| NEAR_REACH * (i as f64 / NEAR_POINTS as f64 - 1.0);
    let mut near =
        Vec::from_iter((0..=2 * NEAR_POINTS).map(|i| (centre + offset(i)).clamp(0.0, 1.0)));
    if let Some(grid) = grid {
        let level = grid.nearest(centre);
        near.extend(
            (level.saturating_sub(NEAR_LEVELS)..grid.count().min(level + NEAR_LEVELS + 1))
                .map(|level| grid.position(level)),
        );
        if grid.count() <= WHOLE_POINTS || !grid.is_ordered {
            all = (0..grid.count()).map(|level| grid.position(level)).collect();
        }
        all.iter_mut().chain(&mut near).for_each(|x| *x = grid.snap(*x));
    }
    let (low, high) =
        near.iter().fold((f64::MAX, f64::MIN), |(low, high), &x| (low.min(x), high.max(x)));
    all.extend(near);
    all.sort_by(f64::total_cmp);
    all.dedup();
    let near = all.partition_point(|&x| x < low)..all.partition_point(|&x| x <= high);
    (all, near)
}

/// The largest loss of any of some criteria in any of the scenarios, at each design.
fn worst(
    scorer: &mut Scorer,
    criteria: &[Criterion],
    designs: &[Vec<f64>],
    scenarios: &[Vec<f64>],
) -> Vec<f64> {
    let (mut worst, mut scores) = (vec![f64::MIN; designs.len()], Vec::new());
    for &criterion in criteria {
        if !criterion.is_worst_case() {
            return designs
                .iter()
                .map(|design| {
                    scorer.loss(criterion, design, &scenarios[0], VarianceKind::Ignored).mean
                })
                .collect();
        }
        let pairs = designs
            .iter()
            .flat_map(|design| scenarios.iter().map(move |scenario| (&design[..], &scenario[..])));
        scorer.score_many(
            &[Term::bound(criterion, 0.0, VarianceKind::Ignored)],
            pairs,
            &mut scores,
        );
        for (worst, own) in worst.iter_mut().zip(scores.chunks(scenarios.len())) {
            *worst = own.iter().copied().fold(*worst, f64::max);
        }
    }
    worst
}

fn scenarios(snapshot: Snapshot, hints: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let (set, mut random, mut scenarios) =
        (&snapshot.space.scenarios, snapshot.random(0), Vec::new());
    let corner = |_| {
        let mut corner = Vec::from_iter((0..set.dimension).map(|_| random.signed().signum()));
        set.project(&mut corner);
        corner
    };
    // Every load case, at the answer's own worst conditions.
    let cases = set.labels().filter_map(|(i, label)| {
        hints.first().map(|first| [&first[..i], &[label], &first[i + 1..]].concat())
    });
    for scenario in
        hints.iter().take(MOST_HINTS).cloned().chain((0..CORNERS).map(corner)).chain(cases)
    {
        if !scenarios.contains(&scenario) {
            scenarios.push(scenario);
        }
    }
    scenarios
}

/// `findings` are the verdict's, those that matter most first.
pub fn slices(
    snapshot: Snapshot,
    model: RobustModel,
    verdict: &Verdict,
    findings: &[&Finding],
    hints: &[Vec<f64>],
) -> Vec<Slice> {
    let (space, definition, scenarios) =
        (snapshot.space, snapshot.definition, scenarios(snapshot, hints));
    let model = RobustModel { is_shortlisted: true, ..model };
    let (mut scorer, mut as_predicted) =
        (Scorer::new(model), Scorer::new(RobustModel { bands: &[], ..model }));
    let finding_of = |criterion: &Criterion| {
        findings.iter().position(|finding| criterion.covers(&finding.criterion))
    };
    let mut criteria = model.criteria.to_vec();
    criteria.sort_by_cached_key(|criterion| finding_of(criterion).unwrap_or(usize::MAX));
    criteria.truncate(MOST_CRITERIA);
    let objective = verdict.objective().criterion;
    let (constraints, mut objectives): (Vec<_>, Vec<_>) =
        criteria.into_iter().partition(|criterion| criterion.is_constraint);
    objectives.push(objective);
    let alone =
        Vec::from_iter(objectives.iter().map(|&criterion| Criterion {
            measure: Measure::Worst,
            ..criterion.in_one_scenario()
        }));
    let intended = [Vec::from_iter(space.sources.iter().map(|source| source.1))];
    let value = |criterion: Criterion, loss: f64| {
        model.surrogate.to_user_units(criterion.response, model.response_at(criterion, loss))
    };
    // The member that governs an array may not be on its shortlist.
    let with_governing = |criterion: &Criterion| {
        let governing = finding_of(criterion)
            .filter(|_| criterion.is_array())
            .map(|place| findings[place].criterion);
        Vec::from_iter([*criterion].into_iter().chain(governing))
    };
    // The loss of a joint of several parts is in the units of none.
    let has_units = |own: &Criterion| {
        !own.is_hidden && own.joint.is_none_or(|index| model.joints[index].parts.len() == 1)
    };
    // Where members have limits of their own, the loss of the worst is shown as a value of the one that governs.
    let in_units = |own: &Criterion| {
        let governing = findings
            .iter()
            .find(|finding| own.holds(&finding.criterion))
            .map(|own| own.criterion.response);
        if model.member_limits.has(own) {
            governing.map(|member| own.of_member(member))
        } else {
            Some(*own)
        }
    };
    let shown = || {
        let all = constraints.iter().enumerate().filter(|(_, criterion)| has_units(criterion));
        all.filter_map(|(k, own)| Some((k, in_units(own)?)))
    };
    let slice = |(axis, variable): (usize, usize)| {
        let grid = space.designs.grids.iter().find(|(own, _)| *own == axis).map(|(_, grid)| grid);
        let (positions, near) = positions(verdict.design[axis], grid);
        let designs = Vec::from_iter(
            positions
                .iter()
                .map(|&x| [&verdict.design[..axis], &[x], &verdict.design[axis + 1..]].concat()),
        );
        let (robust, nominal) = (
            worst(&mut scorer, &objectives, &designs, &scenarios),
            worst(&mut as_predicted, &alone, &designs, &intended),
        );
        let losses =
            Vec::from_iter(constraints.iter().map(|criterion| {
                worst(&mut scorer, &with_governing(criterion), &designs, &scenarios)
            }));
        let point = |(i, design): (usize, &Vec<f64>)| Point {
            x: space.nominal_at(design)[variable],
            nominal: if objective.joint.is_some() {
                f64::NAN
            } else {
                value(objective, nominal[i])
            },
            robust: value(objective, robust[i]),
            loss: robust[i],
            limits: shown()
                .map(|(k, criterion)| (value(criterion, losses[k][i]), losses[k][i]))
                .collect(),
            excess: losses.iter().map(|own| own[i]).fold(f64::MIN, f64::max),
            is_allowed: space.designs.contains(design),
        };
        Slice {
            variable,
            is_logarithmic: !space.design_scale(variable).is_linear(),
            points: designs.iter().enumerate().map(point).collect(),
            near,
            limits: shown()
                .map(|(k, own)| {
                    (own, finding_of(&constraints[k]).is_some_and(|place| findings[place].binds()))
                })
                .collect(),
        }
    };
    let free = (0..definition.designs.len()).filter(|&i| !definition.designs[i].range.is_fixed());
    free.enumerate().take(MOST_VARIABLES).map(slice).collect()
}
