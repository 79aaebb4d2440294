//! How one coordinate of a scenario is distributed.

use super::marginal::Marginal;
use crate::numeric::box_and_balls::{signed, unsigned};
use crate::numeric::distribution::Distribution;
use crate::numeric::grid::Grid;
use crate::numeric::normal::precise_cdf;
use crate::numeric::scale::Scale;
use crate::problem::definition::{Definition, ScaleChoice};
use crate::problem::range::Range;
use crate::problem::variables::design_formula::{DesignFormula, Nominal};
use crate::problem::variables::design_region::DesignAxes;

/// A normal distribution this many times as wide as its range is uniform to within rounding of its formulas.
const FLAT: f64 = 100.0;

#[derive(Clone, Debug)]
pub struct Coordinate {
    /// Of the quantity; for a design variable, of its deviation.
    range: Range,
    scale: Scale,
    grid: Option<Grid>,
    /// Over the user's units from -1 to 1, whatever the scale. A `marginal` takes its place.
    pub distribution: Distribution,
    pub marginal: Option<Marginal>,
    /// The nominal value of a design variable, and the unit of its deviation if that is a formula.
    nominal: Nominal,
    size: Option<DesignFormula>,
    /// The coordinates of a design on which the shape of the distribution depends.
    pub shaping: Vec<usize>,
    /// How much of an even cover is even in the user's units.
    linear_share: f64,
}

impl Coordinate {
    pub fn new(
        definition: &Definition,
        axes: &DesignAxes,
        name: &str,
        scale: Scale,
        grid: Option<Grid>,
    ) -> Self {
        let (lower, upper) = definition.uncertain_range(name).expect("a source is uncertain");
        let range = Range { lower, upper };
        let normal = definition.normals.iter().find(|normal| normal.name == name);
        let cut =
            normal.map(|own| (signed(range.share_of(own.mean)), 2.0 * own.sd / range.width()));
        let input = definition.inputs().find(|input| input.name == name);
        let index = definition.designs.iter().position(|own| own.name == name);
        let nominal = index.map(|i| axes.nominal(i)).unwrap_or_default();
        let formula = input.and_then(|own| own.tolerance_formula.as_ref());
        let size = formula.map(|formula| definition.on_axes(formula, axes));
        let marginal = input.and_then(|own| own.marginal.clone());
        let mut shaping = Vec::new();
        if marginal.as_ref().is_some_and(|own| own.quantiles.has_many_shapes()) {
            shaping.extend(size.iter().flat_map(DesignFormula::places));
            shaping.extend(nominal.place.filter(|own| !shaping.contains(own)));
        }
        // A scale that is only a guess must not leave the upper end of a range unchecked.
        let is_guess =
            !scale.is_linear() && input.is_some_and(|own| own.scale == ScaleChoice::Auto);
        Self {
            distribution: match cut {
                Some((mean, sd)) if sd < FLAT => {
                    Distribution::Normal { mean: mean.clamp(-1.0, 1.0), sd: sd.max(1e-9) }
                }
                _ => Distribution::Uniform,
            },
            marginal,
            nominal,
            size,
            shaping,
            linear_share: if is_guess { 0.5 } else { 0.0 },
            range,
            scale,
            grid,
        }
    }

    /// The coordinate of a value that runs from -1 to 1 in the user's units.
    fn on_scale(&self, value: f64) -> f64 {
        let own = if self.scale.is_linear() {
            value
        } else {
            signed(self.scale.position(unsigned(value)))
        };
        self.grid.as_ref().map_or(own, |grid| signed(grid.snap(unsigned(own))))
    }

    /// The coordinate at which the quantity has this value.
    pub fn of_value(&self, value: f64) -> f64 {
        self.on_scale(signed(self.range.share_of(value)))
    }

    /// The coordinate of its mean, before any cuts.
    pub fn typical(&self) -> f64 {
        match (&self.marginal, self.distribution) {
            (Some(marginal), _) => self.of_value(marginal.mean.unwrap_or(0.0)),
            (None, Distribution::Normal { mean, .. }) => self.on_scale(mean),
            (None, Distribution::Uniform) => self.on_scale(0.0),
        }
    }

    pub fn is_uniform(&self) -> bool {
        self.marginal.is_none() && self.distribution == Distribution::Uniform
    }

    /// The coordinate at a normal score of a distribution that is `widening` times as wide. A marginal
    /// can lead beyond [-1, 1].
    pub fn at_score(&self, score: f64, widening: f64, design: &[f64]) -> f64 {
        if let Some(marginal) = &self.marginal {
            let size = || self.size.as_ref().map_or(1.0, |own| own.value(design).max(0.0));
            let nominal = || {
                let is_needed = marginal.family().is_positive();
                if is_needed { self.nominal.at(design) / size() } else { 1.0 }
            };
            let deviation =
                marginal.deviation(widening * score, marginal.mean.unwrap_or_else(nominal));
            return self.of_value(marginal.mean.unwrap_or(0.0) + deviation);
        }
        let share = precise_cdf(score);
        match &self.grid {
            Some(grid) if self.is_uniform() => signed(grid.quantile(share)),
            _ => self.on_scale(self.distribution.widened(widening).quantile(share)).min(1.0),
        }
    }

    /// The coordinate at a share of an even cover, whatever the distribution.
    pub fn evenly(&self, share: f64) -> f64 {
        signed(match &self.grid {
            Some(grid) => grid.quantile(share),
            None => self.scale.mixed_quantile(self.linear_share, share),
        })
    }
}
