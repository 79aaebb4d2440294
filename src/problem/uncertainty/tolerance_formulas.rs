//! Tolerances and scatters whose size is a formula in the design.

use super::marginal::Marginal;
use crate::error::{Result, error, require};
use crate::problem::definition::{Definition, Variable};
use crate::problem::formula::Formula;
use crate::problem::range::Range;
use crate::problem::variables::design_formula::DesignFormula;
use crate::problem::variables::design_region::DesignAxes;
use std::sync::Arc;

/// A size of this many times the variable's own magnitude is a pole, which a search can only come near.
const POLE: f64 = 1e6;
/// A scatter of no size is given this coefficient of variation, `sd / mean`, to have a shape.
const LEAST_VARIATION: f64 = 1e-9;

fn at_design(size: &DesignFormula, design: &[f64]) -> String {
    let each = size.formula.arguments.iter().zip(&size.arguments);
    let each =
        Vec::from_iter(each.map(|(name, own)| format!("{name} = {:?}", own.exactly_at(design))));
    if each.is_empty() { "every design".into() } else { each.join(", ") }
}

impl Definition {
    /// Refuses a formula that is negative or not finite somewhere within the bounds.
    fn check_size(&self, index: usize, formula: &Arc<Formula>, axes: &DesignAxes) -> Result<()> {
        let (size, own) = (self.on_axes(formula, axes), axes.nominal(index));
        let magnitude = own.range.lower.abs().max(own.range.upper.abs()).max(size.value(&[]).abs());
        let [lowest, highest] = [-1.0, 1.0].map(|sign| size.largest(&own, |value, _| sign * value));
        let shown = [
            (lowest.0 > 0.0, lowest.1),
            (highest.0 / POLE > magnitude || highest.0.is_infinite(), highest.1),
        ];
        match shown.into_iter().find(|own| own.0) {
            None => Ok(()),
            Some((_, design)) => Err(error!(
                Argument,
                "tolerance formula of {:?}: it is {:?} at {}; keep it finite and not negative within the bounds",
                self.designs[index].name,
                formula.value(|k| size.arguments[k].exactly_at(&design)),
                at_design(&size, &design)
            )),
        }
    }

    /// The scatter of a design variable, in units of the formula that is its standard deviation.
    pub(super) fn sized_scatter(
        &self,
        index: usize,
        formula: &Arc<Formula>,
        scatter: &Marginal,
        axes: &DesignAxes,
    ) -> Result<(Marginal, Range)> {
        let (size, own) = (self.on_axes(formula, axes), axes.nominal(index));
        let mut means = Range { lower: 1.0, upper: 1.0 };
        if scatter.family().is_positive() {
            let (most, design) = size.largest(&own, |sd, mean| sd / mean);
            require!(
                most <= Marginal::MOST_VARIATION,
                Argument,
                "tolerance formula of {:?}: at {} it is {most:?} times the nominal value, too wide for a {} scatter; keep it under {} times that",
                self.designs[index].name,
                at_design(&size, &design),
                scatter.family().word(),
                Marginal::MOST_VARIATION
            );
            let least = -size.largest(&own, |sd, mean| -sd / mean).0;
            let [lower, upper] = [most, least].map(|own| own.max(LEAST_VARIATION).recip());
            means = Range { lower, upper };
        }
        Ok((Marginal::new("scatter", scatter.family().word(), means, 1.0, false)?, means))
    }

    pub(in crate::problem) fn check_tolerance_formulas(&self) -> Result<()> {
        let axes = self.design_axes(true);
        self.designs.iter().enumerate().try_for_each(|(index, own)| {
            own.tolerance_formula
                .iter()
                .try_for_each(|formula| self.check_size(index, formula, &axes))
        })
    }

    /// It replaces a tolerance, or the standard deviation of a scatter.
    pub fn set_tolerance_formula(&mut self, name: &str, text: &str) -> Result<()> {
        let thing = format!("tolerance formula of {name:?}");
        let index = self.built_index(&thing, name)?;
        require!(
            !self.designs[index].is_choice(),
            Argument,
            "{thing}: it is a choice, and nothing lies between its labels; leave the tolerance out"
        );
        let (formula, axes) = (self.formula_of_design(&thing, text)?, self.design_axes(true));
        self.check_size(index, &formula, &axes)?;
        if let Some(scatter) = &self.designs[index].marginal {
            self.sized_scatter(index, &formula, scatter, &axes)?;
        }
        let Variable { tolerance, is_relative, marginal, tolerance_formula, .. } =
            &mut self.designs[index];
        match marginal {
            None => (*tolerance, *is_relative) = ((1.0, 1.0), false),
            Some(scatter) => (scatter.sd, scatter.is_relative) = (Marginal::BY_FORMULA, false),
        }
        *tolerance_formula = Some(formula);
        Ok(())
    }
}
