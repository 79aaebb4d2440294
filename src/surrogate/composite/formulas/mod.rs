//! Responses that are formulas. The simulated values are modelled, and each formula is applied to those models.

mod model;
mod reader;
mod surrogate;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::error::error;
use crate::history::{Snapshot, usable};
use crate::numeric::random::Random;
use crate::numeric::sampling::latin_hypercube;
use crate::problem::{BoundFormula, Space, SystemFunction};
use crate::surrogate::model::{Model, ModelKind};
use crate::surrogate::nonsmooth::plateau::Plateau;
use crate::surrogate::separate::{Output, Route, Separate};
use crate::surrogate::training::data::Data;
use model::FormulaModel;

/// Draws of the auxiliary variables from which a formula's typical size is taken.
const AUXILIARY_DRAWS: usize = 64;
/// The members of an array from which it is.
const TYPICAL_MEMBERS: usize = 64;

/// The values that set a formula's model units: those of the samples. With auxiliary variables they are the
/// middle half of its values for random ones, since a cost often soars towards one bound.
fn typical_values(space: &Space, data: &Data, bound: &BoundFormula) -> Vec<f64> {
    let members = bound.responses.clone();
    if !space.formulas.sees_auxiliaries(members.start) {
        return members
            .clone()
            .step_by(members.len().div_ceil(TYPICAL_MEMBERS))
            .flat_map(|r| &data.values[r])
            .copied()
            .collect();
    }
    let draws = latin_hypercube(AUXILIARY_DRAWS, space.designs.dimension, &mut Random::new(0, 0));
    let value = |(k, design): (usize, &Vec<f64>)| {
        let sample = k * data.points.len() / AUXILIARY_DRAWS;
        let mut columns = Vec::from_iter(data.values.iter().map(|column| column[sample]));
        space.work_out_formulas(design, &data.points[sample], &mut columns);
        columns[members.start + k * members.len() / AUXILIARY_DRAWS]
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
    let outputs = data.columns(&simulated);
    let Model { surrogate, kinds } = fit(&outputs, &plateaus);
    let groups: Arc<[usize]> = outputs
        .groups()
        .enumerate()
        .flat_map(|(group, members)| members.map(move |_| group))
        .collect();
    let output_of = |column: usize| simulated.partition_point(|&other| other < column);
    let route = |model, response| Route { model, response, output: Output::Whole };
    let mut separate = Separate {
        models: vec![surrogate.clone()],
        routes: (0..data.values.len()).map(|column| route(0, output_of(column))).collect(),
    };
    for bound in &space.formulas.bound {
        for (member, response) in bound.responses.clone().enumerate() {
            separate.routes[response] = route(separate.models.len(), member);
        }
        let (columns, values) =
            ((data.values.len(), output_of), typical_values(space, data, bound));
        let simulated = (surrogate.clone(), groups.clone());
        separate
            .models
            .push(Arc::new(FormulaModel::new(space, bound, simulated, columns, &values)));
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
        match formulas
            .bound
            .iter()
            .find(|bound| usable(&responses[bound.responses.clone()]).is_none())
        {
            None => Ok(()),
            Some(bound) => Err(error!(
                State,
                "the formula {:?} has no finite value for {arguments:?}; in a system it needs one even for predicted outputs that no component really has, so clamp them with min and max",
                bound.formula.text
            )),
        }
    })
}
