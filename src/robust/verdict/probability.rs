//! How often a design breaks its limits, where it is likeliest to, and because of what.

use super::finding::Estimate;
use super::judge::Judge;
use crate::numeric::normal::precise_cdf;
use crate::numeric::tail::reliability_index;
use crate::problem::{Measure, Quadrature};
use crate::robust::loss::{
    Criterion, DesignLosses, DesignPoint, Joint, Reading, RobustModel, Sampling, Scorer, Term,
    resampled,
};
use crate::surrogate::VarianceKind;

/// The standard errors on each side of a 95% interval.
const INTERVAL_SDS: f64 = 1.96;
/// If none of `n` scenarios fails, the probability is under `3 / n`, nineteen times in twenty.
const RULE_OF_THREE: f64 = 3.0;
/// The failing scenarios that the shares of the risk are found from.
const SHARED_SCENARIOS: usize = 256;
/// The climbs by which a design point follows its peak to the limit surface.
const CLIMBS: usize = 6;
/// Halvings that find the limit surface along a direction, to about a billionth of a score.
const HALVINGS: usize = 30;

/// A probability with its 95% interval, which includes the model's error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Probability {
    /// The best guess.
    pub value: f64,
    /// The lower end of the interval.
    pub lowest: f64,
    /// The upper end.
    pub highest: f64,
}

pub struct Risk {
    pub probability: Probability,
    /// The likeliest scenario that fails, or the nearest to failing that simulations reach.
    pub design_point: Vec<f64>,
    /// For each coordinate of a scenario. They add up to 1, unless all are zero.
    pub shares: Vec<f64>,
}

impl Probability {
    const NEVER: Self = Self { value: 0.0, lowest: 0.0, highest: 0.0 };

    /// The reliability index, `-inverse Phi(value)`; infinite if nothing fails.
    pub fn beta(&self) -> f64 {
        if self.value > 0.0 { reliability_index(self.value) } else { f64::INFINITY }
    }

    pub(crate) fn complement(&self) -> Estimate {
        let error = (self.highest - self.value).max(self.value - self.lowest) / INTERVAL_SDS;
        Estimate { value: 1.0 - self.value, error }
    }
}

/// The probability of a positive loss, with so many standard errors of the model and of the sampling added.
fn probability(scorer: &mut Scorer, criterion: Criterion, design: &[f64], sds: f64) -> f64 {
    let term = Term::bound(criterion, sds, VarianceKind::Systematic);
    scorer.with_sampling(&term, design, |losses, sampling, _| {
        let (found, is_exact) = (
            sampling.tail.probability_above(0.0),
            losses.space.distribution.is_exhaustive(Quadrature::Fine),
        );
        if sds == 0.0 || is_exact {
            return found;
        }
        let (beta, unseen) = (reliability_index(found), RULE_OF_THREE * sampling.tail.resolution());
        let shifted = if found > 0.0 && found < 1.0 {
            precise_cdf(sds * sampling.error_at(losses, beta) - beta)
        } else {
            found
        };
        if sds > 0.0 { shifted.max(unseen.min(1.0)) } else { shifted.min(1.0 - unseen).max(0.0) }
    })
}

/// The radius at which the loss passes zero, in the direction of a design point and near it.
fn limit_radius(losses: &mut DesignLosses, point: &DesignPoint) -> f64 {
    let reach = losses.space.distribution.reach;
    let mut fails = |radius: f64| {
        let scenario = losses.scenario_at(&point.position, radius);
        losses.of_members(point.part, &[point.member], &[scenario])[0] > 0.0
    };
    let (mut safe, mut failing) = (0.0, point.radius.min(reach));
    while failing < reach && !fails(failing) {
        (safe, failing) = (failing, (failing + 1.0).min(reach));
    }
    for _ in 0..HALVINGS {
        let middle = 0.5 * (safe + failing);
        *if fails(middle) { &mut failing } else { &mut safe } = middle;
    }
    failing.max(1e-3)
}

fn on_the_surface(losses: &mut DesignLosses, beta: f64) -> Vec<f64> {
    let mut point = losses.design_points(beta).swap_remove(0);
    for _ in 0..CLIMBS {
        let radius = limit_radius(losses, &point);
        point = losses.climbed(DesignPoint { radius: losses.radius_for(radius), ..point });
    }
    let radius = limit_radius(losses, &point);
    losses.scenario_at(&point.position, radius)
}

/// How much lower the loss of a failing unit would be, on average, if one quantity were typical. For a
/// linear loss of normal quantities these are the squared sensitivity factors, `alpha^2`.
fn shares(losses: &mut DesignLosses, sampling: &Sampling, probability: f64) -> Vec<f64> {
    let (distribution, typical) = (&losses.space.distribution, losses.space.intended());
    let failing =
        Vec::from_iter(sampling.tail.largest(probability.max(sampling.tail.resolution())));
    let mut shares = vec![0.0; typical.len()];
    for (node, weight) in
        resampled(&failing, SHARED_SCENARIOS).into_iter().filter(|_| !typical.is_empty())
    {
        let (Reading { loss, part, member, .. }, scenario) =
            (sampling.readings[node], sampling.scenario(losses, node));
        let without = |k: usize| [&scenario[..k], &[typical[k]], &scenario[k + 1..]].concat();
        let others =
            losses.of_members(part, &[member], &Vec::from_iter((0..typical.len()).map(without)));
        shares.iter_mut().zip(others).for_each(|(share, other)| *share += weight * (loss - other));
    }
    distribution.intervals.iter().for_each(|&k| shares[k] = 0.0);
    let total: f64 = shares.iter().map(|share| share.max(0.0)).sum();
    shares.iter().map(|share| share.max(0.0) / total.max(f64::MIN_POSITIVE)).collect()
}

impl Judge<'_> {
    /// Does some work on the joint of the limits that are `chosen`; `None` if there are none.
    fn with_joint<T>(
        self,
        chosen: impl Fn(Criterion) -> Option<Criterion>,
        work: impl FnOnce(&mut Scorer, Criterion) -> T,
    ) -> Option<T> {
        let (limits, is_unbounded) = (
            self.fitted.singles.iter().filter(|own| own.is_constraint),
            self.snapshot.space.distribution.is_unbounded(),
        );
        let parts = limits.filter_map(|&own| {
            if own.is_hidden { is_unbounded.then_some(own) } else { chosen(own) }
        });
        let joint = Joint { parts: parts.collect(), kappa: self.snapshot.options.kappa };
        let criterion = (!joint.parts.is_empty()).then(|| joint.criterion(0, Measure::Yield))?;
        let model = RobustModel { joints: &[joint], quadrature: Quadrature::Fine, ..self.model() };
        Some(work(&mut Scorer::new(model), criterion))
    }

    /// The probability that a unit of a design breaks any of the limits that are `chosen`.
    pub fn failure_probability(
        self,
        design: &[f64],
        chosen: impl Fn(Criterion) -> Option<Criterion>,
    ) -> Probability {
        self.with_joint(chosen, |scorer, criterion| interval(scorer, criterion, design))
            .unwrap_or(Probability::NEVER)
    }

    /// The same, with where it fails and why.
    pub fn risk(self, design: &[f64], chosen: impl Fn(Criterion) -> Option<Criterion>) -> Risk {
        let space = self.snapshot.space;
        let find = |scorer: &mut Scorer, criterion: Criterion| {
            let (probability, term) = (
                interval(scorer, criterion, design),
                Term::bound(criterion, 0.0, VarianceKind::Ignored),
            );
            scorer.with_sampling(&term, design, |losses, sampling, beta| Risk {
                probability,
                design_point: on_the_surface(losses, beta),
                shares: shares(losses, sampling, probability.value),
            })
        };
        let never = || Risk {
            probability: Probability::NEVER,
            design_point: space.intended(),
            shares: vec![0.0; space.sources.len()],
        };
        self.with_joint(chosen, find).unwrap_or_else(never)
    }
}

/// The ends are the probabilities if the model erred by `INTERVAL_SDS` everywhere at once.
fn interval(scorer: &mut Scorer, criterion: Criterion, design: &[f64]) -> Probability {
    let [value, lowest, highest] =
        [0.0, -INTERVAL_SDS, INTERVAL_SDS].map(|sds| probability(scorer, criterion, design, sds));
    Probability { value, lowest: lowest.min(value), highest: highest.max(value) }
}
