//! A criterion's loss at points, with its simulation error, and the gradients.

use super::criterion::Criterion;
use super::model::RobustModel;
use super::term::Term;
use crate::numeric::vector::add_scaled;
use crate::surrogate::{Prediction, Predictor, VarianceKind};

pub struct PointLosses<'a> {
    model: RobustModel<'a>,
    pub predictor: Box<dyn Predictor + 'a>,
    /// An extended point.
    pub point: Vec<f64>,
    /// The gradient in it, after [`Self::differentiate`].
    pub gradient: Vec<f64>,
    /// The points of a batch, laid end to end, and their number.
    batch: (Vec<f64>, usize),
    part: Vec<f64>,
    weights: Vec<f64>,
}

impl<'a> PointLosses<'a> {
    pub fn new(model: RobustModel<'a>) -> Self {
        let dimension = model.space.dimension();
        let point = vec![0.0; dimension + model.space.auxiliaries.len()];
        Self {
            model,
            predictor: model.surrogate.predictor(),
            gradient: point.clone(),
            point,
            batch: Default::default(),
            part: vec![0.0; dimension],
            weights: Vec::new(),
        }
    }

    pub fn loss(&mut self, criterion: Criterion, variance_kind: VarianceKind) -> Prediction {
        let point = &self.point[..self.model.space.width(criterion.response)];
        let prediction = self.predictor.predict(criterion.response, point, variance_kind);
        let mut loss = self.model.member_limits.folded(criterion).loss(prediction);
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
        let (linear, point) =
            (self.predictor.linear(criterion.response)?, &self.point[..space.dimension()]);
        Some(self.model.member_limits.folded(criterion).loss(linear.average(
            point,
            input_noises,
            variance_kind,
        )?))
    }

    /// Finds the gradient of `per_loss * loss + per_sd * sd`, once, for the last loss or average.
    pub fn differentiate(&mut self, criterion: Criterion, per_loss: f64, per_sd: f64) {
        let (own, rest) = self.gradient.split_at_mut(self.model.space.width(criterion.response));
        self.predictor.gradient(per_loss * criterion.factor, per_sd * criterion.factor.abs(), own);
        rest.fill(0.0);
        if self.model.band(criterion).is_some()
            && let Some(linear) = self.predictor.linear(criterion.response)
        {
            linear.weights_gradient(&mut self.weights, &mut self.part);
            add_scaled(own, per_loss * criterion.factor.abs(), &self.part);
        }
    }

    pub fn begin_batch(&mut self) {
        self.batch.0.clear();
        self.batch.1 = 0;
    }

    /// Adds the point to the batch, which is for this criterion.
    pub fn add_to_batch(&mut self, criterion: Criterion) {
        self.batch.0.extend_from_slice(&self.point[..self.model.space.width(criterion.response)]);
        self.batch.1 += 1;
    }

    /// Writes the losses at the points of the batch.
    pub fn losses(
        &mut self,
        criterion: Criterion,
        kind: VarianceKind,
        losses: &mut Vec<Prediction>,
    ) {
        losses.clear();
        if self.model.band(criterion).is_some() {
            let width = self.model.space.width(criterion.response);
            for i in 0..self.batch.1 {
                self.point[..width].copy_from_slice(&self.batch.0[i * width..][..width]);
                losses.push(self.loss(criterion, kind));
            }
            return;
        }
        losses.resize(self.batch.1, Prediction::default());
        self.predictor.predict_many(criterion.response, &self.batch.0, kind, losses);
        let criterion = self.model.member_limits.folded(criterion);
        losses.iter_mut().for_each(|loss| *loss = criterion.loss(*loss));
    }

    /// Writes, member by member, the bound on its loss at each point of the batch.
    pub fn member_bounds(&mut self, term: &Term, members: &[usize], bounds: &mut Vec<f64>) {
        let Criterion { factor, offset, .. } = term.criterion;
        bounds.resize(self.batch.1 * members.len(), 0.0);
        let margin = (factor.signum() * term.sds(), term.variance_kind);
        self.predictor.member_bounds(members, &self.batch.0, margin, bounds);
        for (&member, own) in members.iter().zip(bounds.chunks_mut(self.batch.1.max(1))) {
            let offset = offset + self.model.member_limits.shift(&term.criterion, member);
            own.iter_mut().for_each(|bound| *bound = factor * *bound - offset);
        }
    }

    /// [`Self::member_bounds`] for the members of a part, which may be one with a simulation error.
    pub fn part_bounds(&mut self, term: &Term, members: &[usize], bounds: &mut Vec<f64>) {
        let term = Term::bound(term.criterion, term.sds(), term.variance_kind);
        if let &[only] = members {
            let mut losses = Vec::new();
            self.losses(term.criterion.of_member(only), term.variance_kind, &mut losses);
            bounds.clear();
            bounds.extend(losses.into_iter().map(|loss| term.apply(loss).0));
        } else {
            self.member_bounds(&term, members, bounds);
        }
    }
}
