//! Distributions, yields, and how often a design fails.

use super::state::Study;
use crate::error::{Result, require};
use crate::problem::{Definition, Goal, Measure};
use crate::robust::{Criterion, Estimate, Judge, Probability, Risk};
use std::ops::Range;

/// How often a design fails, where, and because of what.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reliability {
    /// That of a failure.
    pub probability: Probability,
    /// The inputs of the likeliest unit that fails; if none does, of the one that comes nearest.
    pub design_point: Vec<f64>,
    /// Each quantity's share of the risk, in the order of `names("uncertain")`. They add up to 1.
    pub shares: Vec<f64>,
}

/// The limits that a probability is of.
#[derive(Clone)]
pub(crate) enum Limits {
    /// All but those that are judged at their nominal values.
    Any,
    Yield,
    Of(Range<usize>),
}

impl Limits {
    fn named(definition: &Definition, name: &str) -> Result<Self> {
        if name.is_empty() {
            return Ok(Self::Any);
        }
        let members = definition.responses_named(name)?;
        if Some(members.first()) == definition.yield_objective() {
            return Ok(Self::Yield);
        }
        require!(
            matches!(definition.responses[members.first()].goal, Goal::Constraint(_)),
            Argument,
            "failure probability of {name:?}: an objective has no limit to break; name a constraint, or give \"\" for any"
        );
        Ok(Self::Of(members.columns()))
    }

    /// Of a criterion, the members that are among them.
    fn select(&self, criterion: Criterion) -> Option<Criterion> {
        match self {
            Self::Any => (criterion.measure != Measure::Nominal).then_some(criterion),
            Self::Yield => (criterion.measure == Measure::Yield).then_some(criterion),
            Self::Of(columns) if columns.contains(&criterion.response) && columns.len() > 1 => {
                Some(criterion)
            }
            Self::Of(columns) => criterion
                .responses()
                .contains(&columns.start)
                .then(|| criterion.of_member(columns.start)),
        }
    }

    pub(crate) fn reliability(&self, judge: Judge, design: &[f64]) -> Reliability {
        let Risk { probability, design_point, shares } = judge.risk(design, |own| self.select(own));
        let (space, definition) = (judge.snapshot.space, judge.snapshot.definition);
        let share = |name: &String| {
            space.sources.iter().position(|own| own.0 == *name).map_or(0.0, |k| shares[k])
        };
        Reliability {
            probability,
            design_point: space.inputs_at(&judge.model().point(design, &design_point)),
            shares: definition.uncertain_names().map(share).collect(),
        }
    }
}

impl Study {
    /// Adds a condition without bounds. The `family` is `normal`, `lognormal`, `gumbel` (of largest
    /// values), `weibull`, `gamma` or `uniform`.
    pub fn add_random(&mut self, name: &str, family: &str, mean: f64, sd: f64) -> Result<()> {
        self.extend(|definition| definition.add_random(name, family, mean, sd))
    }

    /// Lets a design variable be built with a distribution whose mean is its nominal value. It replaces a
    /// tolerance, and may be set at any time.
    pub fn set_scatter(&mut self, design: &str, family: &str, sd: f64) -> Result<()> {
        self.revise(|definition| definition.set_scatter(design, family, sd, false))
    }

    /// The same with `sd = share * |nominal|`.
    pub fn set_relative_scatter(&mut self, design: &str, family: &str, share: f64) -> Result<()> {
        self.revise(|definition| definition.set_scatter(design, family, share, true))
    }

    /// Correlates the normal scores of two uncertain quantities.
    pub fn set_correlation(&mut self, first: &str, second: &str, rho: f64) -> Result<()> {
        self.extend(|definition| definition.set_correlation(first, second, rho))
    }

    /// Makes measured scenarios, row by row, the distribution of some quantities. Repeats count. The units
    /// are those of [`Self::set_normal`].
    pub fn set_observations(&mut self, names: &[&str], rows: &[f64]) -> Result<()> {
        self.extend(|definition| definition.set_observations(names, rows))
    }

    /// Under a measure or a yield, takes a quantity at its worst for each built unit instead of drawing it.
    pub fn set_interval(&mut self, name: &str) -> Result<()> {
        self.extend(|definition| definition.set_interval(name))
    }

    /// Requires this share of the built units to keep all constraints that have no measure of their own.
    pub fn set_required_yield(&mut self, share: f64) -> Result<()> {
        self.extend(|definition| definition.set_required_yield(share))
    }

    /// Adds that share as the objective. The simulator leaves it out.
    pub fn add_yield_objective(&mut self, name: &str) -> Result<()> {
        self.extend(|definition| definition.add_yield_objective(name))
    }

    fn on_limits<T>(
        &mut self,
        design: &[f64],
        name: &str,
        question: impl FnOnce(Judge, &[f64], Limits) -> T,
    ) -> Result<T> {
        let limits = Limits::named(&self.definition, name)?;
        let answer = self.consult(|search, snapshot| {
            Ok(question(search.judge(snapshot)?.0, &snapshot.space.design_of(design)?, limits))
        })?;
        self.has_given_probability = true;
        Ok(answer)
    }

    /// The probability that a unit built to a nominal design breaks a constraint; an array by any member.
    /// An empty name stands for any constraint that is not judged at its nominal value.
    pub fn failure_probability(&mut self, design: &[f64], constraint: &str) -> Result<Probability> {
        self.on_limits(design, constraint, |judge, design, limits| {
            judge.failure_probability(design, |own| limits.select(own))
        })
    }

    /// [`Self::failure_probability`], with the design point and each quantity's share of the risk.
    pub fn reliability(&mut self, design: &[f64], constraint: &str) -> Result<Reliability> {
        self.on_limits(design, constraint, |judge, design, limits| {
            limits.reliability(judge, design)
        })
    }

    /// The share of the units built to this nominal design that meet every constraint. A quantity with no
    /// distribution is taken as uniform, and a ball as evenly filled; the summary then says so.
    pub fn yield_of(&mut self, design: &[f64]) -> Result<Estimate> {
        self.failure_probability(design, "").map(|own| own.complement())
    }
}
