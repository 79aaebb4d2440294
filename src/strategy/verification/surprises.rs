//! Following up results that surprised the model, at whatever design they came.

use super::design::{DesignCheck, SAME_SCENARIO, is_among};
use crate::history::CheckKind;
use crate::numeric::vector::separation;
use crate::robust::{Fitted, LARGE_SURPRISE};

/// The longest step from a surprise; among many quantities a longer one leaves any peak.
const LONGEST_PROBE: f64 = 0.3;

impl DesignCheck<'_> {
    /// The scenarios in which the design comes nearest to each surprise, the largest first.
    fn surprises(&self, fitted: &Fitted) -> Vec<Vec<f64>> {
        // Small surprises wait until the cover is half done.
        let least = if 2 * self.all_covers() < self.plan.check_size { LARGE_SURPRISE } else { 0.0 };
        let large = fitted.forecasts.surprises.iter().filter(|own| own.excess >= least);
        large.map(|own| self.snapshot.space.nearest_scenario(self.design, &own.point)).collect()
    }

    pub(super) fn untried_surprises(&self, fitted: &Fitted, tried: &[Vec<f64>]) -> Vec<Vec<f64>> {
        self.surprises(fitted).into_iter().filter(|scenario| !is_among(scenario, tried)).collect()
    }

    /// A step each way from each surprise, which may have been the foot of a peak. Places where some
    /// design has been simulated are left out, and probes take a third of a check at most.
    pub(super) fn probes(&self, fitted: &Fitted) -> Vec<Vec<f64>> {
        let (space, mut centres) = (self.snapshot.space, self.surprises(fitted));
        // At a corner, a surprise is more likely the far end of a slope.
        centres.retain(|centre| centre.iter().any(|z| z.abs() <= 1.0 - SAME_SCENARIO));
        if centres.is_empty()
            || !space.has_wide_scenarios(self.design)
            || 3 * self.count(CheckKind::Probe) >= self.size
        {
            return Vec::new();
        }
        // A peak can hide within half the spacing of the cover, which is `n^(-1/q)` on [-1, 1].
        let quantities = space.scenarios.dimension;
        let step = (self.plan.check_size as f64).powf(-1.0 / quantities as f64).min(LONGEST_PROBE);
        let points = fitted
            .fit
            .simulations
            .iter()
            .map(|run| &run.point[..])
            .chain(self.snapshot.history.pending());
        let seen = Vec::from_iter(points.map(|point| space.nearest_scenario(self.design, point)));
        let beside = |centre: &Vec<f64>, k: usize| {
            let mut scenario = centre.clone();
            scenario[k / 2] += if k.is_multiple_of(2) { step } else { -step };
            space.scenarios.project(&mut scenario);
            scenario
        };
        let probes =
            centres.iter().flat_map(|centre| (0..2 * quantities).map(|k| beside(centre, k)));
        probes
            .filter(|probe| seen.iter().all(|other| separation(other, probe) > 0.6 * step))
            .collect()
    }
}
