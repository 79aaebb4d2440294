//! Repeats, which alone can show that what a model cannot follow is noise.

use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::numeric::vector::separation;
use crate::robust::{Fitted, LEAST_ROUGHNESS, RobustModel};
use crate::strategy::interface::Query;
use crate::strategy::routing::query::{is_in_reach, query_at};
use crate::surrogate::repeats;

/// Samples for each input, and one more, before roughness is more than a model's first guess.
const SAMPLES_PER_INPUT: usize = 6;
/// So many estimate the noise to within a factor that the model allows for.
const MOST_REPEATS: usize = 8;

pub fn repeat(snapshot: Snapshot, fitted: &Fitted, random: &mut Random) -> Option<Query> {
    // Between stock sizes a model is often rough, so there only declared noise is believed.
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
        let is_rough = |&r: &usize| {
            !data.requirements(r).is_formula
                && data.requirements(r).noise.is_none()
                && data.requirements(r).least_noise == 0.0
                && model.roughness_and_noise(r, newest).0 > LEAST_ROUGHNESS
        };
        let response = data.representatives().find(is_rough)?;
        // The samples keep only the repeats that came out differently.
        let asked = repeats(&snapshot.history.taken(c)).len();
        let differing = repeats(&data.points)
            .into_iter()
            .filter(|&(a, b)| data.values[response][a] != data.values[response][b])
            .count();
        let surprise = surrogate
            .surprises(response)
            .iter()
            .max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()));
        let near = surprise.map_or(newest, |surprise| &surprise.point);
        let point = data.points.iter().find(|point| separation(point, near) < 1e-12)?;
        (asked == differing && asked < MOST_REPEATS && is_in_reach(snapshot, c, point))
            .then(|| query_at(snapshot, c, point, random))
    })
}
