//! From samples to a model for each group of responses.

use super::alternatives::Family;
use super::factor::KeptFactor;
use super::group::Group;
use super::model::Model;
use super::selection::{self, Tuning};
use crate::numeric::parallel;
use crate::surrogate::training::data::{Data, Requirements, repeats};

/// New samples that make this share of the variance show that the kernel is wrong, not its scale.
const REFUTING_SHARE: f64 = 0.4;

pub fn fit_models(
    data: &Data,
    family: Family,
    tunings: &mut [Tuning],
    threads: usize,
) -> Vec<Model> {
    let groups: Vec<Group> = data.groups().map(|members| Group::new(data, members)).collect();
    debug_assert_eq!(tunings.len(), groups.len());
    let untested: Vec<_> =
        tunings.iter().map(|tuning| tuning.untested(data.points.len())).collect();
    tunings.iter_mut().zip(&groups).for_each(|(tuning, group)| tuning.carry_warp(&group.reference));
    selection::tune(&groups, family, tunings, threads);
    let (jobs, repeats) =
        (groups.iter().zip(tunings).zip(untested).collect(), repeats(&data.points));
    let build = |((group, tuning), untested): ((&Group, &mut Tuning), _)| {
        let Requirements { least_noise, noise, may_be_local, .. } = group.requirements();
        let mut kept = tuning.factor.take();
        let mut model = Model::new(tuning.best(), group, kept.as_ref());
        if model.share_of_variance(untested) > REFUTING_SHARE {
            selection::retune(group, family, tuning);
            (model, kept) = (Model::new(tuning.best(), group, None), None);
        }
        tuning.factor = KeptFactor::new(&model.kernel, &model.points, &model.factor, kept.as_ref());
        tuning.units = Some(model.units.clone());
        let model = model.smoothed(least_noise.max(noise.unwrap_or(0.0)), group.columns);
        if may_be_local { model.calibrated() } else { model }.with_noise(
            noise,
            &repeats,
            group.columns,
        )
    };
    parallel::map(threads, jobs, build)
}
