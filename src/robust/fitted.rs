//! A fitted surrogate with the criteria that it is judged by.

use super::band::Band;
use super::jumps::away_from_jumps;
use super::model::Landscape;
use super::side::Side;
use super::verdict::Verdict;
use super::warm_start::Leads;
use crate::history::Facts;
use crate::numeric::random::Random;
use crate::problem::{Grain, Method, Model};
use crate::surrogate::Fit;

/// Up to this many samples, searches take their usual effort; beyond, predictions grow dear.
const CHEAP_SAMPLES: f64 = 450.0;

pub struct Fitted {
    pub fit: Fit,
    sides: Vec<Side>,
    bands: Vec<Option<Band>>,
}

impl Fitted {
    pub fn new(facts: Facts, fit: Fit) -> Self {
        let (responses, surrogate) = (&facts.definition.responses, &*fit.surrogate);
        let mut sides = Side::all(facts.definition, surrogate);
        sides.extend((responses.len()..responses.len() + fit.hazards).map(Side::hazard));
        let band = |r: usize| {
            Band::new(
                responses[r].simulation_error,
                r,
                fit.evidence[0].data.values.get(r)?,
                surrogate,
            )
        };
        Self { bands: (0..responses.len()).map(band).collect(), sides, fit }
    }

    pub fn landscape<'a>(&'a self, facts: Facts<'a>) -> Landscape<'a> {
        let samples = self.fit.evidence.iter().map(|own| own.data.points.len()).max().unwrap_or(1);
        Landscape {
            space: facts.space,
            surrogate: &*self.fit.surrogate,
            sides: &self.sides,
            bands: &self.bands,
            grain: Grain::Usual,
            // A system function is only ever called on the host's thread.
            threads: if facts.joiner.is_some() { 1 } else { facts.options.threads },
            effort: (CHEAP_SAMPLES / samples as f64).min(1.0),
        }
    }

    pub fn recommend(&self, facts: Facts, leads: &Leads, random: &mut Random) -> Verdict {
        let (landscape, kappa, kind) =
            (self.landscape(facts), facts.options.kappa, facts.options.model);
        if facts.options.method == Method::Counterpart || kind != Model::Kriging {
            let is_linear = kind == Model::Linear && self.fit.system.is_none();
            return landscape.recommend_with(kappa, kappa, is_linear, leads, random);
        }
        let verdict = landscape.recommend(kappa, leads, random);
        away_from_jumps(&self.fit, landscape, &verdict, kappa, leads, random).unwrap_or(verdict)
    }
}
