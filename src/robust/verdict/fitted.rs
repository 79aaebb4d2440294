//! A fitted surrogate with the criteria that it is judged by.

use super::evidence::own_simulations;
use crate::robust::loss::band::Band;
use crate::robust::loss::criterion::Criterion;
use crate::robust::loss::members::Members;

use super::finding::Estimate;
use super::finding::Finding;
use super::finding::Verdict;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::robust::loss::model::RobustModel;
use crate::robust::loss::scorer::Scorer;
use crate::robust::loss::term::Term;
use crate::robust::minimax::warm_start::WarmStart;
use crate::robust::worst_case::peaks::Peak;

use crate::problem::{Quadrature, Response};
use crate::surrogate::VarianceKind;
use crate::surrogate::{Fit, Plateau};
use std::sync::Arc;

/// Up to this many samples, searches take their usual effort; beyond, predictions grow dear.
const CHEAP_SAMPLES: f64 = 450.0;

/// Surprising scenarios that are tried at a design; a good model has few.
const MOST_SURPRISES: usize = 6;

const SCREENING_TOLERANCE: f64 = 1e-9;

/// A border is guessed from the nearest samples, and may be out by this much in model units.
const BORDER_REACH: f64 = 0.5;

pub struct Fitted {
    pub fit: Arc<Fit>,
    pub criteria: Vec<Criterion>,
    arrays: Vec<Members>,
    bands: Vec<Option<Band>>,
}

impl Fitted {
    pub fn new(snapshot: Snapshot, fit: Arc<Fit>) -> Self {
        let (responses, surrogate) = (&snapshot.definition.responses, &*fit.surrogate);
        let mut criteria = Criterion::all(snapshot.definition, snapshot.groups(), surrogate);
        // Nothing lies beyond a plateau, so a limit on that side always holds.
        criteria.retain_mut(|criterion| match fit.plateaus[criterion.response] {
            Some(Plateau::PassOrFail { sign, .. }) => {
                criterion.offset = 0.0;
                criterion.factor == sign
            }
            Some(Plateau::Censored { sign, .. }) => criterion.factor == sign,
            _ => true,
        });
        criteria.extend(fit.hidden_constraints.clone().map(Criterion::hidden_constraint));
        let band = |(r, response): (usize, &Response)| {
            Band::new(response.simulation_error, r, fit.training[0].data.values.get(r)?, surrogate)
        };
        let members = |criterion: &mut Criterion| {
            Members::new(criterion, criterion.limit(snapshot.definition), &fit.simulations)
        };
        let arrays =
            criteria.iter_mut().filter(|criterion| criterion.is_array()).map(members).collect();
        Self { bands: responses.iter().enumerate().map(band).collect(), arrays, criteria, fit }
    }

    pub fn robust_model<'a>(&'a self, snapshot: Snapshot<'a>) -> RobustModel<'a> {
        RobustModel {
            space: snapshot.space,
            surrogate: &*self.fit.surrogate,
            criteria: &self.criteria,
            arrays: &self.arrays,
            is_shortlisted: false,
            bands: &self.bands,
            quadrature: Quadrature::Usual,
            // A system function is only ever called on the host's thread.
            threads: if snapshot.system_function.is_some() { 1 } else { snapshot.options.threads },
            effort: (CHEAP_SAMPLES / self.fit.size() as f64).powf(1.5).min(1.0),
        }
    }

    /// The warm start, with the scenarios in which a design comes nearest to each bad surprise.
    pub fn with_surprises(
        &self,
        snapshot: Snapshot,
        design: &[f64],
        warm_start: &WarmStart,
    ) -> WarmStart {
        let mut warm_start = warm_start.clone();
        warm_start.scenarios.extend(self.surprising_scenarios(snapshot, design));
        warm_start
    }

    /// The worst surprise first.
    pub fn surprising_scenarios(&self, snapshot: Snapshot, design: &[f64]) -> Vec<Vec<f64>> {
        let of = |criterion: &Criterion| {
            let sign = criterion.factor.signum();
            self.fit
                .surrogate
                .surprises(criterion.response)
                .iter()
                .map(move |surprise| (sign * surprise.residual, &surprise.point))
        };
        let mut bad: Vec<_> =
            self.criteria.iter().flat_map(of).filter(|surprise| surprise.0 > 0.0).collect();
        bad.sort_by(|a, b| b.0.total_cmp(&a.0));
        bad.iter()
            .take(MOST_SURPRISES)
            .map(|(_, point)| snapshot.space.nearest_scenario(design, point))
            .collect()
    }

    /// What the model and the simulations together say of a design.
    pub fn assess(
        &self,
        snapshot: Snapshot,
        design: Vec<f64>,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let warm_start = self.with_surprises(snapshot, &design, warm_start);
        self.confronted(
            snapshot,
            self.robust_model(snapshot).assess(design, snapshot.options.kappa, &warm_start, random),
        )
    }

    /// A quick verdict with no margins, and no standard errors.
    pub fn screen(
        &self,
        snapshot: Snapshot,
        design: &[f64],
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let (model, hints) = (
            self.robust_model(snapshot),
            self.with_surprises(snapshot, design, warm_start).scenarios,
        );
        let mut scorer = Scorer::new(model);
        let criteria = scorer.deciding(design, &[0.0], &hints, random);
        let find = |(criterion, start): (Criterion, Option<Vec<f64>>)| {
            let terms = [Term::bound(criterion, 0.0, VarianceKind::Ignored)];
            let Peak { scenario, value: loss } = match start {
                Some(scenario) => Peak { value: scorer.value(&terms, design, &scenario), scenario },
                None => {
                    scorer.peaks(&terms, design, &hints, SCREENING_TOLERANCE, random).swap_remove(0)
                }
            };
            let value =
                model.surrogate.to_user_units(criterion.response, criterion.response_at(loss));
            Finding {
                criterion,
                estimate: Estimate { value, error: 0.0 },
                scenario,
                loss,
                loss_bound: loss,
            }
        };
        let findings = criteria.into_iter().map(find).collect();
        self.confronted(
            snapshot,
            Verdict {
                design: design.to_vec(),
                findings,
                simulations: 0,
                is_refuted: false,
                corners: 0,
                is_complete: false,
            },
        )
    }

    /// Whether a simulation of a design failed or broke a limit.
    pub fn is_refuted(&self, snapshot: Snapshot, design: &[f64]) -> bool {
        self.screen(snapshot, design, &WarmStart::default(), &mut snapshot.random(0)).is_refuted
    }

    pub(in crate::robust) fn confronted(
        &self,
        snapshot: Snapshot,
        mut verdict: Verdict,
    ) -> Verdict {
        let own = own_simulations(snapshot.space, &self.fit.simulations, &verdict.design);
        self.robust_model(snapshot).add_simulated_members(snapshot.definition, &own, &mut verdict);
        self.robust_model(snapshot).confront(
            snapshot.definition,
            &self.fit.plateaus,
            &own,
            &mut verdict,
        );
        verdict
    }

    /// Whether a design may be near a limit that rests on a guess of where a border lies. On the good
    /// side of a jump, a response's value does not tell how near that is.
    pub fn is_by_a_border(&self, verdict: &Verdict) -> bool {
        verdict.findings.iter().any(|&Finding { criterion, loss, .. }| {
            let has_border =
                criterion.is_constraint && self.fit.is_discontinuous(criterion.column());
            let jumps = has_border && self.fit.plateaus[criterion.response].is_none();
            jumps || ((has_border || criterion.is_hidden) && loss > -BORDER_REACH)
        })
    }
}
