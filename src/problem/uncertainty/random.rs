//! Declaring quantities that follow a distribution which is not cut: random conditions, and scatter.

use super::description::Description;
use super::marginal::{MOST_REACH, Marginal};
use crate::error::{Result, require};
use crate::numeric::family::Family;
use crate::problem::definition::{Definition, Variable};
use crate::problem::range::Range;
use crate::problem::variables::design_region::DesignAxes;
use std::borrow::Cow;

/// Simulations reach this many scores beyond the rarest level that is asked for, as its failures do.
pub const REACH_BEYOND: f64 = 1.5;
/// A mean looks at no tail, and is simulated as widely as this reliability index would be.
const LEAST_BETA: f64 = 3.0;
/// The index of a design is not known before an analysis, which is ready for this one.
const ANALYSED_BETA: f64 = 5.0;
/// No part is simulated with less than this share of its nominal size, whatever its relative scatter.
const LEAST_SIZE: f64 = 0.02;

impl Variable {
    /// Whether it may take values as far off as one likes.
    pub fn is_unbounded(&self) -> bool {
        self.marginal.as_ref().is_some_and(|own| own.family() != Family::Uniform)
    }

    /// The scatter of a design variable, if it has one, for another range of nominal values.
    pub(in crate::problem) fn scatter_within(
        &self,
        thing: &str,
        range: Range,
    ) -> Result<Option<Marginal>> {
        let again = |own: &Marginal| {
            Marginal::new(thing, own.family().word(), range, own.sd, own.is_relative)
        };
        self.marginal.as_ref().map(again).transpose()
    }

    /// Whether it is a design variable that may be built other than as intended.
    pub fn deviates(&self) -> bool {
        self.tolerance != (0.0, 0.0) || self.marginal.as_ref().is_some_and(|own| own.mean.is_none())
    }
}

impl Definition {
    pub fn add_random(&mut self, name: &str, family: &str, mean: f64, sd: f64) -> Result<()> {
        let (thing, means) = (format!("random {name:?}"), Range { lower: mean, upper: mean });
        let marginal =
            Marginal { mean: Some(mean), ..Marginal::new(&thing, family, means, sd, false)? };
        let Range { lower, upper } = marginal.range(MOST_REACH, mean);
        require!(
            mean + 1e-3 * sd > mean,
            Argument,
            "{thing}: the standard deviation {sd:?} is lost in the rounding of the mean {mean:?}; give a larger one, or a condition with equal bounds"
        );
        let variable = self.variable("random", name, lower, upper)?;
        self.environments.push(Variable { marginal: Some(marginal), ..variable });
        Ok(())
    }

    /// It replaces a tolerance, or an earlier scatter.
    pub fn set_scatter(
        &mut self,
        name: &str,
        family: &str,
        sd: f64,
        is_relative: bool,
    ) -> Result<()> {
        let thing = format!("scatter of {name:?}");
        let index = self.built_index(&thing, name)?;
        let design = &self.designs[index];
        require!(
            !design.is_choice(),
            Argument,
            "{thing}: it is a choice, and nothing lies between its labels; leave the scatter out"
        );
        let marginal = Marginal::new(&thing, family, design.range, sd, is_relative)?;
        self.refuse_described(&thing, name, &[Description::Correlation, Description::Marginal])?;
        let design = &mut self.designs[index];
        (design.marginal, design.tolerance, design.is_relative) =
            (Some(marginal), (0.0, 0.0), false);
        design.tolerance_formula = None;
        Ok(())
    }

    /// The first input that has no bounds.
    pub fn unbounded(&self) -> Option<&Variable> {
        self.inputs().find(|input| input.is_unbounded())
    }

    /// The normal scores that simulations reach, each way.
    pub fn reach(&self) -> f64 {
        let is_analysis = self.designs.iter().all(|design| design.range.is_fixed());
        let betas = self.responses.iter().filter_map(|response| self.beta_of(response.measure));
        betas.fold(if is_analysis { ANALYSED_BETA } else { LEAST_BETA }, f64::max) + REACH_BEYOND
    }

    /// The same, with the range or the tolerance that simulations reach given to each quantity that has
    /// a marginal. A model is fitted within those; probabilities are not cut at them.
    pub(in crate::problem) fn within_reach(&self, axes: &DesignAxes) -> Result<Cow<'_, Self>> {
        if self.inputs().all(|input| input.marginal.is_none()) {
            return Ok(Cow::Borrowed(self));
        }
        let (reach, mut bounded) = (self.reach(), self.clone());
        for (index, variable) in bounded.variables_mut().enumerate() {
            let Some(marginal) = &variable.marginal else { continue };
            if let Some(mean) = marginal.mean {
                variable.range = marginal.range(reach, mean);
                continue;
            }
            if let Some(formula) = &variable.tolerance_formula {
                let (scatter, means) = self.sized_scatter(index, formula, marginal, axes)?;
                (variable.tolerance, variable.marginal) =
                    (scatter.extent(reach, means), Some(scatter));
                continue;
            }
            let (mut below, mut above) = marginal.extent(reach, variable.range);
            if marginal.is_relative && variable.is_unbounded() {
                let towards_zero = if variable.range.lower > 0.0 { &mut below } else { &mut above };
                *towards_zero = towards_zero.min(1.0 - LEAST_SIZE);
            }
            (variable.tolerance, variable.is_relative) = ((below, above), marginal.is_relative);
        }
        Ok(Cow::Owned(bounded))
    }
}
