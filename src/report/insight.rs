//! What the model says around the optimum, for a report. None of it changes a later request.

use crate::error::Result;
use crate::history::Facts;
use crate::numeric::random::Random;
use crate::numeric::vector::dot;
use crate::robust::{Estimate, Fitted, Landscape, Leads, Probe, Side, Stance, Term, Verdict};
use crate::strategy::Strategy;
use crate::study::Study;
use crate::surrogate::Doubt;
use crate::surrogate::Fit;

/// Earlier states of the study that are fitted again.
const STAGES: usize = 10;
const SLICE_POINTS: usize = 25;
/// Of many sides, those nearest to mattering are followed along a slice.
const SLICE_SIDES: usize = 12;

/// A design, with the objective as intended and by its measure, and whether it then meets the limits.
pub struct Appraisal {
    pub design: Vec<f64>,
    pub nominal: f64,
    pub robust: f64,
    pub is_feasible: bool,
}

/// How well one output is predicted from the other samples.
pub struct Validation {
    pub component: usize,
    pub output: usize,
    /// Simulated and predicted.
    pub pairs: Vec<(f64, f64)>,
    /// The share of the variance that is explained, in model units.
    pub explained: f64,
}

#[derive(Default)]
pub struct Insight {
    /// The objective by the number of samples.
    pub trail: Vec<(usize, Estimate)>,
    /// The nominal optimum, and the robust one.
    pub rivals: Vec<Appraisal>,
    /// What the objective would gain without each uncertain quantity.
    pub gains: Vec<(String, f64)>,
    /// By design variable.
    pub slices: Vec<(usize, Vec<Appraisal>)>,
    pub validations: Vec<Validation>,
}

struct Lookout<'a> {
    landscape: Landscape<'a>,
    leads: Leads,
    objective: Side,
    random: Random,
}

impl Lookout<'_> {
    fn in_user_units(&self, loss: f64) -> f64 {
        self.landscape
            .surrogate
            .to_user_units(self.objective.response, self.objective.response_at(loss))
    }

    fn appraise(&mut self, design: &[f64], sides: &[Side]) -> Appraisal {
        let (space, mut probe) =
            (self.landscape.space, Probe::new(Landscape { effort: 0.5, ..self.landscape }));
        let intended: Vec<f64> = space.sources.iter().map(|source| source.1).collect();
        let mut predictor = self.landscape.surrogate.predictor();
        let (mut nominal, mut robust, mut is_feasible) = (
            f64::MIN,
            f64::MIN,
            space.designs.cuts.iter().all(|cut| dot(&cut.normal, design) <= cut.limit + 1e-9),
        );
        for &side in sides {
            let worst = probe.peaks(
                &[Term::bound(side, 0.0, Doubt::Ignored)],
                design,
                &self.leads.scenarios,
                1e-6,
                &mut self.random,
            )[0]
            .value;
            if side.is_constraint {
                is_feasible &= worst <= 1e-6;
            } else {
                nominal = nominal.max(
                    side.loss(predictor.predict(
                        side.response,
                        &space.point(design, &intended),
                        Doubt::Ignored,
                    ))
                    .mean,
                );
                robust = robust.max(worst);
            }
        }
        Appraisal {
            design: space.nominal_at(design),
            nominal: self.in_user_units(nominal),
            robust: self.in_user_units(robust),
            is_feasible,
        }
    }

    /// The best design and its objective, with some uncertain quantities held as intended.
    fn optimum_without(&mut self, is_pinned: impl Fn(usize) -> bool) -> (Vec<f64>, f64) {
        let space = self.landscape.space.pinned(is_pinned);
        let best = Landscape { space: &space, ..self.landscape }.optimum(
            Stance { fineness: 1e-3, ..Stance::rough(0.0, 0.0) },
            &self.leads,
            &mut self.random,
        );
        (best.design, self.in_user_units(best.standing.level))
    }
}

fn trail(facts: Facts, leads: &Leads, last: Estimate) -> Vec<(usize, Estimate)> {
    let (total, mut random) = (facts.history.samples.len(), facts.random(0));
    let mut counts: Vec<usize> = (2..STAGES).map(|stage| total * stage / STAGES).collect();
    counts.dedup();
    let stage = |count: usize| {
        let history = facts.history.prefix(count);
        let facts = Facts { history: &history, ..facts };
        let fitted = facts
            .short_components()
            .next()
            .is_none()
            .then(|| Fit::new(facts, Vec::new()))
            .filter(|fit| fit.is_determined)
            .map(|fit| Fitted::new(facts, fit))?;
        let (landscape, kappa) = (fitted.landscape(facts), facts.options.kappa);
        let design = landscape.optimum(Stance::rough(0.5, kappa), leads, &mut random).design;
        let estimate = landscape.assess(design, kappa, leads, &mut random).objective().estimate;
        fitted.fit.fault().is_none().then_some((count, estimate))
    };
    counts.into_iter().filter_map(stage).chain([(total, last)]).collect()
}

fn validations(fit: &Fit) -> Vec<Validation> {
    let outputs = fit
        .parts
        .iter()
        .enumerate()
        .flat_map(|(component, part)| (0..part.outputs).map(move |output| (component, output)));
    let validate = |(component, output): (usize, usize)| {
        let (model, values) =
            (&fit.parts[component].surrogate, &fit.evidence[component].data.values[output]);
        let residuals = model.predictor().linear(output)?.left_out(output);
        let pair = |(&y, residual): (&f64, &f64)| {
            (y, model.to_user_units(output, model.to_model_units(output, y) - residual))
        };
        let explained = 1.0 - dot(&residuals, &residuals) / values.len() as f64;
        Some(Validation {
            component,
            output,
            pairs: values.iter().zip(&residuals).map(pair).collect(),
            explained,
        })
    };
    outputs.filter_map(validate).collect()
}

fn from_model(facts: Facts, fitted: &Fitted, verdict: &Verdict, mut leads: Leads) -> Insight {
    let (space, objective) = (facts.space, verdict.objective());
    leads.designs.insert(0, verdict.design.clone());

    let mut findings: Vec<_> = verdict.findings.iter().collect();
    let gap = |side: Side, loss: f64| {
        if side.is_constraint {
            -loss
        } else {
            objective.loss - loss - 1e9 * f64::from(loss == objective.loss)
        }
    };
    findings.sort_by(|a, b| gap(a.side, a.loss).total_cmp(&gap(b.side, b.loss)));
    leads
        .scenarios
        .extend(findings.iter().take(SLICE_SIDES).map(|finding| finding.scenario.clone()));
    let sides: Vec<Side> = findings.iter().map(|finding| finding.side).collect();
    let trail = trail(facts, &leads, objective.estimate);
    let mut lookout = Lookout {
        landscape: fitted.landscape(facts),
        leads,
        objective: objective.side,
        random: facts.random(0),
    };
    let (nominal, usual) =
        (lookout.optimum_without(|_| true).0, lookout.optimum_without(|_| false).1);
    let sign = objective.side.factor.signum();
    let gains = (0..space.sources.len())
        .map(|k| {
            (
                space.sources[k].0.clone(),
                sign * (usual - lookout.optimum_without(|other| other == k).1),
            )
        })
        .collect();
    let rivals = [&nominal, &verdict.design].map(|design| lookout.appraise(design, &sides)).into();
    let free = (0..facts.definition.designs.len())
        .filter(|&i| !facts.definition.designs[i].range.is_fixed());
    let slice = |(axis, variable): (usize, usize)| {
        let mut shares: Vec<f64> = (0..SLICE_POINTS)
            .map(|i| i as f64 / (SLICE_POINTS - 1) as f64)
            .chain([verdict.design[axis]])
            .collect();
        shares.sort_by(f64::total_cmp);
        let at = |share: f64| {
            let mut design = verdict.design.clone();
            design[axis] = share;
            lookout.appraise(&design, &sides[..sides.len().min(SLICE_SIDES)])
        };
        (variable, shares.into_iter().map(at).collect())
    };
    Insight {
        trail,
        rivals,
        gains,
        slices: free.enumerate().map(slice).collect(),
        validations: validations(&fitted.fit),
    }
}

pub fn insight(study: &mut Study) -> Result<Insight> {
    if study.is_local() {
        return study.with_search(|search, facts| {
            let local = &search.local.local;
            let gains = facts
                .space
                .sources
                .iter()
                .map(|source| source.0.clone())
                .zip(local.shares(facts.space).unwrap_or_default())
                .collect();
            Ok(Insight { trail: local.trail.clone(), gains, ..Insight::default() })
        });
    }
    study.consult(|search, facts| {
        let (verdict, leads) = (search.answer(facts)?.verdict, search.leads().clone());
        Ok(from_model(facts, search.model(facts)?, &verdict, leads))
    })
}
