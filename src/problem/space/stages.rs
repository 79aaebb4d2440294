//! When each tuning is set, and what is still unknown then.

use crate::error::{Result, error, require};
use crate::numeric::box_and_balls::BoxAndBalls;
use crate::numeric::grid::Grid;
use crate::problem::definition::{Definition, Response, Variable};
use crate::problem::limits;
use crate::problem::uncertainty::input_distribution::InputDistribution;
use crate::problem::uncertainty::random::REACH_BEYOND;

/// Tunings that observe the same quantities, and so are set together.
#[derive(Clone, Debug)]
pub struct Stage {
    pub tunings: Vec<usize>,
    /// Coordinates of a scenario.
    pub observed: Vec<usize>,
}

/// The tunings that are not fixed. They are the last coordinates of a point.
#[derive(Clone, Default)]
pub struct Tunings {
    /// In the order in which they are set. Each observes all that those before it do.
    pub stages: Vec<Stage>,
    pub grids: Vec<Option<Grid>>,
    /// For each coordinate of a scenario, the ends between which a setting that does not know it should hold.
    pub spans: Vec<(f64, f64)>,
    /// For each response, whether it may depend on a tuning.
    acts_on: Vec<bool>,
}

/// Refuses quantities that vary together, of which a tuning observes only some. Its setting would ignore
/// what those tell of the others.
fn check_independence(definition: &Definition, tuning: &Variable, sources: &[&str]) -> Result<()> {
    let balls = definition.balls.iter().map(|own| ("a ball", &own[..]));
    let correlations = definition.correlations.iter().map(|own| ("a correlation", &own.names[..]));
    let observations = definition.observations.iter().map(|own| ("observations", &own.names[..]));
    for (tie, names) in balls.chain(correlations).chain(observations) {
        let find = |is_known: bool| {
            let mut varying = names.iter().filter(|name| sources.contains(&name.as_str()));
            varying.find(|name| definition.is_known_to(tuning, name) == is_known)
        };
        if let Some((known, unknown)) = find(true).zip(find(false)) {
            return Err(error!(
                State,
                "tuning {:?}: it observes {known:?} and not {unknown:?}, and they share {tie}; let it observe both or neither",
                tuning.name
            ));
        }
    }
    Ok(())
}

fn stages(definition: &Definition, free: &[&Variable], sources: &[&str]) -> Result<Vec<Stage>> {
    let mut stages: Vec<Stage> = Vec::new();
    for (k, tuning) in free.iter().enumerate() {
        check_independence(definition, tuning, sources)?;
        let observed = Vec::from_iter(
            (0..sources.len()).filter(|&i| definition.is_known_to(tuning, sources[i])),
        );
        match stages.iter_mut().find(|own| own.observed == observed) {
            Some(stage) => stage.tunings.push(k),
            None => stages.push(Stage { tunings: vec![k], observed }),
        }
    }
    stages.sort_by_key(|own| own.observed.len());
    for (earlier, later) in stages.iter().zip(stages.iter().skip(1)) {
        if let Some(&source) = earlier.observed.iter().find(|own| !later.observed.contains(own)) {
            let [first, second] = [earlier, later].map(|own| &free[own.tunings[0]].name);
            return Err(error!(
                State,
                "tunings {first:?} and {second:?}: each observes something that the other does not, so neither is set first; let {second:?} observe {:?} too",
                sources[source]
            ));
        }
    }
    Ok(stages)
}

/// A quantity without bounds spans `beta / sqrt(n)` normal scores each way, where `n` such are unknown at
/// first. The worst case of a linear response is then at most `beta` standard deviations out.
fn spans(distribution: &InputDistribution, first: &Stage) -> Vec<(f64, f64)> {
    let sources = 0..distribution.coordinates.len();
    let is_open = |k: &usize| distribution.is_unbounded_at(*k) && !first.observed.contains(k);
    let count = sources.clone().filter(is_open).count() as f64;
    let score = (distribution.reach - REACH_BEYOND) / count.sqrt();
    let end = |k: usize, sign: f64| {
        if is_open(&k) {
            distribution.coordinates[k].at_score(sign * score, 1.0, &[])
        } else {
            sign
        }
    };
    sources.map(|k| (end(k, -1.0), end(k, 1.0))).collect()
}

impl Tunings {
    /// `sources` names the coordinates of a scenario. There are `grids` for the tunings that are not fixed.
    pub(super) fn new(
        definition: &Definition,
        sources: &[&str],
        distribution: &InputDistribution,
        grids: Vec<Option<Grid>>,
    ) -> Result<Self> {
        let free = Vec::from_iter(definition.tunings.iter().filter(|own| !own.range.is_fixed()));
        let Some(Variable { name, .. }) = free.first() else { return Ok(Self::default()) };
        require!(
            !sources.is_empty(),
            State,
            "tuning {name:?}: nothing varies, so every unit has the same setting; give a tolerance or a condition, or make it a design variable"
        );
        limits::check("tunings in steps", grids.iter().flatten().count(), limits::STEPPED_TUNINGS)?;
        let stages = stages(definition, &free, sources)?;
        let is_tuning = |name: &String| free.iter().any(|own| own.name == *name);
        let is_simulated_with = |own: &Response| {
            own.formula.is_none()
                && own.dependence.as_ref().is_none_or(|names| names.iter().any(is_tuning))
        };
        let is_tuned = |name: &String| {
            let array = definition.array_named(name).unwrap_or_default();
            let mut columns = definition.columns().enumerate();
            is_tuning(name)
                || columns.any(|(c, own)| {
                    (own.name == *name || array.contains(&c)) && is_simulated_with(own)
                })
        };
        let mut acts_on = Vec::from_iter(definition.responses.iter().map(is_simulated_with));
        for (members, formula) in definition.declared_formulas() {
            acts_on[members.columns()].fill(formula.arguments.iter().any(is_tuned));
        }
        Ok(Self { spans: spans(distribution, &stages[0]), acts_on, stages, grids })
    }

    pub fn count(&self) -> usize {
        self.grids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.grids.is_empty()
    }

    /// Whether a column may depend on a tuning. All after the responses may.
    pub fn act_on(&self, column: usize) -> bool {
        !self.is_empty() && self.acts_on.get(column).is_none_or(|&acts| acts)
    }

    /// The coordinates of a scenario that no tuning observes.
    pub fn unobserved(&self) -> Vec<usize> {
        let is_observed =
            |k: &usize| self.stages.last().is_some_and(|own| own.observed.contains(k));
        (0..self.spans.len()).filter(|k| !is_observed(k)).collect()
    }

    /// The coordinate of a scenario that lies at this place, from -1 to 1, in its span.
    pub fn in_span(&self, source: usize, place: f64) -> f64 {
        let (low, high) = self.spans[source];
        low.midpoint(high) + 0.5 * (high - low) * place
    }

    /// The places of some coordinates in their spans.
    pub fn places(scenarios: &BoxAndBalls, sources: &[usize]) -> BoxAndBalls {
        let own = |source: &usize| sources.iter().position(|own| own == source);
        let balls = scenarios.balls.iter().map(|ball| Vec::from_iter(ball.iter().filter_map(own)));
        let grids = scenarios.grids.iter().filter_map(|(k, grid)| Some((own(k)?, grid.clone())));
        BoxAndBalls {
            dimension: sources.len(),
            balls: balls.filter(|ball| !ball.is_empty()).collect(),
            grids: grids.collect(),
        }
    }
}
