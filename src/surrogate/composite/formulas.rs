//! Responses that are formulas. Each is a small system, whose one component is the simulator.

use std::sync::Arc;

use super::system::{Part, System};
use crate::error::error;
use crate::history::Snapshot;
use crate::problem::{Space, SystemFunction};
use crate::surrogate::model::{Model, ModelKind};
use crate::surrogate::nonsmooth::plateau::Plateau;
use crate::surrogate::separate::{Output, Route, Separate};
use crate::surrogate::training::data::Data;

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
        separate.models.push(Arc::new(System::of_formula(
            space,
            part.clone(),
            bound,
            output_of,
            &data.values[bound.response],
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
