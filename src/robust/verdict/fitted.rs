//! A fitted surrogate with the criteria that it is judged by, and their margins.

use super::forecasts::Forecasts;
use crate::history::Snapshot;
use crate::problem::{Measure, Method, Quadrature, Response, SurrogateKind};
use crate::robust::loss::{
    Band, Criterion, Heeded, Joint, MemberLimits, Members, Policy, RobustModel,
};
use crate::surrogate::{Fit, Plateau};
use std::sync::Arc;

/// Up to this many samples, searches take their usual effort; beyond, predictions grow dear.
const CHEAP_SAMPLES: f64 = 450.0;
/// The same for inputs. Beyond, a model has too few samples for a second basin to be more than a guess.
const FEW_INPUTS: f64 = 16.0;
/// The outliers whose scenarios a worst-case search starts from; a good model has few.
const MOST_OUTLIERS: usize = 6;

pub struct Fitted {
    pub fit: Arc<Fit>,
    pub criteria: Vec<Criterion>,
    /// Those of single responses and arrays: the parts of each joint, in place of the joint.
    pub singles: Vec<Criterion>,
    joints: Vec<Joint>,
    heeded: Heeded,
    /// Compared with every result that the fit has.
    pub forecasts: Forecasts,
    /// The corners in which a design by a border must be simulated before it is called feasible.
    pub required_corners: usize,
    arrays: Vec<Members>,
    pub member_limits: MemberLimits,
    bands: Vec<Option<Band>>,
}

/// Whether the method answers as Stinstra and den Hertog do, with `kappa` errors on every response.
pub fn is_counterpart(Snapshot { options, .. }: Snapshot) -> bool {
    options.method == Method::Counterpart || options.surrogate != SurrogateKind::Kriging
}

/// The one margin: `kappa` standard errors, times how much too small those have lately been. A miss
/// across a border or onto a plateau is no error of that kind, so such responses keep `kappa`.
fn margin(snapshot: Snapshot, fit: &Fit, forecasts: &Forecasts, criterion: &Criterion) -> f64 {
    let is_calibrated = !is_counterpart(snapshot)
        && !criterion.is_hidden
        && !fit.is_discontinuous(criterion.column())
        && !matches!(fit.plateaus[criterion.response], Some(Plateau::PassOrFail { .. }));
    snapshot.options.kappa * if is_calibrated { forecasts.calibration(criterion) } else { 1.0 }
}

impl Fitted {
    pub fn new(
        snapshot: Snapshot,
        fit: Arc<Fit>,
        forecasts: &Forecasts,
        required_corners: usize,
    ) -> Self {
        let (responses, surrogate) = (&snapshot.definition.responses, &*fit.surrogate);
        let mut criteria =
            Criterion::all(snapshot.definition, fit.groups.iter().cloned(), surrogate);
        let member_limits = MemberLimits::new(snapshot.definition, &mut criteria, surrogate);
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
        let forecasts = forecasts.compared(&fit);
        for criterion in criteria.iter_mut().filter(|criterion| criterion.is_constraint) {
            criterion.margin = margin(snapshot, &fit, &forecasts, criterion);
        }
        let band = |(r, response): (usize, &Response)| {
            Band::new(response.simulation_error, r, fit.training[0].data.values.get(r)?, surrogate)
        };
        let members = |criterion: &mut Criterion| {
            Members::new(
                criterion,
                (snapshot.definition, &member_limits),
                &fit.simulations,
                snapshot.space.designs.dimension,
            )
        };
        let arrays =
            criteria.iter_mut().filter(|criterion| criterion.is_array()).map(members).collect();
        let mut singles = criteria;
        let heeded = Heeded::new(snapshot, &mut singles);
        let (mut criteria, mut joints) = Joint::gather(snapshot, &singles);
        heeded.gather(&mut criteria, &mut joints);
        singles.retain(|own| own.is_constraint || own.measure != Measure::Yield);
        Self {
            singles,
            heeded,
            joints,
            bands: responses.iter().enumerate().map(band).collect(),
            arrays,
            member_limits,
            criteria,
            forecasts,
            required_corners,
            fit,
        }
    }

    pub fn robust_model<'a>(&'a self, snapshot: Snapshot<'a>) -> RobustModel<'a> {
        RobustModel {
            space: snapshot.space,
            surrogate: &*self.fit.surrogate,
            criteria: &self.criteria,
            joints: &self.joints,
            arrays: &self.arrays,
            member_limits: &self.member_limits,
            is_shortlisted: false,
            bands: &self.bands,
            heeded: &self.heeded,
            policy: Policy::ANSWER,
            quadrature: Quadrature::Usual,
            // A system function is only ever called on the host's thread.
            threads: if snapshot.system_function.is_some() { 1 } else { snapshot.options.threads },
            effort: (CHEAP_SAMPLES / self.fit.size() as f64).powf(1.5).min(1.0)
                * (FEW_INPUTS / snapshot.space.dimension() as f64).powi(2).min(1.0),
        }
    }

    /// Whether a design could be infeasible.
    pub fn has_limits(&self) -> bool {
        self.criteria.iter().any(|criterion| criterion.is_constraint)
    }

    /// The scenarios in which a design comes nearest to the samples that lie far above the others, the
    /// highest first. The model may have a peak there that is too narrow for random starts.
    pub fn outlying_scenarios(&self, snapshot: Snapshot, design: &[f64]) -> Vec<Vec<f64>> {
        let of = |criterion: &Criterion| {
            let (sign, outliers) =
                (criterion.factor.signum(), self.fit.surrogate.outliers(criterion.response));
            outliers.iter().map(move |outlier| (sign * outlier.residual, &outlier.point))
        };
        let mut bad = Vec::from_iter(self.singles.iter().flat_map(of).filter(|own| own.0 > 0.0));
        bad.sort_by(|a, b| b.0.total_cmp(&a.0));
        let worst = bad.iter().take(MOST_OUTLIERS);
        worst.map(|(_, point)| snapshot.space.nearest_scenario(design, point)).collect()
    }
}
