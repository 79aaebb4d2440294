//! Scores of a design in a scenario, with their gradients.

use super::criterion::Criterion;
use super::measure::{DesignLosses, MeasureSum, Sampling};
use super::model::RobustModel;
use super::predictor::LossPredictor;
use super::term::{Shape, Term};
use super::tuning::{Active, RESOLUTION};
use crate::numeric::ascent::Ascent;
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::problem::{ColumnIndex, Measure, Quadrature};
use crate::surrogate::{Prediction, VarianceKind};

/// In a quota, one measure over all scenarios counts as this many predictions. A joint of `n` parts
/// counts `sqrt(n)` times as much, since most of them are screened out.
const MEASURE_COST: usize = 6;
/// All counts this many times as much where settings must be found. They take some fifty predictions, but
/// with a quota of so few a search would not converge.
const SETTING_COST: usize = 8;
/// What a measure of tuned units is resolved to, in model units.
const SUM_RESOLUTION: f64 = 1e-4;

/// One thread's access to a model. Its buffers make repeated calls free of allocation.
///
/// A criterion that is not judged by its worst case scores the same in every scenario.
pub struct Scorer<'a> {
    pub model: RobustModel<'a>,
    /// Searches end soon after they have made this many predictions.
    pub quota: usize,
    pub(in crate::robust) spent: usize,
    pub(in crate::robust) loss_predictor: LossPredictor<'a>,
    sum: MeasureSum<'a>,
    ascent: Ascent,
    losses: Vec<Prediction>,
}

impl<'a> Scorer<'a> {
    pub fn new(model: RobustModel<'a>) -> Self {
        let mut ascent = Ascent::new(model.space.scenarios.dimension);
        ascent.straight.clone_from(&model.space.narrow_sources);
        Self {
            model,
            quota: usize::MAX,
            spent: 0,
            loss_predictor: LossPredictor::new(model),
            sum: MeasureSum::default(),
            ascent,
            losses: Vec::new(),
        }
    }

    pub fn spent(&self) -> usize {
        self.spent * if self.loss_predictor.tuner.is_some() { SETTING_COST } else { 1 }
    }

    /// The simulations that tell of a criterion in a scenario, each with its column and its share of the
    /// standard error: one for each limit and condition that an optimum over settings rests on.
    pub fn telling_points(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        scenario: &[f64],
    ) -> Vec<(Vec<f64>, ColumnIndex, f64)> {
        let Some(tuner) =
            self.loss_predictor.tuner.as_mut().filter(|_| criterion.is_over_settings())
        else {
            let point = self.loss_predictor.point(criterion.tuned, design, scenario);
            return vec![(point, criterion.column(), 1.0)];
        };
        let active = tuner.active(criterion, design, scenario);
        let largest = active.iter().map(|own| own.weighted_sd).fold(f64::MIN_POSITIVE, f64::max);
        let telling = |own: Active| (own.point, own.criterion.column(), own.weighted_sd / largest);
        active.into_iter().map(telling).collect()
    }

    /// Smaller differences of a score come of the settings that it is read at: of their rounding, or in a sum of
    /// the kinks where each reaches a bound.
    pub fn resolution(&self) -> f64 {
        match self.loss_predictor.tuner {
            None => 0.0,
            Some(_) if self.model.heeded.is_worst_case => RESOLUTION,
            Some(_) => SUM_RESOLUTION,
        }
    }

    /// Whether a score can differ from one scenario to another.
    pub fn varies(&self, terms: &[Term]) -> bool {
        self.model.space.scenarios.dimension > 0
            && terms.iter().any(|term| term.criterion.is_worst_case())
    }

    fn read(
        &mut self,
        term: &Term,
        design: &[f64],
        scenario: &[f64],
        gradient: Option<&mut [f64]>,
    ) -> Prediction {
        if term.criterion.is_by_member() {
            let member = self.loss_predictor.leading_member(term, design);
            return self.read(&member, design, scenario, gradient);
        }
        if !term.criterion.is_worst_case() {
            let parts =
                term.criterion.joint.map_or(1, |index| self.model.joints[index].parts.len());
            self.spent += if term.criterion.measure == Measure::Nominal {
                1
            } else {
                MEASURE_COST * parts.isqrt()
            };
            return self.sum.measure(
                &mut self.loss_predictor,
                self.model.quadrature,
                term,
                design,
                gradient,
            );
        }
        self.spent += 1;
        let term = &self.loss_predictor.governing(term, design, scenario);
        let loss = self.loss_predictor.loss(term.criterion, design, scenario, term.variance_kind);
        if let Some(gradient) = gradient {
            let (_, per_loss, per_sd) = term.apply(loss);
            self.loss_predictor.differentiate(term.criterion, per_loss, per_sd);
            self.loss_predictor.add_design_gradient(design, scenario, gradient);
        }
        loss
    }

    /// Does some work with the scenarios of a measure at a design, and the index at which its tail is read.
    pub(in crate::robust) fn with_sampling<T>(
        &mut self,
        term: &Term,
        design: &[f64],
        work: impl FnOnce(&mut DesignLosses<'_, 'a>, &Sampling<'a>, f64) -> T,
    ) -> T {
        self.sum.with_sampling(&mut self.loss_predictor, self.model.quadrature, term, design, work)
    }

    /// A criterion's predicted loss and its standard error.
    pub fn loss(
        &mut self,
        criterion: Criterion,
        design: &[f64],
        scenario: &[f64],
        variance_kind: VarianceKind,
    ) -> Prediction {
        self.read(
            &Term { criterion, shape: Shape::Bound(0.0), variance_kind },
            design,
            scenario,
            None,
        )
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

    fn measure_many<'b>(&mut self, term: &Term, designs: impl Iterator<Item = &'b [f64]>) {
        let (sum, predictor) = (&mut self.sum, &mut self.loss_predictor);
        self.losses.clear();
        self.losses
            .extend(designs.map(|own| sum.measure(predictor, Quadrature::Coarse, term, own, None)));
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
            if term.criterion.is_by_member() {
                // Many designs are only ranked, so the member that leads at the first stands for all.
                let Some((first, _)) = pairs.clone().next() else { continue };
                let member = self.loss_predictor.leading_member(term, first);
                self.measure_many(&member, pairs.clone().map(|(design, _)| design));
            } else if term.criterion.is_array() && matches!(term.shape, Shape::Bound(_)) {
                self.loss_predictor.largest_bounds(term, pairs.clone(), &mut self.losses);
            } else if term.criterion.is_array()
                || term.criterion.is_over_settings()
                || (term.criterion.joint.is_some() && term.criterion.is_worst_case())
            {
                self.losses = pairs
                    .clone()
                    .map(|(design, scenario)| self.read(term, design, scenario, None))
                    .collect();
            } else if term.criterion.is_worst_case() {
                self.loss_predictor.losses(
                    term.criterion,
                    pairs.clone(),
                    term.variance_kind,
                    &mut self.losses,
                );
            } else {
                self.measure_many(term, pairs.clone().map(|(design, _)| design));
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
        let value = self.climb_relaxed(terms, design, scenario, tolerance.max(self.resolution()));
        if let ([term], Some(tuner)) = (terms, &mut self.loss_predictor.tuner)
            && term.criterion.is_over_settings()
        {
            tuner.move_to_worst_conditions(term.criterion, design, scenario);
        }
        value
    }

    /// A climb on the grids, and another that may pass between their levels.
    fn climb_relaxed(
        &mut self,
        terms: &[Term],
        design: &[f64],
        scenario: &mut [f64],
        tolerance: f64,
    ) -> f64 {
        let space = self.model.space;
        let value = self.ascend(&space.scenarios, terms, design, scenario, tolerance);
        let Some(relaxed) = &space.relaxed_scenarios else { return value };
        let mut other = scenario.to_vec();
        self.ascend(relaxed, terms, design, &mut other, tolerance);
        space.scenarios.project(&mut other);
        let higher = self.ascend(&space.scenarios, terms, design, &mut other, tolerance);
        if higher > value {
            scenario.copy_from_slice(&other);
        }
        higher.max(value)
    }

    /// A climb within one set of scenarios, in which a coordinate on a grid stays as it is.
    fn ascend(
        &mut self,
        set: &BoxAndBalls,
        terms: &[Term],
        design: &[f64],
        scenario: &mut [f64],
        tolerance: f64,
    ) -> f64 {
        let (loss_predictor, spent) = (&mut self.loss_predictor, &mut self.spent);
        self.ascent.climb(set, scenario, tolerance, |scenario, gradient| {
            *spent += terms.len();
            loss_predictor.score_in_scenario(terms, design, scenario, gradient)
        })
    }
}
