//! A criterion's loss at single points, with its simulation error, and the gradients.

use super::criterion::Criterion;
use super::model::RobustModel;
use super::term::Term;
use crate::numeric::vector::{add_scaled, position_of_largest};
use crate::surrogate::{Prediction, Predictor, VarianceKind};

pub struct LossPredictor<'a> {
    pub model: RobustModel<'a>,
    pub predictor: Box<dyn Predictor + 'a>,
    pub point: Vec<f64>,
    /// The gradient in the point, after [`Self::differentiate`].
    pub gradient: Vec<f64>,
    part: Vec<f64>,
    weights: Vec<f64>,
    points: Vec<f64>,
    bounds: Vec<f64>,
}

impl<'a> LossPredictor<'a> {
    pub fn new(model: RobustModel<'a>) -> Self {
        let (predictor, point) = (model.surrogate.predictor(), vec![0.0; model.space.dimension()]);
        Self {
            model,
            predictor,
            gradient: point.clone(),
            part: point.clone(),
            point,
            weights: Vec::new(),
            points: Vec::new(),
            bounds: Vec::new(),
        }
    }

    pub fn loss(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        scenario: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        self.model.space.locate(design, scenario, &mut self.point);
        let mut loss =
            criterion.loss(self.predictor.predict(criterion.response, &self.point, variance_kind));
        if let (Some(band), Some(linear)) =
            (self.model.band(criterion), self.predictor.linear(criterion.response))
        {
            linear.weights(&mut self.weights);
            loss.mean += criterion.factor.abs() * band.width(&mut self.weights);
        }
        loss
    }

    /// The mean loss over all scenarios, if there is a closed form.
    pub fn average(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        variance_kind: VarianceKind,
    ) -> Option<Prediction> {
        let space = self.model.space;
        let input_noises =
            space.input_noises.as_ref().filter(|_| self.model.band(criterion).is_none())?;
        self.part.fill(0.0);
        // With independent errors, a scenario has no more coordinates than a point.
        space.locate(design, &self.part, &mut self.point);
        Some(criterion.loss(self.predictor.linear(criterion.response)?.average(
            &self.point,
            input_noises,
            variance_kind,
        )?))
    }

    /// Finds the gradient of `per_loss * loss + per_sd * sd`, once, for the last loss or average.
    pub fn differentiate(&mut self, criterion: Criterion, per_loss: f64, per_sd: f64) {
        self.predictor.gradient(
            per_loss * criterion.factor,
            per_sd * criterion.factor.abs(),
            &mut self.gradient,
        );
        if self.model.band(criterion).is_some()
            && let Some(linear) = self.predictor.linear(criterion.response)
        {
            linear.weights_gradient(&mut self.weights, &mut self.part);
            add_scaled(&mut self.gradient, per_loss * criterion.factor.abs(), &self.part);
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
        self.model.space.add_scenario_gradient(design, scenario, &self.gradient, gradient);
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
        let (Criterion { factor, offset, .. }, count) = (term.criterion, self.locate(pairs));
        bounds.resize(count * members.len(), 0.0);
        self.predictor.member_bounds(
            members,
            &self.points,
            (factor.signum() * term.sds(), term.variance_kind),
            bounds,
        );
        bounds.iter_mut().for_each(|bound| *bound = factor * *bound - offset);
    }

    /// [`Self::member_bounds`] for the members of a part, which may be one with a simulation error.
    pub fn part_bounds<'b>(
        &mut self,
        term: &Term,
        members: &[usize],
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
        bounds: &mut Vec<f64>,
    ) {
        let term = Term::bound(term.criterion, term.sds(), term.variance_kind);
        if let &[only] = members {
            let mut losses = Vec::new();
            self.losses(term.criterion.of_member(only), pairs, term.variance_kind, &mut losses);
            bounds.clear();
            bounds.extend(losses.into_iter().map(|loss| term.apply(loss).0));
        } else {
            self.member_bounds(&term, members, pairs, bounds);
        }
    }

    /// The term of the part and the member that is worst here, or the same term if it has neither.
    pub fn governing(&mut self, term: &Term, design: &[f64], scenario: &[f64]) -> Term {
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

    /// The members of an array whose bounds here are above a loss, with those bounds; the worst first.
    pub fn members_above(
        &mut self,
        term: &Term,
        (design, scenario): (&[f64], &[f64]),
        loss: f64,
    ) -> Vec<(usize, f64)> {
        let (members, mut bounds) = (self.model.members(term.criterion), Vec::new());
        self.member_bounds(term, members, [(design, scenario)].into_iter(), &mut bounds);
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

    /// Lays the points of the pairs end to end, and counts them.
    fn locate<'b>(&mut self, pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>) -> usize {
        self.points.clear();
        pairs.fold(0, |count, (design, scenario)| {
            self.model.space.locate(design, scenario, &mut self.point);
            self.points.extend_from_slice(&self.point);
            count + 1
        })
    }

    /// Writes the losses of many pairs of design and scenario.
    pub fn losses<'b>(
        &mut self,
        criterion: Criterion,
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
        variance_kind: VarianceKind,
        losses: &mut Vec<Prediction>,
    ) {
        losses.clear();
        if self.model.band(criterion).is_some() {
            return losses.extend(
                pairs.map(|(design, scenario)| {
                    self.loss(criterion, design, scenario, variance_kind)
                }),
            );
        }
        losses.resize(self.locate(pairs), Prediction::default());
        self.predictor.predict_many(criterion.response, &self.points, variance_kind, losses);
        losses.iter_mut().for_each(|loss| *loss = criterion.loss(*loss));
    }
}
