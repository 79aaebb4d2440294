//! The settings of a unit, stage by stage. They follow from the design, the model and what each stage
//! observes, and from nothing else.

use super::problem::{Goal, PRECISION, Scope, Solution, Solver, Unit};
use super::tree::{Steps, Tree, outline};
use crate::numeric::ascent::Ascent;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::Tunings;
use crate::robust::loss::criterion::{Criterion, Tuned};
use crate::robust::loss::model::RobustModel;
use crate::robust::loss::point::PointLosses;
use crate::robust::loss::policy::{Policy, UNCHECKED_MARGIN_SHARE};
use crate::robust::loss::term::Term;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A setting gives up room only for a larger gain of the objective, in model units.
const LEAST_GAIN: f64 = 1e-3;
/// The losses at the settings of two units can differ by this much through the solver's rounding alone.
pub const RESOLUTION: f64 = 5.0 * PRECISION;
/// A setting stays this far inside its limits, so that such rounding leaves it inside.
const RESTRICTION: f64 = 2.0 * RESOLUTION;
/// Further conditions for each unobserved quantity, where every unit of an answer must keep its limits.
const CONDITIONS_PER_QUANTITY: usize = 8;
/// Bounds the memory of the settings that are kept.
const MOST_KEPT: usize = 40_000;

/// Whether a solution is an optimum rather than a choice, whether it is for the objective, its stage, and
/// what that observes.
type Key = (bool, bool, usize, Vec<u64>);

pub struct Tuner<'a> {
    pub(super) model: RobustModel<'a>,
    pub(super) solver: Solver<'a>,
    /// For each stage: the tree that is solved first, and if it has tunings in steps, the one with those set.
    trees: Vec<(Rc<Tree>, Option<Rc<Tree>>)>,
    design: Rc<[f64]>,
    /// The solutions for that design.
    kept: BTreeMap<Key, Rc<Solution>>,
    pub(super) active_sets: Vec<Rc<Solution>>,
}

fn goals(model: RobustModel) -> Vec<Goal> {
    let RobustModel { heeded, policy, .. } = model;
    let goal = |criterion: Criterion, sds: f64, calibration: f64| Goal {
        term: Term::bound(criterion, calibration * sds, policy.variance_kind),
        calibration,
        members: if criterion.is_array() {
            model.members(criterion).to_vec()
        } else {
            vec![criterion.response]
        },
    };
    let limits = |margins: f64| {
        heeded.limits.iter().map(move |own| {
            let restricted = Criterion { offset: own.offset - RESTRICTION, ..*own };
            goal(restricted, policy.limit_sds(margins * heeded.kappa), heeded.calibration(own))
        })
    };
    limits(1.0)
        .chain(limits(UNCHECKED_MARGIN_SHARE))
        .chain(heeded.objectives.iter().map(|&own| goal(own, policy.objective_sds, 1.0)))
        .collect()
}

impl<'a> Tuner<'a> {
    pub fn new(model: RobustModel<'a>) -> Self {
        let (space, unobserved) = (model.space, model.space.tunings.unobserved());
        let conditions = Tunings::places(&space.scenarios, &unobserved);
        let mut cloud = outline(&conditions);
        if model.heeded.is_worst_case
            && model.policy == Policy::ANSWER
            && conditions.point_count() != Some(cloud.len())
        {
            let count = CONDITIONS_PER_QUANTITY * unobserved.len();
            for shares in latin_hypercube(count, unobserved.len(), &mut Random::new(0, 0)) {
                let mut condition = Vec::from_iter(shares.iter().map(|share| 2.0 * share - 1.0));
                conditions.project(&mut condition);
                cloud.push(condition);
            }
        }
        let steps = if model.heeded.is_worst_case { Steps::Rounded } else { Steps::Ignored };
        let trees = |stage: usize| {
            let has_steps = space.tunings.stages[stage]
                .tunings
                .iter()
                .any(|&k| space.tunings.grids[k].is_some());
            let tree = |steps| Rc::new(Tree::new(space, stage, steps));
            (tree(steps), has_steps.then(|| tree(Steps::Given)))
        };
        Self {
            model,
            solver: Solver {
                space,
                at: PointLosses::new(model),
                goals: goals(model),
                limit_count: model.heeded.limits.len(),
                ascent: Ascent::new(unobserved.len()),
                climbs: model.heeded.is_worst_case
                    || unobserved.iter().any(|k| space.distribution.intervals.contains(k)),
                unobserved,
                conditions,
                cloud,
                scenario: vec![0.0; space.scenarios.dimension],
            },
            trees: (0..space.tunings.stages.len()).map(trees).collect(),
            design: Rc::new([]),
            kept: BTreeMap::new(),
            active_sets: Vec::new(),
        }
    }

    /// The problem of a stage, once those before it are set.
    pub(super) fn unit(
        &mut self,
        is_for_objective: bool,
        stage: usize,
        design: &[f64],
        scenario: &[f64],
    ) -> Unit {
        if *self.design != *design || self.kept.len() > MOST_KEPT {
            self.design = design.into();
            self.kept.clear();
        }
        let earlier = stage
            .checked_sub(1)
            .map(|before| self.stage(is_for_objective, before, design, scenario));
        let (space, tree) = (self.model.space, self.trees[stage].0.clone());
        let middling = || {
            space
                .tunings
                .grids
                .iter()
                .map(|grid| grid.as_ref().map_or(0.5, |grid| grid.snap(0.5)))
                .collect()
        };
        let given = earlier.as_ref().map_or_else(middling, |own| own.settings.clone());
        Unit {
            design: self.design.clone(),
            scenario: scenario.into(),
            stage,
            tree,
            is_for_objective,
            given,
            earlier,
        }
    }

    /// The solution with each tuning in steps at the better of the two levels about its best value.
    fn solve_on_levels(&mut self, unit: &Unit) -> Solution {
        let (relaxed, tunings) = (self.solver.solve(unit, None), &self.model.space.tunings);
        let Some(tree) = self.trees[unit.stage].1.clone() else { return relaxed };
        let own = tunings.stages[unit.stage].tunings.iter();
        let stepped = Vec::from_iter(own.filter_map(|&k| Some((k, tunings.grids[k].as_ref()?))));
        let solve = |ways: usize| {
            let mut given = unit.given.clone();
            for (i, &(k, grid)) in stepped.iter().enumerate() {
                given[k] = grid.position(grid.around(relaxed.settings[k])[(ways >> i) & 1]);
            }
            self.solver.solve(&Unit { tree: tree.clone(), given, ..unit.clone() }, None)
        };
        let order = |a: &Solution, b: &Solution| {
            let violation = |own: &Solution| own.violation.max(RESTRICTION);
            violation(a).total_cmp(&violation(b)).then(a.level.total_cmp(&b.level))
        };
        (0..1 << stepped.len()).map(solve).min_by(order).expect("there are two levels")
    }

    /// The best setting for the objective if it keeps the limits and gains something, and otherwise the safest.
    fn choose(&mut self, unit: Unit) -> Solution {
        let heeded = self.model.heeded;
        if heeded.limits.is_empty() && heeded.objectives.is_empty() {
            let (variables, settings) = (Vec::new(), unit.given.clone());
            return Solution {
                unit,
                variables,
                settings,
                active: Vec::new(),
                level: f64::MIN,
                violation: 0.0,
            };
        }
        if heeded.limits.is_empty() {
            return self.solve_on_levels(&Unit { is_for_objective: true, ..unit });
        }
        let safest = self.solve_on_levels(&Unit { is_for_objective: false, ..unit.clone() });
        if !unit.is_for_objective || safest.level > 0.0 {
            return safest;
        }
        let there = Unit { is_for_objective: true, ..safest.unit.clone() };
        let there = self.solver.solve_from(&there, safest.variables.clone(), Scope::Held);
        let slope =
            there.active.iter().flat_map(|own| &own.gradient).map(|own| own.abs()).sum::<f64>();
        if slope < LEAST_GAIN && self.trees[unit.stage].1.is_none() {
            return safest;
        }
        let best = self.solve_on_levels(&unit);
        let gain = there.level - best.level;
        if best.violation <= RESTRICTION && gain > LEAST_GAIN { best } else { safest }
    }

    /// The choice of a stage; or its optimum, in which a tuning in steps may lie between them.
    pub(super) fn kept(
        &mut self,
        (is_optimum, is_for_objective): (bool, bool),
        stage: usize,
        design: &[f64],
        scenario: &[f64],
    ) -> Rc<Solution> {
        let observed = self.model.space.tunings.stages[stage].observed.iter();
        let key = (
            is_optimum,
            is_for_objective,
            stage,
            observed.map(|&k| scenario[k].to_bits()).collect(),
        );
        if let Some(kept) = self.kept.get(&key).filter(|_| *self.design == *design) {
            return kept.clone();
        }
        let unit = self.unit(is_for_objective, stage, design, scenario);
        let solution =
            Rc::new(if is_optimum { self.solver.solve(&unit, None) } else { self.choose(unit) });
        self.kept.insert(key, solution.clone());
        solution
    }

    fn stage(
        &mut self,
        is_for_objective: bool,
        stage: usize,
        design: &[f64],
        scenario: &[f64],
    ) -> Rc<Solution> {
        self.kept((false, is_for_objective), stage, design, scenario)
    }

    /// The solution of the last stage, which has every setting.
    pub fn solution(&mut self, tuned: Tuned, design: &[f64], scenario: &[f64]) -> Rc<Solution> {
        let is_for_objective = tuned != Tuned::Safest && !self.model.heeded.objectives.is_empty();
        self.stage(is_for_objective, self.trees.len() - 1, design, scenario)
    }

    /// The chosen settings up to a stage, and whether the unit is then expected to keep the limits that they act
    /// on, with their margins.
    pub fn choice(&mut self, stage: usize, design: &[f64], scenario: &[f64]) -> (Vec<f64>, bool) {
        let own = self.stage(!self.model.heeded.objectives.is_empty(), stage, design, scenario);
        (own.settings.clone(), own.unit.is_for_objective || own.level <= RESTRICTION)
    }
}
