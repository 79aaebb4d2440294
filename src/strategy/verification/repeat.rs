//! Second looks at doubtful results. Only a repeat can show that what a model cannot follow is noise.

use super::retry::retry;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::robust::{Fitted, LEAST_ROUGHNESS, RobustModel};
use crate::strategy::budget::BudgetPlan;
use crate::strategy::interface::Query;
use crate::strategy::routing::query::{is_in_reach, query_at};
use crate::surrogate::repeats;

/// With fewer than `6 (d + 1)` samples of `d` inputs, roughness is only a model's first guess.
const SAMPLES_PER_INPUT: usize = 6;
/// This many repeats estimate the noise to within a factor that the model allows for.
const MOST_REPEATS: usize = 8;

/// A second try beside a lone failure, or else a repeat of a sample that the model cannot follow.
pub fn second_look(
    snapshot: Snapshot,
    fitted: &Fitted,
    plan: &BudgetPlan,
    random: &mut Random,
) -> Option<Query> {
    retry(snapshot, &fitted.fit, random)
        .or_else(|| (!plan.is_final).then(|| repeat(snapshot, fitted, random))?)
}

fn repeat(snapshot: Snapshot, fitted: &Fitted, random: &mut Random) -> Option<Query> {
    // A model often has roughness between stock sizes, so there only declared noise is believed.
    if snapshot.space.has_stock() {
        return None;
    }
    let mut affordable = snapshot
        .definition
        .component_indices()
        .filter(|&c| snapshot.can_afford(c) && snapshot.options.check != Some(0));
    affordable.find_map(|c| {
        let (data, surrogate) = (&fitted.fit.training[c].data, &*fitted.fit.parts[c].surrogate);
        let newest = data
            .points
            .last()
            .filter(|point| data.points.len() >= SAMPLES_PER_INPUT * (point.len() + 1))?;
        let model = RobustModel { surrogate, ..fitted.robust_model(snapshot) };
        let has_roughness = |&r: &usize| {
            !data.requirements(r).is_formula
                && data.requirements(r).noise.is_none()
                && data.requirements(r).least_noise == 0.0
                && model.roughness_and_noise(r, newest).0 > LEAST_ROUGHNESS
        };
        let response = data.representatives().find(has_roughness)?;
        // The training set keeps only repeats that came out differently; an equal one rules noise out.
        let asked = repeats(&snapshot.history.taken(c)).len();
        let differing = repeats(&data.points)
            .into_iter()
            .filter(|&(a, b)| data.values[response][a] != data.values[response][b])
            .count();
        let outlier = surrogate
            .outliers(response)
            .iter()
            .max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()));
        let near = outlier.map_or(newest, |outlier| &outlier.point);
        let point = data.points.iter().find(|point| separation(point, near) < 1e-12)?;
        (asked == differing && asked < MOST_REPEATS && is_in_reach(snapshot, c, point))
            .then(|| query_at(snapshot, c, point, random))
    })
}
