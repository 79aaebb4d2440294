//! Responses that are formulas. Each is a small system, whose one component is the simulator.

use std::sync::Arc;

use super::system::{Part, System};
use crate::error::error;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{Space, SystemFunction};
use crate::surrogate::model::{Model, ModelKind};
use crate::surrogate::nonsmooth::plateau::Plateau;
use crate::surrogate::separate::{Output, Route, Separate};
use crate::surrogate::training::data::Data;

/// Draws of the auxiliary variables from which a formula's typical size is taken.
const AUXILIARY_DRAWS: usize = 64;

/// The values that set a formula's model units: those of the samples. With auxiliary variables they are the
/// middle half of its values for random ones, since a cost often soars towards one bound.
fn typical_values(space: &Space, data: &Data, response: usize) -> Vec<f64> {
    if !space.formulas.sees_auxiliaries(response) {
        return data.values[response].clone();
    }
    let draws = latin_hypercube(AUXILIARY_DRAWS, space.designs.dimension, &mut Random::new(0, 0));
    let value = |(k, design): (usize, &Vec<f64>)| {
        let sample = k * data.points.len() / AUXILIARY_DRAWS;
        let mut columns = Vec::from_iter(data.values.iter().map(|column| column[sample]));
        space.work_out_formulas(design, &data.points[sample], &mut columns);
        columns[response]
    };
    let mut values =
        Vec::from_iter(draws.iter().enumerate().map(value).filter(|own| own.is_finite()));
    values.sort_by(f64::total_cmp);
    let middle = &values[values.len() / 4..values.len() - values.len() / 4];
    match (middle.first() < middle.last(), values.is_empty()) {
        (true, _) => middle.to_vec(),
        (false, false) => values,
        (false, true) => vec![0.0],
    }
}

/// The model of every column, given how to `fit` those that are simulated.
pub fn with_formulas(
    space: &Space,
    data: &Data,
    plateaus: &[Option<Plateau>],
    fit: impl FnOnce(&Data, &[Option<Plateau>]) -> Model,
) -> Model {
    let simulated: Vec<usize> =
        (0..data.values.len()).filter(|&c| !data.requirements(c).is_formula).collect();
    let plateaus: Vec<_> = simulated.iter().map(|&c| plateaus.get(c).cloned().flatten()).collect();
    let Model { surrogate, kinds } = fit(&data.columns(&simulated), &plateaus);
    let output_of = |column: usize| simulated.partition_point(|&other| other < column);
    let route = |model, response| Route { model, response, output: Output::Whole };
    let mut separate = Separate {
        models: vec![surrogate.clone()],
        routes: (0..data.values.len()).map(|column| route(0, output_of(column))).collect(),
    };
    let part = Part { surrogate, outputs: simulated.len(), has_failures: false };
    for bound in &space.formulas.bound {
        separate.routes[bound.response] = route(separate.models.len(), 0);
        let (columns, values) =
            ((data.values.len(), output_of), typical_values(space, data, bound.response));
        separate.models.push(Arc::new(System::of_formula(
            space,
            part.clone(),
            bound,
            columns,
            &values,
        )));
    }
    let mut by_column = vec![ModelKind::default(); data.values.len()];
    simulated.iter().zip(kinds).for_each(|(&column, kind)| by_column[column] = kind);
    Model { surrogate: Arc::new(separate), kinds: by_column }
}

/// A system's function of its responses, given that of the values without a formula.
pub fn through_formulas(snapshot: Snapshot, function: SystemFunction) -> SystemFunction {
    let (formulas, inputs) = (snapshot.space.formulas.clone(), snapshot.definition.input_count());
    if formulas.is_idle() && snapshot.definition.outputs.is_empty() {
        return function;
    }
    Arc::new(move |arguments, responses| {
        let mut simulated = vec![0.0; formulas.simulated.len()];
        function(arguments, &mut simulated)?;
        responses.copy_from_slice(
            &formulas.columns(&arguments[..inputs], &simulated)[..responses.len()],
        );
        match formulas.bound.iter().find(|bound| !responses[bound.response].is_finite()) {
            None => Ok(()),
            Some(bound) => Err(error!(
                State,
                "the formula {:?} has no finite value for {arguments:?}; in a system it needs one even for predicted outputs that no component really has, so clamp them with min and max",
                bound.formula.text
            )),
        }
    })
}
