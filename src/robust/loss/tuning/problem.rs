//! The min-max problem of one unit's settings, solved by exchange: a limit in a condition joins the pieces once the
//! best setting for the others shows it to matter.

use super::tree::{Slot, Tree};
use crate::numeric::ascent::Ascent;
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::minimax::{self, Piece, Problem, levels};
use crate::numeric::vector::{position_of_largest, separation};
use crate::problem::Space;
use crate::robust::loss::point::PointLosses;
use crate::robust::loss::term::Term;
use std::rc::Rc;

/// What a unit of violation costs the objective, in model units. A limit that is worth more is broken, and
/// the safest setting is then chosen; a far higher price would let the model's least slope rule a setting.
pub const VIOLATION_PRICE: f64 = 30.0;
/// Losses are resolved to this, which leaves their gradients right to about its root.
pub const PRECISION: f64 = 2e-8;
/// A search has this many steps, and two for each variable. Only a kink that is no piece takes them all.
const LEAST_ITERATIONS: usize = 10;
/// Each round adds the worst member and condition of each goal; an optimum rests on a few.
const MOST_ROUNDS: usize = 16;
/// Local searches, where the starts show several basins.
const MOST_SEARCHES: usize = 3;

/// A criterion that a setting is chosen for.
pub struct Goal {
    /// With the standard errors of the policy.
    pub term: Term,
    /// The factor on its standard errors.
    pub calibration: f64,
    pub members: Vec<usize>,
}

/// One member of a goal, at a node of the tree and in one condition.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Label {
    pub goal: usize,
    pub member: usize,
    pub node: usize,
    /// The place of each unobserved quantity in its span.
    pub condition: Vec<f64>,
}

/// All that the problem of one unit is posed with.
#[derive(Clone)]
pub struct Unit {
    pub design: Rc<[f64]>,
    /// Only what the stage observes is used.
    pub scenario: Rc<[f64]>,
    pub stage: usize,
    pub tree: Rc<Tree>,
    /// Whether the objective is sought within the limits, rather than room.
    pub is_for_objective: bool,
    /// The settings of the tunings that are already set.
    pub given: Vec<f64>,
    pub earlier: Option<Rc<Solution>>,
}

#[derive(Clone)]
pub struct Solution {
    pub unit: Unit,
    pub variables: Vec<f64>,
    /// Of every tuning; those of later stages are for the first node.
    pub settings: Vec<f64>,
    /// Those that shape it, with their multipliers, in the order of their labels.
    pub active: Vec<Piece<Label>>,
    pub level: f64,
    pub violation: f64,
}

impl Solution {
    pub fn value(&self) -> f64 {
        self.level + VIOLATION_PRICE * self.violation
    }
}

/// What the problems of all units share.
pub struct Solver<'a> {
    pub space: &'a Space,
    pub at: PointLosses<'a>,
    /// The limits of the safest setting; then those of the best setting, and the objectives.
    pub goals: Vec<Goal>,
    pub limit_count: usize,
    pub unobserved: Vec<usize>,
    /// The places of those quantities in their spans, and some of them to search from. The first is middling.
    pub conditions: BoxAndBalls,
    pub cloud: Vec<Vec<f64>>,
    /// Whether the worst of those is climbed to its peak. A quantity that is only drawn needs no more than its ends.
    pub climbs: bool,
    pub ascent: Ascent,
    /// That of the point that was last located.
    pub scenario: Vec<f64>,
}

impl Solver<'_> {
    pub fn locate(&mut self, unit: &Unit, variables: &[f64], node: usize, condition: &[f64]) {
        let (node, tunings) = (&unit.tree.nodes[node], &self.space.tunings);
        self.scenario.copy_from_slice(&unit.scenario);
        node.observed.iter().for_each(|&(k, z)| self.scenario[k] = z);
        for (&k, &place) in self.unobserved.iter().zip(condition) {
            self.scenario[k] = tunings.in_span(k, place);
        }
        self.space.locate_extended(&unit.design, &self.scenario, &mut self.at.point);
        let settings = &mut self.at.point[self.space.first_tuning()..];
        for (k, slot) in node.slots.iter().enumerate() {
            settings[k] = slot
                .setting(tunings.grids[k].as_ref(), variables)
                .map_or(unit.given[k], |own| own.1);
        }
    }

    /// The bound on a label's loss. Leaves its gradient in the point.
    pub fn bound(&mut self, unit: &Unit, variables: &[f64], label: &Label) -> f64 {
        self.locate(unit, variables, label.node, &label.condition);
        let term = self.goals[label.goal].term.of_member(label.member);
        let (value, per_loss, per_sd) =
            term.apply(self.at.loss(term.criterion, term.variance_kind));
        self.at.differentiate(term.criterion, per_loss, per_sd);
        value
    }

    /// Adds what slopes in the settings at a node amount to in the variables.
    pub fn pull_back(
        &self,
        unit: &Unit,
        variables: &[f64],
        node: usize,
        slopes: &[f64],
        gradient: &mut [f64],
    ) {
        for ((slot, grid), slope) in
            unit.tree.nodes[node].slots.iter().zip(&self.space.tunings.grids).zip(slopes)
        {
            slot.setting(grid.as_ref(), variables).inspect(|own| gradient[own.0] += slope * own.2);
        }
    }

    pub fn evaluate(&mut self, unit: &Unit, variables: &[f64], piece: &mut Piece<Label>) {
        (piece.value, piece.precision) = (self.bound(unit, variables, &piece.label), PRECISION);
        piece.gradient.fill(0.0);
        let slopes = &self.at.gradient[self.space.first_tuning()..];
        self.pull_back(unit, variables, piece.label.node, slopes, &mut piece.gradient);
    }

    /// Moves a label's condition to a peak of its bound, and returns that.
    fn climb(&mut self, unit: &Unit, variables: &[f64], label: &mut Label) -> f64 {
        let (mut ascent, set) = (
            std::mem::replace(&mut self.ascent, Ascent::new(0)),
            std::mem::take(&mut self.conditions),
        );
        let (mut trial, mut in_scenario) = (label.clone(), vec![0.0; self.scenario.len()]);
        let top = ascent.climb(&set, &mut label.condition, PRECISION, |condition, gradient| {
            trial.condition.copy_from_slice(condition);
            let value = self.bound(unit, variables, &trial);
            in_scenario.fill(0.0);
            self.space.add_scenario_gradient(
                &unit.design,
                &self.scenario,
                &self.at.gradient,
                &mut in_scenario,
            );
            for (slope, &k) in gradient.iter_mut().zip(&self.unobserved) {
                let (low, high) = self.space.tunings.spans[k];
                *slope = 0.5 * (high - low) * in_scenario[k];
            }
            value
        });
        (self.ascent, self.conditions) = (ascent, set);
        top
    }

    fn goals_of(&self, unit: &Unit) -> std::ops::Range<usize> {
        if unit.is_for_objective { self.limit_count..self.goals.len() } else { 0..self.limit_count }
    }

    fn is_constraint(&self, unit: &Unit, goal: usize) -> bool {
        unit.is_for_objective && self.goals[goal].term.criterion.is_constraint
    }

    /// The worst member and condition of a goal at a node, from the cloud and these further conditions.
    fn worst(
        &mut self,
        unit: &Unit,
        variables: &[f64],
        (goal, node): (usize, usize),
        further: &[&[f64]],
    ) -> (Label, f64) {
        let (term, cloud) = (self.goals[goal].term, std::mem::take(&mut self.cloud));
        // A setting is chosen for a mean or a nominal value in middling conditions.
        let is_searched = term.criterion.is_constraint
            || term.criterion.is_worst_case()
            || term.criterion.measure.beta().is_some();
        let count = if is_searched { cloud.len() + further.len() } else { 1 };
        let condition =
            |i: usize| cloud.get(i).map_or_else(|| further[i - cloud.len()], Vec::as_slice);
        self.at.begin_batch();
        for i in 0..count {
            self.locate(unit, variables, node, condition(i));
            self.at.add_to_batch(term.criterion);
        }
        let mut bounds = Vec::new();
        self.at.part_bounds(&term, &self.goals[goal].members, &mut bounds);
        let top = position_of_largest(bounds.iter().copied());
        let member = self.goals[goal].members[top / count];
        let mut label = Label { goal, member, node, condition: condition(top % count).to_vec() };
        self.cloud = cloud;
        let may_climb =
            is_searched && self.climbs && self.conditions.grids.len() < self.conditions.dimension;
        let value = if may_climb { self.climb(unit, variables, &mut label) } else { bounds[top] };
        (label, value)
    }

    /// The starts that are better than their neighbours in middling conditions, the best first.
    fn promising_starts(&mut self, unit: &Unit) -> Vec<usize> {
        let (starts, middling) = (&unit.tree.starts, self.cloud[0].clone());
        if starts.len() == 1 {
            return vec![0];
        }
        let (mut merits, mut bounds) = (vec![[f64::MIN, 0.0]; starts.len()], Vec::new());
        for goal in self.goals_of(unit) {
            let (term, side) = (self.goals[goal].term, usize::from(self.is_constraint(unit, goal)));
            self.at.begin_batch();
            for start in starts {
                self.locate(unit, start, 0, &middling);
                self.at.add_to_batch(term.criterion);
            }
            self.at.part_bounds(&term, &self.goals[goal].members, &mut bounds);
            for (merit, &bound) in
                bounds.iter().enumerate().map(|(i, bound)| (i % starts.len(), bound))
            {
                merits[merit][side] = merits[merit][side].max(bound);
            }
        }
        let mut order = Vec::from_iter(0..starts.len());
        let merit = |i: usize| merits[i][0] + VIOLATION_PRICE * merits[i][1];
        order.sort_by(|&a, &b| merit(a).total_cmp(&merit(b)));
        let is_apart = |rank: usize| {
            order[..rank].iter().all(|&better| {
                separation(&starts[better], &starts[order[rank]]) > unit.tree.spacing
            })
        };
        (0..order.len())
            .filter(|&rank| is_apart(rank))
            .map(|rank| order[rank])
            .take(MOST_SEARCHES)
            .collect()
    }

    /// Adds the worst piece of each goal at each node: all of them at first, and later those that matter. It
    /// searches from the cloud, the pieces' conditions and a `further` one. False if none is added.
    fn add_worst(
        &mut self,
        unit: &Unit,
        variables: &[f64],
        further: Option<&[f64]>,
        pieces: &mut Vec<Piece<Label>>,
    ) -> bool {
        let (known, (level, violation)) = (pieces.len(), levels(pieces));
        for goal in self.goals_of(unit) {
            let is_constraint = self.is_constraint(unit, goal);
            let bar = if is_constraint { violation } else { level } + PRECISION;
            let is_alone = self.goals[goal].members.len() == 1 && self.unobserved.is_empty();
            for node in (0..unit.tree.nodes.len()).filter(|_| !is_alone || known == 0) {
                let (label, value) = if is_alone {
                    (
                        Label {
                            goal,
                            member: self.goals[goal].members[0],
                            node,
                            condition: Vec::new(),
                        },
                        f64::MAX,
                    )
                } else {
                    let own = pieces
                        .iter()
                        .map(|own| &own.label)
                        .filter(|own| (own.goal, own.node) == (goal, node));
                    let others = own.map(|own| &own.condition[..]).chain(further);
                    let others = Vec::from_iter(
                        others.filter(|other| self.cloud.iter().all(|own| own != other)),
                    );
                    self.worst(unit, variables, (goal, node), &others)
                };
                if known == 0 || value > bar {
                    let mut piece = Piece::new(label, is_constraint, variables.len());
                    piece.value = value;
                    pieces.push(piece);
                }
            }
        }
        pieces.len() > known
    }

    /// Whether a solution is worse in a condition than in all that it heeds.
    pub fn has_missed(&mut self, solution: &Solution, condition: &[f64]) -> bool {
        let (Solution { unit, variables, level, violation, .. }, mut bounds) =
            (solution, Vec::new());
        self.cloud.iter().all(|own| own != condition)
            && self.goals_of(unit).any(|goal| {
                self.at.begin_batch();
                for node in 0..unit.tree.nodes.len() {
                    self.locate(unit, variables, node, condition);
                    self.at.add_to_batch(self.goals[goal].term.criterion);
                }
                self.at.part_bounds(&self.goals[goal].term, &self.goals[goal].members, &mut bounds);
                let bar =
                    if self.is_constraint(unit, goal) { violation } else { level } + PRECISION;
                bounds.iter().any(|&bound| bound > bar)
            })
    }

    /// The local optimum that a start leads to.
    pub fn solve_from(&mut self, unit: &Unit, mut variables: Vec<f64>, scope: Scope) -> Solution {
        let (mut pieces, further) = match scope {
            Scope::Only(known) => (known.to_vec(), None),
            Scope::All(further) => (Vec::new(), further),
            Scope::Held => (Vec::new(), None),
        };
        if pieces.is_empty() {
            self.add_worst(unit, &variables, further, &mut pieces);
        }
        for _ in 0..MOST_ROUNDS {
            let iterations = if matches!(scope, Scope::Held) {
                0
            } else {
                LEAST_ITERATIONS + 2 * variables.len()
            };
            minimax::minimise(
                &mut Search { solver: self, unit },
                &unit.tree.region,
                &mut variables,
                &mut pieces,
                iterations,
            );
            if !matches!(scope, Scope::All(_))
                || !self.add_worst(unit, &variables, further, &mut pieces)
            {
                break;
            }
        }
        let (level, violation) = levels(&pieces);
        if pieces.iter().all(|own| own.is_constraint || own.weight <= 0.0) {
            pieces
                .iter_mut()
                .find(|own| !own.is_constraint && own.value == level)
                .into_iter()
                .for_each(|top| top.weight = 1.0);
        }
        pieces.retain(|own| own.weight > 0.0);
        pieces.sort_by(|a, b| a.label.partial_cmp(&b.label).unwrap_or(std::cmp::Ordering::Equal));
        let setting = |(k, slot): (usize, &Slot)| {
            slot.unrounded()
                .setting(self.space.tunings.grids[k].as_ref(), &variables)
                .map_or(unit.given[k], |own| own.1)
        };
        let settings = unit.tree.nodes[0].slots.iter().enumerate().map(setting).collect();
        Solution { unit: unit.clone(), variables, settings, active: pieces, level, violation }
    }

    /// The best of the optima that the promising starts lead to.
    pub fn solve(&mut self, unit: &Unit, further: Option<&[f64]>) -> Solution {
        let starts = self.promising_starts(unit);
        let solutions = starts
            .into_iter()
            .map(|i| self.solve_from(unit, unit.tree.starts[i].clone(), Scope::All(further)));
        solutions.min_by(|a, b| a.value().total_cmp(&b.value())).expect("a tree has a start")
    }
}

/// The pieces that a search heeds.
#[derive(Clone, Copy)]
pub enum Scope<'s> {
    /// All that it finds, from the cloud and perhaps one further condition.
    All(Option<&'s [f64]>),
    /// Those of the cloud, at the start alone.
    Held,
    Only(&'s [Piece<Label>]),
}

struct Search<'s, 'a> {
    solver: &'s mut Solver<'a>,
    unit: &'s Unit,
}

impl Problem for Search<'_, '_> {
    type Label = Label;

    fn evaluate(&mut self, variables: &[f64], piece: &mut Piece<Label>) {
        self.solver.evaluate(self.unit, variables, piece);
    }

    fn violation_price(&self) -> Option<f64> {
        Some(VIOLATION_PRICE)
    }
}
