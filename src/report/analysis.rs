//! What the model says around the optimum, for a report. None of it changes a later request.

use super::envelopes::{Envelope, envelopes};
use super::sensitivities::{Ranking, rankings};
use super::slices::{Slice, slices};
use super::validation::{Validation, validations};
use crate::error::Result;
use crate::numeric::random::Random;
use crate::problem::{Measure, Quadrature, Variable};
use crate::robust::{
    Criterion, Judge, Merit, RobustModel, Scorer, SearchSettings, Term, Thoroughness, Verdict,
    WarmStart,
};
use crate::strategy::{ConvergencePoint, Strategy};
use crate::study::Study;
use crate::surrogate::VarianceKind;

/// The share of a search's usual effort that a figure gets; it starts from the answer, and needs few digits.
const EFFORT: f64 = 0.34;
/// The worst cases of the answer that other designs are tried in first.
const MOST_HINTS: usize = 12;
/// The factors by which an error is tried wider.
const WIDENINGS: [f64; 4] = [1.5, 2.0, 3.0, 5.0];
/// A wider error costs nothing if it changes the best objective by less than this share.
const FREE_SHARE: f64 = 1e-3;
/// The standard errors by which a design must keep its limits with the wider error.
const LOOSENING_SDS: f64 = 2.0;
/// A search ends this far beyond a limit that it meets, in model units.
const ROUNDING: f64 = 1e-6;
/// A source and a factor that leave the space as it is.
const UNCHANGED: (usize, f64) = (0, 1.0);

/// A design, with the objective as intended and by its measure, and whether it then meets the limits.
pub struct Evaluation {
    pub design: Vec<f64>,
    pub nominal: f64,
    pub robust: f64,
    pub is_feasible: bool,
}

#[derive(Default)]
pub struct Analysis {
    /// The objective by the number of samples.
    pub convergence: Vec<ConvergencePoint>,
    /// The nominal optimum, and the robust one.
    pub optima: Vec<Evaluation>,
    /// What the objective would gain without each uncertain quantity.
    pub gains: Vec<(String, f64)>,
    /// The errors that could be wider at no cost, each with the factor.
    pub loosenings: Vec<(String, f64)>,
    pub envelopes: Vec<Envelope>,
    pub rankings: Vec<Ranking>,
    pub slices: Vec<Slice>,
    pub validations: Vec<Validation>,
}

struct Evaluator<'a> {
    model: RobustModel<'a>,
    warm_start: WarmStart,
    objective: Criterion,
    random: Random,
}

impl Evaluator<'_> {
    fn in_user_units(&self, loss: f64) -> f64 {
        self.model
            .surrogate
            .to_user_units(self.objective.response, self.objective.response_at(loss))
    }

    fn evaluate(&mut self, design: &[f64]) -> Evaluation {
        let (space, mut scorer) = (
            self.model.space,
            Scorer::new(RobustModel { quadrature: Quadrature::Fine, ..self.model }),
        );
        let intended = space.intended();

        let mut as_predicted = Scorer::new(RobustModel { bands: &[], ..self.model });
        let (mut nominal, mut robust, mut is_feasible) =
            (f64::MIN, f64::MIN, space.designs.contains(design));
        for &criterion in self.model.criteria {
            let term = Term::bound(criterion, 0.0, VarianceKind::Ignored);
            let worst = scorer.member_peaks(
                term,
                design,
                &self.warm_start.scenarios,
                1e-6,
                Thoroughness::Search,
                &mut self.random,
            )[0]
            .1
            .value;
            if criterion.is_constraint {
                is_feasible &= worst <= ROUNDING;
            } else {
                let alone = Criterion { measure: Measure::Worst, ..criterion.in_one_scenario() };
                nominal = nominal
                    .max(as_predicted.loss(alone, design, &intended, VarianceKind::Ignored).mean);
                robust = robust.max(worst);
            }
        }
        Evaluation {
            design: space.nominal_at(design),
            nominal: self.in_user_units(nominal),
            robust: self.in_user_units(robust),
            is_feasible,
        }
    }

    /// The best design if every uncertain quantity is as intended.
    fn nominal_optimum(&mut self) -> Vec<f64> {
        let space = self.model.space.rescaled(|_| 0.0);
        let settings = SearchSettings { fineness: 1e-3, ..SearchSettings::quick(0.0, 0.0) };
        RobustModel { space: &space, ..self.model }
            .optimum(settings, &self.warm_start, &mut self.random)
            .design
    }

    /// The best merit near a design, with so many standard errors on every loss, if one uncertain quantity
    /// reaches `factor` times as far.
    fn best_with(&mut self, design: &[f64], (source, factor): (usize, f64), sds: f64) -> Merit {
        let space = self.model.space.rescaled(|other| if other == source { factor } else { 1.0 });
        let settings = SearchSettings { fineness: 1e-3, ..SearchSettings::quick(sds, sds) };
        let model = RobustModel { space: &space, is_shortlisted: true, ..self.model };
        model.optimum_near(settings, design, &self.warm_start.scenarios, &mut self.random).merit
    }

    /// The best objective near a design, with one uncertain quantity held as intended.
    fn best_without(&mut self, design: &[f64], source: Option<usize>) -> f64 {
        let best = self.best_with(design, source.map_or(UNCHANGED, |own| (own, 0.0)), 0.0);
        self.in_user_units(best.level)
    }

    /// The sources that could be wider for nothing, each with the largest of the `WIDENINGS` that it could take.
    /// The model's errors count, since it has few samples out there.
    fn loosenings(&mut self, design: &[f64], sources: Vec<usize>) -> Vec<(usize, f64)> {
        let Some(usual) = sources.first().map(|_| self.best_with(design, UNCHANGED, LOOSENING_SDS))
        else {
            return Vec::new();
        };
        let (value, mut loosenings) = (self.in_user_units(usual.level), Vec::new());
        for source in sources {
            let is_free = |&factor: &f64| {
                let wider = self.best_with(design, (source, factor), LOOSENING_SDS);
                let is_cheap =
                    (self.in_user_units(wider.level) - value).abs() <= FREE_SHARE * value.abs();
                wider.violation <= ROUNDING && (is_cheap || wider.level <= usual.level)
            };
            loosenings.extend(
                WIDENINGS.into_iter().take_while(is_free).last().map(|factor| (source, factor)),
            );
        }
        loosenings
    }
}

fn from_model(
    judge @ Judge { snapshot, fitted, warm_start }: Judge,
    verdict: &Verdict,
) -> Analysis {
    let mut warm_start = warm_start.clone();
    let (space, objective, usual) =
        (snapshot.space, verdict.objective(), fitted.robust_model(snapshot));
    let mut findings: Vec<_> = verdict.findings.iter().collect();
    let gap = |criterion: Criterion, loss: f64| {
        if criterion.is_constraint { -loss } else { objective.loss - loss }
    };
    findings.sort_by(|a, b| gap(a.criterion, a.loss).total_cmp(&gap(b.criterion, b.loss)));
    warm_start.designs.insert(0, verdict.design.clone());
    warm_start
        .scenarios
        .splice(0..0, findings.iter().take(MOST_HINTS).map(|finding| finding.scenario.clone()));
    let model = RobustModel { effort: EFFORT * usual.effort, ..usual };
    let slices = slices(snapshot, model, verdict, &findings, &warm_start.scenarios);
    let mut evaluator =
        Evaluator { model, warm_start, objective: objective.criterion, random: snapshot.random(0) };
    let (sign, with_all) =
        (objective.criterion.factor.signum(), evaluator.best_without(&verdict.design, None));
    let gain = |(k, (name, _)): (usize, &(String, f64))| {
        (name.clone(), sign * (with_all - evaluator.best_without(&verdict.design, Some(k))))
    };
    let gains = Vec::from_iter(space.sources.iter().enumerate().map(gain));
    // An error that is already a decision has been loosened as far as pays, and a condition is no choice.
    let is_candidate = |&k: &usize| {
        let (name, gain) = &gains[k];
        let is_fixed_error = |own: &Variable| own.name == *name && own.tolerance_formula.is_none();
        let definition = snapshot.definition;
        verdict.is_feasible()
            && *gain <= 2.0 * FREE_SHARE * with_all.abs()
            && (k < definition.errors.len() || definition.designs.iter().any(is_fixed_error))
    };
    let loosenings =
        evaluator.loosenings(&verdict.design, (0..gains.len()).filter(is_candidate).collect());
    Analysis {
        loosenings: loosenings
            .into_iter()
            .map(|(k, factor)| (gains[k].0.clone(), factor))
            .collect(),
        gains,
        optima: [&evaluator.nominal_optimum(), &verdict.design]
            .map(|design| evaluator.evaluate(design))
            .into(),
        envelopes: envelopes(judge, verdict, &mut evaluator.random),
        rankings: rankings(judge, verdict),
        slices,
        validations: validations(snapshot, &fitted.fit, verdict),
        convergence: Vec::new(),
    }
}

pub fn analysis(study: &mut Study) -> Result<Analysis> {
    if study.is_local() {
        return study.with_search(|search, snapshot| {
            let shares = search.local.local.shares(snapshot.space).unwrap_or_default();
            let gains =
                snapshot.space.sources.iter().map(|source| source.0.clone()).zip(shares).collect();
            Ok(Analysis {
                convergence: search.local.convergence().to_vec(),
                gains,
                ..Analysis::default()
            })
        });
    }
    study.consult(|search, snapshot| {
        let verdict = search.answer(snapshot)?;
        let (last, mut convergence) = (verdict.objective().estimate, search.convergence().to_vec());
        convergence.push(ConvergencePoint {
            samples: snapshot.history.samples.len(),
            value: last.value,
            error: last.error,
        });
        Ok(Analysis { convergence, ..from_model(search.judge(snapshot)?.0, &verdict) })
    })
}
