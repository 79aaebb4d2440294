//! What the simulations within a design's own scenarios say of it, whatever the model does.

use super::finding::{Finding, Verdict};
use super::refutation::{Deviations, NOISE_REACH, refutes};
use crate::history::{Simulation, Snapshot, is_same_point, usable};
use crate::numeric::vector::separation;
use crate::problem::{ColumnIndex, Definition};
use crate::robust::loss::{Criterion, RobustModel};
use crate::surrogate::{Plateau, VarianceKind};
use std::borrow::Cow;
use std::collections::BTreeSet;

/// Less roughness than this, in model units, is the rounding of a smooth response.
pub const LEAST_ROUGHNESS: f64 = 1e-3;

/// A border hardly bends within scenarios that span less than this share of every input's range.
const SMALL_SPAN: f64 = 0.1;

/// A simulation that passes stands for the chosen setting if it is within this share of a tuning's range.
const NEAR_SETTING: f64 = 0.02;

/// A simulation of a design, with its scenario.
pub type Own<'a> = (Vec<f64>, Cow<'a, Simulation>);

/// One of a design's `own` simulations for each corner that it has been simulated in.
pub fn in_corners<'a>(snapshot: Snapshot, design: &[f64], own: &'a [Own]) -> Vec<&'a Simulation> {
    let (space, mut corners, mut runs) = (snapshot.space, Vec::<Vec<f64>>::new(), Vec::new());
    for (scenario, run) in own.iter().filter(|(_, run)| snapshot.is_corner_of(design, &run.point)) {
        let exact = space.scenarios.corner_at(scenario).map(|corner| space.point(design, &corner));
        let mut corner = exact.unwrap_or_else(|| run.point.clone());
        corner.truncate(space.first_tuning());
        if corners.iter().all(|other| !is_same_point(other, &corner)) {
            corners.push(corner);
            runs.push(&**run);
        }
    }
    runs
}

fn distinct(scenarios: impl Iterator<Item = Vec<f64>>) -> usize {
    scenarios
        .map(|scenario| Vec::from_iter(scenario.iter().map(|z| z.to_bits())))
        .collect::<BTreeSet<_>>()
        .len()
}

impl RobustModel<'_> {
    /// A simulation with its formulas worked out for a design's auxiliary variables.
    fn for_design<'r>(&self, design: &[f64], run: &'r Simulation) -> Cow<'r, Simulation> {
        let Some(values) = run.responses.as_ref().filter(|_| self.space.formulas.has_auxiliaries())
        else {
            return Cow::Borrowed(run);
        };
        let mut columns = values.clone();
        self.space.work_out_formulas(design, &run.point, &mut columns);
        Cow::Owned(Simulation::new(run.point.clone(), usable(&columns)))
    }

    /// Whether a simulation has the settings that count for a design. One that refutes must have those that are
    /// chosen now, since a poor setting says nothing against a design. One that passes may have had them when it
    /// was asked for.
    fn is_as_tuned(&self, snapshot: Snapshot, design: &[f64], (scenario, run): &Own) -> bool {
        if self.space.tunings.is_empty() {
            return true;
        }
        let chosen = self.point(design, scenario);
        let is_check =
            || snapshot.history.checks_of(design).any(|own| is_same_point(&own.point, &run.point));
        is_same_point(&chosen, &run.point)
            || (run.responses.is_some()
                && !self.is_refuted_by(snapshot.definition, run)
                && (separation(&chosen, &run.point) <= NEAR_SETTING || is_check()))
    }

    /// The simulations that a design can lead to.
    pub fn own_simulations<'r>(
        &self,
        snapshot: Snapshot,
        simulations: &'r [Simulation],
        design: &[f64],
    ) -> Vec<Own<'r>> {
        let own = |run: &'r Simulation| {
            Some((self.space.own_scenario(design, &run.point)?, self.for_design(design, run)))
        };
        let all = simulations.iter().filter_map(|run| run.readings().find_map(own));
        all.filter(|own| self.is_as_tuned(snapshot, design, own)).collect()
    }

    /// The standard deviations, in model units, of the scatter that a model leaves unexplained: the
    /// *roughness*, which repeats would reproduce, and the noise, which they would not.
    pub fn roughness_and_noise(&self, response: usize, point: &[f64]) -> (f64, f64) {
        let mut predictor = self.surrogate.predictor();
        let [reducible, systematic, total] =
            [VarianceKind::Reducible, VarianceKind::Systematic, VarianceKind::Total]
                .map(|kind| predictor.predict(response, point, kind).sd.powi(2));
        let noise =
            if total - systematic > 4.0 * f64::EPSILON * total { total - systematic } else { 0.0 };
        ((systematic - reducible).max(0.0).sqrt(), noise.sqrt())
    }

    fn deviations(&self, ColumnIndex(column): ColumnIndex, run: &Simulation) -> Deviations {
        let value = run.responses.as_ref().map_or(0.0, |values| values[column]);
        let at = |step: f64| {
            self.surrogate
                .to_user_units(column, self.surrogate.to_model_units(column, value) + step)
        };
        let noise = self.roughness_and_noise(column, &run.point).1;
        Deviations { noise: at(0.0) - at(-noise), spread: at(0.0) - at(-1.0) }
    }

    /// Whether a simulation refutes the designs that can lead to it.
    pub fn is_refuted_by(&self, definition: &Definition, run: &Simulation) -> bool {
        let (is_uncertain, values) = (self.space.scenarios.dimension > 0, run.responses.as_deref());
        // A quantity without bounds can always lead to a failure, which counts by its probability.
        (values.is_some() || !self.space.distribution.is_unbounded())
            && refutes(definition, is_uncertain, values, |column| self.deviations(column, run))
    }

    /// Adds a finding for the member of each array that was worst in the design's own simulations,
    /// if it was worse than the verdict expects of any, or beyond its limit. [`Self::confront`] fills it in.
    pub(in crate::robust) fn add_simulated_members(
        &self,
        definition: &Definition,
        own: &[Own],
        verdict: &mut Verdict,
    ) {
        // One scenario says nothing of a measure, unless there is no other.
        let is_shown = |own: &&Criterion| {
            (own.is_worst_case() && self.space.tunings.is_empty())
                || self.space.scenarios.dimension == 0
        };
        for &array in self.criteria.iter().filter(|own| own.is_array()).filter(is_shown) {
            let worst_in = |(scenario, run): &Own| {
                let values = run.responses.as_ref()?;
                let criterion = array.of_member(self.member_limits.governing(&array, values));
                let value = values[criterion.response];
                let finding = Finding::bare(criterion, value, scenario.clone(), f64::MIN);
                Some((
                    self.member_limits.severity(&array, criterion.response, value),
                    self.loss_of(criterion, value),
                    finding,
                ))
            };
            let Some((_, loss, worst)) =
                own.iter().filter_map(worst_in).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                continue;
            };
            let known =
                || verdict.findings.iter().filter(|finding| array.covers(&finding.criterion));
            // A member that sits on its limit breaks nothing, and would hide those that come near it.
            let excess = worst
                .criterion
                .limit(definition)
                .map(|limit| array.factor * (worst.estimate.value - limit));
            let matters = excess > Some(0.0)
                || (excess != Some(0.0) && known().all(|finding| finding.loss < loss));
            if matters
                && known().all(|finding| finding.criterion.response != worst.criterion.response)
            {
                verdict.findings.push(worst);
            }
        }
    }

    /// Corrects a verdict by the design's own simulations.
    pub fn confront(
        &self,
        snapshot: Snapshot,
        plateaus: &[Option<Plateau>],
        own: &[Own],
        verdict: &mut Verdict,
    ) {
        verdict.simulations = own.len();
        let (set, is_certain) = (&self.space.scenarios, self.space.scenarios.dimension == 0);
        verdict.is_refuted =
            own.iter().any(|(_, run)| self.is_refuted_by(snapshot.definition, run));
        let scenarios = || own.iter().map(|(scenario, _)| scenario.clone());
        verdict.corners = in_corners(snapshot, &verdict.design, own).len();
        // With tunings, a simulation is of one setting, and the findings are of the best.
        if !self.space.tunings.is_empty() {
            return;
        }
        verdict.is_complete = set.point_count().is_some_and(|count| distinct(scenarios()) == count);
        // No border crosses a small box of scenarios whose corners have all passed.
        let is_enclosed = verdict.is_complete
            || (verdict.corners > 0
                && set.corner_count().is_some_and(|count| verdict.corners >= count)
                && set.balls.is_empty()
                && self.space.scenario_span(&verdict.design) < SMALL_SPAN);
        for finding in
            verdict.findings.iter_mut().filter(|f| is_certain || f.criterion.is_worst_case())
        {
            let criterion = finding.criterion;
            let is_pass_or_fail = criterion.is_hidden
                || matches!(plateaus[criterion.response], Some(Plateau::PassOrFail { .. }));
            if is_pass_or_fail && is_enclosed && !verdict.is_refuted {
                finding.loss =
                    if verdict.is_complete { finding.loss.min(0.0) } else { finding.loss };
                finding.loss_bound = finding.loss_bound.min(finding.loss.max(0.0));
            }
            if criterion.is_hidden {
                continue;
            }
            let values = own.iter().filter_map(|(scenario, run)| {
                Some((scenario, run, run.responses.as_ref()?[criterion.response]))
            });
            let Some((scenario, run, value)) = values.max_by(|a, b| {
                (criterion.factor.signum() * a.2).total_cmp(&(criterion.factor.signum() * b.2))
            }) else {
                continue;
            };
            let (roughness, noise) = self.roughness_and_noise(criterion.response, &run.point);
            let loss = self.loss_of(criterion, value);
            let excused = loss - NOISE_REACH * noise * criterion.factor.abs();
            let breaks = criterion.is_constraint && verdict.is_refuted && excused > 0.0;
            let is_exact = verdict.is_complete && noise == 0.0 && self.band(criterion).is_none();
            // A value on a plateau does not say how near the limit it came.
            let is_bound = matches!(plateaus[criterion.response], Some(Plateau::Censored { level, .. }) if level == value);
            if is_exact || (excused > finding.loss && (breaks || !is_bound)) {
                let loss =
                    if criterion.is_constraint && !breaks { excused.min(0.0) } else { excused };
                let loss_bound =
                    if is_exact && (roughness < LEAST_ROUGHNESS || self.space.is_discrete()) {
                        loss
                    } else {
                        finding.loss_bound.max(loss)
                    };
                finding.estimate.value = value;
                (finding.loss, finding.loss_bound) = (loss, loss_bound);
                (finding.scenario, finding.bound_scenario) = (scenario.clone(), scenario.clone());
            }
        }
    }
}
