//! A side's loss at single points, with its simulation error, and the gradients.

use super::model::Landscape;
use super::side::Side;
use crate::numeric::vector::add_scaled;
use crate::surrogate::{Doubt, Prediction, Predictor};

pub struct Reading<'a> {
    landscape: Landscape<'a>,
    pub predictor: Box<dyn Predictor + 'a>,
    pub point: Vec<f64>,
    /// The gradient in the point, after [`Self::differentiate`].
    pub gradient: Vec<f64>,
    part: Vec<f64>,
    weights: Vec<f64>,
    points: Vec<f64>,
}

impl<'a> Reading<'a> {
    pub fn new(landscape: Landscape<'a>) -> Self {
        let (predictor, point) =
            (landscape.surrogate.predictor(), vec![0.0; landscape.space.dimension()]);
        Self {
            landscape,
            predictor,
            gradient: point.clone(),
            part: point.clone(),
            point,
            weights: Vec::new(),
            points: Vec::new(),
        }
    }

    pub fn loss(
        &mut self,
        side: Side,
        design: &[f64],
        scenario: &[f64],
        doubt: Doubt,
    ) -> Prediction {
        self.landscape.space.locate(design, scenario, &mut self.point);
        let mut loss = side.loss(self.predictor.predict(side.response, &self.point, doubt));
        if let (Some(band), Some(linear)) =
            (self.landscape.band(side), self.predictor.linear(side.response))
        {
            linear.weights(&mut self.weights);
            loss.mean += side.factor.abs() * band.width(&mut self.weights);
        }
        loss
    }

    /// The mean loss over all scenarios, if there is a closed form.
    pub fn average(&mut self, side: Side, design: &[f64], doubt: Doubt) -> Option<Prediction> {
        let space = self.landscape.space;
        let blurs = space.blurs.as_ref().filter(|_| self.landscape.band(side).is_none())?;
        self.part.fill(0.0);
        // With independent errors, a scenario has no more coordinates than a point.
        space.locate(design, &self.part, &mut self.point);
        Some(side.loss(self.predictor.linear(side.response)?.average(
            side.response,
            &self.point,
            blurs,
            doubt,
        )?))
    }

    /// Finds the gradient of `per_loss * loss + per_sd * sd`, once, for the last loss or average.
    pub fn differentiate(&mut self, side: Side, per_loss: f64, per_sd: f64) {
        self.predictor.gradient(
            per_loss * side.factor,
            per_sd * side.factor.abs(),
            &mut self.gradient,
        );
        if self.landscape.band(side).is_some()
            && let Some(linear) = self.predictor.linear(side.response)
        {
            linear.weights_gradient(&mut self.weights, &mut self.part);
            add_scaled(&mut self.gradient, per_loss * side.factor.abs(), &self.part);
        }
    }

    /// Writes the losses of many pairs of design and scenario.
    pub fn losses<'b>(
        &mut self,
        side: Side,
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
        doubt: Doubt,
        losses: &mut Vec<Prediction>,
    ) {
        losses.clear();
        if self.landscape.band(side).is_some() {
            return losses
                .extend(pairs.map(|(design, scenario)| self.loss(side, design, scenario, doubt)));
        }
        self.points.clear();
        for (design, scenario) in pairs {
            self.landscape.space.locate(design, scenario, &mut self.point);
            self.points.extend_from_slice(&self.point);
            losses.push(Prediction::default());
        }
        self.predictor.predict_many(side.response, &self.points, doubt, losses);
        losses.iter_mut().for_each(|loss| *loss = side.loss(*loss));
    }
}
