//! A fitted surrogate with the criteria that it is judged by.

use super::band::Band;
use super::criterion::Criterion;
use super::jumps::away_from_jumps;
use super::model::RobustModel;
use super::verdict::Verdict;
use super::warm_start::WarmStart;
use crate::history::Snapshot;
use crate::numeric::random::Random;
use crate::problem::{Method, Quadrature, SurrogateKind};
use crate::surrogate::Fit;

/// Up to this many samples, searches take their usual effort; beyond, predictions grow dear.
const CHEAP_SAMPLES: f64 = 450.0;

pub struct Fitted {
    pub fit: Fit,
    criteria: Vec<Criterion>,
    bands: Vec<Option<Band>>,
}

impl Fitted {
    pub fn new(snapshot: Snapshot, fit: Fit) -> Self {
        let (responses, surrogate) = (&snapshot.definition.responses, &*fit.surrogate);
        let mut criteria = Criterion::all(snapshot.definition, surrogate);
        criteria.extend(
            (responses.len()..responses.len() + fit.hidden_constraints)
                .map(Criterion::hidden_constraint),
        );
        let band = |r: usize| {
            Band::new(
                responses[r].simulation_error,
                r,
                fit.training[0].data.values.get(r)?,
                surrogate,
            )
        };
        Self { bands: (0..responses.len()).map(band).collect(), criteria, fit }
    }

    pub fn robust_model<'a>(&'a self, snapshot: Snapshot<'a>) -> RobustModel<'a> {
        let samples = self.fit.training.iter().map(|own| own.data.points.len()).max().unwrap_or(1);
        RobustModel {
            space: snapshot.space,
            surrogate: &*self.fit.surrogate,
            criteria: &self.criteria,
            bands: &self.bands,
            quadrature: Quadrature::Usual,
            // A system function is only ever called on the host's thread.
            threads: if snapshot.system_function.is_some() { 1 } else { snapshot.options.threads },
            effort: (CHEAP_SAMPLES / samples as f64).min(1.0),
        }
    }

    pub fn recommend(
        &self,
        snapshot: Snapshot,
        warm_start: &WarmStart,
        random: &mut Random,
    ) -> Verdict {
        let (model, kappa, kind) =
            (self.robust_model(snapshot), snapshot.options.kappa, snapshot.options.surrogate);
        if snapshot.options.method == Method::Counterpart || kind != SurrogateKind::Kriging {
            let is_linear = kind == SurrogateKind::Linear && self.fit.system.is_none();
            return model.recommend_with(kappa, kappa, is_linear, warm_start, random);
        }
        let verdict = model.recommend(kappa, warm_start, random);
        away_from_jumps(&self.fit, model, &verdict, kappa, warm_start, random).unwrap_or(verdict)
    }
}
