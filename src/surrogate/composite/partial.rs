//! Simulations that gave only some of their responses. Each model gets every sample that it can use.

use crate::surrogate::model::{Model, ModelKind};
use crate::surrogate::nonsmooth::plateau::Plateau;
use crate::surrogate::nonsmooth::selection::Tunings;
use crate::surrogate::separate::{Output, Route, Separate};
use crate::surrogate::training::data::Data;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The model of every response, given how to `fit` some that have the same samples.
pub fn with_partial(
    data: &Data,
    plateaus: &[Option<Plateau>],
    tunings: &mut Vec<Tunings>,
    mut fit: impl FnMut(&Data, &[Option<Plateau>], &mut Vec<Tunings>) -> Model,
) -> Model {
    if data.partial.is_empty() {
        return fit(data, plateaus, tunings);
    }
    let groups: Vec<_> = data.groups().collect();
    if tunings.len() != groups.len() {
        *tunings = vec![Tunings::default(); groups.len()];
    }
    let plateau = |r: usize| plateaus.get(r).cloned().flatten();
    let mut by_samples = BTreeMap::<Vec<usize>, Vec<usize>>::new();
    for (g, members) in groups.iter().enumerate() {
        // A plateau and a simulation error are worked out for the whole samples alone.
        let may_use =
            plateau(members.start).is_none() && data.requirements(members.start).least_noise == 0.0;
        let has_all = |&i: &usize| {
            may_use && data.partial[i].1[members.clone()].iter().all(|value| value.is_finite())
        };
        by_samples.entry((0..data.partial.len()).filter(has_all).collect()).or_default().push(g);
    }
    let unrouted = Route { model: 0, response: 0, output: Output::Whole };
    let mut separate = Separate { models: Vec::new(), routes: vec![unrouted; data.values.len()] };
    let mut kinds = vec![ModelKind::default(); data.values.len()];
    for (samples, own_groups) in by_samples {
        let responses: Vec<usize> = own_groups.iter().flat_map(|&g| groups[g].clone()).collect();
        let mut own = data.columns(&responses);
        let partial = std::mem::take(&mut own.partial);
        // After the whole samples, which keep their places.
        for (point, values) in samples.into_iter().map(|i| &partial[i]) {
            own.points.push(point.clone());
            own.values.iter_mut().zip(values).for_each(|(column, &value)| column.push(value));
        }
        let mut own_tunings = own_groups.iter().map(|&g| std::mem::take(&mut tunings[g])).collect();
        let model =
            fit(&own, &Vec::from_iter(responses.iter().map(|&r| plateau(r))), &mut own_tunings);
        own_groups.iter().zip(own_tunings).for_each(|(&g, tuning)| tunings[g] = tuning);
        for (response, &r) in responses.iter().enumerate() {
            separate.routes[r] = Route { model: separate.models.len(), response, ..unrouted };
            kinds[r] = model.kinds[response].clone();
        }
        separate.models.push(model.surrogate);
    }
    Model { surrogate: Arc::new(separate), kinds }
}
