//! Design variables and formulas in them, as functions of a design.

use crate::numeric::grid::Grid;
use crate::numeric::scale::Scale;
use crate::numeric::zoom;
use crate::problem::formula::Formula;
use crate::problem::range::Range;
use std::sync::Arc;

/// The nominal value of one design variable.
#[derive(Clone, Debug, Default)]
pub struct Nominal {
    pub range: Range,
    pub scale: Scale,
    pub grid: Option<Grid>,
    /// Its coordinate in a design, unless it is fixed.
    pub place: Option<usize>,
}

impl Nominal {
    /// An empty design stands for a middling one.
    fn share(&self, design: &[f64]) -> f64 {
        self.scale.share(self.place.and_then(|i| design.get(i)).map_or(0.5, |&x| x))
    }

    pub fn at(&self, design: &[f64]) -> f64 {
        self.range.at(self.share(design))
    }

    /// The same, with a stock size exact.
    pub fn exactly_at(&self, design: &[f64]) -> f64 {
        let in_stock = || self.grid.as_ref()?.value_at(*design.get(self.place?)?);
        in_stock().unwrap_or_else(|| self.at(design))
    }
}

#[derive(Clone, Debug)]
pub struct DesignFormula {
    pub formula: Arc<Formula>,
    pub arguments: Vec<Nominal>,
}

impl DesignFormula {
    pub fn value(&self, design: &[f64]) -> f64 {
        self.formula.value(|k| self.arguments[k].at(design))
    }

    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.arguments.iter().filter_map(|own| own.place)
    }

    /// Adds `factor` times the gradient in the design.
    pub fn add_gradient(&self, design: &[f64], factor: f64, gradient: &mut [f64]) {
        for (of, own) in self.arguments.iter().enumerate() {
            let Some(place) = own.place else { continue };
            let slope = self.formula.slope(of, |k| self.arguments[k].at(design));
            gradient[place] +=
                factor * slope * own.range.width() * own.scale.slope(own.share(design));
        }
    }

    /// The largest `score(value, x)` within the bounds, where `x` is the value of one more variable; and a
    /// design that has it. NaN counts as infinity.
    pub fn largest(&self, x: &Nominal, score: impl Fn(f64, f64) -> f64) -> (f64, Vec<f64>) {
        let all = self.arguments.iter().chain([x]);
        let mut free = Vec::from_iter(all.filter_map(|own| Some((own.place?, own.grid.as_ref()))));
        free.sort_by_key(|own| own.0);
        free.dedup_by_key(|own| own.0);
        let mut design = vec![0.5; free.last().map_or(0, |last| last.0 + 1)];
        let place = |design: &mut [f64], positions: &[f64]| {
            for (&(i, grid), &position) in free.iter().zip(positions) {
                design[i] = grid.map_or(position, |grid| grid.snap(position));
            }
        };
        let (largest, positions) = zoom::largest(free.len(), |positions| {
            place(&mut design, positions);
            let value = self.formula.value(|k| self.arguments[k].exactly_at(&design));
            score(value, x.exactly_at(&design))
        });
        place(&mut design, &positions);
        (largest, design)
    }
}
