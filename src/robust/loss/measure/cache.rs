//! A measure of a design, with its scenarios kept for the next design.

use super::level::FIRST_BETA;
use super::losses::DesignLosses;
use super::sampling::Sampling;
use super::sums::OUTER_SLOPE;
use crate::problem::{Measure, Quadrature};
use crate::robust::loss::predictor::LossPredictor;
use crate::robust::loss::term::{Shape, Term};
use crate::surrogate::{Prediction, UNITS_PER_BETA, VarianceKind};
use std::collections::BTreeMap;

/// With more scenarios than this in all, the samplings are forgotten, which bounds the memory.
const MOST_SCENARIOS: usize = 300_000;

/// All that the readings of a term depend on.
type Key = (usize, Option<usize>, Quadrature, u8, [u64; 4]);

#[derive(Default)]
pub struct MeasureSum<'a> {
    samplings: BTreeMap<Key, Sampling<'a>>,
    scenarios: usize,
}

/// The standard errors that are added to each loss before they are ranked.
fn ranking_sds(term: &Term) -> f64 {
    match term.shape {
        Shape::Bound(sds)
            if term.criterion.measure.is_quantile()
                && term.variance_kind != VarianceKind::Ignored =>
        {
            sds
        }
        _ => 0.0,
    }
}

fn key(term: &Term, quadrature: Quadrature) -> Key {
    let (own, sds) = (term.criterion, ranking_sds(term));
    let beta = own.measure.beta().unwrap_or(if own.measure == Measure::Yield {
        f64::MAX
    } else {
        f64::MIN
    });
    let kind = if sds == 0.0 { VarianceKind::Ignored } else { term.variance_kind };
    (
        own.response,
        own.joint,
        quadrature,
        kind as u8,
        [own.factor, own.offset, sds, beta].map(f64::to_bits),
    )
}

/// A nominal value, or a mean in closed form.
fn at_one_point(
    predictor: &mut LossPredictor,
    term: &Term,
    design: &[f64],
    gradient: &mut Option<&mut [f64]>,
) -> Option<Prediction> {
    let (space, criterion) = (predictor.model.space, term.criterion);
    let loss = match criterion.measure {
        Measure::Nominal => {
            predictor.loss(criterion, design, &space.intended(), term.variance_kind)
        }
        Measure::Mean => predictor.at.average(criterion, design, term.variance_kind)?,
        _ => return None,
    };
    if let Some(gradient) = gradient {
        let (_, per_loss, per_sd) = term.apply(loss);
        predictor.differentiate(criterion, per_loss, per_sd);
        predictor.add_design_gradient(design, &space.intended(), gradient);
    }
    Some(loss)
}

impl<'a> MeasureSum<'a> {
    fn take(&mut self, key: &Key) -> Option<Sampling<'a>> {
        self.samplings.remove(key).inspect(|own| self.scenarios -= own.weights.len())
    }

    fn keep(&mut self, key: Key, sampling: Sampling<'a>) {
        if self.scenarios > MOST_SCENARIOS {
            *self = Self::default();
        }
        self.scenarios += sampling.weights.len();
        self.samplings.insert(key, sampling);
    }

    /// Does some work with the losses of a design, their sampling, and the index at which it is read.
    pub fn with_sampling<T>(
        &mut self,
        predictor: &mut LossPredictor<'a>,
        quadrature: Quadrature,
        term: &Term,
        design: &[f64],
        work: impl FnOnce(&mut DesignLosses<'_, 'a>, &Sampling<'a>, f64) -> T,
    ) -> T {
        let (key, mut losses) = (
            key(term, quadrature),
            DesignLosses::new(predictor, quadrature, term, ranking_sds(term), design),
        );
        let (sampling, beta) = losses.sampled(term.criterion.measure, self.take(&key));
        let result = work(&mut losses, &sampling, beta);
        self.keep(key, sampling);
        result
    }

    /// A quantile as the largest loss at the design points of the first design that was ranked; `None` if
    /// there are none.
    fn at_design_points(
        &mut self,
        predictor: &mut LossPredictor<'a>,
        term: &Term,
        design: &[f64],
    ) -> Option<Prediction> {
        let (measure, key) = (term.criterion.measure, key(term, Quadrature::Coarse));
        let mut losses =
            DesignLosses::new(predictor, Quadrature::Coarse, term, ranking_sds(term), design);
        let sampling = self.take(&key).unwrap_or_else(|| {
            Sampling::new(&mut losses, measure.beta().unwrap_or(FIRST_BETA), None)
        });
        let radius = losses.radius_for(sampling.beta);
        let points = sampling.points.iter().filter(|own| own.radius == radius);
        let loss = points.map(|own| {
            losses.of_member(own.part, own.member, &losses.scenario_at(&own.position, own.radius))
        });
        let largest = loss.reduce(f64::max);
        self.keep(key, sampling);
        let mean = if measure == Measure::Yield {
            UNITS_PER_BETA * (largest? / OUTER_SLOPE - FIRST_BETA)
        } else {
            largest?
        };
        Some(Prediction { mean, sd: 0.0 })
    }

    /// A term's measured loss. Adds the gradient in the design of the term's score, if one is given.
    pub fn measure(
        &mut self,
        predictor: &mut LossPredictor<'a>,
        quadrature: Quadrature,
        term: &Term,
        design: &[f64],
        mut gradient: Option<&mut [f64]>,
    ) -> Prediction {
        let measure = term.criterion.measure;
        // A limit's level needs every scenario, but a search's few give its direction.
        let is_sum = matches!(measure, Measure::MeanSd(_) | Measure::Mean);
        if is_sum
            && term.criterion.is_constraint
            && quadrature == Quadrature::Fine
            && gradient.is_some()
        {
            self.measure(predictor, Quadrature::Usual, term, design, gradient.take());
        }
        let may_be_rough = quadrature == Quadrature::Coarse
            && measure.is_quantile()
            && matches!(term.shape, Shape::Bound(_));
        let direct = if may_be_rough {
            self.at_design_points(predictor, term, design)
        } else {
            at_one_point(predictor, term, design, &mut gradient)
        };
        direct.unwrap_or_else(|| {
            self.with_sampling(predictor, quadrature, term, design, |losses, sampling, beta| {
                // A margin must also cover the finite number of scenarios.
                let beta = match term.shape {
                    Shape::Bound(sds) if measure != Measure::Yield => beta + sds * sampling.error,
                    _ => beta,
                };
                if measure.is_quantile() {
                    losses.quantile(sampling, (term, ranking_sds(term)), beta, gradient)
                } else {
                    losses.mean(sampling, term, beta, gradient)
                }
            })
        })
    }
}
