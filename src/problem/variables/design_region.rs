//! The nominal designs that are allowed.

use super::design_formula::{DesignFormula, Nominal};
use crate::numeric::grid::Grid;
use crate::problem::formula::{Formula, Meaning, Scope};
use std::sync::Arc;

use crate::error::{Result, require};
use crate::numeric::region::{CURVE_MARGIN, Curve, HalfSpace, Region};
use crate::numeric::scale::Scale;
use crate::numeric::vector::{dot, norm};
use crate::problem::definition::{
    Definition, DesignConstraint, LinearConstraint, ScaleChoice, Variable,
};
use crate::problem::limits;
use crate::problem::range::Range;

/// The range and the scale of each design variable, fixed ones too; and the grids, by variable.
#[derive(Clone)]
pub struct DesignAxes(pub Vec<(Range, Scale)>, Vec<Option<Grid>>);

impl DesignAxes {
    fn free(&self) -> impl Iterator<Item = (usize, &(Range, Scale))> {
        self.0.iter().enumerate().filter(|(_, (range, _))| !range.is_fixed())
    }

    pub fn nominal(&self, variable: usize) -> Nominal {
        let (range, scale) = self.0[variable];
        let place = self.free().take_while(|own| own.0 < variable).count();
        let place = (!range.is_fixed()).then_some(place);
        Nominal { range, scale, grid: self.1[variable].clone(), place }
    }

    /// The nominal design in the user's units.
    pub fn nominal_at(&self, design: &[f64]) -> Vec<f64> {
        let mut nominal: Vec<f64> = self.0.iter().map(|(range, _)| range.lower).collect();
        for ((i, (range, scale)), &x) in self.free().zip(design) {
            let in_stock = self.1[i].as_ref().and_then(|grid| grid.value_at(x));
            nominal[i] = in_stock.unwrap_or_else(|| range.at(scale.share(x)));
        }
        nominal
    }

    /// The curves that keep a function of the nominal design, which writes its slopes, within limits.
    fn curves(
        &self,
        limits: Range,
        function: impl Fn(&[f64], &mut [f64]) -> f64 + Send + Sync + 'static,
    ) -> impl Iterator<Item = Curve> {
        /// Equal limits are met to within this share of a range.
        const EQUALITY: f64 = 10.0 * CURVE_MARGIN;
        let function = Arc::new(function);
        let side = move |(sign, limit): (f64, f64)| -> Curve {
            let (axes, function) = (self.clone(), function.clone());
            Arc::new(move |design, gradient| {
                let (nominal, mut slopes) = (axes.nominal_at(design), vec![0.0; axes.0.len()]);
                let excess = sign * (function(&nominal, &mut slopes) - limit);
                for ((i, (range, scale)), slope) in axes.free().zip(&mut *gradient) {
                    *slope =
                        sign * slopes[i] * range.width() * scale.slope(range.share_of(nominal[i]));
                }
                let least_width = 2.0 * EQUALITY * norm(gradient);
                let widening =
                    if least_width.is_finite() { least_width - limits.width() } else { 0.0 };
                excess - 0.5 * widening.max(0.0)
            })
        };
        [(-1.0, limits.lower), (1.0, limits.upper)]
            .into_iter()
            .filter(|side| side.1.is_finite())
            .map(side)
    }

    /// The same for a weighted sum of variables whose scales are linear.
    fn cuts(&self, limits: Range, coefficients: &[f64]) -> Vec<HalfSpace> {
        let offset: f64 =
            coefficients.iter().zip(&self.0).map(|(c, (range, _))| c * range.lower).sum();
        let normal: Vec<f64> = self
            .free()
            .map(|(i, (range, _))| coefficients.get(i).map_or(0.0, |c| c * range.width()))
            .collect();
        let length = norm(&normal).max(1e-9 * offset.abs()).max(f64::MIN_POSITIVE);
        let side = |(sign, limit): (f64, f64)| HalfSpace {
            normal: normal.iter().map(|n| sign * n / length).collect(),
            limit: sign * (limit - offset) / length,
        };
        // A limit far beyond the box cuts nothing off.
        let matters = |cut: &HalfSpace| cut.limit <= normal.len() as f64 || cut.limit.is_nan();
        [(-1.0, limits.lower), (1.0, limits.upper)].into_iter().map(side).filter(matters).collect()
    }
}

struct DesignScope<'a>(&'a Definition);

impl Scope for DesignScope<'_> {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        let is_design = |name: &str| self.0.designs.iter().any(|design| design.name == name);
        let formula = self
            .0
            .responses
            .iter()
            .find(|response| response.name == name)
            .and_then(|response| response.formula.as_ref())
            .filter(|formula| formula.array.is_none());
        let of_design =
            formula.filter(|formula| formula.arguments.iter().all(|name| is_design(name)));
        is_design(name)
            .then_some(Meaning::Argument)
            .or(of_design.map(|formula| Meaning::Formula(&formula.text)))
    }

    fn names(&self) -> Vec<&str> {
        self.0.designs.iter().map(|design| design.name.as_str()).collect()
    }

    fn kinds(&self) -> &'static str {
        "a design variable"
    }
}

impl Definition {
    /// Reads an expression in the design variables; `thing` names it in errors.
    pub(in crate::problem) fn formula_of_design(
        &self,
        thing: &str,
        text: &str,
    ) -> Result<Arc<Formula>> {
        Formula::new(thing, text, &DesignScope(self)).map(Arc::new)
    }

    pub(in crate::problem) fn on_axes(
        &self,
        formula: &Arc<Formula>,
        axes: &DesignAxes,
    ) -> DesignFormula {
        let place = |name: &String| self.designs.iter().position(|design| design.name == *name);
        let arguments = formula.arguments.iter().filter_map(place).map(|i| axes.nominal(i));
        DesignFormula { formula: formula.clone(), arguments: arguments.collect() }
    }

    pub(in crate::problem) fn design_axes(&self, may_guess: bool) -> DesignAxes {
        let axis = |(i, design): (usize, &Variable)| {
            let scale = self.scale_of(i, design, may_guess);
            ((design.range, scale), design.grid(scale))
        };
        let (axes, grids) = self.designs.iter().enumerate().map(axis).unzip();
        DesignAxes(axes, grids)
    }

    /// The allowed designs, by the position of each variable that is not fixed. `None` if none is found.
    pub(in crate::problem) fn design_region(&self, axes: &DesignAxes) -> Option<Region> {
        let (mut cuts, mut curves) = (Vec::new(), Vec::new());
        for LinearConstraint { coefficients, limits, .. } in &self.linear_constraints {
            if coefficients
                .iter()
                .zip(&axes.0)
                .all(|(&c, (_, scale))| c == 0.0 || scale.is_linear())
            {
                cuts.extend(axes.cuts(*limits, coefficients));
                continue;
            }
            let coefficients = coefficients.clone();
            curves.extend(axes.curves(*limits, move |nominal, slopes| {
                slopes[..coefficients.len()].copy_from_slice(&coefficients);
                dot(&coefficients, nominal)
            }));
        }
        for DesignConstraint { formula, limits, .. } in &self.design_constraints {
            let place = |name: &String| self.designs.iter().position(|design| design.name == *name);
            let (formula, places): (_, Vec<usize>) =
                (formula.clone(), formula.arguments.iter().filter_map(place).collect());
            curves.extend(axes.curves(*limits, move |nominal, slopes| {
                let argument = |k: usize| nominal[places[k]];
                places
                    .iter()
                    .enumerate()
                    .for_each(|(k, &place)| slopes[place] = formula.slope(k, argument));
                formula.value(argument)
            }));
        }
        let is_sound =
            cuts.iter().all(|cut| cut.limit.is_finite() && norm(&cut.normal).is_finite());
        let mut region = Region::new(axes.free().count(), cuts);
        for ((i, (_, scale)), guess) in axes.free().zip(&mut region.guessed_scales) {
            if self.designs[i].scale == ScaleChoice::Auto {
                *guess = *scale;
            }
        }
        let grids =
            axes.free().enumerate().filter_map(|(axis, (i, _))| Some((axis, axes.1[i].clone()?)));
        is_sound.then(|| region.within(grids.collect(), curves))?
    }

    /// Whether the newest rule leaves a design; if not, it is taken back with `undo`.
    fn confirm_rule(
        &mut self,
        thing: &str,
        limits: Range,
        undo: impl FnOnce(&mut Self),
    ) -> Result<()> {
        let leaves_a_design = self.design_region(&self.design_axes(true)).is_some();
        if !leaves_a_design {
            undo(self);
        }
        let Range { lower, upper } = limits;
        require!(
            leaves_a_design,
            Argument,
            "{thing}: no design within the bounds and the earlier constraints on the design lies between {lower:?} and {upper:?}; widen the limits"
        );
        Ok(())
    }

    pub fn add_design_constraint(
        &mut self,
        name: &str,
        text: &str,
        lower: f64,
        upper: f64,
    ) -> Result<()> {
        limits::check(
            "design constraints",
            self.design_constraints.len() + 1,
            limits::DESIGN_CONSTRAINTS,
        )?;
        let thing = self.introduce("design constraint", name)?;
        let limits = Range::limits(&thing, lower, upper)?;
        let formula = self.formula_of_design(&thing, text)?;
        self.design_constraints.push(DesignConstraint { name: name.into(), formula, limits });
        self.confirm_rule(&thing, limits, |definition| _ = definition.design_constraints.pop())
    }

    /// The name, the value and the limits of each linear constraint, and then each design constraint.
    pub fn rules_at(&self, nominal: &[f64]) -> impl Iterator<Item = (&String, f64, Range)> {
        let linear = self.linear_constraints.iter().map(move |own| {
            (&own.name, own.coefficients.iter().zip(nominal).map(|(c, x)| c * x).sum(), own.limits)
        });
        linear.chain(self.design_constraints.iter().map(
            move |DesignConstraint { name, formula, limits }| {
                let place = |k: usize| {
                    self.designs.iter().position(|design| design.name == formula.arguments[k])
                };
                (name, formula.value(|k| place(k).map_or(f64::NAN, |i| nominal[i])), *limits)
            },
        ))
    }

    /// Refuses a nominal design that breaks a design constraint by more than rounding.
    pub fn check_design_constraints(&self, nominal: &[f64]) -> Result<()> {
        const ROUNDING: f64 = 1e-8;
        for (name, value, limits) in self.rules_at(nominal).skip(self.linear_constraints.len()) {
            let Range { lower, upper } = limits;
            require!(
                limits.excess(value) <= ROUNDING * value.abs().max(f64::from(limits.is_fixed())),
                Argument,
                "design: it breaks design constraint {name:?}, which is {value:?}; give one for which that lies from {lower:?} to {upper:?}"
            );
        }
        Ok(())
    }

    pub fn add_linear_constraint(
        &mut self,
        name: &str,
        coefficients: &[f64],
        lower: f64,
        upper: f64,
    ) -> Result<()> {
        limits::check("linear constraints", self.linear_constraints.len() + 1, limits::TERMS)?;
        let thing = self.introduce("linear constraint", name)?;
        self.check_per_design(&format!("{thing}, coefficients"), coefficients)?;
        self.refuse_choices(&thing, coefficients)?;
        let limits = Range::limits(&thing, lower, upper)?;
        self.linear_constraints.push(LinearConstraint {
            name: name.into(),
            coefficients: coefficients.to_vec(),
            limits,
        });
        self.confirm_rule(&thing, limits, |definition| _ = definition.linear_constraints.pop())
    }
}
