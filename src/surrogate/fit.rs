//! From a history to the surrogate of the whole problem. This is the one place that chooses a kind
//! of model, and wraps one in another.

use super::data::{Data, Demands};
use super::hazard::Guarded;
use super::interface::Surrogate;
use super::kriging::{Family, Kriging, Tuning};
use super::regression::Regression;
use super::system::{Part, System};
use super::training::Evidence;
use crate::error::Error;
use crate::history::Facts;
use crate::numeric::vector::median;
use crate::problem::{Goal, Joiner, Measure, Method, Model, Response};
use std::sync::Arc;

/// The share of a declared simulation error that a model does not try to follow.
const SMOOTHING: f64 = 0.1;

pub struct Fit {
    pub samples: usize,
    pub surrogate: Arc<dyn Surrogate>,
    /// The same, if the problem is a system.
    pub system: Option<Arc<System>>,
    /// For each component.
    pub tunings: Vec<Vec<Tuning>>,
    pub parts: Vec<Part>,
    pub evidence: Vec<Evidence>,
    /// Whether some response has never changed, so that nothing is known of where it does.
    pub is_flat: bool,
    /// Whether the samples fix the model.
    pub is_determined: bool,
    /// How many responses, after the problem's own, tell where the simulator fails.
    pub hazards: usize,
}

fn demands(facts: Facts, data: &Data) -> Vec<Demands> {
    if facts.definition.is_system() {
        return vec![Demands { is_unwarped: true, ..Demands::default() }; data.values.len()];
    }
    let of = |(response, values): (&Response, &Vec<f64>)| {
        let (measure, error) = (response.measure, response.simulation_error);
        let is_member =
            facts.definition.peak.is_some() && matches!(response.goal, Goal::Objective(_));
        Demands {
            is_unwarped: is_member
                || !error.is_none()
                || !matches!(measure, Measure::Worst | Measure::Quantile(_)),
            is_averaged: measure == Measure::Mean,
            least_noise: SMOOTHING
                * (error.absolute + error.relative * median(values.iter().map(|y| y.abs()))),
        }
    };
    facts.definition.responses.iter().zip(&data.values).map(of).collect()
}

/// A component's model, and whether its samples fix it.
fn model(facts: Facts, evidence: &Evidence, tunings: &mut Vec<Tuning>) -> (Part, bool) {
    let (options, data, mut is_determined) = (facts.options, &evidence.data, true);
    let family = if matches!(options.method, Method::Auto | Method::Counterpart) {
        Family::Extended
    } else {
        Family::Ordinary
    };
    let mut surrogate: Arc<dyn Surrogate> = match options.model {
        Model::Kriging => Arc::new(Kriging::fit(data, family, tunings, options.threads)),
        model => {
            let regression = Regression::fit(data, model == Model::Quadratic);
            is_determined = regression.is_determined;
            Arc::new(regression)
        }
    };
    let (outputs, is_guarded) = (data.values.len(), !evidence.failures.is_empty());
    if is_guarded {
        surrogate = Arc::new(Guarded::new(surrogate, outputs, &data.points, &evidence.failures));
    }
    (Part { surrogate, outputs, is_guarded }, is_determined)
}

fn joiner(facts: Facts) -> Joiner {
    facts.joiner.cloned().unwrap_or_else(|| {
        let (first, places) =
            (facts.definition.input_count(), facts.definition.direct_outputs().unwrap_or_default());
        Arc::new(move |arguments, responses| {
            responses
                .iter_mut()
                .zip(&places)
                .for_each(|(response, place)| *response = arguments[first + place]);
            Ok(())
        })
    })
}

impl Fit {
    pub fn new(facts: Facts, mut tunings: Vec<Vec<Tuning>>) -> Self {
        let (definition, responses) = (facts.definition, facts.definition.responses.len());
        let gather = |component: usize| {
            let mut evidence =
                Evidence::new(facts.history, component, definition.output_count(component));
            evidence.data.demands = demands(facts, &evidence.data);
            evidence
        };
        let evidence: Vec<Evidence> = facts.definition.component_indices().map(gather).collect();
        tunings.resize(evidence.len(), Vec::new());
        let (parts, determined): (Vec<Part>, Vec<bool>) = evidence
            .iter()
            .zip(&mut tunings)
            .map(|(evidence, tunings)| model(facts, evidence, tunings))
            .unzip();
        let system = definition
            .is_system()
            .then(|| Arc::new(System::new(facts.space, parts.clone(), joiner(facts), responses)));
        let (surrogate, hazards): (Arc<dyn Surrogate>, usize) = match &system {
            Some(system) => (system.clone(), system.hazards.len()),
            None => {
                (parts[0].surrogate.clone(), Guarded::RESPONSES * usize::from(parts[0].is_guarded))
            }
        };
        let mut columns = evidence
            .iter()
            .filter(|e| !e.data.points[0].is_empty())
            .flat_map(|evidence| &evidence.data.values);
        Self {
            samples: facts.history.samples.len(),
            is_flat: columns.any(|column| column.iter().all(|&value| value == column[0])),
            is_determined: !determined.contains(&false),
            surrogate,
            system,
            tunings,
            parts,
            evidence,
            hazards,
        }
    }

    /// Why the system function spoilt what was worked out from this fit.
    pub fn fault(&self) -> Option<Error> {
        self.system.as_ref()?.fault.get().cloned()
    }
}
