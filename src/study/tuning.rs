//! Tolerances as decisions, and tunings that are set for each built unit.

use super::state::Study;
use crate::error::{Result, error, require};
use crate::problem::{Need, check_length};
use crate::robust::Judge;

/// How one built unit is to be tuned.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// One for each tuning, in the order declared; NaN for one that observes something not yet measured.
    pub settings: Vec<f64>,
    /// Whether the unit is then expected to keep the limits that the tunings act on, with their margins.
    pub keeps_limits: bool,
}

/// The tuning of a design's unit in a scenario, up to a stage.
pub(crate) fn tuning_in(judge: Judge, design: &[f64], scenario: &[f64], stage: usize) -> Tuning {
    let (space, count) = (judge.snapshot.space, judge.snapshot.definition.tunings.len());
    let (settings, keeps_limits) = judge.model().settings(stage, design, scenario);
    let mut point = space.point(design, scenario);
    space.tune(&mut point, &settings);
    let mut inputs = space.inputs_at(&point);
    let tuned = Vec::from_iter(space.varying().skip(space.first_tuning()));
    let later = space.tunings.stages.iter().skip(stage + 1).flat_map(|own| &own.tunings);
    later.for_each(|&k| inputs[tuned[k]] = f64::NAN);
    Tuning { settings: inputs.split_off(inputs.len() - count), keeps_limits }
}

impl Study {
    /// Adds a design variable that only formulas see. It is part of a design, and no input of a simulation.
    pub fn add_auxiliary(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        self.extend(|definition| definition.add_auxiliary(name, lower, upper))
    }

    /// Makes a design variable's tolerance, each way, an expression in the nominal and auxiliary variables; or its
    /// standard deviation, if it has a scatter. It may be set at any time.
    pub fn set_tolerance_formula(&mut self, design: &str, expression: &str) -> Result<()> {
        self.revise(|definition| definition.set_tolerance_formula(design, expression))
    }

    /// Adds an input that is set for each built unit. It follows the conditions, and is no part of a design.
    pub fn add_tuning(&mut self, name: &str, lower: f64, upper: f64) -> Result<()> {
        self.extend(|definition| definition.add_tuning(name, lower, upper))
    }

    /// Names the uncertain quantities that are known when a tuning is set. By default those are every tolerance,
    /// scatter and shared error, and no condition. It may be set at any time.
    pub fn set_observed(&mut self, tuning: &str, names: &[&str]) -> Result<()> {
        self.revise(|definition| definition.set_observed(tuning, names))
    }

    pub(crate) fn per_observed(&self) -> Need {
        (self.definition.observed_names().count(), "observed quantity")
    }

    pub(crate) fn per_tuning(&self) -> Need {
        (self.definition.tunings.len(), "tuning")
    }

    /// The settings for a unit that is built to a nominal design. What was `measured` on it is in the order of
    /// `names("observed")`: a design variable as built, a shared error from -1 to 1, or a condition. NaN stands for
    /// a quantity that is not yet known.
    pub fn tune(&mut self, design: &[f64], measured: &[f64]) -> Result<Tuning> {
        require!(
            !self.definition.tunings.is_empty(),
            State,
            "the problem has no tuning to set; add one"
        );
        check_length("measured", measured.len(), self.per_observed())?;
        self.consult(|search, snapshot| {
            let (space, design) = (snapshot.space, snapshot.space.design_of(design)?);
            let named = snapshot
                .definition
                .observed_names()
                .map(String::as_str)
                .zip(measured.iter().copied());
            let known = Vec::from_iter(named.filter(|own| !own.1.is_nan()));
            let scenario = space.measured_scenario(&design, &known)?;
            let stages = &space.tunings.stages;
            let missing = |stage: usize| {
                let mut names = stages[stage].observed.iter().map(|&k| &space.sources[k].0);
                names.find(|name| known.iter().all(|own| own.0 != *name))
            };
            if let Some(name) = (!stages.is_empty()).then(|| missing(0)).flatten() {
                return Err(error!(
                    Argument,
                    "measured: {name:?} is NaN, and every tuning observes it; give its value"
                ));
            }
            let stage = (1..stages.len()).take_while(|&stage| missing(stage).is_none()).count();
            Ok(tuning_in(search.judge(snapshot)?.0, &design, &scenario, stage))
        })
    }
}
