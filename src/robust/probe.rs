//! Scores of a design in a scenario, with their gradients.

use super::measure::Summary;
use super::model::Landscape;
use super::reading::Reading;
use super::side::Side;
use super::term::{Shape, Term};
use crate::numeric::ascent::Ascent;
use crate::numeric::vector::add_scaled;
use crate::problem::Grain;
use crate::surrogate::{Doubt, Prediction};

/// What a measure over all scenarios counts for in a quota of predictions.
const MEASURE_COST: usize = 6;

/// One thread's access to a landscape. Its buffers make repeated calls free of allocation.
///
/// A side that is not judged by its worst case scores the same in every scenario.
pub struct Probe<'a> {
    pub landscape: Landscape<'a>,
    /// The predictions after which searches wind up.
    pub quota: usize,
    spent: usize,
    pub(super) reading: Reading<'a>,
    summary: Summary,
    ascent: Ascent,
    part: Vec<f64>,
    losses: Vec<Prediction>,
}

impl<'a> Probe<'a> {
    pub fn new(landscape: Landscape<'a>) -> Self {
        Self {
            landscape,
            quota: usize::MAX,
            spent: 0,
            reading: Reading::new(landscape),
            summary: Summary::default(),
            ascent: Ascent::new(landscape.space.scenarios.dimension),
            part: vec![0.0; landscape.space.designs.dimension],
            losses: Vec::new(),
        }
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// Whether a score can differ from one scenario to another.
    pub fn varies(&self, terms: &[Term]) -> bool {
        self.landscape.space.scenarios.dimension > 0
            && terms.iter().any(|term| term.side.is_worst_case())
    }

    fn read(
        &mut self,
        term: &Term,
        design: &[f64],
        scenario: &[f64],
        gradient: Option<&mut [f64]>,
    ) -> Prediction {
        if !term.side.is_worst_case() {
            self.spent += MEASURE_COST;
            return self.summary.measure(&mut self.reading, self.landscape, term, design, gradient);
        }
        self.spent += 1;
        let loss = self.reading.loss(term.side, design, scenario, term.doubt);
        if let Some(gradient) = gradient {
            let (_, per_loss, per_sd) = term.apply(loss);
            self.reading.differentiate(term.side, per_loss, per_sd);
            self.landscape.space.design_gradient(scenario, &self.reading.gradient, &mut self.part);
            add_scaled(gradient, 1.0, &self.part);
        }
        loss
    }

    /// A side's predicted loss and its standard error.
    pub fn loss(
        &mut self,
        side: Side,
        design: &[f64],
        scenario: &[f64],
        doubt: Doubt,
    ) -> Prediction {
        self.read(&Term { side, shape: Shape::Bound(0.0), doubt }, design, scenario, None)
    }

    pub fn value(&mut self, terms: &[Term], design: &[f64], scenario: &[f64]) -> f64 {
        terms.iter().map(|term| term.apply(self.read(term, design, scenario, None)).0).sum()
    }

    /// The score, and its gradient in the design.
    pub fn score(
        &mut self,
        terms: &[Term],
        design: &[f64],
        scenario: &[f64],
        gradient: &mut [f64],
    ) -> f64 {
        gradient.fill(0.0);
        terms
            .iter()
            .map(|term| term.apply(self.read(term, design, scenario, Some(gradient))).0)
            .sum()
    }

    /// Writes the scores of many pairs of design and scenario, with measures taken coarsely.
    pub fn score_many<'b>(
        &mut self,
        terms: &[Term],
        pairs: impl Iterator<Item = (&'b [f64], &'b [f64])> + Clone,
        scores: &mut Vec<f64>,
    ) {
        scores.clear();
        scores.extend(pairs.clone().map(|_| 0.0));
        for term in terms {
            if term.side.is_worst_case() {
                self.reading.losses(term.side, pairs.clone(), term.doubt, &mut self.losses);
            } else {
                let coarse = Landscape { grain: Grain::Coarse, ..self.landscape };
                self.losses.clear();
                self.losses.extend(pairs.clone().map(|(design, _)| {
                    self.summary.measure(&mut self.reading, coarse, term, design, None)
                }));
            }
            scores
                .iter_mut()
                .zip(&self.losses)
                .for_each(|(score, &loss)| *score += term.apply(loss).0);
        }
        // A prediction in a batch needs no slopes, and costs about half.
        self.spent += scores.len() * terms.len() / 2;
    }

    /// Moves the scenario to a local maximum of the score, and returns that. Either every term is
    /// of a worst case, or none is.
    pub fn climb(
        &mut self,
        terms: &[Term],
        design: &[f64],
        scenario: &mut [f64],
        tolerance: f64,
    ) -> f64 {
        if !self.varies(terms) {
            return self.value(terms, design, scenario);
        }
        let (space, reading, spent) = (self.landscape.space, &mut self.reading, &mut self.spent);
        self.ascent.climb(&space.scenarios, scenario, tolerance, |scenario, gradient| {
            gradient.fill(0.0);
            *spent += terms.len();
            let part = |term: &Term| {
                let (value, per_loss, per_sd) =
                    term.apply(reading.loss(term.side, design, scenario, term.doubt));
                reading.differentiate(term.side, per_loss, per_sd);
                space.add_scenario_gradient(design, &reading.gradient, gradient);
                value
            };
            terms.iter().map(part).sum()
        })
    }
}
