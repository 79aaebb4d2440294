//! Where a study stands, for showing to a person.

use super::chance::{Chance, chances};
use super::settings::Settings;
use super::sign_off::SignOff;
use crate::error::Result;
use crate::history::{Snapshot, is_same_design};
use crate::numeric::normal::precise_cdf;
use crate::problem::{Definition, Measure, ResponseIndex};
use crate::robust::{Estimate, Finding, Standing, Verdict};
use crate::strategy::{GlobalSearch, Strategy, is_confined};
use crate::study::{Progress, Study};

/// The samples of a local search that stand for its last moves and checks.
const LAST_LOCAL_SAMPLES: usize = 200;

/// A response within this share of its limit is at that limit, however well it is known.
const AT_LIMIT: f64 = 0.01;

/// How a limit bears on a design.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    Slack,
    Binds,
    /// The response has room, which the margin for the model's error takes.
    BindsByError,
    /// It has less room than that margin.
    InDoubt,
    Broken,
}

impl Hold {
    fn of(finding: &Finding, (limit, room): (f64, f64), verdict: &Verdict) -> Self {
        if finding.loss_bound > 0.0 && !verdict.is_feasible() {
            if room < 0.0 { Self::Broken } else { Self::InDoubt }
        } else if !finding.binds() {
            Self::Slack
        } else if finding.is_at_limit() || room <= AT_LIMIT * limit.abs() {
            Self::Binds
        } else {
            Self::BindsByError
        }
    }
}

/// The constraints of a yield that is only maximised are no limits on the design.
pub fn is_required(definition: &Definition, constraint: ResponseIndex) -> bool {
    definition.required_yield.is_some()
        || definition.responses[constraint].measure != Measure::Yield
}

/// A response of the optimum, on its worse side; of an array, the member that governs.
pub struct Line {
    pub response: ResponseIndex,
    pub estimate: Estimate,
    /// What the estimate is: for a constraint in a yield, a quantile.
    pub measure: Measure,
    /// The limit on that side, and how far inside it the value is.
    pub limit: Option<(f64, f64)>,
    pub is_upper: bool,
    pub hold: Hold,
    pub worst_inputs: Vec<f64>,
}

pub struct Answer {
    pub design: Vec<f64>,

    pub standing: Standing,
    /// The simulations that support that, and how many of them were evenly spread.
    pub checked: usize,
    pub spread: usize,
    /// Whether one of its own simulations failed or broke a limit.
    pub is_refuted: bool,
    pub has_uncertainty: bool,
    /// Whether they cover every scenario that it has.
    pub is_complete: bool,
    /// Constraints with equal limits that uncertainty keeps from being met.
    pub equalities: Vec<ResponseIndex>,
    /// The objective, and then the constraints.
    pub lines: Vec<Line>,
    /// Whether the budget ended the search before it had settled.
    pub is_unfinished: bool,
    /// Whether failing simulations keep the search from designs that may be better.
    pub is_confined: bool,
}

impl Answer {
    pub fn is_feasible(&self) -> bool {
        matches!(self.standing, Standing::Predicted | Standing::Checked)
    }
}

pub struct Overview {
    pub progress: Progress,
    pub is_local: bool,
    /// Or why there is none yet.
    pub answer: Result<Answer>,
    /// The same for the host's start. Only the full overview has it, and all that follows.
    pub start: Option<Answer>,
    pub sign_off: Option<SignOff>,
    pub settings: Option<Settings>,
    pub chances: Vec<Chance>,
}

pub fn described(search: &mut GlobalSearch, snapshot: Snapshot, verdict: &Verdict) -> Answer {
    let line = |finding: &Finding| {
        let (response, estimate, sign) = (
            finding.criterion.declared_response(snapshot.definition)?,
            finding.estimate,
            finding.criterion.factor.signum(),
        );
        let limit = finding.criterion.limit(snapshot.definition).filter(|limit| limit.is_finite());
        let worst_inputs =
            snapshot.space.inputs_at(&search.point(snapshot, &verdict.design, &finding.scenario));
        let measure =
            match (snapshot.definition.responses[response].measure, finding.criterion.measure) {
                (Measure::Yield, Measure::Reliability(beta)) => {
                    Measure::Quantile(precise_cdf(beta))
                }
                (declared, _) => declared,
            };
        let limit = limit.map(|limit| (limit, sign * (limit - estimate.value)));
        let required = limit.filter(|_| is_required(snapshot.definition, response));
        Some(Line {
            response,
            estimate,
            measure,
            limit,
            is_upper: sign > 0.0,
            hold: required.map_or(Hold::Slack, |own| Hold::of(finding, own, verdict)),
            worst_inputs,
        })
    };
    let constraints = snapshot
        .definition
        .declared_responses()
        .filter_map(|members| verdict.governing(members.columns()))
        .filter(|finding| finding.criterion.is_constraint);
    let lines = [verdict.objective()].into_iter().chain(constraints).filter_map(line).collect();
    let has_uncertainty = snapshot.space.scenarios.dimension > 0;
    let missed = verdict.findings.iter().filter(|f| {
        has_uncertainty && f.criterion.is_equality(snapshot.definition) && f.loss_bound > 0.0
    });
    let mut equalities: Vec<ResponseIndex> =
        missed.filter_map(|f| f.criterion.declared_response(snapshot.definition)).collect();
    equalities.dedup();
    Answer {
        design: snapshot.space.nominal_at(&verdict.design),

        standing: verdict.standing(),
        checked: verdict.checked(),
        spread: snapshot.history.cover_count(&verdict.design).min(verdict.checked()),
        is_refuted: verdict.is_refuted,
        has_uncertainty,
        is_complete: verdict.is_complete,
        equalities,
        lines,
        is_unfinished: false,
        is_confined: false,
    }
}

pub fn overview(study: &mut Study) -> Overview {
    let answer = study.with_search(|search, snapshot| {
        let verdict = search.strategy(snapshot).answer(snapshot)?;
        Ok(described(&mut search.global, snapshot, &verdict))
    });
    let is_local = study.is_local();
    Overview {
        progress: study.progress(),
        is_local,
        answer,
        start: None,
        sign_off: None,
        settings: None,
        chances: Vec::new(),
    }
}

/// The overview, with what takes a search of its own.
pub fn full_overview(study: &mut Study) -> Overview {
    let mut overview = overview(study);
    let (is_cut_short, is_local) = (study.is_cut_short(), overview.is_local);
    overview.answer = overview.answer.and_then(|answer| {
        if is_local {
            // With no model, all that shows is that the search ended among failures.
            let newest = study.history().samples.iter().rev().take(LAST_LOCAL_SAMPLES);
            let is_confined = study.has_converged()
                && !answer.is_refuted
                && newest.filter(|own| own.responses.is_none()).count() > 1;
            return Ok(Answer { is_confined, ..answer });
        }
        study.consult(|search, snapshot| {
            let verdict = search.answer(snapshot)?;
            let is_unfinished = is_cut_short && search.is_gaining();
            let (judge, mut random) = search.judge(snapshot)?;
            let is_confined = is_confined(judge, &mut random);
            let of_start = |start: &Vec<f64>| {
                let is_answer = is_same_design(start, &verdict.design);
                if is_answer {
                    verdict.clone()
                } else {
                    judge.as_tuned(judge.assess(start.clone(), &mut random), &mut random)
                }
            };
            let start = snapshot.space.start.as_ref().map(of_start);
            overview.settings = Settings::new(judge, &verdict);
            overview.chances = chances(judge, &verdict);
            overview.sign_off =
                (snapshot.options.sign_off > 0).then(|| SignOff::new(judge, &verdict));
            overview.start = start.map(|own| described(search, snapshot, &own));
            Ok(Answer { is_unfinished: is_unfinished && !is_confined, is_confined, ..answer })
        })
    });
    if overview.answer.as_ref().is_ok_and(|answer| answer.is_confined) && study.has_converged() {
        overview.progress.stop_reason = "the search has ended at a failing region";
    }
    overview
}
