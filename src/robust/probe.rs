//! Scores of a design in a scenario, with their gradients.

use super::Landscape;
use super::side::Side;
use crate::numeric::ascent::Ascent;
use crate::numeric::normal::log_expected_excess;
use crate::numeric::vector::add_scaled;
use crate::problem::Space;
use crate::surrogate::{Doubt, Prediction, Predictor};

/// What is made of a predicted loss and its standard error.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// The loss plus this many standard errors.
    Bound(f64),
    /// The logarithm of the expected amount by which the loss exceeds this level.
    LogExcess(f64),
}

/// A score is a sum of terms.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub side: Side,
    pub shape: Shape,
    pub doubt: Doubt,
}

impl Term {
    pub fn bound(side: Side, caution: f64, doubt: Doubt) -> Self {
        Self {
            side,
            shape: Shape::Bound(caution),
            doubt: if caution == 0.0 { Doubt::Ignored } else { doubt },
        }
    }

    /// The value, and its slopes in the response's mean and standard error.
    fn apply(&self, prediction: Prediction) -> (f64, f64, f64) {
        let Side { factor, offset, .. } = self.side;
        let (loss, sd) = (factor * prediction.mean - offset, factor.abs() * prediction.sd);
        let (value, per_loss, per_sd) = match self.shape {
            Shape::Bound(caution) => (loss + caution * sd, 1.0, caution),
            Shape::LogExcess(level) => {
                let excess = log_expected_excess(loss - level, sd);
                (excess.value, excess.per_excess, excess.per_sd)
            }
        };
        (value, per_loss * factor, per_sd * factor.abs())
    }
}

/// One thread's access to a landscape. Its buffers make repeated calls free of allocation.
pub struct Probe<'a> {
    pub landscape: Landscape<'a>,
    /// The predictions after which searches wind up.
    pub quota: usize,
    scorer: Scorer<'a>,
    ascent: Ascent,
    points: Vec<f64>,
    predictions: Vec<Prediction>,
}

struct Scorer<'a> {
    space: &'a Space,
    predictor: Box<dyn Predictor + 'a>,
    point: Vec<f64>,
    /// The gradient in the point of the last score, and of one of its terms.
    gradient: Vec<f64>,
    part: Vec<f64>,
    predictions: usize,
}

impl Scorer<'_> {
    fn predict(
        &mut self,
        response: usize,
        design: &[f64],
        scenario: &[f64],
        doubt: Doubt,
    ) -> Prediction {
        self.predictions += 1;
        self.space.locate(design, scenario, &mut self.point);
        self.predictor.predict(response, &self.point, doubt)
    }

    fn score(&mut self, terms: &[Term], design: &[f64], scenario: &[f64]) -> f64 {
        self.gradient.fill(0.0);
        let mut total = 0.0;
        for term in terms {
            let (value, per_mean, per_sd) =
                term.apply(self.predict(term.side.response, design, scenario, term.doubt));
            self.predictor.gradient(per_mean, per_sd, &mut self.part);
            add_scaled(&mut self.gradient, 1.0, &self.part);
            total += value;
        }
        total
    }
}

impl<'a> Probe<'a> {
    pub fn new(landscape: Landscape<'a>) -> Self {
        let (space, point) = (landscape.space, vec![0.0; landscape.space.dimension()]);
        let predictor = landscape.surrogate.predictor();
        Self {
            landscape,
            scorer: Scorer {
                space,
                predictor,
                gradient: point.clone(),
                part: point.clone(),
                point,
                predictions: 0,
            },
            quota: usize::MAX,
            ascent: Ascent::new(space.scenarios.dimension),
            points: Vec::new(),
            predictions: Vec::new(),
        }
    }

    pub fn spent(&self) -> usize {
        self.scorer.predictions
    }

    /// A side's predicted loss and its standard error.
    pub fn loss(
        &mut self,
        side: Side,
        design: &[f64],
        scenario: &[f64],
        doubt: Doubt,
    ) -> Prediction {
        let Prediction { mean, sd } = self.scorer.predict(side.response, design, scenario, doubt);
        Prediction { mean: side.factor * mean - side.offset, sd: side.factor.abs() * sd }
    }

    /// The score, and its gradient in the design.
    pub fn score(
        &mut self,
        terms: &[Term],
        design: &[f64],
        scenario: &[f64],
        gradient: &mut [f64],
    ) -> f64 {
        let value = self.scorer.score(terms, design, scenario);
        self.scorer.space.design_gradient(scenario, &self.scorer.gradient, gradient);
        value
    }

    /// Writes the scores of many pairs of design and scenario.
    pub fn score_many<'b>(
        &mut self,
        terms: &[Term],
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])>,
        scores: &mut Vec<f64>,
    ) {
        self.points.clear();
        scores.clear();
        for (design, scenario) in pairs {
            self.scorer.space.locate(design, scenario, &mut self.scorer.point);
            self.points.extend_from_slice(&self.scorer.point);
            scores.push(0.0);
        }
        // A prediction in a batch needs no slopes, and costs about half.
        self.scorer.predictions += scores.len() * terms.len() / 2;
        self.predictions.resize(scores.len(), Prediction::default());
        for term in terms {
            self.scorer.predictor.predict_many(
                term.side.response,
                &self.points,
                term.doubt,
                &mut self.predictions,
            );
            scores
                .iter_mut()
                .zip(&self.predictions)
                .for_each(|(score, &p)| *score += term.apply(p).0);
        }
    }

    /// Moves the scenario to a local maximum of the score, and returns that.
    pub fn climb(
        &mut self,
        terms: &[Term],
        design: &[f64],
        scenario: &mut [f64],
        tolerance: f64,
    ) -> f64 {
        let scorer = &mut self.scorer;
        self.ascent.climb(&scorer.space.scenarios, scenario, tolerance, |scenario, gradient| {
            let value = scorer.score(terms, design, scenario);
            gradient.fill(0.0);
            scorer.space.add_scenario_gradient(design, &scorer.gradient, gradient);
            value
        })
    }
}
