//! What the model says around the optimum, for a report. None of it changes a later request.

use super::slices::{Slice, slices};
use super::validation::{Validation, validations};
use crate::error::Result;
use crate::numeric::random::Random;
use crate::problem::{Measure, Quadrature};
use crate::robust::{
    Criterion, Judge, RobustModel, Scorer, SearchSettings, Term, Thoroughness, Verdict, WarmStart,
};
use crate::strategy::{ConvergencePoint, Strategy};
use crate::study::Study;
use crate::surrogate::VarianceKind;

/// The share of a search's usual effort that a figure gets; it starts from the answer, and needs few digits.
const EFFORT: f64 = 0.34;
/// The worst cases of the answer that other designs are tried in first.
const MOST_HINTS: usize = 12;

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
                is_feasible &= worst <= 1e-6;
            } else {
                let alone = Criterion { measure: Measure::Worst, ..criterion };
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
        let space = self.model.space.pinned(|_| true);
        let settings = SearchSettings { fineness: 1e-3, ..SearchSettings::quick(0.0, 0.0) };
        RobustModel { space: &space, ..self.model }
            .optimum(settings, &self.warm_start, &mut self.random)
            .design
    }

    /// The best objective near a design, with one uncertain quantity held as intended.
    fn best_without(&mut self, design: &[f64], source: Option<usize>) -> f64 {
        let space = self.model.space.pinned(|other| Some(other) == source);
        let settings = SearchSettings {
            fineness: 1e-3,
            variance_kind: VarianceKind::Ignored,
            ..SearchSettings::quick(0.0, 0.0)
        };
        let model = RobustModel { space: &space, is_shortlisted: true, ..self.model };
        let best =
            model.optimum_near(settings, design, &self.warm_start.scenarios, &mut self.random);
        self.in_user_units(best.merit.level)
    }
}

fn from_model(Judge { snapshot, fitted, warm_start }: Judge, verdict: &Verdict) -> Analysis {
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
    Analysis {
        gains: space.sources.iter().enumerate().map(gain).collect(),
        optima: [&evaluator.nominal_optimum(), &verdict.design]
            .map(|design| evaluator.evaluate(design))
            .into(),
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
