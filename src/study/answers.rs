//! What the samples so far say. Asking changes no later request.

use super::Study;
use super::facts::Facts;
use super::search::Search;
use crate::error::{Result, error, require};
use crate::problem::{Goal, Model};
use crate::robust::{Estimate, Verdict};
use crate::surrogate::Doubt;

fn estimates(facts: Facts, verdict: &Verdict) -> Vec<Estimate> {
    (0..facts.definition.responses.len())
        .map(|response| verdict.finding(response).estimate)
        .collect()
}

impl Study {
    fn consult<T>(&mut self, question: impl FnOnce(&mut Search, Facts) -> Result<T>) -> Result<T> {
        self.with_search(|search, facts| {
    if let Some(component) = facts.short_components().next() {
        let (have, need) = (facts.history.successes_of(component), facts.least_samples(component));
        let what = if facts.options.model == Model::Kriging { "an answer" } else { "a cross-validated regression on these inputs" };
        let whose = facts.definition.components.get(component).map_or(String::new(), |c| format!(" of component {:?}", c.name));
        return Err(error!(State, "{what} needs {need} successful samples{whose}, and there are {have}; simulate more first"));
    }
    require!(search.fit(facts).is_determined, State, "the samples leave a coefficient of the regression open; add some that vary each input on its own");
    question(search, facts)
})
    }

    /// The nominal design to recommend: the best that is shown feasible, or else the closest.
    pub fn optimum(&mut self) -> Result<Vec<f64>> {
        self.consult(|search, facts| Ok(facts.space.nominal_at(&search.verdict(facts).design)))
    }

    /// Each response at its worst, for the optimum. Of a constraint with two limits, the end that
    /// is nearer its limit.
    pub fn robust_values(&mut self) -> Result<Vec<Estimate>> {
        self.consult(|search, facts| Ok(estimates(facts, search.verdict(facts))))
    }

    /// The inputs at which a response of the optimum is at its worst.
    pub fn worst_case(&mut self, response: &str) -> Result<Vec<f64>> {
        let responses = self.definition.responses_named(response)?;
        self.consult(|search, facts| {
            let verdict = search.verdict(facts);
            let finding = if let [response] = responses[..] {
                verdict.finding(response)
            } else {
                verdict.objective()
            };
            Ok(facts.space.inputs_at(&facts.space.point(&verdict.design, &finding.scenario)))
        })
    }

    /// [`Self::robust_values`] for any nominal design.
    pub fn assess(&mut self, design: &[f64]) -> Result<Vec<Estimate>> {
        self.consult(|search, facts| {
            Ok(estimates(facts, &search.assess(facts, facts.space.design_of(design)?)))
        })
    }

    /// The share of the designs built to this nominal one that meet every constraint.
    pub fn yield_of(&mut self, design: &[f64]) -> Result<Estimate> {
        self.consult(|search, facts| {
            Ok(search.fit(facts).landscape(facts).yield_of(&facts.space.design_of(design)?))
        })
    }

    /// What the simulator is expected to return for these inputs.
    pub fn predict(&mut self, inputs: &[f64]) -> Result<Vec<Estimate>> {
        self.consult(|search, facts| {
            let point = facts.space.point_of(inputs)?;
            let surrogate = &*search.fit(facts).surrogate;
            let mut predictor = surrogate.predictor();
            let predict = |response| {
                Estimate::of(surrogate, response, predictor.predict(response, &point, Doubt::Total))
            };
            Ok((0..facts.definition.responses.len()).map(predict).collect())
        })
    }

    /// Whether the optimum is shown to meet every constraint.
    pub(super) fn is_feasible(&mut self) -> bool {
        self.consult(|search, facts| {
            // With fewer samples than this, the model's standard errors are themselves a guess.
            let is_founded = (0..facts.space.component_count())
                .all(|c| facts.history.successes_of(c) > 2 * facts.space.part(c).dimension())
                || facts.options.model != Model::Kriging;
            Ok((is_founded
                || facts.definition.responses.iter().all(|r| matches!(r.goal, Goal::Objective(_))))
                && search.verdict(facts).meets_constraints())
        })
        .unwrap_or(false)
    }
}
