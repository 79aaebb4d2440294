//! Variables that take only some values: steps, catalogues and choices.

use crate::error::{Result, error, require};
use crate::numeric::grid::{Grid, Levels};
use crate::numeric::scale::Scale;
use crate::problem::definition::{Definition, ScaleChoice, Stock, StockKind, Variable, listed};
use crate::problem::lengths::check_finite;
use crate::problem::limits;
use crate::problem::range::Range;

/// A value is taken for a stock size that it matches to six digits, as tables are often written...
const SAME_DIGITS: f64 = 6e-6;
/// ...if it is this share of the way to the next at most.
const SAME_SHARE: f64 = 0.01;
/// Arithmetic leaves a size of zero out by up to this share of that way.
const ROUNDING: f64 = 1e-9;

impl Variable {
    /// `None` if the variable is continuous, or fixed.
    pub(in crate::problem) fn grid(&self, scale: Scale) -> Option<Grid> {
        let Stock { levels, .. } = self.stock.as_ref().filter(|_| !self.range.is_fixed())?;
        Some(Grid { levels: levels.clone(), scale, is_ordered: !self.is_choice() })
    }

    /// The stock size that a value is but for rounding. It may lie beyond the bounds, as a sample may.
    pub(in crate::problem) fn in_stock(&self, array: &str, value: f64) -> Result<f64> {
        let (Some(Stock { kind, bounds, levels, .. }), name) = (&self.stock, &self.name) else {
            return Ok(value);
        };
        let around = |levels: &Levels| levels.around(value).map(|level| levels.value(level));
        let [below, above] = match kind {
            StockKind::Catalogue(all) => around(all),
            StockKind::Step(step) if value < bounds.lower || value > levels.last() => {
                let below = bounds.lower + ((value - bounds.lower) / step).floor() * step;
                [below, below + step]
            }
            _ => around(levels),
        };
        let spacing = if above > below { above - below } else { above.abs() };
        let matches = |size: &f64| {
            (value - size).abs()
                <= (SAME_DIGITS * size.abs()).clamp(ROUNDING * spacing, SAME_SHARE * spacing)
        };
        [levels.nearest(value), below, above].into_iter().find(matches).ok_or_else(|| match kind {
            StockKind::Choice(labels) => error!(Argument, "{array}: {name:?} is {value:?}; give the position of a label, from 1 to {}", labels.len()),
            _ => error!(Argument, "{array}: {name:?} is {value:?}, which is not one of its values; the nearest are {below:?} and {above:?}"),
        })
    }
}

impl Definition {
    /// Refuses a term, for each design variable, that would do arithmetic on a label.
    pub(in crate::problem) fn refuse_choices(&self, thing: &str, terms: &[f64]) -> Result<()> {
        match self
            .designs
            .iter()
            .zip(terms)
            .find(|(design, term)| design.is_choice() && **term != 0.0)
        {
            None => Ok(()),
            Some((Variable { name, .. }, term)) => Err(error!(
                Argument,
                "{thing}: it has {term:?} for {name:?}, whose labels are not amounts; give 0 for a choice"
            )),
        }
    }

    fn choice(&self, kind: &str, name: &str, labels: &[&str]) -> Result<Variable> {
        let (variable, thing) = (
            self.variable(kind, name, 1.0, labels.len().max(1) as f64)?,
            format!("{kind} {name:?}"),
        );
        limits::check(&format!("labels of {thing}"), labels.len(), limits::LABELS)?;
        let earlier: usize = self.inputs().map(|input| input.labels().len()).sum();
        limits::check("labels of all choices", earlier + labels.len(), limits::ALL_LABELS)?;
        require!(
            labels.iter().any(|label| !label.is_empty()),
            Argument,
            "{thing}: it has no label; list at least one"
        );
        for (i, label) in labels.iter().enumerate() {
            Self::default().introduce(&format!("{thing}, label"), label)?;
            require!(
                labels[..i].iter().all(|earlier| earlier.to_uppercase() != label.to_uppercase()),
                Argument,
                "{thing}: the label {label:?} is there twice, letter case aside; list each once"
            );
        }
        let (kind, bounds) =
            (StockKind::Choice(labels.iter().map(|&label| label.into()).collect()), variable.range);
        let stock = Stock {
            kind,
            bounds,
            levels: Levels::steps(1.0, bounds.upper, 1.0),
            had_repeats: false,
        };
        Ok(Variable { scale: ScaleChoice::Linear, stock: Some(stock), ..variable })
    }

    pub fn add_design_choice(&mut self, name: &str, labels: &[&str]) -> Result<()> {
        self.designs.push(self.choice("design choice", name, labels)?);
        Ok(())
    }

    pub fn add_environment_choice(&mut self, name: &str, labels: &[&str]) -> Result<()> {
        self.environments.push(self.choice("environment choice", name, labels)?);
        Ok(())
    }

    pub fn set_step(&mut self, name: &str, step: f64) -> Result<()> {
        let thing = format!("step of {name:?}");
        self.set_stock(&thing, name, |bounds @ Range { lower, upper }| {
            require!(step > 0.0 && step.is_finite(), Argument, "{thing}: it is {step:?}; give a positive number");
            require!(
                bounds.width() / step < limits::STEPS as f64 && step > 8.0 * f64::EPSILON * lower.abs().max(upper.abs()),
                Limit,
                "{thing}: {step:?} is too fine for the range from {lower:?} to {upper:?}; give one that makes at most {} values, or none",
                limits::STEPS
            );
            let levels = Levels::steps(lower, upper, step);
            require!(
                levels.count() > 1 || bounds.is_fixed(),
                Argument,
                "{thing}: {step:?} is wider than the range from {lower:?} to {upper:?}; give a smaller one, or fix the variable with equal bounds"
            );
            Ok(Stock { kind: StockKind::Step(step), bounds, levels, had_repeats: false })
        })
    }

    pub fn set_values(&mut self, name: &str, values: &[f64]) -> Result<()> {
        let thing = format!("values of {name:?}");
        self.set_stock(&thing, name, |bounds @ Range { lower, upper }| {
            require!(!values.is_empty(), Argument, "{thing}: the catalogue is empty; give at least one value");
            limits::check(&thing, values.len(), limits::CATALOGUE)?;
            check_finite(&thing, values)?;
            let mut all = values.to_vec();
            all.sort_by(f64::total_cmp);
            all.dedup();
            let inside: Vec<f64> = all.iter().copied().filter(|&value| bounds.contains(value)).collect();
            require!(!inside.is_empty(), Argument, "{thing}: none lies within its bounds from {lower:?} to {upper:?}; check the units, or widen the bounds");
            let (had_repeats, levels) = (all.len() < values.len(), Levels::Listed(inside.into()));
            Ok(Stock { kind: StockKind::Catalogue(Levels::Listed(all.into())), bounds, levels, had_repeats })
        })
    }

    /// Gives a variable the stock that `within` finds for its declared bounds, in place of any earlier one.
    fn set_stock(
        &mut self,
        thing: &str,
        name: &str,
        within: impl FnOnce(Range) -> Result<Stock>,
    ) -> Result<()> {
        let (index, former) = self.variable_named(thing, name)?;
        require!(
            !former.is_choice(),
            Argument,
            "{thing}: it is a choice, which has its labels instead; leave this out"
        );
        require!(
            index < self.designs.len() || !self.balls.iter().flatten().any(|member| member == name),
            Argument,
            "{thing}: it lies in a ball, which holds only quantities that vary smoothly; leave out one or the other"
        );
        require!(
            former.marginal.as_ref().is_none_or(|own| own.mean.is_none()),
            Argument,
            "{thing}: it is random, and takes any value; declare it with bounds and give it observations instead"
        );
        let bounds = former.stock.as_ref().map_or(former.range, |stock| stock.bounds);
        let stock = within(bounds)?;
        let range = Range { lower: stock.levels.value(0), upper: stock.levels.last() };
        require!(
            !(former.is_relative && range.contains(0.0)),
            Argument,
            "{thing}: they reach zero, where its relative tolerance is none at all; leave those out"
        );
        let marginal = former.scatter_within(thing, range)?;
        let mut variable = Variable { range, stock: Some(stock), marginal, ..former.clone() };
        self.swap_variable(index, &mut variable);
        let has_rules = !self.linear_constraints.is_empty() || !self.design_constraints.is_empty();
        let leaves_a_design = !has_rules || self.design_region(&self.design_axes(true)).is_some();
        if !leaves_a_design {
            self.swap_variable(index, &mut variable);
        }
        require!(
            leaves_a_design,
            Argument,
            "{thing}: with these values no design meets the constraints on the design; give others, or widen the limits"
        );
        Ok(())
    }

    pub(in crate::problem) fn variable_named(
        &self,
        thing: &str,
        name: &str,
    ) -> Result<(usize, &Variable)> {
        self.variables().enumerate().find(|(_, own)| own.name == name).ok_or_else(|| {
            let known = listed(self.variables().map(|own| &own.name));
            error!(Argument, "{thing}: no variable has that name; use one of: {known}")
        })
    }

    pub(in crate::problem) fn swap_variable(&mut self, index: usize, variable: &mut Variable) {
        if let Some(own) = self.variables_mut().nth(index) {
            std::mem::swap(own, variable);
        }
    }

    /// The variable that each input of a component stands for; in a system, at its first instance.
    pub fn inputs_of(&self, component: usize) -> Vec<&Variable> {
        match self.instances.iter().find(|(own, _)| *own == component) {
            Some((_, names)) => names
                .iter()
                .filter_map(|name| self.inputs().find(|input| input.name == *name))
                .collect(),
            None => self.inputs().collect(),
        }
    }
}
