//! From a history to the surrogate of the whole problem. This is the one place that chooses a kind
//! of model, and wraps one in another.

use super::composite::formulas::{through_formulas, with_formulas};
use super::composite::one_hot::OneHot;
use super::composite::partial::with_partial;
use super::composite::system::{Part, System};
use super::composite::yield_units::with_yield;
use super::interface::Surrogate;
use super::kriging::{Enhancement, Family};
use super::model::{Model, ModelKind};
use super::nonsmooth::hidden_constraint::HiddenConstraint;
use super::nonsmooth::plateau::{Plateau, cut_at_plateaus, plateau};
use super::nonsmooth::selection::{self, Tunings};
use super::regression::Regression;
use super::separate::Separate;
use super::training::contradictions::{Contradiction, drop_contradicted};
use super::training::data::Data;
use super::training::requirements::requirements;
use super::training::simulations::simulations;
use super::training::training_set::{TrainingSet, coarse_data};
use crate::error::Error;
use crate::history::{Simulation, Snapshot};
use crate::problem::{ColumnIndex, Method, SurrogateKind, SystemFunction};
use std::sync::Arc;

pub struct Fit {
    pub samples: usize,
    pub coarse_samples: usize,
    /// The slopes that the values contradict, which are not used.
    pub contradictions: Vec<Contradiction>,
    pub surrogate: Arc<dyn Surrogate>,
    /// The same, if the problem is a system.
    pub system: Option<Arc<System>>,
    /// For each component.
    pub tunings: Vec<Vec<Tunings>>,
    pub parts: Vec<Part>,
    pub training: Vec<TrainingSet>,
    kinds: Vec<Vec<ModelKind>>,
    one_hot: OneHot,
    /// The runs of responses that share their model units.
    pub groups: Vec<std::ops::Range<usize>>,
    /// For each response; none in a system.
    pub plateaus: Vec<Option<Plateau>>,
    /// Of the whole problem.
    pub simulations: Vec<Simulation>,
    /// Whether some simulated response has never changed, so that nothing is known of where it does.
    pub is_flat: bool,
    /// Whether the samples fix the model.
    pub is_determined: bool,
    /// The responses, after the problem's own, that tell where the simulator fails.
    pub hidden_constraints: std::ops::Range<usize>,
}

/// A component's model, the kinds that it is made of, and whether its samples fix it.
fn model(
    snapshot: Snapshot,
    one_hot: &OneHot,
    training: &TrainingSet,
    plateaus: &[Option<Plateau>],
    tunings: &mut Vec<Tunings>,
) -> (Part, Vec<ModelKind>, bool) {
    let (options, data, mut is_determined) = (snapshot.options, &training.data, true);
    let family = if matches!(options.method, Method::Auto | Method::Counterpart) {
        Family::Extended
    } else {
        Family::Ordinary
    };
    let mut fit_alike =
        |data: &Data, plateaus: &[Option<Plateau>], tunings: &mut Vec<Tunings>| match options
            .surrogate
        {
            SurrogateKind::Kriging => {
                let Model { surrogate, kinds } =
                    selection::fit(&one_hot.data(data), plateaus, family, tunings, options.threads);
                Model { surrogate: one_hot.around(surrogate, data.values.len()), kinds }
            }
            model => {
                let regression = Regression::fit(data, model == SurrogateKind::Quadratic);
                is_determined &= regression.is_determined;
                let kinds = vec![ModelKind::default(); data.values.len()];
                Model { surrogate: Arc::new(regression), kinds }
            }
        };
    let mut fit = |data: &Data, plateaus: &[Option<Plateau>]| {
        with_partial(data, plateaus, tunings, &mut fit_alike)
    };
    let has_formulas = data.requirements.iter().any(|column| column.is_formula);
    let Model { mut surrogate, kinds } = if has_formulas {
        with_formulas(snapshot.space, data, plateaus, fit)
    } else {
        fit(data, plateaus)
    };
    let is_flagged = |i: usize| {
        plateaus.iter().any(|plateau| matches!(plateau, Some(Plateau::Penalised { is_penalty, is_explained: false }) if is_penalty[i]))
    };
    let [successes, mut failures] =
        [false, true].map(|is| data.select(0, |i| is_flagged(i) == is).points);
    failures.extend(training.failures.iter().cloned());
    let (outputs, has_failures) = (data.values.len(), !failures.is_empty());
    if has_failures {
        let hidden = HiddenConstraint::new(&one_hot.images(&successes), &one_hot.images(&failures));
        let hidden = one_hot.around(Arc::new(hidden), HiddenConstraint::RESPONSES);
        surrogate = Arc::new(Separate::in_sequence([
            (surrogate, outputs),
            (hidden, HiddenConstraint::RESPONSES),
        ]));
    }
    (Part { surrogate, outputs, has_failures }, kinds, is_determined)
}

/// From the inputs and the instances' outputs to what a simulator of the whole would return.
fn joining_function(snapshot: Snapshot) -> SystemFunction {
    snapshot.system_function.cloned().unwrap_or_else(|| {
        let (first, places) = (
            snapshot.definition.input_count(),
            snapshot.definition.direct_outputs().unwrap_or_default(),
        );
        Arc::new(move |arguments, responses| {
            responses
                .iter_mut()
                .zip(&places)
                .for_each(|(response, place)| *response = arguments[first + place]);
            Ok(())
        })
    })
}

fn system_function(snapshot: Snapshot) -> SystemFunction {
    through_formulas(snapshot, joining_function(snapshot))
}

impl Fit {
    /// If `keeps_kernels`, a kernel keeps its form unless a sample refutes it.
    pub fn new(snapshot: Snapshot, mut tunings: Vec<Vec<Tunings>>, keeps_kernels: bool) -> Self {
        let (definition, responses) = (snapshot.definition, snapshot.definition.responses.len());
        let may_be_nonsmooth = !definition.is_system()
            && snapshot.options.surrogate == SurrogateKind::Kriging
            && snapshot.options.method != Method::Counterpart;
        let mut groups = Vec::from_iter(snapshot.groups());
        let gather = |component: usize| {
            let mut training = TrainingSet::new(snapshot, component);
            if may_be_nonsmooth {
                let cut = |members| cut_at_plateaus(definition, &training.data, members);
                groups = groups.drain(..).flat_map(cut).collect();
            }
            training.data.requirements = requirements(snapshot, component, &training.data, &groups);
            let part = snapshot.space.part(component);
            training.data.alternative_scales = part.alternative_scales();
            let ignored = |column| definition.ignored(ColumnIndex(column), part.varying());
            let columns = if definition.is_system() { 0 } else { definition.column_count() };
            training.data.ignored = (0..columns).map(ignored).collect();
            training.data.keeps_kernels = keeps_kernels;
            let (choices, positive) = (
                part.choices().count(),
                part.varying().filter(|&i| part.input_ranges[i].lower > 0.0).count(),
            );
            training.data.has_positive_inputs =
                3 * (positive - choices) > 2 * (part.dimension() - choices);
            training.data.coarse = coarse_data(snapshot, &training.data);
            training
        };
        let mut training: Vec<TrainingSet> =
            snapshot.definition.component_indices().map(gather).collect();
        let contradictions = drop_contradicted(&mut training[0].data);
        tunings.resize(training.len(), Vec::new());
        let of_group = |members: &std::ops::Range<usize>| {
            let own =
                may_be_nonsmooth.then(|| plateau(definition, &training[0].data, members.clone()));
            vec![own.flatten(); members.len()]
        };
        let plateaus = Vec::from_iter(groups.iter().flat_map(of_group));
        let (parts, kinds, determined): (Vec<Part>, Vec<_>, Vec<bool>) = training
            .iter()
            .zip(&mut tunings)
            .enumerate()
            .map(|(c, (training, tunings))| {
                model(snapshot, &OneHot::new(snapshot.space.part(c)), training, &plateaus, tunings)
            })
            .collect();
        let system = definition.is_system().then(|| {
            Arc::new(System::new(
                snapshot.space,
                parts.clone(),
                system_function(snapshot),
                groups.clone(),
            ))
        });
        let (surrogate, hidden_constraints): (Arc<dyn Surrogate>, _) = match &system {
            Some(system) => {
                (system.clone(), responses..responses + system.hidden_constraints.len())
            }
            None => (
                parts[0].surrogate.clone(),
                parts[0].outputs
                    ..parts[0].outputs
                        + HiddenConstraint::RESPONSES * usize::from(parts[0].has_failures),
            ),
        };
        let simulations = match &system {
            None => simulations(snapshot, &training[0], &*surrogate),
            Some(system) => {
                snapshot.system_simulations(&system_function(snapshot)).unwrap_or_else(|error| {
                    system.fault.get_or_init(|| error);
                    Vec::new()
                })
            }
        };
        let surrogate = match definition.yield_objective() {
            Some(own) => with_yield(surrogate, hidden_constraints.end, own.column().0),
            None => surrogate,
        };
        let has_flat_group = |data: &Data| {
            let is_flat = |mut members: std::ops::Range<usize>| {
                members.all(|r| data.is_constant(r) && !data.requirements(r).is_formula)
            };
            match system {
                Some(_) => data.groups().any(is_flat),
                None => snapshot.groups().chain(snapshot.output_groups()).any(is_flat),
            }
        };
        Self {
            samples: snapshot.history.samples.len(),
            coarse_samples: snapshot.history.coarse.len(),
            contradictions,
            is_flat: training
                .iter()
                .any(|own| !own.data.points[0].is_empty() && has_flat_group(&own.data)),
            groups,
            plateaus,
            simulations,
            is_determined: !determined.contains(&false),
            surrogate,
            system,
            tunings,
            parts,
            training,
            kinds,
            one_hot: OneHot::new(snapshot.space.part(0)),
            hidden_constraints,
        }
    }

    /// The surrogate with the standard errors that samples at these open points will leave.
    pub fn anticipating(&self, open: &[&[f64]], threads: usize) -> Arc<dyn Surrogate> {
        if open.is_empty() {
            self.surrogate.clone()
        } else {
            self.surrogate.anticipating(open, threads).into()
        }
    }

    /// For each coordinate of a point, the logarithm of its inverse length scale in the kernel where
    /// that is largest. A system or a regression has none.
    pub fn log_rates(&self) -> Option<Vec<f64>> {
        let kernels = self.tunings[0].iter().filter_map(Tunings::log_rates).map(<[f64]>::to_vec);
        let largest = kernels.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.max(b)).collect());
        let largest = largest.filter(|_| self.system.is_none())?;
        let mut rates = vec![0.0; self.training[0].data.points[0].len()];
        self.one_hot.pull_back(&largest, &mut rates);
        Some(rates)
    }

    /// The most observations that a prediction weighs.
    pub fn size(&self) -> usize {
        let samples = self
            .training
            .iter()
            .map(|own| own.data.points.len() + own.data.partial.len())
            .max()
            .unwrap_or(1);
        let joints = self.kinds[0].iter().filter_map(|kind| kind.joint.as_ref());
        joints.map(|joint| joint.observations()).fold(samples, usize::max)
    }

    /// One column of each group that is simulated and varies, with what enhances its model.
    pub fn enhancements(&self) -> impl Iterator<Item = (ColumnIndex, Option<Enhancement>)> {
        let data = &self.training[0].data;
        let is_modelled = |&c: &usize| !data.requirements(c).is_formula && !data.is_constant(c);
        let of = |c: usize| self.kinds[0][c].joint.as_ref().map(|joint| joint.enhancement);
        data.representatives().filter(is_modelled).map(move |c| (ColumnIndex(c), of(c)))
    }

    /// The share of a column's variance at a point that a coarse simulation there would remove.
    pub fn coarse_share(&self, column: ColumnIndex, point: &[f64]) -> f64 {
        let joint = self.kinds[0].get(column.0).and_then(|kind| kind.joint.as_ref());
        joint.map_or(0.0, |joint| joint.coarse_share(&self.one_hot.images(&[point])[0]))
    }

    /// Whether a response of a plain problem is discontinuous.
    pub fn is_discontinuous(&self, column: ColumnIndex) -> bool {
        self.kinds[0].get(column.0).is_some_and(|kind| kind.has_border)
    }

    /// Whether some response is discontinuous, or the simulator fails in a region.
    pub fn has_border(&self) -> bool {
        self.parts.iter().any(|part| part.has_failures)
            || self.kinds.iter().flatten().any(|kind| kind.has_border)
    }

    /// Why the system function spoilt what was worked out from this fit.
    pub fn fault(&self) -> Option<Error> {
        self.system.as_ref()?.fault.get().cloned()
    }
}
