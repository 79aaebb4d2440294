//! A criterion's loss for a design in a scenario, at the settings of its tunings, and the gradients.

use super::criterion::{Criterion, Tuned};
use super::model::RobustModel;
use super::point::PointLosses;
use super::term::Term;
use super::tuning::{Contribution, Solution, Tuner};
use crate::numeric::vector::{add_scaled, position_of_largest};
use crate::surrogate::{Prediction, VarianceKind};
use std::rc::Rc;

pub struct LossPredictor<'a> {
    pub model: RobustModel<'a>,
    pub at: PointLosses<'a>,
    /// `None` if there are no tunings.
    pub tuner: Option<Box<Tuner<'a>>>,
    /// The settings of the last loss, and the kind of its standard error.
    solution: Option<(Rc<Solution>, VarianceKind)>,
    /// What the last gradient has by way of those settings.
    contributions: Vec<Contribution>,
    part: Vec<f64>,
    bounds: Vec<f64>,
}

impl<'a> LossPredictor<'a> {
    pub fn new(model: RobustModel<'a>) -> Self {
        Self {
            model,
            at: PointLosses::new(model),
            tuner: (!model.space.tunings.is_empty()).then(|| Box::new(Tuner::new(model))),
            solution: None,
            contributions: Vec::new(),
            part: vec![0.0; model.space.designs.dimension],
            bounds: Vec::new(),
        }
    }

    /// Moves to the point at which a criterion is read, and gives its settings if they matter to that.
    fn locate(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        scenario: &[f64],
    ) -> Option<Rc<Solution>> {
        let space = self.model.space;
        space.locate_extended(design, scenario, &mut self.at.point);
        let tuner = self.tuner.as_mut()?;
        criterion.responses().any(|r| space.tunings.act_on(r)).then(|| {
            let solution = tuner.solution(criterion.tuned, design, scenario);
            space.tune(&mut self.at.point, &solution.settings);
            solution
        })
    }

    /// The point to simulate for a design in a scenario, at these settings.
    pub fn point(&mut self, tuned: Tuned, design: &[f64], scenario: &[f64]) -> Vec<f64> {
        let mut point = self.model.space.point(design, scenario);
        if let Some(tuner) = &mut self.tuner {
            self.model.space.tune(&mut point, &tuner.solution(tuned, design, scenario).settings);
        }
        point
    }

    pub fn loss(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        scenario: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        if let Some(tuner) = self.tuner.as_mut().filter(|_| criterion.is_over_settings()) {
            let optimum = tuner.optimum(criterion, design, scenario);
            let loss = tuner.loss(criterion, &optimum, variance_kind);
            self.solution = Some((optimum, variance_kind));
            return loss;
        }
        self.solution = self.locate(criterion, design, scenario).map(|own| (own, variance_kind));
        self.at.loss(criterion, variance_kind)
    }

    /// Finds the gradient of `per_loss * loss + per_sd * sd`, once, for the last loss or average.
    pub fn differentiate(&mut self, criterion: Criterion, per_loss: f64, per_sd: f64) {
        self.contributions.clear();
        if criterion.is_over_settings() {
            self.at.gradient.fill(0.0);
        } else {
            self.at.differentiate(criterion, per_loss, per_sd);
        }
        let Some((tuner, (solution, kind))) = self.tuner.as_mut().zip(self.solution.take()) else {
            return;
        };
        self.contributions = if criterion.is_over_settings() {
            tuner.envelope(&solution, kind, (per_loss, per_sd))
        } else {
            tuner.through_settings(&solution, &self.at.gradient)
        };
    }

    /// Adds what that amounts to in the design.
    pub fn add_design_gradient(&mut self, design: &[f64], scenario: &[f64], gradient: &mut [f64]) {
        let others = self.contributions.iter().map(|own| (&own.scenario[..], &own.gradient));
        for (scenario, in_point) in [(scenario, &self.at.gradient)].into_iter().chain(others) {
            self.model.space.design_gradient(design, scenario, in_point, &mut self.part);
            add_scaled(gradient, 1.0, &self.part);
        }
    }

    /// Adds what it amounts to in the scenario.
    pub fn add_scenario_gradient(&self, design: &[f64], scenario: &[f64], gradient: &mut [f64]) {
        let space = self.model.space;
        space.add_scenario_gradient(design, scenario, &self.at.gradient, gradient);
        for Contribution { scenario, gradient: in_point, stage } in &self.contributions {
            let mut own = vec![0.0; scenario.len()];
            space.add_scenario_gradient(design, scenario, in_point, &mut own);
            space.tunings.stages[*stage].observed.iter().for_each(|&k| gradient[k] += own[k]);
        }
    }

    /// The score of a term of one response. Adds its gradient in the scenario.
    pub fn with_scenario_gradient(
        &mut self,
        term: &Term,
        design: &[f64],
        scenario: &[f64],
        gradient: &mut [f64],
    ) -> f64 {
        let (value, per_loss, per_sd) =
            term.apply(self.loss(term.criterion, design, scenario, term.variance_kind));
        self.differentiate(term.criterion, per_loss, per_sd);
        self.add_scenario_gradient(design, scenario, gradient);
        value
    }

    /// The score of some worst cases. Writes its gradient in the scenario.
    pub fn score_in_scenario(
        &mut self,
        terms: &[Term],
        design: &[f64],
        scenario: &[f64],
        gradient: &mut [f64],
    ) -> f64 {
        gradient.fill(0.0);
        let part = |term: &Term| {
            let term = self.governing(term, design, scenario);
            self.with_scenario_gradient(&term, design, scenario, gradient)
        };
        terms.iter().map(part).sum()
    }

    /// Writes, member by member, the bound on its loss for each pair of design and scenario.
    pub fn member_bounds<'b>(
        &mut self,
        term: &Term,
        members: &[usize],
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
        bounds: &mut Vec<f64>,
    ) {
        self.gather(term.criterion, pairs);
        self.at.member_bounds(term, members, bounds);
    }

    /// [`Self::member_bounds`] for the members of a part, which may be one with a simulation error.
    pub fn part_bounds<'b>(
        &mut self,
        term: &Term,
        members: &[usize],
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
        bounds: &mut Vec<f64>,
    ) {
        self.gather(term.criterion, pairs);
        self.at.part_bounds(term, members, bounds);
    }

    /// The term of the part and the member that is worst here, or the same term if it has neither.
    pub fn governing(&mut self, term: &Term, design: &[f64], scenario: &[f64]) -> Term {
        if term.criterion.is_over_settings() {
            return *term;
        }
        if term.criterion.joint.is_some() {
            let rated = self.model.parts(term, term.sds()).into_iter().map(|part| {
                let own = self.governing(&part.term, design, scenario);
                (own.apply(self.loss(own.criterion, design, scenario, own.variance_kind)).0, own)
            });
            let (_, worst) = rated.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a joint has a part");
            return Term { criterion: worst.criterion, ..*term };
        }
        if !term.criterion.is_array() {
            return *term;
        }
        if term.criterion.is_by_member() {
            return self.leading_member(term, design);
        }
        let (members, mut bounds) =
            (self.model.members(term.criterion), std::mem::take(&mut self.bounds));
        self.member_bounds(term, members, [(design, scenario)].into_iter(), &mut bounds);
        self.bounds = bounds;
        term.of_member(members[position_of_largest(self.bounds.iter().copied())])
    }

    /// The term of the active set here, if this one is an optimum over settings; otherwise the same.
    pub fn active_set(&mut self, term: &Term, design: &[f64], scenario: &[f64]) -> Term {
        let Some(tuner) = self.tuner.as_mut().filter(|_| term.criterion.tuned == Tuned::Optimum)
        else {
            return *term;
        };
        let optimum = tuner.optimum(term.criterion, design, scenario);
        let tuned = Tuned::ActiveSet(tuner.number_of(optimum));
        Term { criterion: Criterion { tuned, ..term.criterion }, ..*term }
    }

    /// Those of some members of an array whose bounds here are above a loss, with those bounds; the worst first.
    pub fn members_above(
        &mut self,
        (term, members): (&Term, &[usize]),
        (design, scenario): (&[f64], &[f64]),
        loss: f64,
    ) -> Vec<(usize, f64)> {
        let mut bounds = Vec::new();
        if !members.is_empty() {
            self.member_bounds(term, members, [(design, scenario)].into_iter(), &mut bounds);
        }
        let mut above =
            Vec::from_iter(members.iter().copied().zip(bounds).filter(|own| own.1 > loss));
        above.sort_by(|a, b| b.1.total_cmp(&a.1));
        above
    }

    /// Writes the largest of the members' bounds for each pair, as a loss.
    pub fn largest_bounds<'b>(
        &mut self,
        term: &Term,
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
        losses: &mut Vec<Prediction>,
    ) {
        /// Bounds the memory, whatever the number of pairs.
        const BATCH: usize = 96;
        let (pairs, mut bounds): (Vec<_>, _) = (pairs.collect(), std::mem::take(&mut self.bounds));
        losses.clear();
        losses.resize(pairs.len(), Prediction { mean: f64::MIN, sd: 0.0 });
        for (pairs, losses) in pairs.chunks(BATCH).zip(losses.chunks_mut(BATCH)) {
            self.member_bounds(
                term,
                self.model.members(term.criterion),
                pairs.iter().copied(),
                &mut bounds,
            );
            for own in bounds.chunks(pairs.len()) {
                losses
                    .iter_mut()
                    .zip(own)
                    .for_each(|(loss, &bound)| loss.mean = loss.mean.max(bound));
            }
        }
        self.bounds = bounds;
    }

    /// Makes the points of the pairs a batch.
    fn gather<'b>(
        &mut self,
        criterion: Criterion,
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
    ) {
        self.at.begin_batch();
        for (design, scenario) in pairs {
            self.locate(criterion, design, scenario);
            self.at.add_to_batch(criterion);
        }
    }

    /// Writes the losses of many pairs of design and scenario.
    pub fn losses<'b>(
        &mut self,
        criterion: Criterion,
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
        variance_kind: VarianceKind,
        losses: &mut Vec<Prediction>,
    ) {
        self.gather(criterion, pairs);
        self.at.losses(criterion, variance_kind, losses);
    }
}
